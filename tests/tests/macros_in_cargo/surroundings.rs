//! The generated code in crates that are set up unlike ours.

use std::fs;
use std::process::Command;

use assemble_compilers::embed::Module;
use assemble_compilers::{Language, Options};
use assemble_tests::cargo::{Outcome, Scratch};
use assemble_tests::{accepted, compile_text, root};

#[test]
fn a_strict_no_std_crate_of_edition_2021_has_no_warnings() {
    let scratch = Scratch::new("macros-2021");
    let macros = toml::Value::from(root().join("assemble-macros").to_str().unwrap());
    scratch.member("old", "macros-old").manifest("macros-old = { path = \"old\" }");
    let package = "package = { name = \"macros-old\", edition = \"2021\" }";
    scratch.write(
        "old/Cargo.toml",
        format!("{package}\ndependencies.assemble-macros.path = {macros}"),
    );
    scratch.write("old/rom.fusion", "binary 16 macro main { gen: 1 async: 2 }");
    scratch.write(
        "old/src/lib.rs",
        r#"//! A library.
        #![no_std]
        #![deny(warnings, missing_docs, unreachable_pub, unsafe_code, unused, rust_2024_compatibility)]
        use assemble_macros::fusion;

        fusion! { pub mod public; cells, file = "rom.fusion" }
        fusion! { #[align(8)] mod unused; cells, file = "rom.fusion" }
        fusion! {
            #[allow(unsafe_code, unsafe_attr_outside_unsafe)]
            #[export_name = "old_rom"]
            mod exported;
            macro main { 1 }
        }
        /// An expression.
        pub static ROM: &[u8] = &fusion!(file = "rom.fusion");
        const _: () = assert!(public::labels::r#gen == 0 && public::labels::r#async == 1);
        "#,
    );
    scratch.write("src/main.rs", "fn main() { print!(\"{:?}\", macros_old::public::CELLS); }");
    assert_eq!(scratch.run(), "[1, 2]");
}

#[test]
fn a_wrapper_from_another_crate_keeps_its_lines() {
    let scratch = Scratch::new("macros-exported");
    scratch.member("cpu", "macros-cpu").manifest("macros-cpu = { path = \"cpu\" }");
    scratch.write(
        "cpu/src/lib.rs",
        "pub use assemble_macros::fusion;
        #[macro_export]
        macro_rules! rom {
            ($a:tt $b:tt) => { $crate::fusion! { macro main { 1$a $b 3 ; $a
                $b } } };
        }",
    );
    scratch.write("src/main.rs", "fn main() { print!(\"{:?}\", macros_cpu::rom!(1 2)); }");
    assert_eq!(scratch.run(), "[11, 2, 3, 2]");
}

/// Clippy passes over much that a macro expands to, but not over the same items in a file.
#[test]
#[ignore = "needs clippy"]
fn a_modules_items_are_clean_under_pedantic_clippy() {
    let mut library =
        "//! A library.\n#![no_std]\n#![forbid(unsafe_code, missing_docs)]\n".to_owned();
    let programs = [
        (
            "labels",
            "binary 32 macro main { usize: 0xfffffff u8: 2 core: self: gen: Rom: LEN: 3 }",
            "",
        ),
        ("rom", "macro main {}", "#[used]"),
    ];
    for (name, source, rom_attributes) in programs {
        let program = accepted(compile_text(Language::Fusion, source, &Options::new()));
        let bytes = &format!("*b\"{}\"", program.bytes().escape_ascii());
        let module =
            Module { bytes, rom_attributes, align: Some(1 << 17), cells: true, is_unlinted: false };
        let (items, _) = module.items(&program);
        library += &format!(
            "/// Public.\npub mod {name} {{\n{items}}}\nmod unused_{name} {{\n{items}}}\n"
        );
    }
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("lib.rs"), library).unwrap();
    for edition in ["2021", "2024"] {
        let mut clippy = Command::new("clippy-driver");
        clippy.args(["lib.rs", "--crate-type=lib", "--emit=metadata", "--edition", edition]);
        clippy.args(["-Dwarnings", "-Dclippy::pedantic", "-Dclippy::nursery", "-Dunreachable_pub"]);
        Outcome::of(clippy.current_dir(folder.path())).succeeded();
    }
}
