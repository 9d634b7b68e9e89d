//! The build helper, called in this process on trees of sources. `cargo/` has what needs Cargo.

mod cache;
mod errors;
mod growth;
mod languages;
mod options;
mod programs;
mod silence;

use std::ops::Deref;
use std::path::PathBuf;

use assemble_build::{Build, Report};
use assemble_tests::cargo::Folder;
use tempfile::TempDir;

/// A package, whose root is `roms` and whose `OUT_DIR` is `out`.
struct Package {
    folder: Folder,
    _guard: TempDir,
}

impl Package {
    fn new(files: &[(&str, &str)]) -> Self {
        let guard = TempDir::new().unwrap();
        let folder = Folder::at(guard.path());
        for (path, text) in files {
            folder.write(path, text);
        }
        Self { folder, _guard: guard }
    }

    fn build(&self) -> Build {
        self.build_of("roms")
    }

    fn build_of(&self, root: impl Into<PathBuf>) -> Build {
        let mut build = Build::new(root);
        build.outside_cargo(&self.path(""), &self.path("out"));
        build
    }

    #[track_caller]
    fn run(&self) -> Report {
        self.build().try_run().unwrap()
    }

    fn outputs(&self) -> Vec<String> {
        self.files("out/roms")
    }
}

impl Deref for Package {
    type Target = Folder;

    fn deref(&self) -> &Folder {
        &self.folder
    }
}

/// The errors of a build that must fail, each on one line.
#[track_caller]
fn errors(build: &Build) -> Vec<String> {
    build.try_run().unwrap_err().errors().iter().map(|error| error.short()).collect()
}

fn paths<const N: usize>(paths: [&str; N]) -> [PathBuf; N] {
    paths.map(PathBuf::from)
}

const ONE: &str = "macro main { 1 }";
const TWO: &str = "macro main { 2 }";
