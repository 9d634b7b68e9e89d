//! A build script that is killed, runs twice at once, or cannot write.

use std::collections::BTreeMap;
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::thread;
use std::time::Instant;

use assemble_tests::cargo::{Folder, Outcome, Scratch};

const PROGRAMS: u8 = 30;
const ROM_BYTES: usize = 600;

/// Cargo builds one script, and the tests run it as Cargo would, where they can get at it.
static SCRIPT: LazyLock<Scratch> = LazyLock::new(|| {
    let package = Scratch::new("faults");
    package.build_script(
        r#"let version: u8 = std::env::var("VERSION").map_or(0, |it| it.parse().unwrap());
        Build::new("roms").define("VERSION", version).symbols(true).run();"#,
    );
    package.write("roms/a.fusion", "macro main { 1 }");
    package.cargo(&["check"]).succeeded();
    package
});

fn tree(name: &str) -> Folder {
    let tree = Folder::empty(SCRIPT.path(name));
    let filler = "x".repeat(ROM_BYTES - 2);
    for index in 0..PROGRAMS {
        let source = format!(r#"macro main {{ {index} VERSION "{filler}" end: }}"#);
        tree.write(format!("roms/{}/p{index}.fusion", index % 3), source);
    }
    tree
}

fn script(tree: &Folder, out_dir: &str, version: u8) -> Command {
    as_build_script(Command::new(SCRIPT.build_script_path()), tree, out_dir, version)
}

fn as_build_script(mut command: Command, tree: &Folder, out_dir: &str, version: u8) -> Command {
    command.env("CARGO_MANIFEST_DIR", tree.path("")).env("OUT_DIR", tree.path(out_dir));
    command.env("VERSION", version.to_string()).env("NUM_JOBS", "2");
    command
}

/// Runs a build to its end, and returns all that it leaves, the cache too.
#[track_caller]
fn finish(tree: &Folder, out_dir: &str, version: u8) -> BTreeMap<String, Vec<u8>> {
    let directives = Outcome::of(&mut script(tree, out_dir, version)).succeeded().stdout;
    assert_eq!(directives, "cargo::rerun-if-changed=roms\n");
    tree.contents(out_dir)
}

fn is_output(file: &str) -> bool {
    !file.starts_with(".assemble")
}

#[test]
fn a_build_killed_at_any_moment_leaves_whole_files_and_the_next_is_right() {
    let tree = tree("killed");
    let clean = [0, 1].map(|version| finish(&tree, &format!("clean{version}"), version));
    assert_eq!(clean[1]["roms/2/p5.bin"][..3], [5, 1, b'x']);
    let start = Instant::now();
    finish(&tree, "out", 1);
    let whole_run = start.elapsed();

    let rounds = 40;
    for round in 0..rounds {
        let version = round as u8 % 2;
        let mut child = script(&tree, "out", version).stdout(Stdio::null()).spawn().unwrap();
        thread::sleep(whole_run * round / rounds);
        child.kill().unwrap();
        child.wait().unwrap();
        for (file, content) in tree.contents("out").iter().filter(|(file, _)| is_output(file)) {
            assert!(clean.iter().any(|clean| clean[file] == *content), "{file} is partial");
        }
        // Going back to the version before is as likely to meet a stale record as going on.
        let next = if round % 3 == 0 { 1 - version } else { version };
        assert!(finish(&tree, "out", next) == clean[usize::from(next)], "in round {round}");
        finish(&tree, "out", version);
    }
}

#[test]
fn builds_at_once_leave_the_outputs_of_one_of_them() {
    let tree = tree("at-once");
    let clean = [0, 1, 2].map(|version| finish(&tree, &format!("clean{version}"), version));
    for _ in 0..8 {
        let start = |version| script(&tree, "out", version).stdout(Stdio::piped()).spawn().unwrap();
        for child in [0, 1, 2].map(start) {
            let output = child.wait_with_output().unwrap();
            assert_eq!(String::from_utf8_lossy(&output.stdout), "cargo::rerun-if-changed=roms\n");
        }
        assert!(clean.contains(&tree.contents("out")));
    }
}

#[cfg(unix)]
#[test]
fn a_failed_write_is_an_error_and_changes_no_output() {
    let tree = tree("full-disk");
    let before = finish(&tree, "out", 0);
    // Like a full disk, this lets each ROM be written, but cuts the cache's files and the index short.
    let mut limited = Command::new("sh");
    limited.args(["-c", r#"trap "" XFSZ; ulimit -f 2; exec "$0""#]).arg(SCRIPT.build_script_path());
    let directives = Outcome::of(&mut as_build_script(limited, &tree, "out", 1)).succeeded().stdout;
    assert!(directives.contains("cargo::error=cannot write `"), "{directives}");
    assert!(directives.contains("roms.rs`"), "{directives}");

    let after = tree.contents("out");
    assert!(after.keys().eq(before.keys()));
    assert!(after.iter().all(|(file, content)| !is_output(file) || before[file] == *content));
    assert!(finish(&tree, "out", 1) == finish(&tree, "clean", 1));
}
