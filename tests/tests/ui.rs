//! Pins what `cargo check` says of each `ui/*/*.rs`, in the `.stderr` file beside it.
//!
//! `TRYBUILD=overwrite cargo test --test ui` rewrites those files, and `UI=fork` runs one folder.
//! A case's relative paths start at `ui/`: `file = "fusion/roms/typo.fusion"`.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use walkdir::WalkDir;

/// Set in the process that runs trybuild.
const INNER: &str = "ASSEMBLE_UI_INNER";

#[test]
fn errors_and_warnings_are_as_pinned() {
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("ui");
    if env::var_os(INNER).is_some() {
        let folder = env::var("UI").unwrap_or_else(|_| "*".to_owned());
        trybuild::TestCases::new().compile_fail(format!("{folder}/*.rs"));
        return;
    }

    // trybuild would check every dependency of this package again, the simulators included, so it
    // is given a package that has only the macros. It finds that through the environment.
    let scratch = Path::new(env!("CARGO_TARGET_TMPDIR")).join("ui");
    let (package, target) = (scratch.join("package"), scratch.join("target"));
    let _ = fs::remove_dir_all(&package);
    copy(&cases, &package, |_| true);
    write_manifest(&package);
    // The cases are compiled in a further package of trybuild's, where their paths then start.
    let compiled_in = target.join("tests/trybuild/ui");
    let _ = fs::remove_dir_all(&compiled_in);
    copy(&cases, &compiled_in, |path| !has_extension(path, "rs") && !has_extension(path, "stderr"));

    let status = Command::new(env::current_exe().unwrap())
        .args(["--exact", "errors_and_warnings_are_as_pinned", "--nocapture", "--quiet"])
        .current_dir(&package)
        .env(INNER, "1")
        .env("CARGO_MANIFEST_DIR", &package)
        .env("CARGO_TARGET_DIR", &target)
        .env_remove("CARGO_BUILD_BUILD_DIR")
        .status()
        .unwrap();
    if env::var_os("TRYBUILD").is_some_and(|mode| mode == "overwrite") {
        copy(&package, &cases, |path| has_extension(path, "stderr"));
    }
    assert!(status.success(), "if the new output is right, rerun with TRYBUILD=overwrite");
}

fn write_manifest(package: &Path) {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let macros = toml::Value::from(root.join("assemble-macros").to_str().unwrap());
    let manifest = format!(
        r#"
        package = {{ name = "ui", version = "0.0.0", edition = "2024" }}
        bin = [{{ name = "ui", path = "main.rs" }}]
        dependencies.assemble-macros.path = {macros}
        [workspace]
        "#
    );
    fs::write(package.join("Cargo.toml"), manifest).unwrap();
    fs::write(package.join("main.rs"), "fn main() {}").unwrap();
    fs::copy(root.join("Cargo.lock"), package.join("Cargo.lock")).unwrap();
}

fn copy(from: &Path, to: &Path, is_wanted: impl Fn(&Path) -> bool) {
    for entry in WalkDir::new(from) {
        let path = entry.unwrap().into_path();
        if path.is_file() && is_wanted(&path) {
            let copy = to.join(path.strip_prefix(from).unwrap());
            fs::create_dir_all(copy.parent().unwrap()).unwrap();
            fs::copy(&path, copy).unwrap();
        }
    }
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found == extension)
}
