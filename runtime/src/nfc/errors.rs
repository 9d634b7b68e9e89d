//! What can go wrong. No instruction is an error, so there is little.

use core::error::Error;
use core::fmt;

use super::{Port, RAM_BYTES, ROM_BYTES};

/// The image does not fit in ROM and RAM together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RomTooLarge {
    pub(super) bytes: usize,
}

impl fmt::Display for RomTooLarge {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (bytes, max) = (self.bytes, ROM_BYTES + RAM_BYTES);
        write!(formatter, "the image has {bytes} bytes, and NFC's ROM and RAM hold {max}")
    }
}

impl Error for RomTooLarge {}

/// A device failed. The step is not counted, and running again takes it anew.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fault {
    pub(super) address: u16,
    pub(super) port: Port,
}

impl Fault {
    /// The address of the instruction.
    pub fn address(&self) -> u16 {
        self.address
    }

    /// The port that it was reading or writing.
    pub fn port(&self) -> Port {
        self.port
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (port, address) = (self.port.address(), self.address);
        write!(formatter, "the device on port {port:04x} failed, at address {address:04x}")
    }
}

impl Error for Fault {}
