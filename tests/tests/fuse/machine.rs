//! The machine as firmware, a game or a debugger drives it.

use assemble_compilers::{Input, Language, MemoryFiles, Options, compile};
use assemble_runtime::Stop;
use assemble_runtime::fuse::{
    AccessError, Console, FaultKind, Host, Key, Machine, Pen, Sound, Speech, Sprite, Value,
};
use assemble_runtime::io::IoError;
use assemble_tests::{accepted, compile_text, seeded};
use proptest::prelude::*;

use crate::random_programs::program;
use crate::{MEMORY, limited, machine, speech, with_spare};

#[derive(Default)]
struct Recorder {
    events: Vec<String>,
    answer: Option<String>,
}

impl Host for Recorder {
    fn speak(&mut self, sprite: Sprite<'_>, kind: Speech, text: &str) -> Result<(), IoError> {
        self.events.push(format!("{} {kind:?} {text}", sprite.name()));
        Ok(())
    }

    fn answer(&mut self) -> Result<Option<String>, IoError> {
        Ok(self.answer.take())
    }

    fn keys(&mut self, frame: u64) -> &[Key] {
        if frame == 2 { &[Key::Character('Q')] } else { &[] }
    }

    fn clock(&mut self, frame: u64) -> u64 {
        5000 + 250 * frame
    }

    /// 29 February 2024, a Thursday, at 18:00:59.
    fn unix_time(&mut self) -> i64 {
        1_709_229_659_000
    }

    fn pen(&mut self, event: Pen<'_>) {
        self.events.push(match event {
            Pen::Stroke(it) => format!("{:?} {:?} {} {:?}", it.from, it.to, it.width, it.color),
            Pen::Stamp(sprite) => format!("stamp at {:?}", sprite.position()),
            other => format!("{other:?}"),
        });
    }

    fn sound(&mut self, _: Sprite<'_>, event: Sound<'_>) {
        self.events.push(format!("{event:?}"));
    }
}

fn events(mut machine: Machine) -> Vec<String> {
    let mut recorder = Recorder::default();
    assert_eq!(machine.run(10_000, &mut recorder), Stop::Halted);
    recorder.events
}

#[test]
fn the_host_gets_pen_strokes() {
    let source = "event.start {
        pen.clear(); pen.penDown(); pen.setColor('#f80'); pen.setSize(0); motion.setXY(3, 4)
        pen.setParam('color', 150); pen.setParam('transparency', 50); pen.changeSize(4); motion.changeX(1)
        pen.penUp(); motion.setY(0); pen.stamp()
    }";
    let expected = [
        "Clear",
        "(0.0, 0.0) (0.0, 0.0) 1 [0, 0, 255, 255]",
        "(0.0, 0.0) (3.0, 4.0) 1 [255, 136, 0, 255]",
        "(3.0, 4.0) (4.0, 4.0) 5 [0, 255, 255, 128]",
        "stamp at (4.0, 0.0)",
    ];
    assert_eq!(events(machine(source)), expected);
}

#[test]
fn the_host_gets_sounds_and_costumes() {
    let mut files = MemoryFiles::new();
    files.insert("a.wav", "").insert("a.svg", "<svg/>").insert(
        "project.yaml",
        "stage: {}\ntargets:\n- { name: Cat, entry: cat.fuse, costumes: [{ name: sit, path: a.svg, x: 2 }],\n    \
         sounds: [{ name: mew, path: a.wav }, { name: purr, path: a.wav }] }",
    );
    files.insert(
        "cat.fuse",
        "event.start { sound.playSound('mew'); sound.playSound(4); sound.playSound('none')
         sound.changeVolume(-30); sound.setEffect('pan', 500); sound.stopAllSounds() }",
    );
    let program =
        accepted(compile(&Input::file(Language::Fuse, "project.yaml"), &Options::new(), &files));
    let machine = Machine::new(program.bytes(), MEMORY).unwrap();
    let costume = machine.sprites().last().unwrap().costume();
    assert_eq!(
        (costume.name(), costume.file(), costume.center()),
        ("sit", Some("a.svg"), (2.0, 0.0))
    );
    assert_eq!(costume.content(program.bytes()), b"<svg/>");
    assert_eq!(
        events(machine),
        [r#"Play("mew")"#, r#"Play("purr")"#, "Volume(70.0)", "Pan(100.0)", "StopAll"]
    );
}

