//! What can go wrong while a program runs.

use core::error::Error;
use core::fmt;

/// Why an instruction could not be carried out. The machine stays on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// A jump or a taken branch aimed beyond the end of the program.
    Jump {
        /// The address of the instruction.
        address: u16,
        /// Where it aimed.
        target: u16,
    },
    /// An instruction used `m` with the head beyond the memory that the machine was given.
    Memory {
        /// The address of the instruction.
        address: u16,
        /// The head.
        head: u16,
    },
    /// The input failed.
    Input {
        /// The address of the instruction.
        address: u16,
    },
    /// The output failed, or is full.
    Output {
        /// The address of the instruction.
        address: u16,
    },
}

impl Fault {
    /// The address of the instruction, as the listing shows it.
    pub fn address(&self) -> u16 {
        let (Self::Jump { address, .. }
        | Self::Memory { address, .. }
        | Self::Input { address }
        | Self::Output { address }) = *self;
        address
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "instruction {} ", self.address())?;
        match self {
            Self::Jump { target, .. } => {
                write!(formatter, "jumps to {target}, which is beyond the end of the program")
            }
            Self::Memory { head, .. } => {
                write!(formatter, "uses word {head}, which is beyond the machine's memory")
            }
            Self::Input { .. } => formatter.write_str("cannot read the input"),
            Self::Output { .. } => formatter.write_str("cannot write the output"),
        }
    }
}

impl Error for Fault {}
