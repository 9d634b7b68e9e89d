//! The three kinds of source, and the options.

#![forbid(unsafe_code)]

use assemble_macros::fusion;

#[test]
fn the_result_is_a_plain_constant() {
    const CONSTANT: [u8; 3] = fusion! { macro main { 3 4 end: end } };
    static SLICE: &[u8] = &fusion!["macro main {", "3 4 end: end", "}",];
    static ARRAY: [u8; fusion!(
        macro main { 1 2 3 }
    )
    .len()] = CONSTANT;
    const _: () = assert!(
        fusion!(
            macro main { 7 }
        )[0] == 7
    );
    fn borrowed() -> &'static [u8] {
        &fusion!(include_dir = "roms/lib", include "cpu.fusion" macro main { jmp 1 })
    }

    assert_eq!(CONSTANT, [3, 4, 2]);
    assert_eq!(SLICE, ARRAY);
    assert_eq!(borrowed(), [0xc3, 1]);
    assert_eq!(
        fusion!(
            macro main {}
        ),
        [0_u8; 0]
    );
}

#[test]
fn strings_are_lines() {
    assert_eq!(fusion!("macro main { 1 ; don't emit 2", "3 }"), [1, 3]);
    assert_eq!(fusion!(r#"macro main { "a\n" }"#), [97, 10, 0]);
    assert_eq!(fusion!("macro main { 1 ; 2\n3 \x34 \u{35} }"), [1, 3, 4, 5]);
}

#[test]
fn a_file_starts_at_the_package() {
    assert_eq!(fusion!(include_dir = "roms/lib", file = "roms/boot.fusion"), [0xd3, 12, 0xc3, 2]);
    assert_eq!(fusion!(include "roms/lib/cpu.fusion" macro main { out 1 }), [0xd3, 1]);
}

#[test]
#[expect(deprecated, reason = "`C` is given twice, and the last counts")]
fn defines_replace_defaults() {
    let rom = fusion!(define(BAUD = 96), include_dir = "roms/lib", file = "roms/boot.fusion",);
    assert_eq!(rom, [0xd3, 96, 0xc3, 2]);
    let rom = fusion! {
        define(A = 0x1_0u8, B = -2, TEXT = "h\u{69}",),
        define(r#type = 0b11, "C" = 1, C = 0o17),
        macro main { A (B) TEXT type C }
    };
    assert_eq!(rom, [16, 254, 104, 105, 0, 3, 15]);
}

#[test]
fn limits_and_the_format_are_options() {
    assert_eq!(
        fusion!(max_output = 2, max_depth = 1_000, format = "rom", "macro main {1 2}"),
        [1, 2]
    );
    assert_eq!(fusion!(format = rom, max_expansion = 0xffff, macro main { 1 }), [1]);
}

#[test]
#[allow(non_camel_case_types, dead_code, unused_macros)]
fn the_callers_names_do_not_matter() {
    mod core {}
    struct u8;
    macro_rules! include_bytes {
        () => {};
    }
    assert_eq!(fusion!(include "roms/lib/cpu.fusion" macro main { out 1 }), [0xd3, 1]);
}

#[test]
#[allow(deprecated)]
fn warnings_and_notes_can_be_allowed() {
    assert_eq!(fusion!(prelude = "unused", macro main { print "a" print "a" 1 }), [1]);
}
