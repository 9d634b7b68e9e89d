//! The host of `assemble run`: the standard streams, scripted keys, the real date and the stage.

use std::io::{self, Write};

use assemble_compilers::internal::printable;
use assemble_runtime::fuse::{Bounds, Host, Key, Machine, Pen, Speech, Sprite, Touch, read_line};
use assemble_runtime::io::{IoError, Output};

use super::camera::Camera;
use super::{FuseArgs, KeyScript};
use crate::report::Progress;
use crate::run::streams::{Failure, Stdin, Stdout};

/// An input that never ends a line must not fill the memory.
const MAX_ANSWER_BYTES: usize = 64 << 20;

const PROGRESS_FRAMES: u64 = 10;

pub(super) struct Terminal {
    stdin: Stdin,
    stdout: Stdout,
    keys: KeyScript,
    max_frames: Option<u64>,
    pub camera: Option<Camera>,
    /// Shown while a film is made, until the program has something to say.
    pub progress: Option<Progress>,
    /// The reason behind the last [`IoError`].
    failure: Option<Failure>,
}

impl Terminal {
    pub fn new(args: &FuseArgs, camera: Option<Camera>) -> Self {
        Self {
            stdin: Stdin::default(),
            stdout: Stdout::new(),
            keys: KeyScript::new(&args.keys),
            max_frames: args.max_frames,
            camera,
            progress: None,
            failure: None,
        }
    }

    /// Records the frame that has ended, and goes on to the next in which anything can happen.
    pub fn end_frame(&mut self, machine: &mut Machine) -> Result<(), Failure> {
        self.record(machine)?;
        let is_filming = self.camera.as_ref().is_some_and(Camera::is_filming);
        machine.skip_idle_frames(self, is_filming);
        Ok(())
    }

    fn record(&mut self, machine: &Machine) -> Result<(), Failure> {
        let Some(camera) = &mut self.camera else { return Ok(()) };
        camera.record(machine, machine.frame() - 1).map_err(Failure::Stage)?;
        if machine.frame().is_multiple_of(PROGRESS_FRAMES) {
            let text = format!("drawing frame {}", machine.frame());
            match &self.progress {
                Some(progress) => progress.set(text),
                None => self.progress = self.flush().map(|()| Some(Progress::start(text)))?,
            }
        }
        Ok(())
    }

    /// Also fails if the program could not write or read.
    pub fn flush(&mut self) -> Result<(), Failure> {
        self.failure.take().map_or(Ok(()), Err)?;
        self.stdout.flush()
    }

    fn read_answer(&mut self) -> Result<String, Failure> {
        let refused = |reason: String| Failure::Input(io::Error::other(reason));
        self.stdout.flush()?;
        let mut line = Vec::new();
        loop {
            match read_line(&mut self.stdin, &mut line) {
                Ok(Some(answer)) => return Ok(answer),
                Ok(None) if line.len() <= MAX_ANSWER_BYTES => self.stdin.wait()?,
                _ => return Err(refused(format!("a line is over {} MiB", MAX_ANSWER_BYTES >> 20))),
            }
        }
    }

    fn fail(&mut self, failure: Failure) -> IoError {
        self.failure = Some(failure);
        IoError
    }
}

impl Host for Terminal {
    fn speak(&mut self, _: Sprite<'_>, kind: Speech, text: &str) -> Result<(), IoError> {
        self.progress = None;
        match kind {
            _ if text.is_empty() => Ok(()),
            Speech::Ask => {
                self.stdout.flush().map_err(|failure| self.fail(failure))?;
                // A closed standard error is no reason to stop.
                let _ = writeln!(io::stderr(), "{}", printable(text));
                Ok(())
            }
            _ => {
                self.stdout.write_bytes(text.as_bytes())?;
                self.stdout.write_bytes(b"\n")
            }
        }
    }

    fn answer(&mut self) -> Result<Option<String>, IoError> {
        self.progress = None;
        self.read_answer().map(Some).map_err(|failure| self.fail(failure))
    }

    fn keys(&mut self, frame: u64) -> &[Key] {
        self.keys.down_in(frame)
    }

    fn expects_keys(&mut self, frame: u64) -> bool {
        self.keys.has_any_from(frame)
    }

    fn quiet_until(&mut self, frame: u64) -> u64 {
        let ends = [self.keys.first_from(frame), self.max_frames];
        ends.into_iter().flatten().min().unwrap_or(u64::MAX)
    }

    fn unix_time(&mut self) -> i64 {
        super::unix_time()
    }

    fn pen(&mut self, event: Pen<'_>) {
        if let Some(camera) = &mut self.camera {
            camera.stage.pen(event);
        }
    }

    fn touches(&mut self, sprite: Sprite<'_>, what: Touch<'_>) -> bool {
        self.camera.as_mut().is_some_and(|camera| camera.stage.touches(sprite, what))
    }

    fn bounds(&mut self, sprite: Sprite<'_>) -> Option<Bounds> {
        self.camera.as_mut().map(|camera| camera.stage.bounds(sprite))
    }
}
