//! Where each motion stops.

use super::*;
use crate::debug::machines::{End, Event, Value};
use crate::debug::session::{Hit, Reason};

#[test]
fn next_passes_over_masfix_macros_and_a_recursive_call() {
    let program = program(FACTORIAL);
    let mut session = open(&program, "4\n");
    session.break_at("20");
    session.go(Motion::Continue);
    assert_eq!(session.lines(&Motion::Next), [21, 22, 23, 24]);
    assert_eq!(session.value("r"), "24");
    assert_eq!(session.lines(&Motion::NextBack), [23, 22, 21, 20]);

    session.break_at("14");
    assert_eq!(session.go(Motion::Continue), 14);
    session.edit_points(|points| points.clear());
    assert_eq!(session.lines(&Motion::Next), [15, 16]);
    assert_eq!(session.value("r"), "6");
    assert_eq!(session.go(Motion::Finish), 23);
}

#[test]
fn next_and_finish_know_the_calls_of_each_machine() {
    let cases = [(GATHER, "12", [14, 15], "21", 14), (COUNT, "12", [13, 11], "16", 13)];
    for (sample, call, after, inside, back) in
        cases.into_iter().chain([(SQUARES, "13", [14, 12], "6", 14)])
    {
        let program = program(sample);
        let mut session = open(&program, "3\n");
        session.go(Motion::Reach(session.site_named(call, Some(0)).unwrap()));
        assert_eq!(session.lines(&Motion::Next), after);
        session.go(Motion::Reach(session.site_named(inside, Some(0)).unwrap()));
        assert_eq!(
            session.frames().last().unwrap().place().unwrap().line + 1,
            call.parse::<usize>().unwrap()
        );
        assert_eq!(session.go(Motion::Finish), back);
        assert_eq!(session.go(Motion::NextBack), call.parse::<usize>().unwrap());
    }
}

#[test]
fn risc_v_calls_are_told_from_its_jumps() {
    let source = ".include_once \"../lib/risc-v/risc-v.asb\"\njal f\nj out\nf: nop\nret\nout: nop";
    let program = program((Language::Asb, source));
    let mut session = open(&program, "");
    assert_eq!(session.lines(&Motion::Next), [3, 6]);
    assert_eq!(session.frames().len(), 1);
}

#[test]
fn a_step_enters_macros_and_functions() {
    let program = program(GATHER);
    let mut session = open(&program, "");
    assert_eq!(session.lines(&Motion::Step(1)), [20, 21, 22, 14, 3, 4, 16]);
    assert_eq!(session.go(Motion::StepBack(1)), 4);
    assert_eq!(session.go(Motion::Finish), 16);

    let program = super::program(SQUARES);
    assert_eq!(open(&program, "1\n").lines(&Motion::Step(1)), [12, 13, 6, 7, 14, 6, 7]);
}

#[test]
fn a_breakpoint_holds_in_every_use_of_a_macro_and_in_both_directions() {
    let source = "%macro twice() {\n\nlda 1\nlda 1\n}\n%twice()\nld 10\n%twice()\n:last\nld 0";
    let program = program((Language::Masfix, source));
    let mut session = open(&program, "");
    for place in ["4", "last", "*2"] {
        session.break_at(place);
    }
    assert_eq!(session.lines(&Motion::Continue), [4, 7, 4, 10]);
    assert_eq!(session.lines(&Motion::ContinueBack), [4, 7, 4, 6]);
    assert_eq!(session.site_named("2", Some(0)).unwrap().addresses, [0, 3]);
}

#[test]
fn a_watchpoint_stops_after_a_change_and_before_it_on_the_way_back() {
    let cases = [
        (FACTORIAL, "17", None, ["0", "4"]),
        (GATHER, "seen", Some((21, 20)), ["00", "cb"]),
        (COUNT, "acc", Some((12, 11)), ["0", "64"]),
        (COUNT, "0", Some((16, 15)), ["0", "64"]),
        (SQUARES, "total", Some((12, 7)), ["0", "1"]),
        (SQUARES, "squares[2]", Some((14, 7)), ["nothing", "4"]),
        (SQUARES, "squares", Some((14, 7)), ["0 items", "1 item"]),
    ];
    for (sample, name, lines, [old, new]) in cases {
        let program = program(sample);
        let mut session = open(&program, "4\n");
        session.watch(name);
        let after = session.go(Motion::Continue);
        assert!(matches!(session.reason, Reason::Hit(Hit::Watch { .. })), "{name}");
        assert_eq!(session.value(name), new);
        let before = session.go(Motion::ContinueBack);
        assert_eq!(session.value(name), old);
        assert!(lines.is_none_or(|lines| lines == (after, before)), "{name}: {after}, {before}");
    }
}

