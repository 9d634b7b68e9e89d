//! The host of `assemble run`: the standard streams, scripted keys, the real date and the stage.

use std::collections::BTreeMap;
use std::io::{self, BufRead, BufWriter, Read, Stdout, Write};
use std::time::{SystemTime, UNIX_EPOCH};

use assemble_compilers::internal::printable;
use assemble_runtime::fuse::{Bounds, Host, Key, Machine, Pen, Speech, Sprite, Touch};
use assemble_runtime::io::IoError;

use super::camera::Camera;
use crate::report::Progress;

/// An input that never ends a line must not fill the memory.
const MAX_ANSWER_BYTES: u64 = 64 << 20;

pub(super) enum Failure {
    /// What could not be done, and why.
    Stream(&'static str, io::Error),
    Film(String),
}

const PROGRESS_FRAMES: u64 = 10;

const WRITING: &str = "write the program's output";

pub(super) struct Terminal {
    output: BufWriter<Stdout>,
    keys: BTreeMap<u64, Vec<Key>>,
    pub camera: Option<Camera>,
    /// Shown while a film is made, until the program has something to say.
    pub progress: Option<Progress>,
    /// The reason behind the last [`IoError`].
    failure: Option<Failure>,
}

impl Terminal {
    pub fn new(presses: &[(u64, Key)], camera: Option<Camera>) -> Self {
        let mut keys: BTreeMap<u64, Vec<Key>> = BTreeMap::new();
        for (frame, key) in presses {
            keys.entry(*frame).or_default().push(*key);
        }
        Self { output: BufWriter::new(io::stdout()), keys, camera, progress: None, failure: None }
    }

    pub fn end_frame(&mut self, machine: &Machine) -> Result<(), Failure> {
        let Some(camera) = &mut self.camera else { return Ok(()) };
        camera.record(machine, machine.frame() - 1).map_err(Failure::Film)?;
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
        self.output.flush().map_err(|error| Failure::Stream(WRITING, error))
    }

    fn note<T>(&mut self, action: &'static str, outcome: io::Result<T>) -> Result<T, IoError> {
        outcome.map_err(|error| {
            self.failure = Some(Failure::Stream(action, error));
            IoError
        })
    }
}

impl Host for Terminal {
    fn speak(&mut self, _: Sprite<'_>, kind: Speech, text: &str) -> Result<(), IoError> {
        self.progress = None;
        let outcome = match kind {
            _ if text.is_empty() => Ok(()),
            Speech::Ask => self.output.flush().map(|()| {
                // A closed standard error is no reason to stop.
                let _ = writeln!(io::stderr(), "{}", printable(text));
            }),
            _ => writeln!(self.output, "{text}"),
        };
        self.note(WRITING, outcome)
    }

    fn answer(&mut self) -> Result<Option<String>, IoError> {
        self.progress = None;
        let flushed = self.output.flush();
        self.note(WRITING, flushed)?;
        self.note("read the program's input", read_line()).map(Some)
    }

    fn keys(&mut self, frame: u64) -> &[Key] {
        self.keys.get(&frame).map_or(&[], Vec::as_slice)
    }

    fn expects_keys(&mut self, frame: u64) -> bool {
        self.keys.range(frame..).next().is_some()
    }

    fn unix_time(&mut self) -> i64 {
        SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |time| time.as_millis() as i64)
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

/// Without its line ending.
fn read_line() -> io::Result<String> {
    let mut line = Vec::new();
    io::stdin().lock().take(MAX_ANSWER_BYTES).read_until(b'\n', &mut line)?;
    if line.pop_if(|last| *last == b'\n').is_some() {
        line.pop_if(|last| *last == b'\r');
    } else if line.len() as u64 == MAX_ANSWER_BYTES {
        return Err(io::Error::other(format!("a line is over {} MiB", MAX_ANSWER_BYTES >> 20)));
    }
    Ok(String::from_utf8_lossy(&line).into_owned())
}
