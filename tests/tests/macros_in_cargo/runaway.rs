//! A program past a default limit is a located error, and never brings rustc down.

use std::fmt::Write;

use assemble_compilers::Language;
use assemble_tests::cargo::Scratch;
use assemble_tests::runaway::{self, Runaway};

/// Gives each program to its macro, as a file or as a string.
fn assert_rejected(language: Language, as_file: bool) {
    let name = language.name();
    let scratch = Scratch::new(&format!("macros-runaway-{name}-{as_file}"));
    let options = if language == Language::Asb { "format = \"rom\"," } else { "" };
    let (programs, mut calls) = (runaway::programs(language), String::new());
    for (index, Runaway { source, .. }) in programs.iter().enumerate() {
        let path = format!("{index}/runaway.src");
        scratch.write(&path, source);
        let source = match as_file {
            true => format!("file = {path:?}"),
            false => format!("{:?}", source.replace("runaway.src", &path)),
        };
        writeln!(calls, "assemble_macros::{name}!({options} {source});").unwrap();
    }
    scratch.write("src/main.rs", format!("fn main() {{\n{calls}}}"));
    let outcome = scratch.cargo(&["check", "--message-format=short"]);
    let errors = outcome.stderr;
    assert!(!outcome.success, "{errors}");
    for crash in ["panicked", "overflowed", "signal", "internal error"] {
        assert!(!errors.contains(crash), "{errors}");
    }
    for (line, Runaway { name, cause, .. }) in (2..).zip(&programs) {
        let place = format!("src/main.rs:{line}:");
        let first = errors.lines().find(|it| it.starts_with(&place) && it.contains(": error"));
        assert!(first.is_some_and(|error| error.contains(cause)), "{name}: {first:?}");
    }
}

#[test]
fn files() {
    Language::ALL.iter().for_each(|language| assert_rejected(*language, true));
}

#[test]
fn strings() {
    Language::ALL.iter().for_each(|language| assert_rejected(*language, false));
}
