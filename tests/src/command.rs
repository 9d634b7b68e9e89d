//! Runs the `assemble` command in a scratch folder.

use std::fs;
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

/// A scratch folder, and the command to run in it.
pub struct Workbench {
    binary: PathBuf,
    folder: TempDir,
}

/// How a command ended.
#[derive(Debug)]
pub struct Outcome {
    /// The exit status, or -1 if a signal ended it.
    pub status: i32,
    /// Standard output.
    pub stdout: Vec<u8>,
    /// Standard error.
    pub stderr: String,
}

/// A [`Workbench`] for the command that Cargo built with the calling test.
#[macro_export]
macro_rules! workbench {
    () => {
        $crate::command::Workbench::new(env!("CARGO_BIN_EXE_assemble-under-test"))
    };
}

impl Workbench {
    /// An empty folder in which to run `binary`.
    pub fn new(binary: impl Into<PathBuf>) -> Self {
        Self { binary: binary.into(), folder: TempDir::new().unwrap() }
    }

    /// The folder.
    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    /// Writes a file, and the folders that it is in.
    pub fn write(&self, path: impl AsRef<Path>, content: impl AsRef<[u8]>) -> &Self {
        let path = self.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    /// The content of a file, if it exists.
    pub fn read(&self, path: impl AsRef<Path>) -> Option<Vec<u8>> {
        fs::read(self.path().join(path)).ok()
    }

    /// Runs the command with an empty standard input.
    pub fn run(&self, args: &[&str]) -> Outcome {
        self.run_with_input(args, b"")
    }

    /// Runs the command.
    pub fn run_with_input(&self, args: &[&str], input: &[u8]) -> Outcome {
        // A file cannot fill up and block, as a pipe can.
        let mut stdin = tempfile::tempfile().unwrap();
        stdin.write_all(input).and_then(|()| stdin.rewind()).unwrap();
        self.finish(Command::new(&self.binary).args(args).stdin(stdin))
    }

    /// Runs a script of `sh`, in which `assemble` is the command.
    #[cfg(unix)]
    pub fn shell(&self, script: &str) -> Outcome {
        let script = format!("assemble() {{ \"$0\" \"$@\"; }}\n{script}");
        self.finish(Command::new("sh").args(["-c", &script]).arg(&self.binary))
    }

    /// Runs the command as an ordinary user, even if the tests run as root.
    #[cfg(unix)]
    pub fn run_unprivileged(&self, args: &[&str]) -> Outcome {
        use std::os::unix::fs::{MetadataExt, PermissionsExt};
        use std::os::unix::process::CommandExt;

        const NOBODY: u32 = 65_534;
        if self.path().metadata().unwrap().uid() != 0 {
            return self.run(args);
        }
        // That user may not be able to reach the command where it was built.
        assert_eq!(self.shell("cp \"$0\" assemble").status, 0);
        fs::set_permissions(self.path(), fs::Permissions::from_mode(0o777)).unwrap();
        self.finish(Command::new(self.path().join("assemble")).args(args).uid(NOBODY).gid(NOBODY))
    }

    fn finish(&self, command: &mut Command) -> Outcome {
        let output =
            command.current_dir(self.path()).env_remove("CLICOLOR_FORCE").output().unwrap();
        let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
        Outcome { status: output.status.code().unwrap_or(-1), stdout: output.stdout, stderr }
    }
}
