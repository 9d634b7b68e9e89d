//! The eight addresses that devices are wired to.

use core::error::Error;
use core::fmt;

use crate::io::IoError;

/// One of the addresses `c000` to `c007`, named for what the board has there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum Port {
    /// `c000`: the LEDs, and the LCD.
    DebugOut,
    /// `c001`: the switches.
    DebugIn,
    /// `c002`: the flash's control signals, and the top three bits of its address.
    FlashSignals,
    /// `c003`: the middle byte of the flash's address.
    FlashMiddle,
    /// `c004`: the low byte of the flash's address.
    FlashLow,
    /// `c005`: the byte for the flash.
    FlashData,
    /// `c006`: the byte from the flash.
    FlashOut,
    /// `c007`: the next key.
    Keyboard,
}

const FIRST_ADDRESS: u16 = 0xc000;

impl Port {
    /// The port at `address`, if there is one.
    #[inline]
    pub fn at(address: u16) -> Option<Self> {
        if address & !7 != FIRST_ADDRESS {
            return None;
        }
        Some(match address & 7 {
            0 => Self::DebugOut,
            1 => Self::DebugIn,
            2 => Self::FlashSignals,
            3 => Self::FlashMiddle,
            4 => Self::FlashLow,
            5 => Self::FlashData,
            6 => Self::FlashOut,
            _ => Self::Keyboard,
        })
    }

    /// Its address.
    #[inline]
    pub fn address(self) -> u16 {
        FIRST_ADDRESS + self as u16
    }

    /// Built for size, an array's bounds check and its panic stay in without the mask.
    #[inline]
    pub(super) fn index(self) -> usize {
        self as usize & 7
    }
}

/// Why a port gave no byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReadError {
    /// Nothing has come yet. The machine stops with [`Stop::NeedsInput`](crate::Stop::NeedsInput).
    Pending,
    /// The device failed. The machine stops with a [`Fault`](super::Fault).
    Failed,
}

impl From<IoError> for ReadError {
    fn from(_: IoError) -> Self {
        Self::Failed
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Pending => "the device has no byte yet",
            Self::Failed => "the device failed",
        })
    }
}

impl Error for ReadError {}

/// What is wired to the ports.
///
/// `()` is nothing at all. A tuple is several devices: each sees every write, and a read passes
/// through them in order. An `Option` is a device that may be absent.
///
/// ```
/// use assemble_runtime::io::IoError;
/// use assemble_runtime::nfc::{Port, Ports, ReadError};
///
/// struct Pins { leds: u8, switches: u8 }
///
/// impl Ports for Pins {
///     fn read(&mut self, port: Port, unwired: u8) -> Result<u8, ReadError> {
///         Ok(if port == Port::DebugIn { self.switches } else { unwired })
///     }
///
///     fn write(&mut self, port: Port, value: u8) -> Result<(), IoError> {
///         if port == Port::DebugOut {
///             self.leds = value;
///         }
///         Ok(())
///     }
/// }
/// ```
pub trait Ports {
    /// The byte that `port` reads as. Without this device it would be `unwired`: the last byte
    /// written for the two debug ports, and 0 for the others.
    ///
    /// A step reads each port that it names once, the lower address first, and that includes the
    /// port that it writes.
    ///
    /// # Errors
    ///
    /// If there is no byte. The step is then not taken, and a later run starts it anew.
    #[inline]
    fn read(&mut self, port: Port, unwired: u8) -> Result<u8, ReadError> {
        let _ = port;
        Ok(unwired)
    }

    /// Takes a write to `port`, even one that repeats the last value.
    ///
    /// # Errors
    ///
    /// If the device failed.
    #[inline]
    fn write(&mut self, port: Port, value: u8) -> Result<(), IoError> {
        let _ = (port, value);
        Ok(())
    }
}

impl Ports for () {}

impl<P: Ports + ?Sized> Ports for &mut P {
    #[inline]
    fn read(&mut self, port: Port, unwired: u8) -> Result<u8, ReadError> {
        P::read(self, port, unwired)
    }

    #[inline]
    fn write(&mut self, port: Port, value: u8) -> Result<(), IoError> {
        P::write(self, port, value)
    }
}

impl<P: Ports> Ports for Option<P> {
    #[inline]
    fn read(&mut self, port: Port, unwired: u8) -> Result<u8, ReadError> {
        self.as_mut().map_or(Ok(unwired), |device| device.read(port, unwired))
    }

    #[inline]
    fn write(&mut self, port: Port, value: u8) -> Result<(), IoError> {
        self.as_mut().map_or(Ok(()), |device| device.write(port, value))
    }
}

macro_rules! tuples {
    ($(($($device:ident $index:tt),+))+) => {$(
        impl<$($device: Ports),+> Ports for ($($device,)+) {
            #[inline]
            fn read(&mut self, port: Port, mut value: u8) -> Result<u8, ReadError> {
                $(value = self.$index.read(port, value)?;)+
                Ok(value)
            }

            #[inline]
            fn write(&mut self, port: Port, value: u8) -> Result<(), IoError> {
                $(self.$index.write(port, value)?;)+
                Ok(())
            }
        }
    )+};
}

tuples! {
    (A 0, B 1)
    (A 0, B 1, C 2)
    (A 0, B 1, C 2, D 3)
    (A 0, B 1, C 2, D 3, E 4)
    (A 0, B 1, C 2, D 3, E 4, F 5)
}
