//! Scratch crates that real Cargo builds, as a user would.
//!
//! They all build offline into one target folder, with the same dependencies and features, so the
//! compilers are built once for all of them. Cargo's lock on that folder makes tests take turns.

mod folder;

use std::env;
use std::fs;
use std::ops::Deref;
use std::path::PathBuf;
use std::process::{Command, Output};

pub use folder::Folder;

use crate::root;

/// A package that can use the macros, the runtime and, from `build.rs`, the build helper.
///
/// It stays in `target/scratch/crates/` after its test, to be looked at.
pub struct Scratch {
    name: String,
    folder: Folder,
}

/// How a command ended.
#[derive(Debug)]
pub struct Outcome {
    /// Whether its status was 0.
    pub success: bool,
    /// Its standard output.
    pub stdout: String,
    /// Its standard error.
    pub stderr: String,
}

impl Scratch {
    /// A package with an empty `main`, of which Cargo has built nothing. No two tests share a `name`.
    pub fn new(name: &str) -> Self {
        let folder = Folder::empty(scratch_dir().join("crates").join(name));
        let scratch = Self { name: name.to_owned(), folder };
        scratch.manifest("").write("src/main.rs", "fn main() {}");
        // The workspace's versions are those that have been downloaded.
        scratch.write("Cargo.lock", fs::read(root().join("Cargo.lock")).unwrap());
        forget(name);
        scratch
    }

    /// Writes `Cargo.toml` anew. `extra` goes on in its `[dependencies]`, and may open other tables.
    pub fn manifest(&self, extra: &str) -> &Self {
        // An older edition's own resolver would choose other features, and build everything again.
        let workspace = "[workspace]\nresolver = \"3\"\n\n[profile.dev]\ndebug = false\nincremental = false\n\n";
        self.write("Cargo.toml", format!("{workspace}{}{extra}", package(&self.name)));
        self
    }

    /// Adds a second package in `folder`, for the manifest to depend on. Its `name` is unique too.
    pub fn member(&self, folder: &str, name: &str) -> &Self {
        self.write(format!("{folder}/Cargo.toml"), package(name));
        forget(name);
        self
    }

    /// Puts `lines` in place of the edition, in the `[package]` of the manifest in `folder`.
    pub fn package_keys(&self, folder: &str, lines: &str) -> &Self {
        let manifest = self.path(folder).join("Cargo.toml");
        self.write(&manifest, self.text(&manifest).replace("edition = \"2024\"", lines));
        self
    }

    /// Writes a `build.rs` whose `main` has `body`, and sees all of `assemble_build`.
    pub fn build_script(&self, body: &str) -> &Self {
        self.write("build.rs", format!("use assemble_build::*;\nfn main() {{\n{body}\n}}\n"));
        self
    }

    /// Cargo, set to run in the package.
    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO"));
        command.args(arguments).current_dir(self.path(""));
        command.env("CARGO_TARGET_DIR", target_dir()).env("CARGO_BUILD_BUILD_DIR", target_dir());
        command.env("CARGO_NET_OFFLINE", "true").env("CARGO_TERM_COLOR", "never");
        command
    }

    /// Runs Cargo in the package.
    pub fn cargo(&self, arguments: &[&str]) -> Outcome {
        Outcome::of(&mut self.command(arguments))
    }

    /// What the package's program prints. It must build and succeed.
    #[track_caller]
    pub fn run(&self) -> String {
        self.cargo(&["run"]).succeeded().stdout
    }

    /// What `cargo check` prints. It must fail.
    #[track_caller]
    pub fn errors(&self) -> String {
        let outcome = self.cargo(&["check"]);
        assert!(!outcome.success, "the check passed:\n{}", outcome.stderr);
        outcome.stderr
    }

    /// Builds the package, and tells whether Cargo found nothing to do for it.
    #[track_caller]
    pub fn is_fresh(&self) -> bool {
        let log = self.cargo(&["build", "-v"]).succeeded().stderr;
        log.contains(&format!("Fresh {} v", self.name))
    }

    /// The `OUT_DIR` of the latest run of the package's build script.
    pub fn out_dir(&self) -> Folder {
        Folder::at(self.latest("output").with_file_name("out"))
    }

    /// The package's build script, as Cargo last compiled it.
    pub fn build_script_path(&self) -> PathBuf {
        self.latest(&format!("build-script-build{}", env::consts::EXE_SUFFIX))
    }

    fn latest(&self, file: &str) -> PathBuf {
        let paths = units("build", &self.name).map(|unit| unit.join(file));
        let dated = paths.filter_map(|path| Some((path.metadata().ok()?.modified().ok()?, path)));
        dated.max().expect("the package has a build script, and was built").1
    }
}

impl Deref for Scratch {
    type Target = Folder;

    fn deref(&self) -> &Folder {
        &self.folder
    }
}

impl Outcome {
    /// Runs `command` to its end.
    pub fn of(command: &mut Command) -> Self {
        let Output { status, stdout, stderr } = command.output().expect("the command starts");
        let text = |bytes: Vec<u8>| String::from_utf8_lossy(&bytes).into_owned();
        Self { success: status.success(), stdout: text(stdout), stderr: text(stderr) }
    }

    /// Asserts that the command succeeded.
    #[track_caller]
    pub fn succeeded(self) -> Self {
        assert!(self.success, "the command failed:\n{}{}", self.stdout, self.stderr);
        self
    }
}

fn package(name: &str) -> String {
    let path = |folder: &str| toml::Value::from(root().join(folder).to_str().unwrap());
    format!(
        r#"[package]
name = "{name}"
version = "0.0.0"
edition = "2024"

[build-dependencies]
assemble-build = {{ path = {}, features = ["manifest"] }}

[dependencies]
assemble-macros = {{ path = {} }}
assemble-runtime = {{ path = {}, features = ["std"] }}
"#,
        path("assemble-build"),
        path("assemble-macros"),
        path("runtime"),
    )
}

/// In the workspace's target folder, where a test is `PROFILE/deps/TEST`.
fn scratch_dir() -> PathBuf {
    env::current_exe().unwrap().ancestors().nth(3).unwrap().join("scratch")
}

fn target_dir() -> PathBuf {
    scratch_dir().join("target")
}

/// Deletes what an earlier run of the test built. `cargo clean` would wait for other tests.
fn forget(name: &str) {
    for unit in units("build", name).chain(units(".fingerprint", name)) {
        fs::remove_dir_all(unit).unwrap();
    }
}

/// The folders `NAME-HASH` that Cargo keeps in `kind` for the package `name`.
fn units(kind: &str, name: &str) -> impl Iterator<Item = PathBuf> {
    let entries = fs::read_dir(target_dir().join("debug").join(kind)).into_iter().flatten();
    entries.flatten().map(|entry| entry.path()).filter(move |path| {
        let unit = path.file_name().unwrap().to_string_lossy();
        unit.rsplit_once('-').is_some_and(|(package, _)| package == name)
    })
}
