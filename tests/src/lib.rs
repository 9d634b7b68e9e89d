//! What the tests share.

pub mod cargo;
pub mod command;
pub mod conformance;
pub mod engines;
pub mod properties;
pub mod runaway;

use std::path::Path;

use assemble_compilers::{Compilation, Input, Language, MemoryFiles, Options, Program, compile};

/// The root of the repository.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the tests are in a folder of the root")
}

/// Compiles `source` as the file `main.EXTENSION`.
pub fn compile_text(
    language: Language,
    source: impl Into<Vec<u8>>,
    options: &Options,
) -> Compilation {
    let path = format!("main.{}", language.extension());
    compile(&Input::file(language, &path), options, MemoryFiles::new().insert(&path, source))
}

/// The program of a compilation that must have succeeded.
#[track_caller]
pub fn accepted(compilation: Compilation) -> Program {
    let errors: Vec<String> = compilation.errors().map(ToString::to_string).collect();
    compilation.program.unwrap_or_else(|| panic!("rejected:\n{}", errors.join("\n")))
}

/// Settings that make a property test give the same cases on every run.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}

#[cfg(doctest)]
mod pages {
    include!(concat!(env!("OUT_DIR"), "/pages.rs"));
}
