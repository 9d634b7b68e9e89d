//! What Cargo cannot watch by itself: symbolic links, missing paths, and a checkout that has moved.

use std::process::Command;

use assemble_tests::cargo::{Folder, Outcome, Scratch};

use crate::{INDEX, printing};

/// As `ln -sfn` does. The new target is older than the last build.
fn point(package: &Folder, link: &str, target: &str) {
    package.remove(link).link(link, target);
}

fn run_in(package: &Scratch, folder: &Folder) -> String {
    Outcome::of(package.command(&["run"]).current_dir(folder.path(""))).succeeded().stdout
}

/// A copy with the same time stamps, which Cargo takes for the package that it has built.
fn copy_of(package: &Scratch, name: &str) -> Folder {
    let copy = Folder::empty(package.path("").with_file_name(name));
    Outcome::of(Command::new("cp").arg("-a").arg(package.path("").join(".")).arg(copy.path("")))
        .succeeded();
    copy
}

#[test]
fn a_link_that_is_pointed_elsewhere_rebuilds() {
    let package = Scratch::new("pointed-links");
    package.build_script(r#"Build::new("roms").include_dir("lib").prelude("ops.frk").run();"#);
    package.write("src/main.rs", printing(INDEX, &["(boot::BYTES, chain::BYTES, nfc::ROM[1])"]));
    package.write("README.md", "");
    for (board, value) in [("a", 1), ("b", 2)] {
        for name in ["board", "folder", "library"] {
            package
                .write(format!("boards/{board}/{name}.inc"), format!("macro {name} {{ {value} }}"));
        }
        package.write(format!("boards/{board}/main.inc"), format!("macro main {{ {value} }}"));
        package.write(format!("boards/{board}/ops.frk"), format!("800{value} 8000\n"));
    }
    let includes =
        r#"include "../board.inc" include "../far/away/folder.inc" include "library.inc""#;
    package.write("roms/boot.fusion", format!("{includes} macro main {{ board folder library }}"));
    package.write("roms/nfc.frk", "").link("roms/chain.fusion", "../middle/main.inc");
    let links = [
        ("board.inc", "boards/a/board.inc", "([2, 1, 1], [1], 1)\n"),
        ("far/away", "../boards/a", "([2, 2, 1], [1], 1)\n"),
        ("lib", "boards/a", "([2, 2, 2], [1], 1)\n"),
        ("middle/main.inc", "../boards/a/main.inc", "([2, 2, 2], [2], 1)\n"),
        ("ops.frk", "boards/a/ops.frk", "([2, 2, 2], [2], 2)\n"),
    ];
    for (link, target, _) in links {
        package.link(link, target);
    }
    assert_eq!(package.run(), "([1, 1, 1], [1], 1)\n");
    package.write("README.md", "New words.");
    assert!(package.is_fresh());

    for (link, target, printed) in links {
        point(&package, link, &target.replace("boards/a", "boards/b"));
        assert_eq!(package.run(), printed, "after {link}");
    }
}

#[test]
fn a_missing_path_leaves_no_link_and_is_watched_where_the_checkout_is_now() {
    let package = Scratch::new("moved");
    package.build_script(r#"Build::new("roms").prelude("cpu.asb").format(Format::Rom).run();"#);
    package.write("src/main.rs", printing(INDEX, &["boot::BYTES"]));
    package.write("cpu.asb", ".include_once \"risc-v/risc-v.asb\"\n");
    package.write("roms/boot.asb", "addi zero, zero, 0\n");
    assert_eq!(package.run(), "[19, 0, 0, 0]\n");
    assert!(package.is_fresh());
    let out_dir = package.out_dir();
    assert!(out_dir.files("").iter().all(|file| !out_dir.path(file).is_symlink()));

    let copy = copy_of(&package, "moved-away");
    assert_eq!(run_in(&package, &copy), "[19, 0, 0, 0]\n");
    // A file of that name hides the built-in library.
    copy.write(
        "risc-v/risc-v.asb",
        ".include \"built-in/risc-v/risc-v.asb\"\naddi zero, zero, 1\n",
    );
    assert_eq!(run_in(&package, &copy), "[19, 0, 16, 0, 19, 0, 0, 0]\n");
}

#[test]
fn a_copy_of_a_workspace_follows_its_own_files_outside_the_package() {
    let user = Scratch::new("copied");
    user.manifest(r#"copied-member = { path = "member" }"#).member("member", "copied-member");
    user.write("src/main.rs", printing("", &["copied_member::boot::ROM[2]"]));
    user.write("member/src/lib.rs", INDEX).write(
        "member/build.rs",
        r#"fn main() { assemble_build::Build::new("roms").format(assemble_build::Format::Rom).run() }"#,
    );
    // ASB looks beside the file that a link leads to, which only an absolute path names.
    user.write("common/boot.asb", ".include \"risc-v/risc-v.asb\"\n.include \"code.asb\"\n");
    user.write("common/code.asb", "addi zero, zero, 1\n");
    user.link("member/roms/boot.asb", "../../common/boot.asb");
    assert_eq!(user.run(), "16\n");

    let copy = copy_of(&user, "copied-again");
    copy.write("common/code.asb", "addi zero, zero, 2\n");
    assert_eq!(run_in(&user, &copy), "32\n");
}
