//! The one instruction.

use core::fmt;

/// Stores `!(a | b)` at `a`, then goes to `c` if that is not zero, else to `d`.
///
/// It displays as Fork source: `bfff 0018 0008 0008`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Instruction {
    /// The address that is read and written.
    pub a: u16,
    /// The address that is only read.
    pub b: u16,
    /// Where to go when the result is not zero. The low 3 bits are ignored.
    pub c: u16,
    /// Where to go when the result is zero. The low 3 bits are ignored.
    pub d: u16,
}

impl Instruction {
    /// The size of an instruction, and what its address is a multiple of.
    pub const BYTES: usize = 8;

    /// Decodes four fields, each with its high byte first.
    #[inline]
    pub fn from_bytes(bytes: [u8; Self::BYTES]) -> Self {
        let word = u64::from_be_bytes(bytes);
        Self {
            a: (word >> 48) as u16,
            b: (word >> 32) as u16,
            c: (word >> 16) as u16,
            d: word as u16,
        }
    }
}

impl fmt::Display for Instruction {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:04x} {:04x} {:04x} {:04x}", self.a, self.b, self.c, self.d)
    }
}
