//! The native engine, against the model and the interpreter.

use std::panic::{AssertUnwindSafe, catch_unwind};

use assemble_compilers::{Input, Language};
use assemble_runtime::Stop;
use assemble_runtime::io::IoError;
use assemble_runtime::nfc::{DebugOutput, Keyboard, Machine, Port, Ports, RAM_BYTES};
use assemble_simulators::native::nfc::Engine;
use assemble_tests::seeded;
use proptest::prelude::*;

use crate::examples::with_library;
use crate::machine::{Latch, rom};
use crate::model::{Model, real};
use crate::programs::{Setup, patching, setup};

/// Returns how many steps were taken in native code, and how many in all.
fn check<'a>(setup: &'a Setup, mut engine: Engine<'a>) -> (u64, u64) {
    let (mut model, (mut machine, mut devices)) = (Model::new(setup), real(setup));
    for budget in &setup.budgets {
        model.run(*budget);
        let stop = engine.run(&mut machine, *budget, &mut devices);
        model.assert_matches(stop, &machine, &devices);
    }
    (engine.native_steps(), machine.steps())
}

fn check_all(programs: impl Strategy<Value = Setup>) {
    let counts = std::cell::Cell::new((0, 0));
    proptest!(seeded(100), |(setup in programs)| {
        let (native, all) = check(&setup, Engine::new().unwrap());
        counts.update(|sums| (sums.0 + native, sums.1 + all));
    });
    let (native, all) = counts.get();
    assert!(native * 2 > all, "only {native} of {all} steps were native");
}

#[test]
fn random_programs_run_as_on_the_model() {
    check_all(setup());
}

#[test]
fn programs_that_patch_their_code_run_as_on_the_model() {
    check_all(patching());
}

/// The loop copies a key into the bytes `patched` of `routine`, which is at 8000, and runs that.
/// The key is `usual` until all of it is native, then `rare` once, and then `usual` again.
#[test]
fn a_patched_instruction_can_do_something_new() {
    for (routine, patched, usual, rare) in [
        // It halts.
        ("9000 9000 8008 8008\n0 0 top top", &["8005", "8007"][..], 0x08, 0x00),
        // It writes to code that has never changed, and to a port.
        ("8080 'f0\n0 0 next next\n9000 9000\nc000 9000 top top", &["8001"], 0x80, 0x13),
        ("9000 'f0 top top", &["8000"], 0x90, 0xc0),
        // It reads a port, and jumps to code that has never run.
        ("9000 9007\nc000 9000 top top", &["8002"], 0x90, 0xc0),
        ("9000 9000\n0 0 top top\nc000 '1 top top", &["8005", "8007"], 0x08, 0x10),
    ] {
        let moves: String =
            patched.iter().map(|byte| format!("{byte} 'ff\n{byte} key\n")).collect();
        let source = format!(
            "var key\ntop: key 'ff\nkey c007\n{moves}0 0 8000 8000\nbuffer 8000\n{routine}"
        );
        let keys = [vec![usual; 2000], vec![rare], vec![usual; 2000]].concat();
        let setup = Setup {
            rom: rom(&source),
            debug_in: 0,
            keys,
            write_only: true,
            budgets: vec![1000; 20],
        };
        let (native, all) = check(&setup, Engine::new().unwrap());
        assert!(native * 2 > all, "only {native} of {all} steps were native:\n{routine}");
    }
}

fn long_run(source: &str) -> Setup {
    let rom = with_library(&Input::text(Language::Fork, "main", source));
    let budgets = (0..24).map(|index| 30_011 * index + index % 3).collect();
    Setup { rom, debug_in: 0, keys: (0..=255).collect(), write_only: true, budgets }
}

