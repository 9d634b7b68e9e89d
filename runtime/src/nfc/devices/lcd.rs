//! The character display.

use core::fmt::{self, Write};

use super::WriteOnlyDebug;
use crate::io::IoError;
use crate::nfc::{Port, Ports, ReadError};

const ENABLE: u8 = 0x80;
const DATA: u8 = 0x40;
const BLANK: [u8; Lcd::ROWS * Lcd::COLUMNS] = [b' '; _];

/// The display of 4 rows of 20 characters, driven through `c000` four bits at a time.
///
/// It displays as four lines, without trailing spaces and with `?` for a byte outside ASCII's
/// printable range. As on its board, `c000` reads as 0.
///
/// ```
/// use assemble_runtime::nfc::{Lcd, Port, Ports};
///
/// let mut lcd = Lcd::new();
/// for byte in [0xc4, 0, 0xc1, 0] {
///     lcd.write(Port::DebugOut, byte)?;
/// }
/// assert_eq!(lcd.to_string(), "A\n\n\n\n");
/// # Ok::<(), assemble_runtime::io::IoError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lcd {
    cells: [u8; Self::ROWS * Self::COLUMNS],
    cursor: u8,
    /// The first four bits of a byte.
    high: u8,
    has_half: bool,
    is_four_bit: bool,
    was_enabled: bool,
}

impl Lcd {
    /// How many rows it has.
    pub const ROWS: usize = 4;
    /// How many cells a row has.
    pub const COLUMNS: usize = 20;

    /// A blank display.
    pub const fn new() -> Self {
        Self {
            cells: BLANK,
            cursor: 0,
            high: 0,
            has_half: false,
            is_four_bit: false,
            was_enabled: false,
        }
    }

    /// The cells, row by row.
    pub fn rows(&self) -> &[[u8; Self::COLUMNS]] {
        self.cells.as_chunks().0
    }

    /// The cells, to change them.
    pub fn rows_mut(&mut self) -> &mut [[u8; Self::COLUMNS]] {
        self.cells.as_chunks_mut().0
    }

    /// The cell that the next character goes to, counted along the rows. From 80 on there is none.
    pub fn cursor(&self) -> u8 {
        self.cursor
    }

    fn clock(&mut self, is_data: bool, nibble: u8) {
        if self.has_half {
            self.has_half = false;
            let byte = self.high << 4 | nibble;
            return if is_data { self.put(byte) } else { self.command(byte) };
        }
        match nibble {
            _ if is_data => (self.high, self.has_half) = (nibble, true),
            3 => self.is_four_bit = false,
            _ if !self.is_four_bit => self.is_four_bit = nibble == 2,
            // The original emulator keeps the old half here, and programs can depend on that.
            2 => self.has_half = true,
            _ => (self.high, self.has_half) = (nibble, true),
        }
    }

    fn put(&mut self, character: u8) {
        if let Some(cell) = self.cells.get_mut(usize::from(self.cursor)) {
            *cell = character;
        }
        self.cursor = self.cursor.wrapping_add(1);
    }

    fn command(&mut self, command: u8) {
        match command {
            0x01 => self.cells = BLANK,
            0x80..=0x93 => self.cursor = command - 0x80,
            0xc0..=0xd3 => self.cursor = command - 0xc0 + 20,
            0x94..=0xa7 => self.cursor = command - 0x94 + 40,
            0xd4..=0xff => self.cursor = command - 0xd4 + 60,
            _ => {}
        }
    }
}

impl Default for Lcd {
    fn default() -> Self {
        Self::new()
    }
}

impl Ports for Lcd {
    #[inline]
    fn read(&mut self, port: Port, unwired: u8) -> Result<u8, ReadError> {
        WriteOnlyDebug.read(port, unwired)
    }

    #[inline]
    fn write(&mut self, port: Port, value: u8) -> Result<(), IoError> {
        if port == Port::DebugOut {
            let is_enabled = value & ENABLE != 0;
            if is_enabled && !self.was_enabled {
                self.clock(value & DATA != 0, value & 0x0f);
            }
            self.was_enabled = is_enabled;
        }
        Ok(())
    }
}

impl fmt::Display for Lcd {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for row in self.rows() {
            let length = row.iter().rposition(|cell| *cell != b' ').map_or(0, |last| last + 1);
            for cell in row.iter().take(length) {
                formatter.write_char(if matches!(cell, b' '..=b'~') {
                    char::from(*cell)
                } else {
                    '?'
                })?;
            }
            formatter.write_char('\n')?;
        }
        Ok(())
    }
}
