//! What the Rust code gets.

use std::process::Command;

use assemble_tests::cargo::{Outcome, Scratch};

use crate::{INDEX, printing};

const BOOT: &str = "binary 16 macro SPEED { 1 } macro main { SPEED reset: 0x1234 loop: loop }";

#[test]
fn results_are_plain_constants_with_the_labels_of_the_symbol_file() {
    let package = Scratch::new("constants");
    package.write("roms/boot.fusion", BOOT);
    package.build_script(
        r#"Build::new("roms").define("SPEED", 7).symbols(true)
            .program("roms/boot.fusion", |it| it.cells(true).align(256)).run();"#,
    );
    let checks = |module: &str| {
        format!(
            "const _: [(); 6] = [(); {module}::LEN];
            const _: [(); 7] = [(); {module}::BYTES[0] as usize];
            const _: () = assert!({module}::labels::reset == 1 && {module}::labels::r#loop == 2);
            const _: () = assert!({module}::CELLS[1] == 0x1234u16);
            const _: () = assert!(align_of_val(&{module}::ROM) == 256);"
        )
    };
    let library = format!(
        r#"//! A library with no standard library.
        #![no_std]
        #![deny(warnings, missing_docs)]
        #![forbid(unsafe_code)]
        {INDEX}
        assemble_macros::fusion! {{
            /// The same, by macro.
            #[align(256)] pub mod twin;
            cells, define(SPEED = 7), file = "roms/boot.fusion"
        }}
        const PLAIN: [u8; 6] = assemble_macros::fusion!(file = "roms/boot.fusion");
        /// Every way to the bytes.
        pub static ALL: [&[u8]; 4] = [&boot::BYTES, &boot::ROM.0, &twin::BYTES, &PLAIN];
        {} {}"#,
        checks("boot"),
        checks("twin"),
    );
    let labels = r#"format_args!("loop = {:#x}\nreset = {:#x}", labels::r#loop, labels::reset)"#;
    package.write("src/lib.rs", library);
    package.write(
        "src/main.rs",
        printing("use constants::boot::labels;", &["constants::ALL", labels]),
    );
    let printed = package.run();
    let (bytes, labels) = printed.split_once('\n').unwrap();
    let rom = |speed: u8| [speed, 0, 0x34, 0x12, 2, 0];
    assert_eq!(bytes, format!("{:?}", [rom(7), rom(7), rom(7), rom(1)]));

    let mut command = Command::new(env!("CARGO_BIN_EXE_assemble-under-test"));
    command.args(["build", "roms/boot.fusion", "-o", "boot.bin", "--symbols", "boot.sym"]);
    Outcome::of(command.current_dir(package.path(""))).succeeded();
    assert_eq!(labels, package.text("boot.sym"));
    assert_eq!(labels, package.out_dir().text("roms/boot.sym"));
}

#[test]
fn a_rust_constant_is_refused_by_a_macro_and_taken_by_a_build_script() {
    let package = Scratch::new("rust-constant");
    package.write("roms/boot.fusion", "macro main { SPEED }");
    let by_macro =
        r#"assemble_macros::fusion!(define(SPEED = self::FAST), file = "roms/boot.fusion")"#;
    package.write("src/main.rs", printing("const FAST: u8 = 9;", &[by_macro]));
    let errors = package.errors();
    assert!(errors.contains("const") && errors.contains("build"), "{errors}");

    package
        .build_script(r#"const FAST: u8 = 9; Build::new("roms").define("SPEED", FAST * 2).run();"#);
    package.write("src/main.rs", printing(INDEX, &["boot::BYTES"]));
    assert_eq!(package.run(), "[18]\n");
}

#[cfg(target_os = "linux")]
#[test]
fn a_link_section_holds_a_rom_that_no_code_reads() {
    let package = Scratch::new("link-section");
    package.write("roms/boot.fusion", r#"macro main { "boot" }"#);
    package.build_script(r#"Build::new("roms").link_section("own_rom").align(64).run();"#);
    // The linker defines this at the start of a section whose name is an identifier.
    let items = format!(r#"{INDEX} unsafe extern "C" {{ static __start_own_rom: [u8; 4]; }}"#);
    let values =
        ["unsafe { str::from_utf8(&__start_own_rom) }", "(&raw const __start_own_rom).addr() % 64"];
    package.write("src/main.rs", printing(&items, &values));
    assert_eq!(package.run(), "Ok(\"boot\")\n0\n");
}
