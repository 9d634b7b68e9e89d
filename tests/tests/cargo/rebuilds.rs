//! What makes Cargo rebuild, and what does not.

use std::time::{Duration, SystemTime};

use assemble_tests::cargo::{Folder, Scratch};

use crate::{INDEX, printing, reporting};

const BY_MACRO: &str =
    r#"assemble_macros::fusion!(include_dir = "lib", file = "roms/boot.fusion")"#;

fn edit_a_nested_include_then_the_readme(package: &Scratch) {
    package.write("README.md", "");
    package.write("roms/boot.fusion", r#"include "first.inc" macro main { value }"#);
    package.write("lib/first.inc", r#"include "../common/second.inc""#);
    package.write("common/second.inc", "macro value { 1 }");
    assert_eq!(package.run(), "[1]\n");

    package.write("common/second.inc", "macro value { 2 3 }");
    assert_eq!(package.run(), "[2, 3]\n");

    package.write("README.md", "New words.").write("common/unused.inc", "");
    assert!(package.is_fresh());
}

#[test]
fn a_macro_follows_a_nested_include_and_nothing_else() {
    let package = Scratch::new("nested-by-macro");
    package.write("src/main.rs", printing("", &[BY_MACRO]));
    edit_a_nested_include_then_the_readme(&package);
}

#[test]
fn a_build_script_follows_a_nested_include_and_nothing_else() {
    let package = Scratch::new("nested-by-script");
    package.build_script(r#"Build::new("roms").include_dir("lib").run();"#);
    package.write("src/main.rs", printing(INDEX, &["boot::BYTES"]));
    edit_a_nested_include_then_the_readme(&package);
}

#[test]
fn outputs_follow_added_renamed_and_deleted_sources() {
    let package = Scratch::new("added-and-deleted");
    package.build_script(r#"Build::new("roms").run();"#);
    package
        .write("src/main.rs", printing(INDEX, &[]))
        .write("roms/a/b/one.fusion", "macro main { 1 }");
    let outputs = || {
        package.cargo(&["check"]).succeeded();
        package.out_dir().files("roms")
    };
    assert_eq!(outputs(), ["a/b/one.bin"]);
    package.write("roms/a/b/two.fusion", "macro main { 2 }");
    assert_eq!(outputs(), ["a/b/one.bin", "a/b/two.bin"]);
    package.rename("roms/a/b/two.fusion", "roms/a/b/deux.fusion");
    assert_eq!(outputs(), ["a/b/deux.bin", "a/b/one.bin"]);
    package.remove("roms/a/b/one.fusion");
    assert_eq!(outputs(), ["a/b/deux.bin"]);

    package.write("src/main.rs", printing(INDEX, &["a::b::deux::BYTES", "a::b::one::BYTES"]));
    let errors = package.errors();
    assert!(errors.contains("`one`") && !errors.contains("`deux`"), "{errors}");
}

#[test]
fn a_missing_path_is_watched_without_rerunning_every_build() {
    // The include is looked for in `local/` first, and only the package itself is above that.
    let package = Scratch::new("missing-path");
    package.build_script(r#"Build::new("roms").include_dir("vendor/inc").run();"#);
    package.write("src/main.rs", printing(INDEX, &["boot::BYTES"]));
    package.write("roms/boot.fusion", r#"include "../local/value.inc" macro main { value }"#);
    package.write("vendor/inc/unused.inc", "").write("vendor/local/value.inc", "macro value { 1 }");
    package.write("waiting/value.inc", "macro value { 2 }").write("README.md", "");
    assert_eq!(package.run(), "[1]\n");

    package.write("README.md", "New words.");
    assert_eq!(package.is_fresh(), cfg!(unix));

    // Moved, so with a time stamp from before the last build.
    package.rename("waiting", "local");
    assert_eq!(package.run(), "[2]\n");
    assert!(package.is_fresh());

    package.remove("local");
    assert_eq!(package.run(), "[1]\n");
}

#[test]
fn one_edit_among_200_sources_assembles_one() {
    let package = Scratch::new("one-of-200");
    package.build_script(&reporting(r#"Build::new("roms")"#));
    for index in 0..200 {
        package.write(format!("roms/p{index}.fusion"), format!("macro main {{ {index} }}"));
    }
    package.cargo(&["check"]).succeeded();
    let out_dir = package.out_dir();
    let outputs = Folder::at(out_dir.path("roms"));
    let long_ago = SystemTime::UNIX_EPOCH + Duration::from_secs(1);
    for output in outputs.files("") {
        outputs.set_modified(output, long_ago);
    }

    package.write("roms/p77.fusion", "macro main { 1 2 }");
    package.cargo(&["check"]).succeeded();
    assert_eq!(out_dir.text("report"), r#"["roms/p77.fusion"], 199 fresh"#);
    let (kept, written): (Vec<_>, Vec<_>) =
        outputs.files("").into_iter().partition(|output| outputs.modified(output) == long_ago);
    assert_eq!((kept.len(), written), (199, vec!["p77.bin".to_owned()]));
    assert_eq!(outputs.read("p77.bin"), [1, 2]);
}

#[test]
fn an_edited_build_script_rebuilds_what_its_options_affect() {
    let package = Scratch::new("changed-define");
    package.write("src/main.rs", printing(INDEX, &["(a::BYTES, b::BYTES)"]));
    package.write("roms/a.fusion", "macro main { X }").write("roms/b.fusion", "macro main { X }");
    let run_with = |own: u8| {
        let build = r#"Build::new("roms").define("X", 1).program("roms/b.fusion", |it| it"#;
        package.build_script(&reporting(&format!(r#"{build}.define("X", {own}))"#))).run()
    };
    assert_eq!(run_with(2), "([1], [2])\n");
    assert_eq!(run_with(3), "([1], [3])\n");
    assert_eq!(package.out_dir().text("report"), r#"["roms/b.fusion"], 1 fresh"#);
}

#[test]
fn a_tree_that_the_script_no_longer_builds_cannot_be_included() {
    let package = Scratch::new("renamed-root");
    package.write("src/main.rs", printing(INDEX, &["a::BYTES"]));
    package.write("roms/a.fusion", "macro main { 1 }").write("more/b.fusion", "macro main { 2 }");
    package.build_script(r#"Build::new("roms").run(); Build::new("more").run();"#);
    assert_eq!(package.run(), "[1]\n");
    let written = package.out_dir().modified("more/b.bin");

    package.build_script(r#"Build::new("roms").name("new").run(); Build::new("more").run();"#);
    assert!(package.errors().contains("roms.rs"));
    assert!(!package.out_dir().path("roms").exists());
    assert_eq!(package.out_dir().modified("more/b.bin"), written);
}

#[test]
fn sources_that_the_script_generates_do_not_make_it_rerun() {
    let package = Scratch::new("generated-include");
    package.build_script(
        r#"let made = std::path::PathBuf::from(std::env::var("OUT_DIR").unwrap());
        std::fs::write(made.join("made.inc"), "macro value { 5 }").unwrap();
        Build::new("roms").include_dir(made).run();"#,
    );
    package.write("src/main.rs", printing(INDEX, &["a::BYTES"]));
    package.write("roms/a.fusion", r#"include "made.inc" macro main { value }"#);
    assert_eq!(package.run(), "[5]\n");
    assert!(package.is_fresh());
}
