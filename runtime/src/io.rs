//! The bytes that a program reads and writes.
//!
//! A `&[u8]` is an input, a `&mut [u8]` and a `Vec<u8>` are outputs, and `()` is an empty input and
//! an output that drops everything. The features `embedded-io` and `std` add adapters.

use core::error::Error;
use core::{fmt, mem};

/// What an input has to give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Incoming {
    /// The next byte.
    Byte(u8),
    /// Nothing yet. The machine stops with [`Stop::NeedsInput`](crate::Stop::NeedsInput).
    Pending,
    /// The end of the input.
    End,
}

/// An input or output failed, which is a fault of the machine that used it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct IoError;

impl fmt::Display for IoError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("input or output failed")
    }
}

impl Error for IoError {}

/// Where a program's input comes from.
///
/// ```
/// use assemble_runtime::io::{Incoming, Input, IoError};
///
/// /// The byte that an interrupt has left, if any.
/// struct Mailbox(Option<u8>);
///
/// impl Input for Mailbox {
///     fn read_byte(&mut self) -> Result<Incoming, IoError> {
///         Ok(self.0.take().map_or(Incoming::Pending, Incoming::Byte))
///     }
/// }
/// ```
pub trait Input {
    /// Takes the next byte, if there is one.
    ///
    /// # Errors
    ///
    /// If the device failed.
    fn read_byte(&mut self) -> Result<Incoming, IoError>;
}

/// Where a program's output goes.
///
/// ```
/// use assemble_runtime::io::{IoError, Output};
///
/// /// Eight lamps that show the last byte.
/// struct Lamps(u8);
///
/// impl Output for Lamps {
///     fn write_bytes(&mut self, bytes: &[u8]) -> Result<(), IoError> {
///         self.0 = bytes.last().copied().unwrap_or(self.0);
///         Ok(())
///     }
/// }
/// ```
pub trait Output {
    /// Writes all of `bytes`.
    ///
    /// # Errors
    ///
    /// If the device failed or is full.
    fn write_bytes(&mut self, bytes: &[u8]) -> Result<(), IoError>;
}

impl<T: Input + ?Sized> Input for &mut T {
    fn read_byte(&mut self) -> Result<Incoming, IoError> {
        (**self).read_byte()
    }
}

impl<T: Output + ?Sized> Output for &mut T {
    fn write_bytes(&mut self, bytes: &[u8]) -> Result<(), IoError> {
        (**self).write_bytes(bytes)
    }
}

impl Input for () {
    fn read_byte(&mut self) -> Result<Incoming, IoError> {
        Ok(Incoming::End)
    }
}

impl Output for () {
    fn write_bytes(&mut self, _: &[u8]) -> Result<(), IoError> {
        Ok(())
    }
}

/// The slice shrinks to what is still unread.
impl Input for &[u8] {
    fn read_byte(&mut self) -> Result<Incoming, IoError> {
        Ok(self.split_off_first().map_or(Incoming::End, |byte| Incoming::Byte(*byte)))
    }
}

/// The slice shrinks to the room that is left.
impl Output for &mut [u8] {
    fn write_bytes(&mut self, bytes: &[u8]) -> Result<(), IoError> {
        for byte in bytes {
            let (first, rest) = mem::take(self).split_first_mut().ok_or(IoError)?;
            *first = *byte;
            *self = rest;
        }
        Ok(())
    }
}

#[cfg(feature = "alloc")]
impl Output for alloc::vec::Vec<u8> {
    fn write_bytes(&mut self, bytes: &[u8]) -> Result<(), IoError> {
        self.try_reserve(bytes.len()).map_err(|_| IoError)?;
        self.extend_from_slice(bytes);
        Ok(())
    }
}

/// Adapts a reader or writer of `embedded-io`. Reading blocks; [`Polled`] does not.
#[cfg(feature = "embedded-io")]
#[derive(Clone, Debug)]
pub struct Embedded<T>(pub T);

#[cfg(feature = "embedded-io")]
impl<T: embedded_io::Read> Input for Embedded<T> {
    fn read_byte(&mut self) -> Result<Incoming, IoError> {
        let mut byte = [0];
        let count = self.0.read(&mut byte).map_err(|_| IoError)?;
        Ok(if count == 0 { Incoming::End } else { Incoming::Byte(byte[0]) })
    }
}

#[cfg(feature = "embedded-io")]
impl<T: embedded_io::Write> Output for Embedded<T> {
    fn write_bytes(&mut self, mut bytes: &[u8]) -> Result<(), IoError> {
        // `write_all` panics when a writer takes nothing.
        while !bytes.is_empty() {
            let count = self.0.write(bytes).map_err(|_| IoError)?;
            bytes = bytes.get(count..).filter(|_| count > 0).ok_or(IoError)?;
        }
        Ok(())
    }
}

/// Adapts a reader of `embedded-io`, and gives [`Incoming::Pending`] where reading would block.
#[cfg(feature = "embedded-io")]
#[derive(Clone, Debug)]
pub struct Polled<T>(pub T);

#[cfg(feature = "embedded-io")]
impl<T: embedded_io::Read + embedded_io::ReadReady> Input for Polled<T> {
    fn read_byte(&mut self) -> Result<Incoming, IoError> {
        if self.0.read_ready().map_err(|_| IoError)? {
            Embedded(&mut self.0).read_byte()
        } else {
            Ok(Incoming::Pending)
        }
    }
}

/// Adapts a reader or writer of `std::io`. Bytes are read one at a time, so buffer a file.
#[cfg(feature = "std")]
#[derive(Clone, Debug)]
pub struct Std<T>(pub T);

#[cfg(feature = "std")]
impl<T: std::io::Read> Input for Std<T> {
    fn read_byte(&mut self) -> Result<Incoming, IoError> {
        let mut byte = [0];
        match self.0.read_exact(&mut byte).map_err(|error| error.kind()) {
            Ok(()) => Ok(Incoming::Byte(byte[0])),
            Err(std::io::ErrorKind::UnexpectedEof) => Ok(Incoming::End),
            Err(std::io::ErrorKind::WouldBlock) => Ok(Incoming::Pending),
            Err(_) => Err(IoError),
        }
    }
}

#[cfg(feature = "std")]
impl<T: std::io::Write> Output for Std<T> {
    fn write_bytes(&mut self, bytes: &[u8]) -> Result<(), IoError> {
        self.0.write_all(bytes).map_err(|_| IoError)
    }
}
