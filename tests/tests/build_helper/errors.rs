//! What a failed run says, and what it leaves.

use crate::{ONE, Package, TWO, errors};

#[test]
fn every_bad_program_is_reported_and_the_outputs_stay() {
    let package =
        Package::new(&[("roms/a.fusion", ONE), ("roms/b.fusion", ONE), ("roms/c.fusion", ONE)]);
    package.run();
    let before = (package.contents("out/roms"), package.read("out/roms.rs"));
    package.write("roms/a.fusion", "macro main { oops }").write("roms/b.fusion", TWO);
    package.write("roms/c.fusion", "\nmacro main { 256 }");
    let errors = errors(&package.build());
    assert!(errors[0].starts_with("roms/a.fusion:1:14: error: "), "{errors:?}");
    assert!(errors[1].starts_with("roms/c.fusion:2:14: error: "), "{errors:?}");
    assert_eq!(errors.len(), 2);
    assert_eq!((package.contents("out/roms"), package.read("out/roms.rs")), before);
}

#[test]
fn an_error_in_a_shared_include_comes_once_and_names_a_program() {
    let user = r#"include "ops.fusion" macro main { op }"#;
    let package = Package::new(&[
        ("roms/a.fusion", user),
        ("roms/b.fusion", user),
        ("roms/ops.fusion", "macro op { oops }"),
    ]);
    let error = package.build().try_run().unwrap_err();
    assert_eq!(error.errors().len(), 1, "{error}");
    assert!(error.to_string().contains("roms/ops.fusion:1:12"), "{error}");
    assert!(error.to_string().contains("while assembling `roms/a.fusion`"), "{error}");
}

#[test]
fn an_include_that_a_broken_program_never_reached_gives_no_errors() {
    let package = Package::new(&[
        ("roms/a.fusion", "/* never closed\ninclude \"lib/all.inc\""),
        ("roms/lib/all.inc", r#"include "ops.fusion""#),
        ("roms/lib/ops.fusion", "macro op { base }"),
        ("roms/z.fusion", "macro main { oops } ; like a.fusion"),
    ]);
    let errors = errors(&package.build());
    let files: Vec<&str> = errors.iter().map(|error| error.split(':').next().unwrap()).collect();
    assert_eq!(files, ["roms/a.fusion", "roms/z.fusion"]);
}

#[test]
fn an_include_in_a_comment_does_not_hide_a_broken_program() {
    let package = Package::new(&[
        ("roms/a.fusion", "; include \"b.fusion\"\ninclude \"ops.fusion\" macro main { 1 }"),
        ("roms/ops.fusion", "; include \"b.fusion\""),
        ("roms/b.fusion", "macro main { oops }"),
    ]);
    assert!(errors(&package.build())[0].starts_with("roms/b.fusion:1:14"));
}

#[test]
fn a_bad_option_is_named() {
    let package = Package::new(&[("roms/boot.fusion", ONE), ("x.fusion", ONE), ("roms/x.txt", "")]);
    let cases = [
        (package.build_of("rom"), "cannot read the root folder `rom`"),
        (package.build_of("x.fusion"), "cannot read the root folder `x.fusion`"),
        (package.build().name("../up").clone(), "`../up` cannot name"),
        (package.build().name("").clone(), "`` cannot name"),
        (package.build().name(".assemble").clone(), "`.assemble` cannot name"),
        (package.build().align(3).clone(), "power of two"),
        (package.build().link_section("a\0b").clone(), "link section"),
        (package.build().include_dir("lob").clone(), "`lob`"),
        (package.build().program("boot.fusion", |it| it).clone(), "mean `roms/boot.fusion`"),
        (package.build().program("roms/bot.fusion", |it| it).clone(), "mean `roms/boot.fusion`"),
        (package.build().program("x.fusion", |it| it).clone(), "not below the root"),
        (package.build().program("roms/x.txt", |it| it).clone(), "extension"),
    ];
    for (build, expected) in cases {
        let errors = errors(&build);
        assert!(errors.len() == 1 && errors[0].contains(expected), "{expected}: {errors:?}");
    }
    assert!(!package.path("out/roms.rs").exists());
}

#[test]
fn generated_sources_are_not_taken_for_stale_outputs() {
    let package = Package::new(&[("out/roms/made.fusion", ONE)]);
    let mut build = package.build_of(package.path("out/roms"));
    assert!(errors(&build)[0].contains("another `name`"));
    build.name("made").try_run().unwrap();
    assert_eq!(package.read("out/made/made.bin"), [1]);
    assert_eq!(package.text("out/roms/made.fusion"), ONE);
}

#[test]
fn an_out_dir_that_cannot_be_written_is_an_error() {
    let package = Package::new(&[("roms/a.fusion", ONE), ("out", "a file")]);
    assert!(errors(&package.build())[0].contains("cannot write"));
}

#[test]
fn a_mistake_inside_a_built_in_library_is_at_the_users_line() {
    let package = Package::new(&[("roms/a.mx", "%include \"memory\"\n%stack:push(70000)")]);
    assert_eq!(
        errors(&package.build()),
        ["roms/a.mx:2:2: error: the immediate `70000` is above 65535"]
    );
}
