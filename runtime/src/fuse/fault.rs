//! What ends a program before its time.

use alloc::string::String;
use core::error::Error;
use core::fmt;

use super::engine::MAX_CALL_DEPTH;
use crate::io::IoError;

/// A run-time error. The machine stays where it failed, and running it again gives the same fault.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub(super) address: u32,
    pub(super) kind: FaultKind,
}

/// What went wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FaultKind {
    /// The program reached a block with this opcode, which the machine does not implement.
    UnknownOpcode(String),
    /// Calls are nested more than a million deep.
    TooDeep,
    /// The program needs more memory than its limit allows, or than the allocator has.
    OutOfMemory,
    /// The host could not take speech or give an answer.
    Io,
}

impl Fault {
    /// The instruction that failed, as the listing numbers it.
    pub fn address(&self) -> u64 {
        self.address.into()
    }

    /// What went wrong.
    pub fn kind(&self) -> &FaultKind {
        &self.kind
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.kind {
            FaultKind::UnknownOpcode(opcode) => {
                write!(formatter, "the opcode `{opcode}` is not implemented")
            }
            FaultKind::TooDeep => write!(formatter, "calls are nested over {MAX_CALL_DEPTH} deep"),
            FaultKind::OutOfMemory => formatter.write_str("the program is out of memory"),
            FaultKind::Io => IoError.fmt(formatter),
        }
    }
}

impl Error for Fault {}

impl From<IoError> for FaultKind {
    fn from(_: IoError) -> Self {
        Self::Io
    }
}
