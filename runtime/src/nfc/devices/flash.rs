//! The flash chip.

use crate::io::IoError;
use crate::nfc::{Port, Ports, ReadError};

const ERASED: u8 = 0xff;
const SECTOR_BYTES: usize = 4096;

/// Bits of the signal register.
const WRITE: u8 = 0x80;
const ECHO: u8 = 0x40;
const BANK: u8 = 0x07;

/// A write cycle, as its address and its data.
const fn cycle(address: u32, data: u8) -> u32 {
    address << 8 | data as u32
}

const UNLOCK_1: u32 = cycle(0x5555, 0xaa);
const UNLOCK_2: u32 = cycle(0x2aaa, 0x55);
const PROGRAM: u32 = cycle(0x5555, 0xa0);
const ERASE: u32 = cycle(0x5555, 0x80);
const ERASE_SECTOR: u8 = 0x30;

/// The 512 KiB flash chip on `c002` to `c006`, over bytes of the caller's.
///
/// The storage may be smaller than the chip. The rest then reads as `ff`, and programming it is a
/// fault.
///
/// ```
/// use assemble_runtime::nfc::{Flash, Port, Ports};
///
/// let mut flash = Flash::new(*b"NOR");
/// flash.write(Port::FlashLow, 2)?;
/// assert_eq!(flash.read(Port::FlashOut, 0), Ok(b'R'));
/// # Ok::<(), assemble_runtime::io::IoError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Flash<S> {
    storage: S,
    signals: u8,
    middle: u8,
    low: u8,
    data: u8,
    /// The last cycles, oldest first. Zero is part of no command, so it serves for none.
    cycles: [u32; 5],
}

impl Flash<()> {
    /// The size of the chip.
    pub const BYTES: usize = 512 * 1024;
}

impl<S: AsMut<[u8]>> Flash<S> {
    /// A chip that holds `storage`. An erased byte is `ff`.
    pub const fn new(storage: S) -> Self {
        Self { storage, signals: 0, middle: 0, low: 0, data: 0, cycles: [0; 5] }
    }

    /// The content.
    pub fn storage(&self) -> &S {
        &self.storage
    }

    /// The content, to change it.
    pub fn storage_mut(&mut self) -> &mut S {
        &mut self.storage
    }

    /// The address that the registers select.
    pub fn address(&self) -> u32 {
        self.address_with(self.signals)
    }

    fn address_with(&self, signals: u8) -> u32 {
        u32::from_be_bytes([0, signals & BANK, self.middle, self.low])
    }

    fn write_cycle(&mut self, address: u32) -> Result<(), IoError> {
        let storage = self.storage.as_mut();
        let index = usize::try_from(address).unwrap_or(usize::MAX);
        self.cycles = match self.cycles {
            [.., UNLOCK_1, UNLOCK_2, PROGRAM] => {
                *storage.get_mut(index).ok_or(IoError)? &= self.data;
                [0; 5]
            }
            [UNLOCK_1, UNLOCK_2, ERASE, UNLOCK_1, UNLOCK_2] => {
                let sector = storage.chunks_mut(SECTOR_BYTES).nth(index / SECTOR_BYTES);
                if let Some(sector) = sector.filter(|_| self.data == ERASE_SECTOR) {
                    sector.fill(ERASED);
                }
                [0; 5]
            }
            [_, first, second, third, fourth] => {
                [first, second, third, fourth, cycle(address, self.data)]
            }
        };
        Ok(())
    }
}

impl<S: AsMut<[u8]>> Ports for Flash<S> {
    #[inline]
    fn read(&mut self, port: Port, unwired: u8) -> Result<u8, ReadError> {
        Ok(match port {
            Port::FlashOut if self.signals & ECHO != 0 => self.data,
            Port::FlashOut => {
                let index = usize::try_from(self.address()).unwrap_or(usize::MAX);
                self.storage.as_mut().get(index).copied().unwrap_or(ERASED)
            }
            _ => unwired,
        })
    }

    #[inline]
    fn write(&mut self, port: Port, value: u8) -> Result<(), IoError> {
        match port {
            Port::FlashSignals => {
                if self.signals & !value & WRITE != 0 {
                    self.write_cycle(self.address_with(value))?;
                }
                self.signals = value;
            }
            Port::FlashMiddle => self.middle = value,
            Port::FlashLow => self.low = value,
            Port::FlashData => self.data = value,
            _ => {}
        }
        Ok(())
    }
}
