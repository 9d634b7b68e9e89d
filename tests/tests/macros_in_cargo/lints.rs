//! The macros in crates of every edition that forbid what they can.

use assemble_tests::cargo::Scratch;

const HEAD: &str = "//! A library.
#![no_std]
#![forbid(warnings, dead_code, unreachable_pub, non_upper_case_globals, non_snake_case, missing_docs)]
#![forbid(unsafe_code, unused_extern_crates, unused_qualifications, keyword_idents, unnameable_types)]
#![forbid(missing_copy_implementations, missing_debug_implementations, non_local_definitions)]
";

const VALID: &str = r#"
assemble_macros::fusion! { pub mod public; cells, binary 16 macro main { here: 1 } }
assemble_macros::fusion! { #[align(8)] mod unused; cells, "macro main { async: 1 Reset: 2 }" }
/// An expression.
pub static ROM: &[u8] = &assemble_macros::fusion!("macro main { 1 }");
"#;

const BROKEN: &str = r#"
assemble_macros::fusion! { pub mod public; cells, macro main { here: first } }
assemble_macros::fusion! { mod unused; macro main { here: second } }
/// An expression.
pub static ROM: &[u8] = &assemble_macros::fusion!("macro main { third }");
"#;

#[test]
fn under_forbidden_lints_the_only_errors_are_those_of_the_programs() {
    for edition in ["2015", "2018", "2021", "2024"] {
        let package = Scratch::new(&format!("macros-forbid-{edition}"));
        package.package_keys("", &format!("edition = \"{edition}\""));
        package.write("src/lib.rs", format!("{HEAD}{VALID}"));
        package.cargo(&["check", "--lib"]).succeeded();

        package.write("src/lib.rs", format!("{HEAD}{BROKEN}"));
        let log = package.errors();
        let errors: Vec<&str> = log.lines().filter(|line| line.starts_with("error")).collect();
        let expected = ["first", "second", "third"].map(|it| format!("error: unknown name `{it}`"));
        assert_eq!(errors[..errors.len() - 1], expected, "{log}");
    }
}
