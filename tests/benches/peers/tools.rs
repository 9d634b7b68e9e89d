//! Installs and builds what the contestants need, below `target/`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use assemble_tests::root;

/// Where contestants run, and where peers are kept from one run to the next.
pub fn scratch() -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("peers");
    fs::create_dir_all(&folder).unwrap();
    folder
}

/// A file of `tests/workloads`.
pub fn workload(path: &str) -> PathBuf {
    root().join("tests/workloads").join(path)
}

/// Runs a command that must succeed, keeping its output out of the table.
pub fn prepare(command: &mut Command) {
    let status = command.stdout(std::io::stderr()).status();
    assert!(status.as_ref().is_ok_and(|status| status.success()), "{command:?}: {status:?}");
}

/// Installs those of the Debian packages that are missing.
pub fn apt_install(packages: &[&str]) {
    let script = ["-c", r#"source .ci/lib.sh && apt_install "$@""#, "bash"];
    prepare(Command::new("bash").current_dir(root()).args(script).args(packages));
}

/// The binary of a crate from crates.io.
pub fn cargo_install(name: &str, version: &str) -> PathBuf {
    let install = ["install", "--quiet", name, "--version", version, "--root"];
    prepare(Command::new(env!("CARGO")).args(install).arg(scratch()));
    scratch().join("bin").join(name)
}

/// A C program, built by `gcc -O2`.
pub fn gcc(source: &Path) -> PathBuf {
    apt_install(&["gcc"]);
    let binary = scratch().join(source.file_stem().unwrap());
    prepare(Command::new("gcc").arg("-O2").arg(source).arg("-o").arg(&binary));
    binary
}

/// The `assemble` command with its compilers unoptimised, as macros and build scripts have them.
pub fn unoptimised() -> PathBuf {
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap();
    let build = ["build", "--quiet", "-p", "assemble-tests", "--target-dir"];
    prepare(Command::new(env!("CARGO")).current_dir(root()).args(build).arg(target));
    target.join("debug/assemble-under-test")
}
