//! Devices that wait and fail at times, and remember all that was asked of them.

use assemble_runtime::io::{Incoming, Input, IoError, Output};
use assemble_runtime::nfc::{Port, Ports, ReadError};

use super::Choices;

/// Gives its answers over and over. `None` is a failure.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Source {
    answers: Vec<Option<Incoming>>,
    asked: usize,
}

impl Source {
    pub fn new(choices: &mut Choices<'_>) -> Self {
        let count = 4 + choices.below(24);
        // Most give no trouble, so that most runs spend their budget.
        let is_troubled = choices.one_in(4);
        let answer = |_| match choices.below(32) {
            0 if is_troubled => None,
            1 | 2 if is_troubled => Some(Incoming::Pending),
            3..12 => Some(Incoming::Byte(choices.pick(b"0123456789\n"))),
            _ => Some(Incoming::Byte(choices.byte())),
        };
        // The end keeps an instruction that reads a whole line from reading for ever.
        Self { answers: (0..count).map(answer).chain([Some(Incoming::End)]).collect(), asked: 0 }
    }
}

impl Input for Source {
    fn read_byte(&mut self) -> Result<Incoming, IoError> {
        let answer = self.answers[self.asked % self.answers.len()];
        self.asked += 1;
        answer.ok_or(IoError)
    }
}

/// Fails once, after some number of bytes, however they are divided among writes.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Sink {
    written: Vec<u8>,
    fails_at: Option<usize>,
}

impl Sink {
    pub fn new(choices: &mut Choices<'_>) -> Self {
        Self { written: Vec::new(), fails_at: choices.one_in(4).then(|| choices.below(256)) }
    }
}

impl Output for Sink {
    fn write_bytes(&mut self, bytes: &[u8]) -> Result<(), IoError> {
        for byte in bytes {
            if self.fails_at.take_if(|length| *length == self.written.len()).is_some() {
                return Err(IoError);
            }
            self.written.push(*byte);
        }
        Ok(())
    }
}

/// Both of them. On NFC, the keyboard reads the source, and each access goes to the sink.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Devices {
    pub source: Source,
    pub sink: Sink,
}

impl Devices {
    pub fn new(choices: &mut Choices<'_>) -> Self {
        Self { source: Source::new(choices), sink: Sink::new(choices) }
    }
}

impl Ports for Devices {
    fn read(&mut self, port: Port, unwired: u8) -> Result<u8, ReadError> {
        self.sink.write_bytes(&[b'r', port as u8, unwired])?;
        if port != Port::Keyboard {
            return Ok(unwired);
        }
        match self.source.read_byte()? {
            Incoming::Byte(byte) => Ok(byte),
            Incoming::Pending => Err(ReadError::Pending),
            Incoming::End => Ok(0),
        }
    }

    fn write(&mut self, port: Port, value: u8) -> Result<(), IoError> {
        self.sink.write_bytes(&[b'w', port as u8, value])
    }
}
