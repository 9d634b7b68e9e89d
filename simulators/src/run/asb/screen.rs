//! Standard output, shared by the program, the trace and the reports.

use std::fmt::Arguments;
use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};

use assemble_runtime::io::{IoError, Output};

/// Keeps the first error, so that those who write need not handle it.
pub(super) struct Screen {
    writer: BufWriter<StdoutLock<'static>>,
    is_terminal: bool,
    is_inside_line: bool,
    error: Option<io::Error>,
}

impl Screen {
    pub fn new() -> Self {
        let stdout = io::stdout().lock();
        let is_terminal = stdout.is_terminal();
        Self { writer: BufWriter::new(stdout), is_terminal, is_inside_line: false, error: None }
    }

    /// Writes a line of its own, whatever the program left unfinished.
    pub fn line(&mut self, text: Arguments<'_>) {
        let start = if self.is_inside_line { "\n" } else { "" };
        let _ = writeln!(self, "{start}{text}");
    }

    pub fn has_failed(&self) -> bool {
        self.error.is_some()
    }

    pub fn finish(&mut self) -> io::Result<()> {
        let _ = self.flush();
        self.error.take().map_or(Ok(()), Err)
    }

    fn keep(&mut self, outcome: io::Result<()>) -> io::Result<()> {
        outcome.map_err(|error| self.error.get_or_insert(error).kind().into())
    }
}

impl Write for Screen {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut outcome = self.writer.write_all(bytes);
        self.is_inside_line = bytes.last().map_or(self.is_inside_line, |last| *last != b'\n');
        if self.is_terminal && !self.is_inside_line {
            outcome = outcome.and_then(|()| self.writer.flush());
        }
        self.keep(outcome).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        let outcome = self.writer.flush();
        self.keep(outcome)
    }
}

impl Output for Screen {
    fn write_bytes(&mut self, bytes: &[u8]) -> Result<(), IoError> {
        self.write_all(bytes).map_err(|_| IoError)
    }
}