#[test]
fn table_lookups_and_returns_go_native_on_either_engine() {
    let setup = long_run(
        "jump(again)\njump(fetched)\njump(back)\nvar page, index, byte, sum, link
         again: add(index, '1)\nmove(page, index)\nand(page, 'c1)\nload(page, index, '08)
         fetched: loaded(byte)\ncall(total, link, '10)
         back: out(LEDS, sum)\njump(again)
         total: add(sum, byte)\nreturn(link)",
    );
    for engine in [Engine::new().unwrap(), Engine::auto()] {
        let (native, all) = check(&setup, engine);
        assert!(native * 2 > all, "only {native} of {all} steps were native");
    }
}

#[test]
fn code_that_is_changed_between_runs_is_noticed() {
    let image = rom("0 0 top top\nbuffer 8000\ntop: c000 9000\n0 0 top top");
    let mut native = Machine::new(&image, [0; RAM_BYTES]).unwrap();
    native.ram_mut()[0x1000..0x1008].copy_from_slice(b"abcdefgh");
    let mut interpreted = native.clone();
    let mut engine = Engine::new().unwrap();
    for low in 0..8 {
        let (mut found, mut expected) = (DebugOutput(Vec::new()), DebugOutput(Vec::new()));
        let before = engine.native_steps();
        (native.ram_mut()[3], interpreted.ram_mut()[3]) = (low, low);
        assert_eq!(
            engine.run(&mut native, 20_001, &mut found),
            interpreted.run(20_001, &mut expected)
        );
        assert!(native == interpreted && found == expected && engine.native_steps() > before);
    }
}

#[test]
fn another_rom_is_translated_anew() {
    let roms = [rom("top: 8000 '0f\n0 0 top top"), rom("top: 8000 'f0\n0 0 top top")];
    let mut engine = Engine::new().unwrap();
    for (rom, expected) in roms.iter().zip([0xf0, 0x0f]) {
        let mut machine = Machine::new(rom, [0; RAM_BYTES]).unwrap();
        let _ = engine.run(&mut machine, 2, &mut ());
        assert_eq!(machine.peek(0x8000), expected);
    }
}

#[test]
fn waiting_and_faults_stop_on_the_same_step() {
    let rom = rom("top: 8000 8000\n8001 c007\n8002 8001\nc000 8002 top top");
    let mut native = Machine::new(&rom, [0; RAM_BYTES]).unwrap();
    let mut interpreted = native.clone();
    let (mut found, mut expected) = ([0; 3], [0; 3]);
    let mut ours = (DebugOutput(&mut found[..]), Keyboard(Latch(None)));
    let mut theirs = (DebugOutput(&mut expected[..]), Keyboard(Latch(None)));
    let mut engine = Engine::new().unwrap();
    for key in 0..5 {
        (ours.1.0.0, theirs.1.0.0) = (Some(key), Some(key));
        let stop = engine.run(&mut native, 100, &mut ours);
        assert_eq!(stop, interpreted.run(100, &mut theirs));
        assert_eq!(matches!(stop, Stop::Fault(_)), key >= 3);
        assert!(native == interpreted && engine.native_steps() > 0);
    }
    assert_eq!(found, expected);
}

#[test]
fn a_panic_of_a_device_reaches_the_caller() {
    struct Broken;
    impl Ports for Broken {
        fn write(&mut self, _: Port, _: u8) -> Result<(), IoError> {
            panic!("broken")
        }
    }
    let rom = rom("top: 8000 8000\nc000 8000 top top");
    let mut machine = Machine::new(&rom, [0; RAM_BYTES]).unwrap();
    let run = AssertUnwindSafe(|| Engine::new().unwrap().run(&mut machine, 100, &mut Broken));
    assert_eq!(catch_unwind(run).unwrap_err().downcast_ref(), Some(&"broken"));
    assert_eq!((machine.steps(), machine.pc()), (1, 8));
}

#[test]
fn a_program_loaded_over_one_that_ran_long_is_translated_anew() {
    let image = rom("0 0 top top\nbuffer 8000\ntop: 9000 9000\n9001 9000 top top");
    let mut machine = Machine::new(&image, [0; RAM_BYTES]).unwrap();
    let mut engine = Engine::auto();
    let _ = engine.run(&mut machine, 20_000_001, &mut ());
    assert!(engine.native_steps() > 19_000_000);
    let before = engine.native_steps();
    machine.ram_mut()[9] = 2;
    let mut interpreted = machine.clone();
    assert_eq!(engine.run(&mut machine, 500_002, &mut ()), interpreted.run(500_002, &mut ()));
    assert!(machine == interpreted && engine.native_steps() > before);
}
