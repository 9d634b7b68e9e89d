//! The example programs, their library, and the workloads.

use std::fs;

use assemble_compilers::{DiskFiles, Input, Language, Options, compile};
use assemble_runtime::Stop;
use assemble_runtime::nfc::{DebugOutput, Keyboard, Lcd, Machine, RAM_BYTES};
use assemble_tests::{accepted, root, workbench};

/// Compiles with the library, and without a warning.
pub fn with_library(input: &Input) -> Vec<u8> {
    let files = DiskFiles::new(root().join("examples/programs/fork"));
    let compilation =
        compile(input, Options::new().prelude("lib/ops.frk").prelude("lib/lcd.frk"), &files);
    assert_eq!(compilation.diagnostics, []);
    accepted(compilation).bytes().to_vec()
}

/// What the program wrote to the LEDs, and what the LCD then shows.
fn run(rom: &[u8], keys: &[u8]) -> (Vec<u8>, String) {
    let mut ports = (DebugOutput(Vec::new()), Lcd::new(), Keyboard(keys));
    let mut machine = Machine::new(rom, [0; RAM_BYTES]).unwrap();
    assert_eq!(machine.run(100_000_000, &mut ports), Stop::Halted);
    (ports.0.0, ports.1.to_string())
}

fn example(name: &str) -> Vec<u8> {
    with_library(&Input::file(Language::Fork, name))
}

/// Runs `body` on each pair as `x` and `y`, and checks the `x` that it leaves.
fn check_pairs(body: &str, pairs: &[[u8; 2]], expected: impl Fn(u8, u8) -> u8) {
    let source = format!(
        "var x, y\nagain: x 'ff\nx KEYBOARD go stop\ngo: move(x, KEYBOARD)\nmove(y, KEYBOARD)\n\
         {body}\nout(LEDS, x)\njump(again)\nstop: halt()"
    );
    let keys: Vec<u8> = pairs.iter().flat_map(|[x, y]| [0, *x, *y]).chain([0xff]).collect();
    let (results, _) = run(&with_library(&Input::text(Language::Fork, "pairs", source)), &keys);
    assert_eq!(results.len(), pairs.len());
    for ([x, y], result) in pairs.iter().zip(results) {
        assert_eq!(result, expected(*x, *y), "{body} on {x:02x}, {y:02x}");
    }
}

#[test]
fn the_adder_adds_all_pairs() {
    let pairs: Vec<[u8; 2]> = (0..=u16::MAX).map(u16::to_be_bytes).collect();
    check_pairs("add(x, y)", &pairs, u8::wrapping_add);
}

#[test]
fn the_other_operations_do_what_they_say() {
    let near = (0..=u8::MAX).flat_map(|x| [[x, x], [x, x ^ 1]]);
    let pairs: Vec<[u8; 2]> =
        (0..=u16::MAX).step_by(97).map(u16::to_be_bytes).chain(near).collect();
    let fork =
        |name| format!("{name}(x, y, next, no)\nmove(x, '1)\njump(done)\nno: clear(x)\ndone:");
    check_pairs("and(x, y)", &pairs, |x, y| x & y);
    check_pairs("or(x, y)", &pairs, |x, y| x | y);
    check_pairs("xor(x, y)", &pairs, |x, y| x ^ y);
    check_pairs("shift_left(x)", &pairs, |x, _| x << 1);
    check_pairs(&fork("if_equal"), &pairs, |x, y| (x == y).into());
    check_pairs(&fork("if_less"), &pairs, |x, y| (x < y).into());
}

#[test]
fn the_examples_do_what_they_say() {
    assert_eq!(run(&example("hello.frk"), b"").1, "Hello, world!\nNOR is enough.\n\n\n");
    assert_eq!(run(&example("echo.frk"), b"one\0 two\nthree").1, "one two\n\n\n\n");
    assert_eq!(run(&example("squares.frk"), b"").0, [1, 4, 9, 16, 25]);
}

/// Never rebuild it: every release must run this ROM, which `hello.frk` gave.
#[test]
fn the_frozen_rom_runs() {
    assert_eq!(
        run(include_bytes!("frozen/hello.bin"), b"").1,
        "Hello, world!\nNOR is enough.\n\n\n"
    );
}

#[test]
fn the_workloads_give_their_output() {
    for name in ["fill-rom", "lfsr-sum", "shuffle"] {
        let source = root().join(format!("tests/workloads/fork/{name}.frk"));
        let outcome = workbench!().run(&["run", source.to_str().unwrap(), "--write-only-debug"]);
        assert_eq!((outcome.status, &*outcome.stderr), (0, ""));
        assert_eq!(outcome.stdout, fs::read(source.with_extension("out")).unwrap(), "{name}");
    }
}
