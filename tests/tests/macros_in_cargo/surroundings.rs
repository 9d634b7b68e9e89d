//! The generated code in crates that are set up unlike ours.

use assemble_tests::cargo::Scratch;
use assemble_tests::root;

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