#[test]
fn the_host_supplies_keys_and_time() {
    let source = "event.keyPressed('q') { looks.think(sensing.timer) }
    event.start {
        control.wait(1)
        looks.say(sensing.current('year') .. '-' .. sensing.current('month') .. '-' .. sensing.current('date')
          .. ' ' .. sensing.current('dayofweek') .. ' ' .. sensing.current('hour') .. ':' .. sensing.current('minute')
          .. ':' .. sensing.current('second') .. ' ' .. math.floor(sensing.daysSince2000 * 4) / 4)
    }";
    assert_eq!(
        events(machine(source)),
        ["Sprite1 Think 0.5", "Sprite1 Say 2024-2-29 5 18:0:59 8825.75"]
    );
}

#[test]
fn a_question_stops_a_run_but_not_the_frames() {
    let mut machine = machine("event.start { sensing.ask('who?'); looks.say(sensing.askAnswer) }");
    let mut host = Recorder::default();
    for _ in 0..2 {
        assert_eq!((machine.run(100, &mut host), machine.frame()), (Stop::NeedsInput, 1));
    }
    assert_eq!((machine.run_frame(100, &mut host), machine.frame()), (None, 2));
    host.answer = Some("Ada".to_owned());
    assert_eq!(machine.run(100, &mut host), Stop::Halted);
    assert_eq!(host.events, ["Sprite1 Ask who?", "Sprite1 Say Ada"]);
}

#[test]
fn variables_and_lists_are_read_and_set_by_name() {
    let mut machine = limited(
        "@export('high score') global best = 1  module m { let own = 'sprite' let xs = [] }
        event.start { control.clone('_myself_') }
        control.onClone { m.own = 'clone'; m.xs.push(0) }
        event.onBroadcast('tell') { looks.say(best .. m.own .. m.xs) }",
        4096,
    );
    speech(&mut machine);
    assert_eq!(machine.variable("m.own"), Some("sprite".into()));
    machine.set_variable("high score", true).unwrap();
    machine.set_variable("Sprite1/m.own", " set ").unwrap();
    machine.set_list("m.xs", &[1.5.into(), "two".into()]).unwrap();
    assert_eq!(machine.set_variable("m.xs", 1), Err(AccessError::UnknownName));
    assert_eq!(machine.variable("best"), Some(Value::Bool(true)));
    assert_eq!(machine.list("m.xs").unwrap().get(1), Some("two".into()));
    machine.broadcast("TELL").unwrap();
    assert_eq!(speech(&mut machine), "true set 1.5 two\ntrueclone0\n");

    assert_eq!(machine.set_variable("best", "x".repeat(4096)), Err(AccessError::OutOfMemory));
    let clone = machine.sprites().find(|sprite| sprite.is_clone()).unwrap();
    assert_eq!(clone.variables().collect::<Vec<_>>(), [("m.own", "clone".into())]);
}

#[test]
fn a_fault_shows_its_line_its_calls_and_its_locals() {
    let source = "extern drum = { opcode: 'music_drum', type: 'void', args: [] }
        fn inner(n: any) -> void { { let gone = 1 } let twice = n * 2
          drum()
          let later = 0 }
        event.start { let outer = 4
          inner(outer) }";
    let program = accepted(compile_text(Language::Fuse, source, Options::new().line_table(true)));
    let line = |address| program.origin_of(address).unwrap().location.line();
    let mut machine = Machine::new(program.bytes(), MEMORY).unwrap();
    let Stop::Fault(fault) = machine.run(100, &mut ()) else { panic!() };
    assert_eq!(fault.kind(), FaultKind::UnknownOpcode);
    assert_eq!(fault.to_string(), "the opcode `music_drum` is not implemented");
    assert_eq!((line(fault.address()), machine.pc()), (3, Some(fault.address())));
    assert_eq!((machine.call_depth(), machine.calls().map(line).collect()), (1, vec![6]));
    assert_eq!(machine.locals().collect::<Vec<_>>(), [("n", 4.into()), ("twice", 8.into())]);
}

