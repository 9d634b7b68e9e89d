//! The build helper in crates that are set up unlike ours.

use assemble_tests::cargo::Scratch;

use crate::{INDEX, printing};

/// All that the docs say the index allows, and more that it has no need to.
const LINTS: &str = "//! A program.
#![deny(warnings, dead_code, unreachable_pub, non_snake_case, non_upper_case_globals)]
#![forbid(missing_docs, unsafe_code, unused_extern_crates, unused_qualifications, keyword_idents)]
#![forbid(missing_copy_implementations, absolute_paths_not_starting_with_crate)]
";

#[test]
fn the_index_compiles_in_every_edition_with_or_without_a_prelude() {
    for edition in ["2015", "2018", "2021", "2024"] {
        let package = Scratch::new(&format!("index-{edition}"));
        package.package_keys("", &format!("edition = \"{edition}\""));
        package.write(
            "build.rs",
            r#"fn main() { assemble_build::Build::new("roms").cells(true).run() }"#,
        );
        package.write("roms/Boot.fusion", "binary 16 macro main { 7 dyn: 8 async: }");
        package.write("roms/core.fusion", "macro main { 9 }");
        let items = format!(
            "{LINTS}mod plain {{ {INDEX} }}\n#[no_implicit_prelude] mod bare {{ {INDEX} }}"
        );
        let values = ["(plain::Boot::ROM[2], bare::Boot::labels::r#async, bare::core::ROM[0])"];
        package.write("src/main.rs", printing(&items, &values));
        assert_eq!(package.run(), "(8, 2, 9)\n");
    }
}

#[test]
fn a_package_that_promises_an_old_rust_gets_roms_warnings_and_errors() {
    // Cargo has taken `cargo::` since 1.77.
    for version in ["1.75", "1.76.9", "1.77"] {
        let package = Scratch::new(&format!("promises-{}", version.replace('.', "-")));
        package.package_keys("", &format!("edition = \"2021\"\nrust-version = \"{version}\""));
        package.build_script(r#"Build::new("roms").run();"#);
        package.write("src/main.rs", printing(INDEX, &["a::BYTES"]));
        package.write("roms/a.fusion", "macro main { 010 }");
        let outcome = package.cargo(&["run"]).succeeded();
        assert_eq!(outcome.stdout, "[8]\n");
        assert!(outcome.stderr.contains("@0.0.0: roms/a.fusion:1:14: "), "{}", outcome.stderr);
        package.write("README.md", "");
        assert!(package.is_fresh());

        package.write("roms/a.fusion", "macro main { oops }");
        let log = package.errors();
        assert!(log.contains("roms/a.fusion:1:14: unknown name `oops`"), "{log}");
        assert!(!log.contains("panic") && !log.contains("minimum supported"), "{log}");
    }
}

#[test]
fn a_second_build_that_replaces_the_first_gets_a_warning() {
    let package = Scratch::new("built-twice");
    package.write("roms/a.fusion", "macro main { BOARD }");
    let log = |second: &str| {
        let build = r#"Build::new("roms").define("BOARD", 1)"#;
        package.build_script(&format!("{build}.run(); Build::new(\"roms\"){second}.run();"));
        package.cargo(&["check"]).succeeded().stderr
    };
    let warning = "`roms` is built again with other options, which replaces `roms.rs`";
    assert!(log(r#".define("BOARD", 2)"#).contains(warning));
    assert!(!log(r#".define("BOARD", 1)"#).contains(warning));
    assert!(!log(r#".define("BOARD", 2).name("second")"#).contains(warning));
}
