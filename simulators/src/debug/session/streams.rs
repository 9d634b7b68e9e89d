//! What a program has been given, and what it has written.

use assemble_runtime::io::{Incoming, Input, IoError, Output};

use crate::debug::machines::Event;

/// At least this much of the output is kept, and at most twice as much.
const KEPT_OUTPUT_BYTES: usize = 1 << 20;

/// All the input of a run, so that any part of the run can be repeated.
#[derive(Clone, Default)]
pub(in crate::debug) struct Recording {
    pub bytes: Vec<u8>,
    /// Whether the input ends after `bytes`.
    pub is_closed: bool,
    /// Each with the tick after which it came, in order.
    pub(super) events: Vec<(u64, Event)>,
}

impl Recording {
    /// An input of just these bytes.
    pub fn closed(bytes: Vec<u8>) -> Self {
        Self { bytes, is_closed: true, events: Vec::new() }
    }
}

/// How far a machine has come through a [`Recording`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::debug) struct Progress {
    pub bytes: usize,
    pub(super) has_seen_end: bool,
    pub(super) events: usize,
}

pub(super) struct Reader<'r> {
    pub recording: &'r Recording,
    pub progress: &'r mut Progress,
}

impl Input for Reader<'_> {
    fn read_byte(&mut self) -> Result<Incoming, IoError> {
        Ok(if let Some(byte) = self.recording.bytes.get(self.progress.bytes) {
            self.progress.bytes += 1;
            Incoming::Byte(*byte)
        } else if self.recording.is_closed {
            self.progress.has_seen_end = true;
            Incoming::End
        } else {
            Incoming::Pending
        })
    }
}

/// The end of a program's output.
#[derive(Default)]
pub(super) struct Transcript {
    pub bytes: Vec<u8>,
    /// How many bytes came before those.
    dropped: u64,
}

impl Transcript {
    /// Takes back all but the first `written` bytes of the output.
    pub fn rewind(&mut self, written: u64) {
        self.dropped = self.dropped.min(written);
        self.bytes.truncate((written - self.dropped) as usize);
    }

    fn append(&mut self, bytes: &[u8]) {
        self.bytes.extend_from_slice(bytes);
        if self.bytes.len() > 2 * KEPT_OUTPUT_BYTES {
            self.dropped += self.bytes.drain(..self.bytes.len() - KEPT_OUTPUT_BYTES).len() as u64;
        }
    }
}

pub(super) struct Writer<'w> {
    /// A replay has none: it writes what is there already.
    pub transcript: Option<&'w mut Transcript>,
    pub written: &'w mut u64,
}

impl Output for Writer<'_> {
    fn write_bytes(&mut self, bytes: &[u8]) -> Result<(), IoError> {
        *self.written += bytes.len() as u64;
        if let Some(transcript) = &mut self.transcript {
            transcript.append(bytes);
        }
        Ok(())
    }
}
