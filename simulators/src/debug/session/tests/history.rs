//! Going back gives exactly what was there.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::*;
use crate::debug::machines::{Cell, End, Event, Probe};
use crate::debug::session::Reason;

/// Everything that the debugger can show, with the part of each memory that the samples use.
fn state(session: &Session<'_>) -> String {
    let (now, machine) = (session.now(), &session.now().machine);
    let mut cells = Vec::new();
    for (region, it) in machine.regions().iter().enumerate() {
        let used = (0..64).chain(0xbff8..0xc008).filter(|address| it.addresses.contains(address));
        cells.extend(used.map(|address| machine.read(&Probe::Cell(Cell { region, address }))));
    }
    let place = (machine.steps(), now.position, machine.calls(), &now.end, now.progress);
    format!(
        "{place:?} {:?} {cells:?} {:?} {:?}",
        machine.variables(),
        machine.panel(),
        session.output()
    )
}

/// Takes `before` steps and then `n`, with an event after some of them; goes back over those `n`,
/// and forward again.
fn check_round_trips(sample: (Language, &str), events: &[Event]) {
    let program = program(sample);
    let config = Config {
        cases: 24,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let steps = prop::collection::vec(0..12_usize, 1..60);
    let cases = (0..200_u64, steps, 1..40_u64, 1..9_u8);
    let outcome = TestRunner::new(config).run(&cases, |(before, steps, interval, number)| {
        let input = Recording::closed(format!("{number}\n").into());
        let bounds = Bounds { interval, ..DENSE };
        let mut session = Session::new(machine(&program), Some(&program), input, bounds);
        session.go(Motion::Step(before));
        if session.now().end.is_some() {
            session.restart();
        }
        let mut states = vec![state(&session)];
        for choice in steps {
            if session.now().end.is_none() {
                session.go(Motion::Step(1));
                events.get(choice).into_iter().for_each(|event| session.add_event(*event));
                states.push(state(&session));
            }
        }
        let n = states.len() - 1;
        for expected in states[..n].iter().rev() {
            session.go(Motion::StepBack(1));
            prop_assert_eq!(&state(&session), expected);
        }
        session.go(Motion::Step(n as u64));
        prop_assert_eq!(&state(&session), &states[n]);
        session.go(Motion::StepBack(n as u64));
        prop_assert_eq!(&state(&session), &states[0]);
        prop_assert_ne!(&states[0], &states[n]);
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn masfix_steps_forward_and_back_restore_the_state() {
    check_round_trips(FACTORIAL, &[]);
}

#[test]
fn nfc_steps_forward_and_back_restore_the_state() {
    check_round_trips(GATHER, &[Event::Flip(3), Event::Flip(6), Event::Key('a'), Event::Key('\n')]);
}

#[test]
fn asb_steps_forward_and_back_restore_the_state() {
    check_round_trips(COUNT, &[]);
}

#[test]
fn fuse_steps_forward_and_back_restore_the_state() {
    check_round_trips(SQUARES, &[Event::Key(' ')]);
    let threads = "global log = []
        event.start { loop { log.push(math.random(1, 1000)) } }
        event.start { loop { motion.changeX(1)
            control.wait(0.1) } }";
    check_round_trips((Language::Fuse, threads), &[]);
}

#[test]
fn input_is_waited_for_and_then_replayed() {
    for (sample, answer) in [(FACTORIAL, "24\n"), (SQUARES, "How many?\ntotal 30\n")] {
        let program = program(sample);
        let mut session = open(&program, "");
        session.go(Motion::Continue);
        assert!(session.is_blocked());
        session.give_input(b"4\n", false).unwrap();
        session.finish_motion();
        assert_eq!(session.text(), answer);
        session.go(Motion::ContinueBack);
        assert_eq!((session.text(), &session.reason), ("", &Reason::Start));
        session.go(Motion::Continue);
        assert_eq!((session.text(), &session.now().end), (answer, &Some(End::Halted)));
    }
}

#[test]
fn discarded_input_makes_room_for_other_input() {
    let program = program(FACTORIAL);
    let mut session = open(&program, "4");
    session.give_input(b"", true).unwrap();
    session.go(Motion::Continue);
    session.discard_input();
    assert!(session.give_input(b"5", false).is_err(), "the program has seen the end");
    session.go(Motion::ContinueBack);
    session.discard_input();
    session.give_input(b"5", true).unwrap();
    session.go(Motion::Continue);
    assert_eq!(session.text(), "120\n");
}

#[test]
fn an_event_in_the_past_replaces_the_later_ones() {
    let program = program(GATHER);
    let mut session = open(&program, "");
    session.go(Motion::Step(30));
    session.add_event(Event::Flip(0));
    session.go(Motion::StepBack(10));
    assert_eq!(session.value("c001"), "00");
    session.add_event(Event::Flip(7));
    session.go(Motion::Step(30));
    assert_eq!(session.value("c001"), "80");
}

#[test]
fn the_history_is_bounded_by_count_and_by_size() {
    let program = program((Language::Masfix, ":again\nlda 1\njmp again"));
    let by_count = Bounds { interval: 10, snapshots: 3, bytes: usize::MAX };
    let by_size = Bounds { snapshots: 1000, bytes: 3 * machine(&program).weight(), ..by_count };
    for bounds in [by_count, by_size] {
        let mut session = Session::new(machine(&program), None, Recording::default(), bounds);
        session.go(Motion::Step(105));
        session.go(Motion::StepBack(100));
        assert_eq!((session.now().machine.steps(), &session.reason), (80, &Reason::HistoryEnds));
        assert_eq!(session.value("r"), "40");
        session.restart();
        assert_eq!(session.value("r"), "0");
    }
}

#[test]
fn only_the_end_of_a_long_output_is_kept() {
    let program = program((Language::Masfix, ":again\noutu 12345\njmp again"));
    let mut session =
        Session::new(machine(&program), None, Recording::default(), Bounds::default());
    session.go(Motion::Step(1_000_000));
    let kept = session.output().len();
    assert!((1 << 20..=2 << 20).contains(&kept) && session.now().written == 2_500_000);
    session.go(Motion::StepBack(2));
    assert_eq!(session.output().len(), kept - 5);
}
