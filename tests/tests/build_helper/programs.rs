//! Which files are programs, and what they are called.

use assemble_build::Language;

use crate::{ONE, Package, TWO, errors, paths};

#[test]
fn an_included_file_gives_neither_a_module_nor_an_error() {
    let package = Package::new(&[
        ("roms/boot.fusion", r#"include "parts/ops.fusion" macro main { op } macro base { 7 }"#),
        ("roms/parts/ops.fusion", r#"include "deep.fusion" macro op { deep }"#),
        ("roms/parts/deep.fusion", "macro deep { base }"),
    ]);
    for _ in 0..2 {
        let report = package.run();
        assert_eq!([report.compiled, report.fresh].concat(), paths(["roms/boot.fusion"]));
        assert_eq!(report.warnings, [""; 0]);
        assert_eq!(package.outputs(), ["boot.bin"]);
        assert_eq!(package.read("out/roms/boot.bin"), [7]);
        assert!(!package.text("out/roms.rs").contains("parts"));
    }
}

#[test]
fn files_that_include_each_other_are_both_programs() {
    let package = Package::new(&[
        ("roms/a.fusion", r#"include "b.fusion" macro main { 1 }"#),
        ("roms/b.fusion", r#"include "a.fusion""#),
    ]);
    assert_eq!(package.run().compiled, paths(["roms/a.fusion", "roms/b.fusion"]));
}

#[test]
fn a_ring_of_broken_files_is_not_dropped() {
    let package = Package::new(&[
        ("roms/a.fusion", r#"include "b.fusion" @"#),
        ("roms/b.fusion", r#"include "c.fusion" @"#),
        ("roms/c.fusion", r#"include "a.fusion" @"#),
    ]);
    assert!(errors(&package.build()).iter().any(|error| error.contains("`@`")));
}

#[test]
fn a_file_becomes_a_program_when_it_is_no_longer_included() {
    let package =
        Package::new(&[("roms/a.fusion", r#"include "b.fusion""#), ("roms/b.fusion", TWO)]);
    package.run();
    assert_eq!(package.outputs(), ["a.bin"]);

    package.write("roms/a.fusion", ONE).write("roms/c.fusion", "macro helper { 1 }");
    assert!(errors(&package.build())[0].starts_with("roms/c.fusion:1:1: error"));
    package.remove("roms/c.fusion");
    package.run();
    assert_eq!(package.outputs(), ["a.bin", "b.bin"]);

    package.write("roms/a.fusion", r#"include "b.fusion""#);
    assert_eq!(package.run().removed, paths(["roms/b.fusion"]));
    assert_eq!(package.outputs(), ["a.bin"]);
}

#[test]
fn a_library_that_loses_its_last_user_is_reported() {
    let package = Package::new(&[
        ("roms/a.fusion", r#"include "ops.fusion" macro main { op }"#),
        ("roms/ops.fusion", "macro op { 1 }"),
    ]);
    package.run();
    package.write("roms/a.fusion", ONE);
    let errors = errors(&package.build());
    assert!(errors.len() == 1 && errors[0].starts_with("roms/ops.fusion:1:1"), "{errors:?}");
}

#[test]
fn libraries_and_excluded_paths_hold_no_programs() {
    let others = [
        "roms/_draft.fusion",
        "roms/_old/a.fusion",
        "roms/lib/ops.fusion",
        "roms/lib/more/ops.fusion",
        "roms/attic/a.fusion",
        "roms/wip.fusion",
        "roms/ops.frk",
        "roms/.#boot.fusion",
        "roms/._boot.fusion",
        "roms/.boot.tmp.fusion",
        "roms/~$boot.fusion",
        "roms/.history/boot_1.fusion",
        "roms/library/.git/a.fusion",
        "roms/notes.txt",
        "roms/target/package/a.fusion",
        "roms/target/CACHEDIR.TAG",
    ];
    let package = Package::new(&others.map(|path| (path, "@ broken")));
    package.write("roms/boot.fusion", ONE).write("roms/library/b.FUSION", ONE);
    let mut build = package.build();
    build.include_dir("roms").include_dir("./roms/../roms/lib").prelude("roms/ops.frk");
    build.exclude("roms/attic").exclude(package.path("roms/wip.fusion"));
    let compiled = build.try_run().unwrap().compiled;
    assert_eq!(compiled, paths(["roms/boot.fusion", "roms/library/b.FUSION"]));
}

#[test]
fn a_hidden_root_has_programs_and_a_hidden_copy_takes_none_away() {
    let copy = r#"include "../boot.fusion""#;
    let package = Package::new(&[(".roms/boot.fusion", ONE), (".roms/.history/a.fusion", copy)]);
    assert_eq!(package.build_of(".roms").try_run().unwrap().compiled, paths([".roms/boot.fusion"]));
}

#[test]
fn naming_a_file_makes_it_a_program() {
    let package = Package::new(&[
        ("roms/a.fusion", r#"include "b.fusion""#),
        ("roms/b.fusion", ONE),
        ("roms/_c.fusion", TWO),
    ]);
    let mut build = package.build();
    build.program("roms/b.fusion", |it| it).program("roms/_c.fusion", |it| it).try_run().unwrap();
    assert_eq!(package.outputs(), ["_c.bin", "a.bin", "b.bin"]);
}

#[test]
fn another_extension_can_be_mapped() {
    let package = Package::new(&[("roms/a.asm", ONE), ("roms/b.ASM", TWO), ("roms/c.s", ONE)]);
    package.build().extension(".asm", Language::Fusion).try_run().unwrap();
    assert_eq!(package.outputs(), ["a.bin", "b.bin"]);
}

#[test]
fn a_tree_is_read_however_its_files_were_saved() {
    let saved: [fn(&str) -> Vec<u8>; 4] = [
        |text| format!("\u{feff}{text}").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| [b"; caf\xe9\n", text.as_bytes()].concat(),
        |text| text.replace('\n', "\r\n").replace("  ", "\t").into(),
    ];
    for save in saved {
        let package = Package::new(&[]);
        let program = "include \"für alle.FUSION\"\nmacro main {\n  op\n}";
        package.write("roms/my ROMs/Boot.Fusion", save(program));
        package.write("roms/my ROMs/für alle.FUSION", save("macro op {\n  7 }"));
        package.run();
        assert_eq!(package.outputs(), ["my ROMs/Boot.bin"]);
        assert_eq!(package.read("out/roms/my ROMs/Boot.bin"), [7]);
    }
}

#[test]
fn a_clash_names_both_files() {
    let cases = [
        ("roms/a-b.fusion", "roms/a_b.fusion", "`a_b`"),
        ("roms/boot.asm", "roms/boot.fusion", "`boot`"),
        ("roms/boot/a.fusion", "roms/boot.fusion", "`boot`"),
        ("roms/x/v-1/a.fusion", "roms/x/v.1/b.fusion", "`x::v_1`"),
        ("roms/BOOT.asm", "roms/boot.fusion", "`boot.bin`"),
    ];
    for (first, second, name) in cases {
        let package = Package::new(&[(first, ONE), (second, TWO)]);
        let errors = errors(package.build().extension("asm", Language::Fusion));
        assert_eq!(errors.len(), 1, "{errors:?}");
        assert!([first, second, name].iter().all(|it| errors[0].contains(it)), "{errors:?}");
    }
}

#[test]
fn two_roots_cannot_share_a_name() {
    let package = Package::new(&[("a/roms/x.fusion", ONE), ("b/roms/x.fusion", TWO)]);
    package.build_of("a/roms").try_run().unwrap();
    let error = &errors(&package.build_of("b/roms"))[0];
    assert!(error.contains("`a/roms` and `b/roms`"), "{error}");

    package.build_of("b/roms").name("other").try_run().unwrap();
    assert_eq!([package.read("out/roms/x.bin"), package.read("out/other/x.bin")], [[1], [2]]);
}

#[cfg(unix)]
#[test]
fn a_loop_of_links_is_passed_over_with_a_warning() {
    let package = Package::new(&[("roms/sub/a.fusion", ONE), ("elsewhere/b.fusion", TWO)]);
    package.link("roms/sub/again", "..").link("roms/up", "..").link("roms/knot", "knot");
    package.link("roms/linked", "../elsewhere").link("elsewhere/back", "../roms");
    let report = package.run();
    assert_eq!(package.outputs(), ["linked/b.bin", "sub/a.bin"]);
    assert_eq!(report.warnings.len(), 3, "{:?}", report.warnings);
    assert!(report.warnings[2].contains("`roms/up` leads back"), "{:?}", report.warnings);
}

#[cfg(unix)]
#[test]
fn a_maze_of_links_is_an_error() {
    let package = Package::new(&[("roms/a.fusion", ONE), ("maze/30/end.txt", "")]);
    for (level, side) in (0..30).flat_map(|level| [(level, "left"), (level, "right")]) {
        package.link(format!("maze/{level}/{side}"), format!("../{}", level + 1));
    }
    package.link("roms/maze", "../maze/0");
    assert!(errors(&package.build())[0].contains("symbolic links"));
}

#[cfg(unix)]
#[test]
fn a_source_that_cannot_be_read_is_an_error() {
    let package = Package::new(&[]);
    package.link("roms/gone.fusion", "nowhere").link("roms/knot.fusion", "knot.fusion");
    let errors = errors(&package.build());
    assert!(errors[0].contains("cannot read `roms/gone.fusion`"), "{errors:?}");
    assert!(errors[1].contains("cannot read `roms/knot.fusion`"), "{errors:?}");
}

#[cfg(unix)]
#[test]
fn a_file_included_through_a_link_is_no_program() {
    let package = Package::new(&[
        ("roms/a.fusion", r#"include "../alias.inc" macro main { op }"#),
        ("roms/ops.fusion", "macro op { 1 }"),
    ]);
    package.link("alias.inc", "roms/ops.fusion");
    assert_eq!(package.run().compiled, paths(["roms/a.fusion"]));
}
