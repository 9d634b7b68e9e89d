//! What a ROM holds besides its bytes, and the limits of encoding.

use assemble_compilers::{Format, Language, Limit, Options};
use assemble_tests::{accepted, compile_text};

use crate::compile_rom;

fn first_error(source: &str) -> String {
    compile_rom(source).errors().next().expect("it is rejected").short()
}

#[test]
fn labels_and_the_listing_have_rom_addresses() {
    let program = accepted(compile_rom(
        ".rom .word ''16 .endian big .origin 0x100
         .define dw /label to { .encode { .emit to'15:0; }; }
         .define dq /imm n ''96 { .encode { .emit n; }; }
         top: dw end; &halt; dq 0x0102_0304_0506_0708_090a_0b0c; end:",
    ));
    assert_eq!(program.symbols(), "end = 0x107\ntop = 0x100\n");
    let listing = "top:\n00000100  0107                 dw end\n00000101                       &halt\n\
        00000101  0102 0304 0506 0708  dq 0x0102_0304_0506_0708_090a_0b0c\n00000105  090a 0b0c\nend:\n";
    assert_eq!(program.listing(), Some(listing));
}

#[test]
fn an_endless_encoding_meets_a_limit() {
    let source = ".define spin { .encode { again: &jump again; }; }\nspin";
    let mut options = Options::new();
    options.format(Format::Rom).limit(Limit::CompileSteps, 1000).limit(Limit::Output, 100);
    let error =
        |source| compile_text(Language::Asb, source, &options).errors().next().unwrap().short();
    assert_eq!(
        error(source),
        "main.asb:2:1: error: encoding this goes over the limit of 1000 steps"
    );
    let source = ".define wide { .encode { .variable v ''8192; &not v, 1; &not v, 1; }; }\nwide";
    assert!(error(source).ends_with("the limit of 1000 steps"));
    let source =
        ".define fill { .encode { .variable v ''64; again: .emit v; &jump again; }; }\nfill";
    assert_eq!(error(source), "main.asb:2:1: error: the output is over the limit of 100 bytes");
}

#[test]
fn a_branch_reaches_exactly_as_far_as_its_field() {
    let program =
        |gap| format!(".include \"risc-v/risc-v.asb\"\nbeqz a0, far\n{}far:", "nop\n".repeat(gap));
    assert_eq!(accepted(compile_rom(&program(1022))).bytes()[..4], 0x7e05_0ee3_u32.to_le_bytes());
    assert!(first_error(&program(1023)).starts_with(
        "main.asb:2:1: error: cannot encode this: assertion failed: the branch is out of range"
    ));
}
