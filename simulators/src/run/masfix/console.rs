//! Standard input and output as a program's own.

use std::io::{self, BufRead, BufWriter, ErrorKind, StdoutLock, Write};

use assemble_runtime::io::{Incoming, Input, IoError, Output};

/// Never waits by itself, so that whoever runs the machine can flush the output first.
#[derive(Default)]
pub(super) struct Keyboard {
    buffer: Vec<u8>,
    next: usize,
    /// A terminal can be read again after its end, but a program must not see that.
    has_ended: bool,
}

impl Keyboard {
    /// Waits until there is more to read, or the input ends.
    pub fn wait(&mut self) -> io::Result<()> {
        let mut stdin = io::stdin().lock();
        match stdin.fill_buf() {
            Ok(bytes) => bytes.clone_into(&mut self.buffer),
            Err(error) if error.kind() == ErrorKind::Interrupted => return Ok(()),
            Err(error) => return Err(error),
        }
        stdin.consume(self.buffer.len());
        (self.next, self.has_ended) = (0, self.buffer.is_empty());
        Ok(())
    }
}

impl Input for Keyboard {
    fn read_byte(&mut self) -> Result<Incoming, IoError> {
        let Some(byte) = self.buffer.get(self.next) else {
            return Ok(if self.has_ended { Incoming::End } else { Incoming::Pending });
        };
        self.next += 1;
        Ok(Incoming::Byte(*byte))
    }
}

pub(super) struct Screen {
    writer: BufWriter<StdoutLock<'static>>,
    /// Why a write failed, which the machine's fault does not tell.
    failure: Option<io::Error>,
}

impl Screen {
    pub fn new() -> Self {
        Self { writer: BufWriter::with_capacity(1 << 16, io::stdout().lock()), failure: None }
    }

    pub fn has_unflushed(&self) -> bool {
        !self.writer.buffer().is_empty()
    }

    /// Also gives the error of a write that failed.
    pub fn flush(&mut self) -> io::Result<()> {
        self.failure.take().map_or_else(|| self.writer.flush(), Err)
    }
}

impl Output for Screen {
    fn write_bytes(&mut self, bytes: &[u8]) -> Result<(), IoError> {
        self.writer.write_all(bytes).map_err(|error| {
            self.failure = Some(error);
            IoError
        })
    }
}
