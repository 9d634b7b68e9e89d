//! Options that would give other bytes than were meant, and so get a warning.

use assemble_build::{Build, ByteOrder, Language, Layout};

use crate::{ONE, Package};

const HAS_BAUD: &str = "macro BAUD { 12 } macro main { BAUD }";

/// The warnings of `build`, which must be the same when every program is fresh.
#[track_caller]
fn warnings(build: &Build) -> Vec<String> {
    let first = build.try_run().unwrap();
    let second = build.try_run().unwrap();
    assert!(second.compiled.is_empty());
    assert_eq!(second.warnings, first.warnings);
    first.warnings
}

#[test]
fn a_define_that_no_program_mentions_gets_a_warning() {
    let package = Package::new(&[("roms/a.fusion", ONE), ("roms/b.fusion", HAS_BAUD)]);
    let idle = "the define `BUAD` has no effect: no source mentions it";
    let help = "= help: did you mean `BAUD`?";

    let found = warnings(package.build().define("BUAD", 96));
    assert!(
        found.len() == 1 && found[0].starts_with(idle) && found[0].ends_with(help),
        "{found:?}"
    );

    let found = warnings(package.build().program("roms/b.fusion", |it| it.define("BUAD", 96)));
    assert!(
        found.len() == 1 && found[0].starts_with(&format!("roms/b.fusion: {idle}")),
        "{found:?}"
    );
    assert!(found[0].ends_with(help), "{found:?}");

    // Another program's mention is of no use to a program's own define.
    let found = warnings(package.build().program("roms/a.fusion", |it| it.define("BAUD", 96)));
    assert_eq!(found, ["roms/a.fusion: the define `BAUD` has no effect: no source mentions it"]);

    let mut build = package.build();
    build
        .define("FIRST", 1)
        .define("SECOND", 2)
        .program("roms/b.fusion", |it| it.define("FIRST", 3));
    assert_eq!(warnings(&build).len(), 3);
}

#[test]
fn a_define_is_idle_once_its_last_user_is_gone_though_the_rest_are_fresh() {
    let package = Package::new(&[("roms/a.fusion", ONE), ("roms/b.fusion", HAS_BAUD)]);
    let mut build = package.build();
    assert_eq!(warnings(build.define("BAUD", 96)), [""; 0]);

    package.write("roms/b.fusion", "macro main { oops }");
    assert_eq!(build.try_run().unwrap_err().warnings(), [""; 0]);

    package.remove("roms/b.fusion");
    assert_eq!(warnings(&build), ["the define `BAUD` has no effect: no source mentions it"]);
}

#[test]
fn an_option_that_undoes_an_earlier_one_gets_a_warning() {
    let package = Package::new(&[
        ("roms/a.fusion", HAS_BAUD),
        ("roms/b.asm", ONE),
        ("roms/c.frk", ""),
        ("roms/d.fuse", ""),
        ("roms/start.frk", "8000 8001\n"),
    ]);
    let padded = Layout::new().size(8).fill(0xff).clone();
    let split = Layout::new().size(8).lanes(2).clone();
    let fill_is_lost = "a layout replaces the whole of the one before, so `fill` no longer counts";
    let build = || package.build();
    let cases = [
        (
            build().define("BAUD", 1).define("BAUD", 2).clone(),
            "the define `BAUD` is given two values",
        ),
        (build().index_base(0).index_base(1).clone(), "the index base is given two values"),
        (build().align(8).align(4).clone(), "the alignment is given two values"),
        (build().link_section(".a").link_section(".b").clone(), "the link section is given two"),
        (
            build()
                .program("roms/a.fusion", |it| it.define("BAUD", 1))
                .program("./roms/a.fusion", |it| it.define("BAUD", 2))
                .clone(),
            "roms/a.fusion: the define `BAUD` is given two values",
        ),
        (
            build().extension("ASM", Language::Fork).extension("asm", Language::Fusion).clone(),
            "the extension `asm` is mapped to Fork and to Fusion",
        ),
        (
            build().prelude("roms/start.frk").prelude("roms/../roms/start.frk").clone(),
            "the prelude `roms/../roms/start.frk` is given twice",
        ),
        (
            build()
                .prelude("roms/start.frk")
                .program("roms/c.frk", |it| it.prelude("roms/start.frk"))
                .clone(),
            "roms/c.frk: the prelude `roms/start.frk` is given twice",
        ),
        (
            build().prelude("roms/start.frk").program("roms/start.frk", |it| it).clone(),
            "`roms/start.frk` is its own prelude",
        ),
        (build().layout(&padded).layout(&split).clone(), fill_is_lost),
        (
            build().layout(&padded).program("roms/a.fusion", |it| it.layout(&split)).clone(),
            &format!("roms/a.fusion: {fill_is_lost}"),
        ),
        (
            build()
                .layout(Layout::new().size(8))
                .program("roms/d.fuse", |it| it.layout(Layout::new().size(16)))
                .clone(),
            "roms/d.fuse: the layout's `size` applies to none of its formats",
        ),
    ];
    for (build, expected) in cases {
        let found = warnings(&build);
        assert!(found.len() == 1 && found[0].starts_with(expected), "{expected}: {found:?}");
    }
    warnings(build().prelude("roms/start.frk").prelude("roms/start.frk"));
    assert_eq!(package.read("out/roms/c.bin").len(), 16, "the prelude is indeed read twice");
}

#[test]
fn a_key_of_a_layout_that_changes_no_file_gets_a_warning() {
    let package = Package::new(&[("roms/a.fusion", ONE)]);
    let no_size = "the layout's `fill` changes no ROM: without a size, nothing is padded";
    assert_eq!(warnings(package.build().layout(Layout::new().fill(0xff))), [no_size]);

    let big = Layout::new().byte_order(ByteOrder::Big).clone();
    let found = warnings(package.build().layout(&big));
    assert!(found.len() == 1 && found[0].contains("`byte-order` changes no ROM"), "{found:?}");

    package.write("roms/wide.fusion", "binary 16 macro main { 1 }");
    assert_eq!(warnings(package.build().layout(&big)), [""; 0]);
    let found = warnings(package.build().program("roms/a.fusion", |it| it.layout(&big)));
    assert!(found.len() == 1 && found[0].starts_with("roms/a.fusion: the layout's"), "{found:?}");

    // The only program that the key would change has a layout of its own.
    let mut build = package.build();
    build.layout(&big).program("roms/wide.fusion", |it| it.layout(&Layout::new()));
    assert_eq!(warnings(&build).len(), 1);
}

#[test]
fn to_repeat_a_value_or_to_overrule_one_is_no_mistake() {
    let package = Package::new(&[("roms/a.fusion", HAS_BAUD), ("roms/b.fusion", ONE)]);
    let mut build = package.build();
    build.define("BAUD", 1).define("BAUD", 1).align(4).layout(Layout::new().size(8).fill(1));
    build.program("roms/a.fusion", |it| {
        it.define("BAUD", 2).align(8).layout(&Layout::new()).layout(Layout::new().size(2))
    });
    assert_eq!(warnings(&build), [""; 0]);
    assert_eq!(package.read("out/roms/a.bin"), [2, 0]);
}
