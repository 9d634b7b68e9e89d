//! The native engine against the interpreter.

use std::panic::{self, AssertUnwindSafe};

use assemble_runtime::Stop;
use assemble_runtime::io::{IoError, Output};
use assemble_runtime::masfix::{Fault, FaultKind, Machine};
use assemble_simulators::native::masfix::Engine;
use assemble_tests::{root, seeded};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::machine::{VALUES, tour};
use crate::programs::{self, Page, Trickle};
use crate::{image, machine};

/// Compares after each budget, and gives the last stop and the share of steps that were native.
#[track_caller]
fn compare<'a>(
    mut engine: Engine<'a>,
    image: &'a [u8],
    input: &[u8],
    room: usize,
    budgets: &[u64],
) -> (Stop<Fault>, f64) {
    let devices = (Trickle { rest: input, has_waited: false }, Page { written: Vec::new(), room });
    let (mut ours, mut theirs) = (devices.clone(), devices);
    let (mut native, mut interpreted) = (machine(image), machine(image));
    let mut stop = Stop::BudgetSpent;
    for budget in budgets {
        stop = engine.run(&mut native, *budget, &mut ours.0, &mut ours.1);
        let expected = interpreted.run(*budget, &mut theirs.0, &mut theirs.1);
        assert_eq!((stop, native.state(), &ours), (expected, interpreted.state(), &theirs));
    }
    assert!(native.memory() == interpreted.memory());
    (stop, engine.native_steps() as f64 / native.steps() as f64)
}

fn eager<'a>() -> Engine<'a> {
    Engine::new().unwrap()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn random_programs_run_as_they_are_interpreted(
        source in programs::program(),
        input in programs::input(),
        room in prop_oneof![Just(usize::MAX), 0..60_usize],
        budgets in vec(0..700_u64, 1..12),
    ) {
        let _ = compare(eager(), &image(&source), &input, room, &budgets);
    }
}

#[test]
fn every_operation_and_condition_is_translated() {
    let stems = programs::stems()
        .into_iter()
        .filter(|stem| !stem.contains(['+', '-', '*']) && !stem.starts_with("jmp"));
    let mut pieces: Vec<String> = Vec::new();
    for stem in stems.filter(|stem| !stem[1..].starts_with('r')) {
        // What a constant is stored to is forgotten after a store through a pointer.
        let hide = "mov 9\nstrr\nmov 8\nmovma 20\nstr 0\nmov 9\nldm\nmov 10\nswap\nmov 8\nmovma 21\nstr 0\nmov 10\nswap";
        let operands: &[&str] = if stem.starts_with('b') { &[" #"] } else { &[" #", "m"] };
        pieces.extend(
            operands
                .iter()
                .map(|operand| format!("mov 10\nstr 32769\nstra #\n{hide}\n{stem}{operand}")),
        );
    }
    for (pieces, values) in pieces.chunks(40).flat_map(|it| [(it, VALUES[1]), (it, VALUES[2])]) {
        let (stop, share) =
            compare(eager(), &image(&tour(pieces, values)), b"", usize::MAX, &[u64::MAX]);
        assert_eq!((stop, share), (Stop::Halted, 1.0));
    }
}

#[test]
fn every_budget_ends_on_its_step() {
    let image =
        image(":top mova 1\nstrpa 2\njmp routine\nmovs 1\nlda 3\njmp top\n:routine ld^h\njmpm");
    let budgets: Vec<u64> = (0..300).collect();
    assert!(compare(eager(), &image, b"", 0, &budgets).1 > 0.5);
}

#[test]
fn targets_that_only_running_shows_become_native() {
    let cases: String = (0..64).map(|case| format!("mov 2\nstra {case}\njmp top\n")).collect();
    let image = image(&format!(":top mov 1\nstrt 5\nstra 1\nldm> 10\nldt 3\njmpara 1\n{cases}"));
    assert!(compare(Engine::auto(), &image, b"", 0, &[12_000_000, 12_000_001]).1 > 0.2);
}

#[test]
fn a_program_larger_than_a_region_runs_partly_natively() {
    let piece = |n| format!("mov {}\nstra {n}\nldm& 8\nbnepa 2\nstr^h\n", n % 7);
    let image = image(&format!("{}jmp 0", (0..400).map(piece).collect::<String>()));
    let (_, share) = compare(eager(), &image, b"", 0, &[50_000, 1, 7_000]);
    assert!(share > 0.0 && share < 0.6);
}

#[test]
fn a_short_run_is_not_worth_translating() {
    let image = image(":top lda 1\nbne top");
    assert_eq!(compare(Engine::auto(), &image, b"", 0, &[u64::MAX]), (Stop::Halted, 0.0));
}

#[test]
fn a_program_on_the_library_runs_natively() {
    let source = std::fs::read_to_string(root().join("examples/programs/masfix/tree.mx")).unwrap();
    let input: String = (0..40_u32).map(|n| format!("{}\n", n * 7919 % 101)).collect();
    let (stop, share) =
        compare(eager(), &image(&source), input.as_bytes(), usize::MAX, &[100_000; 200]);
    assert!(stop == Stop::Halted && share > 0.0);
}

#[test]
fn an_engine_follows_the_machine_that_it_is_given() {
    let (first, second, far) = (image("ld 1"), image("ld 2"), image("mov 9\nstr 1"));
    let mut engine = eager();
    for (image, r) in [(&first, 1), (&second, 2)] {
        let mut machine = machine(image);
        assert_eq!(engine.run(&mut machine, 1000, &mut (), &mut ()), Stop::Halted);
        assert_eq!(machine.state().r, r);
    }
    let stop = engine.run(&mut Machine::new(&far, [0; 9]).unwrap(), 1000, &mut (), &mut ());
    assert_eq!(stop, Stop::Fault(Fault::new(1, FaultKind::Memory(9))));
}

#[test]
fn a_panic_of_a_device_reaches_the_caller() {
    struct Explosive;
    impl Output for Explosive {
        fn write_bytes(&mut self, _: &[u8]) -> Result<(), IoError> {
            panic::resume_unwind(Box::new(7))
        }
    }
    let image = image("outu 1");
    let run = || eager().run(&mut machine(&image), 1000, &mut (), &mut Explosive);
    assert_eq!(panic::catch_unwind(AssertUnwindSafe(run)).unwrap_err().downcast_ref(), Some(&7));
}
