//! Runs every case of `tests/conformance` on the command line, each as a test of its own.

use assemble_tests::{conformance, workbench};
use libtest_mimic::{Arguments, Trial};

fn main() {
    let trials = conformance::cases()
        .into_iter()
        .map(|case| Trial::test(case.id(), move || Ok(case.check(&workbench!(), &[])?)))
        .collect();
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}
