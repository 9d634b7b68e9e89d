//! What can go wrong while a program runs.

use core::error::Error;
use core::fmt;

/// An instruction could not be carried out. The machine stays on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fault {
    address: u16,
    kind: FaultKind,
}

/// What went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FaultKind {
    /// A jump or a taken branch aimed at this address, beyond the end of the program.
    Jump(u16),
    /// An instruction used `m` with the head at this address, beyond the machine's memory.
    Memory(u16),
    /// The input failed.
    Input,
    /// The output failed, or is full.
    Output,
}

impl Fault {
    #[doc(hidden)]
    pub fn new(address: u16, kind: FaultKind) -> Self {
        Self { address, kind }
    }

    /// The address of the instruction, as the listing shows it.
    pub fn address(&self) -> u16 {
        self.address
    }

    /// What went wrong.
    pub fn kind(&self) -> FaultKind {
        self.kind
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "instruction {} ", self.address)?;
        match self.kind {
            FaultKind::Jump(target) => {
                write!(formatter, "jumps to {target}, which is beyond the end of the program")
            }
            FaultKind::Memory(head) => {
                write!(formatter, "uses word {head}, which is beyond the machine's memory")
            }
            FaultKind::Input => formatter.write_str("cannot read the input"),
            FaultKind::Output => formatter.write_str("cannot write the output"),
        }
    }
}

impl Error for Fault {}
