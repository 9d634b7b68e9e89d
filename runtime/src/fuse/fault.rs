//! What ends a program before its time.

use alloc::string::String;
use core::error::Error;
use core::fmt;

use super::engine::MAX_CALL_DEPTH;

/// A run-time error. The machine stays where it failed, and running it again gives the same fault.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub(super) address: u32,
    pub(super) kind: FaultKind,
    /// For [`FaultKind::UnknownOpcode`].
    pub(super) opcode: String,
}

/// What went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FaultKind {
    /// The program reached a block whose opcode the machine does not implement.
    UnknownOpcode,
    /// Calls are nested more than a million deep.
    TooDeep,
    /// The program needs more memory than its limit allows, or than the allocator has.
    OutOfMemory,
    /// The host could not give an answer.
    Input,
    /// The host could not take speech.
    Output,
}

impl Fault {
    /// The instruction that failed, as the listing numbers it.
    pub fn address(&self) -> u64 {
        self.address.into()
    }

    /// What went wrong.
    pub fn kind(&self) -> FaultKind {
        self.kind
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.kind {
            FaultKind::UnknownOpcode => {
                write!(formatter, "the opcode `{}` is not implemented", self.opcode)
            }
            FaultKind::TooDeep => write!(formatter, "calls are nested over {MAX_CALL_DEPTH} deep"),
            FaultKind::OutOfMemory => formatter.write_str("the program is out of memory"),
            FaultKind::Input => formatter.write_str("the program cannot read the input"),
            FaultKind::Output => formatter.write_str("the program cannot write the output"),
        }
    }
}

impl Error for Fault {}
