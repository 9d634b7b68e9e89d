//! Masfix and its machine, beyond what the conformance cases can say.

mod command;
mod compiler;
mod examples;
mod growth;
mod images;
mod includes;
mod library;
mod limits;
mod machine;
mod model;
mod native;
mod programs;

use assemble_compilers::{Compilation, Language, Options};
use assemble_runtime::Stop;
use assemble_runtime::masfix::{MEMORY_WORDS, Machine};
use assemble_tests::{accepted, compile_text};

fn compile(source: &str) -> Compilation {
    compile_text(Language::Masfix, source, &Options::new())
}

#[track_caller]
fn image(source: &str) -> Vec<u8> {
    accepted(compile(source)).bytes().to_vec()
}

fn machine(image: &[u8]) -> Machine<'_, Vec<u16>> {
    Machine::new(image, vec![0; MEMORY_WORDS]).unwrap()
}

/// What a program that must end prints.
#[track_caller]
fn output(image: &[u8], input: &str) -> String {
    let mut output = Vec::new();
    assert_eq!(machine(image).run(50_000_000, &mut input.as_bytes(), &mut output), Stop::Halted);
    String::from_utf8(output).unwrap()
}
