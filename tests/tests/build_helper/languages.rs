//! What is particular to one language, in a tree that may hold several.

use assemble_build::Format;

use crate::{ONE, Package, errors, paths};

#[test]
fn a_masfix_file_that_compiles_alone_is_still_no_program_when_included() {
    let package = Package::new(&[
        ("roms/game.mx", "%include \"parts/score\"\n%include \"std/math\"\nld 1"),
        ("roms/parts/score.mx", "ld 2"),
    ]);
    assert_eq!(package.run().compiled, paths(["roms/game.mx"]));

    // A file of the user's hides one of the built-in library.
    let with_built_in = package.read("out/roms/game.img");
    package.write("roms/std/math.mx", "ld 3");
    assert_eq!(package.run().compiled, paths(["roms/game.mx"]));
    assert_ne!(package.read("out/roms/game.img"), with_built_in);
}

#[test]
fn a_masfix_include_behind_an_error_gives_none_of_its_own() {
    let package = Package::new(&[
        ("roms/game.mx", "ld \"never closed\n%include \"score\""),
        ("roms/score.mx", "%include \"only_with_the_game\""),
    ]);
    assert!(errors(&package.build()).iter().all(|error| error.starts_with("roms/game.mx:")));
}

#[test]
fn a_prelude_serves_fork_and_leaves_the_others_alone() {
    let package = Package::new(&[
        ("roms/ops.frk", "def put(to) to '7 end"),
        ("roms/a.frk", "put(8000)"),
        ("roms/b.fusion", ONE),
    ]);
    let run = || package.build().prelude("roms/ops.frk").try_run().unwrap();
    assert_eq!(run().warnings, [""; 0]);
    assert_eq!(package.outputs(), ["a.bin", "b.bin"]);
    package.write("roms/ops.frk", "def put(to) to '8 end");
    assert_eq!(run().compiled, paths(["roms/a.frk"]));
}

const SCRIPT: &str = r#"event.start { looks.say("hello") }"#;
const PROJECT: &str = "\
stage: { entry: stage.fuse }
targets:
  - name: Cat
    entry: sprites/cat.fuse
    costumes: [{ name: dot, path: dot.svg }]
";

fn fuse_project() -> Package {
    Package::new(&[
        ("roms/game/project.yaml", PROJECT),
        ("roms/game/stage.fuse", "global lives = 3"),
        ("roms/game/sprites/cat.fuse", "event.start { looks.say(lives) }"),
        ("roms/game/dot.svg", r#"<svg xmlns="http://www.w3.org/2000/svg" width="2" height="2"/>"#),
        ("roms/hello.fuse", SCRIPT),
    ])
}

#[test]
fn a_fuse_project_is_one_program_that_follows_its_scripts_and_pictures() {
    let package = fuse_project();
    let run = || package.build().format(Format::Sb3).try_run().unwrap().compiled;
    assert_eq!(run(), paths(["roms/game/project.yaml", "roms/hello.fuse"]));
    assert_eq!(
        package.outputs(),
        ["game/project.img", "game/project.sb3", "hello.img", "hello.sb3"]
    );

    for (file, old, new) in [("stage.fuse", "3", "4"), ("dot.svg", "\"2\"", "\"4\"")] {
        let (file, before) =
            (format!("roms/game/{file}"), package.read("out/roms/game/project.sb3"));
        package.write(&file, package.text(&file).replace(old, new));
        assert_eq!(run(), paths(["roms/game/project.yaml"]));
        assert_ne!(package.read("out/roms/game/project.sb3"), before);
    }
}

#[test]
fn the_scripts_of_a_broken_project_give_no_errors_of_their_own() {
    let package = fuse_project();
    package.write("roms/game/project.yaml", format!("{PROJECT}  - [never closed"));
    let errors = errors(&package.build());
    assert!(errors.iter().all(|error| error.starts_with("roms/game/project.yaml:")), "{errors:?}");
}

const ASB: &str = "\
.rom .word ''8
.define put /immediate n ''8 { .encode { .emit n } }
put 7
";

#[test]
fn an_asb_module_holds_an_image_until_the_raw_rom_is_asked_for() {
    let package = Package::new(&[("roms/cpu.asb", ASB)]);
    package.build().format(Format::TextHex).try_run().unwrap();
    assert_eq!(package.outputs(), ["cpu.hex.txt", "cpu.img"]);
    assert_eq!(package.text("out/roms/cpu.hex.txt"), "07");
    let length = package.read("out/roms/cpu.img").len();
    assert!(package.text("out/roms.rs").contains(&format!("LEN: usize = {length};")));

    package.build().format(Format::Rom).try_run().unwrap();
    assert_eq!(package.outputs(), ["cpu.bin"]);
    assert!(package.text("out/roms.rs").contains(r#"*b"\x07""#));
}

#[cfg(unix)]
#[test]
fn a_link_that_is_pointed_at_an_equal_file_with_other_neighbours_is_noticed() {
    let package = Package::new(&[]);
    for (folder, value) in [("one", "7"), ("two", "8")] {
        package.write(format!("{folder}/main.asb"), r#".include "body.asb""#);
        package.write(format!("{folder}/body.asb"), ASB.replace('7', value));
    }
    for (folder, value) in [("one", 7), ("two", 8)] {
        package.link("roms/cpu.asb", format!("../{folder}/main.asb"));
        package.build().format(Format::Rom).try_run().unwrap();
        assert_eq!(package.read("out/roms/cpu.bin"), [value]);
        package.remove("roms/cpu.asb");
    }
}
