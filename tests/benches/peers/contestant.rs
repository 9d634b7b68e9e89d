//! Runs commands, checks their output, and takes what they cost.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Command, Stdio};

use wait4::Wait4;

use crate::tools::scratch;

const ROUNDS: usize = 5;

/// A slow contestant stops after this many rounds, once they have taken [`ENOUGH_SECONDS`].
const FEWEST_ROUNDS: usize = 3;
const ENOUGH_SECONDS: f64 = 8.0;

/// A command, and what it must produce. It runs in [`scratch`].
pub struct Contestant {
    program: PathBuf,
    args: Vec<OsString>,
    status: i32,
    /// Each a file, and its content.
    expected: Vec<(PathBuf, Vec<u8>)>,
}

#[derive(Clone, Copy, Debug)]
pub struct Cost {
    /// User and system time, of the process and all its children.
    pub seconds: f64,
    /// The peak resident memory.
    pub megabytes: f64,
}

impl Contestant {
    pub fn new(program: impl Into<PathBuf>) -> Self {
        Self { program: program.into(), args: Vec::new(), status: 0, expected: Vec::new() }
    }

    /// The optimised `assemble` command.
    pub fn ours() -> Self {
        Self::new(env!("CARGO_BIN_EXE_assemble-under-test"))
    }

    pub fn arg(mut self, arg: impl AsRef<OsStr>) -> Self {
        self.args.push(arg.as_ref().to_owned());
        self
    }

    pub fn args(self, args: impl IntoIterator<Item: AsRef<OsStr>>) -> Self {
        args.into_iter().fold(self, Self::arg)
    }

    /// It must end with this status, not with 0.
    pub fn fails_with(self, status: i32) -> Self {
        Self { status, ..self }
    }

    /// It must print exactly this.
    pub fn prints(self, output: impl Into<Vec<u8>>) -> Self {
        self.writes("stdout", output)
    }

    /// It must write exactly this file.
    pub fn writes(mut self, path: impl Into<PathBuf>, content: impl Into<Vec<u8>>) -> Self {
        self.expected.push((scratch().join(path.into()), content.into()));
        self
    }

    /// Runs it once.
    pub fn run(&self) -> Cost {
        for (path, _) in &self.expected {
            let _ = fs::remove_file(path);
        }
        let capture = |name: &str| File::create(scratch().join(name)).unwrap();
        let mut command = Command::new(&self.program);
        command.args(&self.args).current_dir(scratch());
        command.stdin(Stdio::null()).stdout(capture("stdout")).stderr(capture("stderr"));
        let ended = command.spawn().and_then(|mut child| child.wait4());
        let ended = ended.unwrap_or_else(|error| panic!("{command:?}: {error}"));
        let stderr = fs::read_to_string(scratch().join("stderr")).unwrap_or_default();
        assert_eq!(ended.status.code(), Some(self.status), "{command:?}\n{stderr}");
        for (path, content) in &self.expected {
            let is_right = fs::read(path).is_ok_and(|written| written == *content);
            assert!(is_right, "{command:?}: {} is wrong", path.display());
        }
        Cost {
            seconds: (ended.rusage.utime + ended.rusage.stime).as_secs_f64(),
            megabytes: ended.rusage.maxrss as f64 / 1e6,
        }
    }
}

/// The least cost of each contestant. They take turns, so that a busy spell hits them all.
pub fn race<const N: usize>(contestants: [Contestant; N]) -> [Cost; N] {
    let mut best = [Cost { seconds: f64::INFINITY, megabytes: f64::INFINITY }; N];
    let mut spent = [0.0; N];
    for round in 0..ROUNDS {
        for ((contestant, best), spent) in contestants.iter().zip(&mut best).zip(&mut spent) {
            if round < FEWEST_ROUNDS || *spent < ENOUGH_SECONDS {
                let cost = contestant.run();
                *spent += cost.seconds;
                best.seconds = best.seconds.min(cost.seconds);
                best.megabytes = best.megabytes.min(cost.megabytes);
            }
        }
    }
    best
}