#[test]
fn a_full_output_is_a_fault() {
    let mut room = [0; 4];
    let stop = machine("event.start { looks.say('too long') }")
        .run(100, &mut Console::new((), &mut room[..]));
    assert!(matches!(stop, Stop::Fault(fault) if fault.kind() == FaultKind::Output));
}

/// A machine with `count` each of variables, costumes, sounds and sprites, whose
/// first sprite uses each of them by name.
fn crowd(count: usize) -> Machine {
    let each = |text: &str| -> String {
        (0..count).map(|number| text.replace('#', &number.to_string())).collect()
    };
    let project = format!(
        "stage: {{}}\ntargets:\n- {{ name: Cat, entry: cat.fuse, costumes: [{}], sounds: [{}] }}\n{}",
        each("{ name: c#, path: a.svg },"),
        each("{ name: s#, path: a.wav },"),
        each("- { name: Dog#, x: # }\n"),
    );
    let source = format!(
        "global sum = 0\n{}
         event.onBroadcast('use') {{ for (i = 0; i < {count}; i++) {{
             looks.switchCostume('c' .. i); sound.playSound('s' .. i); motion.goTo('Dog' .. i)
             sum += motion.x + looks.costumeNumber
         }}
         {} }}
         global i = 0",
        each("global v# = #\n"),
        each("sum += sensing.of('_stage_', 'v#')\n"),
    );
    let mut files = MemoryFiles::new();
    files.insert("a.wav", "").insert("a.svg", "<svg/>");
    files.insert("project.yaml", project).insert("cat.fuse", source);
    let input = Input::file(Language::Fuse, "project.yaml");
    Machine::new(accepted(compile(&input, &Options::new(), &files)).bytes(), MEMORY).unwrap()
}

/// A walk of a table would be charged by its length.
#[test]
fn finding_a_name_costs_no_more_among_many() {
    let steps_for_each = |count: usize| {
        let mut machine = crowd(count);
        machine.broadcast("use").unwrap();
        speech(&mut machine);
        let sum = 3 * count * (count - 1) / 2 + count;
        assert_eq!(machine.variable("sum").unwrap().to_number(), sum as f64);
        machine.steps() / count as u64
    };
    assert!(steps_for_each(1000) <= steps_for_each(100));
}

#[test]
fn a_broadcast_costs_no_more_among_many_messages() {
    let steps_for_each = |count: u64| {
        let scripts: String = (0..count)
            .map(|number| format!("event.onBroadcast('m{number}') {{ sum += {number} }}\n"))
            .collect();
        let mut machine = machine(&format!(
            "global sum = 0  global i = 0\n{scripts}
             event.start {{ for (i = 0; i < {count}; i++) event.broadcast('M' .. i) }}"
        ));
        speech(&mut machine);
        assert_eq!(machine.variable("sum").unwrap().to_number(), (0..count).sum::<u64>() as f64);
        machine.steps() / count
    };
    assert!(steps_for_each(2000) <= steps_for_each(200) + 1);
}

#[test]
fn a_machine_can_move_to_another_thread() {
    let mut machine = machine("event.start { looks.say(1) }");
    assert_eq!(std::thread::spawn(move || speech(&mut machine)).join().unwrap(), "1\n");
}

proptest! {
    #![proptest_config(seeded(60))]

    /// A tight limit makes the store of texts collect all the time.
    #[test]
    fn slices_clones_and_little_memory_change_nothing(seed: u64, slice in 1..40_u64) {
        let mut whole = machine(&program(seed));
        let mut sliced = with_spare(&program(seed), 12 << 10);
        let expected = speech(&mut whole);
        let mut console = Console::new((), Vec::new());
        loop {
            let before = sliced.steps();
            match sliced.run(slice, &mut console) {
                Stop::BudgetSpent => prop_assert_eq!(sliced.steps(), before + slice),
                stop => break prop_assert_eq!(stop, Stop::Halted),
            }
            if before.is_multiple_of(7) {
                sliced = sliced.clone();
            }
        }
        prop_assert_eq!(String::from_utf8(console.output).unwrap(), expected);
        prop_assert_eq!((sliced.steps(), sliced.frame()), (whole.steps(), whole.frame()));
    }
}
