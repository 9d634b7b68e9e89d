//! The devices of the real boards. Each is a value of [`Ports`], and a tuple joins them.

mod flash;
mod lcd;

pub use flash::Flash;
pub use lcd::Lcd;

use super::{Port, Ports, ReadError};
use crate::io::{Incoming, Input, IoError, Output};

/// Sends every byte that is written to `c000` to an [`Output`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct DebugOutput<O>(pub O);

impl<O: Output> Ports for DebugOutput<O> {
    #[inline]
    fn write(&mut self, port: Port, value: u8) -> Result<(), IoError> {
        if port == Port::DebugOut { self.0.write_bytes(&[value]) } else { Ok(()) }
    }
}

/// Makes `c000` read as 0, as on the later board. An [`Lcd`] does that too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct WriteOnlyDebug;

impl Ports for WriteOnlyDebug {
    #[inline]
    fn read(&mut self, port: Port, unwired: u8) -> Result<u8, ReadError> {
        Ok(if port == Port::DebugOut { 0 } else { unwired })
    }
}

/// The keyboard on `c007`. A step that names it takes one byte of an [`Input`], or 0 at its end.
///
/// The machine waits while the input is [pending](Incoming::Pending). For a keyboard that never
/// waits, as the real one, give [`Incoming::End`] when no key is down: the input is asked every time.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Keyboard<I>(pub I);

impl<I: Input> Ports for Keyboard<I> {
    #[inline]
    fn read(&mut self, port: Port, unwired: u8) -> Result<u8, ReadError> {
        if port != Port::Keyboard {
            return Ok(unwired);
        }
        match self.0.read_byte()? {
            Incoming::Byte(key) => Ok(key),
            Incoming::Pending => Err(ReadError::Pending),
            Incoming::End => Ok(0),
        }
    }
}
