//! Runs every case of `tests/conformance` on the command line, each as a test of its own.

use assemble_compilers::Language;
use assemble_tests::conformance::{self, Case};
use assemble_tests::workbench;
use libtest_mimic::{Arguments, Trial};

fn trial(name: String, case: Case, engine: &'static str) -> Trial {
    Trial::test(name, move || Ok(case.check(&workbench!(), &[engine])?))
}

fn main() {
    let mut trials = Vec::new();
    for case in conformance::cases() {
        let has_engines = case.runs() && case.language != Language::Fuse;
        if has_engines {
            trials.push(trial(format!("{}/native", case.id()), case.clone(), "--engine=native"));
        }
        trials.push(trial(case.id(), case, "--engine=interpreter"));
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}
