//! The standard streams as a program's own, the same for every machine.

use std::fmt::{self, Arguments};
use std::io::{self, BufRead, BufWriter, ErrorKind, IsTerminal, StdoutLock, Write};

use assemble_runtime::io::{Incoming, Input, IoError, Output};

/// Why a run could not go on, which the machine's own fault does not tell.
pub(super) enum Failure {
    Input(io::Error),
    Output(io::Error),
    Trace(io::Error),
    /// The message of an error about a picture or a film.
    Stage(String),
}

impl Failure {
    /// Whether a reader such as `head` has left, with all that it wants.
    pub fn is_closed_pipe(&self) -> bool {
        matches!(self, Self::Output(it) | Self::Trace(it) if it.kind() == ErrorKind::BrokenPipe)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input(error) => write!(formatter, "cannot read the program's input: {error}"),
            Self::Output(error) => write!(formatter, "cannot write the program's output: {error}"),
            Self::Trace(error) => write!(formatter, "cannot write the trace: {error}"),
            Self::Stage(message) => formatter.write_str(message),
        }
    }
}

/// Never waits by itself, so that whoever runs the machine can flush the output first.
#[derive(Default)]
pub(super) struct Stdin {
    buffer: Vec<u8>,
    next: usize,
    /// A terminal can be read again after its end, but a program must not see that.
    has_ended: bool,
}

impl Stdin {
    /// Waits until there is more to read, or the input ends.
    pub fn wait(&mut self) -> Result<(), Failure> {
        let mut stdin = io::stdin().lock();
        match stdin.fill_buf() {
            Ok(bytes) => bytes.clone_into(&mut self.buffer),
            Err(error) if error.kind() == ErrorKind::Interrupted => return Ok(()),
            Err(error) => return Err(Failure::Input(error)),
        }
        stdin.consume(self.buffer.len());
        (self.next, self.has_ended) = (0, self.buffer.is_empty());
        Ok(())
    }
}

impl Input for Stdin {
    fn read_byte(&mut self) -> Result<Incoming, IoError> {
        let Some(byte) = self.buffer.get(self.next) else {
            return Ok(if self.has_ended { Incoming::End } else { Incoming::Pending });
        };
        self.next += 1;
        Ok(Incoming::Byte(*byte))
    }
}

/// Keeps the first error for [`Self::flush`], so that those who write need not handle it.
pub(super) struct Stdout {
    writer: BufWriter<StdoutLock<'static>>,
    /// A terminal gets each line as it ends.
    pub is_terminal: bool,
    is_inside_line: bool,
    error: Option<io::Error>,
}

impl Stdout {
    pub fn new() -> Self {
        let stdout = io::stdout().lock();
        let is_terminal = stdout.is_terminal();
        let writer = BufWriter::with_capacity(1 << 16, stdout);
        Self { writer, is_terminal, is_inside_line: false, error: None }
    }

    pub fn print(&mut self, text: &str) {
        let _ = self.write_bytes(text.as_bytes());
    }

    /// Writes a line of its own, whatever the program left unfinished.
    pub fn line(&mut self, text: Arguments<'_>) {
        let start = if self.is_inside_line { "\n" } else { "" };
        self.print(&format!("{start}{text}\n"));
    }

    pub fn has_failed(&self) -> bool {
        self.error.is_some()
    }

    pub fn flush(&mut self) -> Result<(), Failure> {
        self.error.take().map_or_else(|| self.writer.flush(), Err).map_err(Failure::Output)
    }
}

impl Output for Stdout {
    #[inline]
    fn write_bytes(&mut self, bytes: &[u8]) -> Result<(), IoError> {
        let mut outcome = self.writer.write_all(bytes);
        self.is_inside_line = bytes.last().map_or(self.is_inside_line, |last| *last != b'\n');
        if self.is_terminal && !self.is_inside_line {
            outcome = outcome.and_then(|()| self.writer.flush());
        }
        outcome.map_err(|error| {
            self.error.get_or_insert(error);
            IoError
        })
    }
}
