//! Options, and the files that they add.

use assemble_build::{ByteOrder, Format, Language, Layout};

use crate::{ONE, Package, errors};

const THREE_CELLS: &str = "macro main { 10 start: 11 12 }";

#[test]
fn formats_listings_and_symbols_lie_beside_the_rom() {
    let package = Package::new(&[("roms/sub/a.v2.fusion", THREE_CELLS)]);
    let mut build = package.build();
    build.format(Format::TextHex).layout(Layout::new().row_width(2)).listing(true).symbols(true);
    build.try_run().unwrap();
    let extensions = ["bin", "hex.txt", "lst", "sym"];
    assert_eq!(package.outputs(), extensions.map(|extension| format!("sub/a.v2.{extension}")));
    assert_eq!(package.text("out/roms/sub/a.v2.hex.txt"), "0A 0B\n0C");
    assert_eq!(package.text("out/roms/sub/a.v2.sym"), "start = 0x1\n");
    assert!(package.text("out/roms/sub/a.v2.lst").contains("0B"));
}

#[test]
fn a_programs_options_win_in_whatever_order_they_are_given() {
    let source = "macro main { A B }";
    let package = Package::new(&[("roms/a.fusion", source), ("roms/b.fusion", source)]);
    let mut build = package.build();
    build.program("roms/b.fusion", |b| b.define("A", 9).symbols(false).format(Format::TextDec));
    build.define("A", 1).define("B", "x").symbols(true).try_run().unwrap();
    assert_eq!(package.outputs(), ["a.bin", "a.sym", "b.bin", "b.dec.txt"]);
    assert_eq!(package.read("out/roms/a.bin"), [1, b'x', 0]);
    assert_eq!(package.read("out/roms/b.bin"), [9, b'x', 0]);
}

#[test]
fn a_layout_shapes_the_files_of_a_rom_but_not_its_module_nor_an_image() {
    let package = Package::new(&[
        ("roms/a.fusion", "binary 16 macro main { 0x1234 }"),
        ("roms/b.mx", "ld 1"),
    ]);
    package.run();
    let (index, image) = (package.read("out/roms.rs"), package.read("out/roms/b.img"));

    let mut layout = Layout::new();
    layout.byte_order(ByteOrder::Big).size(4).fill(0xff).lanes(2).base_address(0x100);
    package.build().format(Format::Ihex).layout(&layout).try_run().unwrap();
    assert_eq!(package.outputs(), ["a.0.bin", "a.0.hex", "a.1.bin", "a.1.hex", "b.img"]);
    assert_eq!(package.read("out/roms/a.0.bin"), [0x12, 0xff]);
    assert_eq!(package.read("out/roms/a.1.bin"), [0x34, 0xff]);
    assert!(package.text("out/roms/a.1.hex").lines().eq([":0201000034FFCA", ":00000001FF"]));
    assert_eq!((package.read("out/roms.rs"), package.read("out/roms/b.img")), (index, image));

    package.write("roms/a.1.fusion", ONE);
    let mut build = package.build();
    let clash = &errors(build.program("roms/a.fusion", |it| it.layout(&layout)))[0];
    assert!(clash.contains("would both be written to `a.1.bin`"), "{clash}");
}

#[test]
fn a_layout_that_does_not_fit_names_the_program() {
    let package = Package::new(&[("roms/a.fusion", THREE_CELLS)]);
    let error = &errors(package.build().layout(Layout::new().size(2)))[0];
    assert!(["roms/a.fusion: ", "3", "2"].iter().all(|it| error.contains(it)), "{error}");
}

#[test]
fn an_option_that_applies_to_nothing_gets_a_warning() {
    let package =
        Package::new(&[("roms/a.fusion", ONE), ("images/a.asb", "&halt"), ("empty/notes.txt", "")]);
    let cases = [
        (package.build().prelude("ops.frk").clone(), "`prelude` applies to none"),
        (package.build().index_base(0).clone(), "`index_base` applies to none"),
        (package.build().format(Format::Sb3).clone(), "`sb3` applies to none"),
        (package.build().exclude("a.fusion").clone(), "paths start at the package"),
        (package.build().extension("asm", Language::Fusion).clone(), "`asm`"),
        (
            package.build().program("roms/a.fusion", |it| it.format(Format::Image)).clone(),
            "roms/a.fusion: the format `image` does not apply to Fusion",
        ),
        (
            package.build().layout(Layout::new().base_address(4)).clone(),
            "`base-address` applies to none",
        ),
        (
            package.build_of("images").layout(Layout::new().size(4)).clone(),
            "`size` applies to none",
        ),
        (
            package
                .build()
                .program("roms/a.fusion", |it| it.layout(Layout::new().row_width(4)))
                .clone(),
            "roms/a.fusion: the layout's `row-width` applies to none of its formats",
        ),
        (package.build_of("empty"), "there is no program in `empty`"),
    ];
    for (build, expected) in cases {
        let warnings = build.try_run().unwrap().warnings;
        assert!(warnings.len() == 1 && warnings[0].contains(expected), "{expected}: {warnings:?}");
    }
}

#[test]
fn an_absolute_path_gives_what_a_relative_one_does() {
    let source = r#"include "ops.inc" macro main { op }"#;
    let package = Package::new(&[("roms/a.fusion", source), ("lib/ops.inc", "macro op { 1 }")]);
    package.build().include_dir("lib").listing(true).try_run().unwrap();
    // On Windows, this has the verbatim prefix.
    let absolute = |path: &str| package.path(path).canonicalize().unwrap();
    let mut build = package.build_of(absolute("roms"));
    let report = build.include_dir(absolute("lib")).listing(true).try_run().unwrap();
    assert_eq!(report.fresh, crate::paths(["roms/a.fusion"]));
}
