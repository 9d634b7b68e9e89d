//! FUSE beyond the conformance cases: the machine as a library, images, limits, the export and the stage.

mod conversions;
mod examples;
mod export;
mod growth;
mod idle;
mod images;
mod imports;
mod limits;
mod machine;
mod random_programs;
mod scratch;
mod stage;

use assemble_compilers::{Language, Options};
use assemble_runtime::Stop;
use assemble_runtime::fuse::{Console, Machine};
use assemble_tests::{accepted, compile_text};

const MEMORY: usize = 1 << 26;

fn image(source: &str) -> Vec<u8> {
    accepted(compile_text(Language::Fuse, source, &Options::new())).bytes().to_vec()
}

fn machine(source: &str) -> Machine {
    limited(source, MEMORY)
}

/// A machine that can grow by only `bytes` once it is loaded.
fn with_spare(source: &str, bytes: usize) -> Machine {
    limited(source, machine(source).memory_used() + bytes)
}

fn limited(source: &str, memory_limit: usize) -> Machine {
    Machine::new(&image(source), memory_limit).unwrap()
}

/// What a machine says from here to its end.
#[track_caller]
fn speech(machine: &mut Machine) -> String {
    let mut console = Console::new((), Vec::new());
    assert_eq!(machine.run(100_000_000, &mut console), Stop::Halted);
    String::from_utf8(console.output).unwrap()
}