#[test]
fn a_watchpoint_tells_both_values() {
    let program = program((Language::Masfix, "mov 9\nstr 5\nstr 5\nstr 6"));
    let mut session = open(&program, "");
    session.go(Motion::Step(2));
    session.watch("0x9");
    session.go(Motion::Continue);
    let (old, new) = (Some(Value::Word(5)), Some(Value::Word(6)));
    assert_eq!(session.reason, Reason::Hit(Hit::Watch { number: 1, old, new }));
}

#[test]
fn a_fault_stops_on_its_line_and_can_be_left_backwards() {
    let cases = [
        (Language::Masfix, "ld 900\njmpr\nld 1", 2),
        (Language::Asb, ".register a ''8\n&print \"x\"\n&assert a == 1\n&print \"y\"", 3),
        (Language::Fuse, "fn f() -> void {\n f()\n}\nevent.start {\n f()\n}", 2),
    ];
    for (language, source, line) in cases {
        let program = program((language, source));
        let (input, bounds) = (Recording::default(), Bounds::default());
        let mut session = Session::new(machine(&program), Some(&program), input, bounds);
        assert_eq!(session.go(Motion::Continue), line);
        assert!(matches!(session.now().end, Some(End::Fault { .. })), "{source}");
        assert!(session.start(Motion::Step(1)).is_err());
        assert_eq!(session.go(Motion::StepBack(1)), line);
        assert_eq!(session.now().end, None);
    }
}

#[test]
fn an_endless_command_can_be_paused_and_stepped_out_of_backwards() {
    let source = ".define spin { again: &jump again; }\n&print \"x\"\nspin";
    let program = program((Language::Asb, source));
    let mut session = open(&program, "");
    session.start(Motion::Step(2)).unwrap();
    assert!(session.run(1000));
    session.pause();
    assert_eq!((session.line(), &session.reason), (3, &Reason::Paused));
    assert_eq!(session.lines(&Motion::StepBack(1)), [3, 2]);
}

#[test]
fn a_key_wakes_a_fuse_program_that_has_halted() {
    let program = program(SQUARES);
    let mut session = open(&program, "0\n");
    session.go(Motion::Continue);
    session.break_at("20");
    session.add_event(Event::Key(' '));
    assert_eq!(session.go(Motion::Continue), 20);
    session.go(Motion::Continue);
    assert_eq!((session.value("presses").as_str(), &session.now().end), ("1", &Some(End::Halted)));
}

#[test]
fn max_steps_stops_a_run_once() {
    let program = program(COUNT);
    let mut session = open(&program, "");
    session.max_steps = Some(5);
    session.go(Motion::Continue);
    assert_eq!((session.now().machine.steps(), &session.reason), (5, &Reason::BudgetSpent));
    session.go(Motion::Continue);
    assert_eq!(session.text(), "64 128 192 0 ");
}

#[test]
fn a_wrong_name_is_refused_with_its_cause() {
    let program = program(GATHER);
    let session = open(&program, "");
    let places = [
        ("gathre", "there is no label `gathre`; did you mean `gather`?"),
        ("0", "lines are counted from 1"),
        ("99", "there is no code at or after main.frk:99"),
        ("other.frk:1", "no code comes from `other.frk`"),
        ("*4", "no instruction starts at 0004"),
        ("*xyz", "`*xyz` is not an address"),
    ];
    for (place, message) in places {
        assert_eq!(session.site_named(place, Some(0)), Err(message.to_owned()));
    }
    let values = [
        ("sen", "there is no variable `sen`; did you mean `seen`?"),
        ("10000", "Memory ends at ffff"),
    ];
    for (name, message) in values {
        assert_eq!(session.probe_named(name), Err(message.to_owned()));
    }
}

#[test]
fn a_fuse_function_is_a_place() {
    let program = program(SQUARES);
    let mut session = open(&program, "1\n");
    session.break_at("square");
    assert_eq!(session.go(Motion::Continue), 6);
    assert_eq!(session.value("n"), "1");
}

#[test]
fn lines_are_numbered_as_the_compiler_numbers_them() {
    let cases = [
        (Language::Masfix, "\u{feff}ld 1\r\n\r\nld 2", "ld 2"),
        (Language::Fork, "0 0 # a\r# b\n\n\n0 1\n", "0 1"),
        (Language::Asb, "&print \"a\" // a\r// b\n\n&halt\r\n", "&halt"),
    ];
    for (language, source, second) in cases {
        let program = program((language, source));
        let mut session = open(&program, "");
        let line = session.go(Motion::Step(1));
        let address = session.profile.stride;
        assert_eq!(line, program.origin_of(address).unwrap().location.line());
        assert_eq!(session.sources().files[0].line(line - 1), second);
    }
}
