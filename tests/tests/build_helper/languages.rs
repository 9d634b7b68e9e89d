//! What is particular to one language, in a tree that may hold several.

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
