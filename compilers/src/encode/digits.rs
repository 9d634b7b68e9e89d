//! The formats that are rows of words written as digits, and nothing else.

use super::chip::Chip;
use super::{FormatError, Layout};
use crate::ByteOrder;

const MAX_ROW_WIDTH: usize = 4096;
const MAX_SEPARATOR_BYTES: usize = 256;

/// A long separator in a large ROM would fill the memory. This allows `, 0x` in the largest.
const MAX_BYTES_OF_SEPARATORS: u64 = 256 << 20;

/// Fork's two listings show one instruction a line.
const INSTRUCTION_BYTES: usize = 8;

#[derive(Clone, Copy)]
pub(super) enum Radix {
    Binary,
    /// Signed, for a word of several bytes.
    Decimal,
    LowerHex,
    UpperHex,
}

impl Radix {
    /// Appends a word of `bytes` bytes. `write!` is ten times slower in a build script.
    pub fn push(self, text: &mut Vec<u8>, word: u64, bytes: usize) {
        let mut bits = bytes * 8;
        let (digits, step): (&[u8; 16], usize) = match self {
            Self::Binary => (b"0123456789abcdef", 1),
            Self::LowerHex => (b"0123456789abcdef", 4),
            Self::UpperHex => (b"0123456789ABCDEF", 4),
            Self::Decimal => {
                let unused = if bytes == 1 { 0 } else { 64 - bits };
                return text.extend(((word << unused).cast_signed() >> unused).to_string().bytes());
            }
        };
        while bits > 0 {
            bits -= step;
            text.push(digits[(word >> bits) as usize & ((1 << step) - 1)]);
        }
    }
}

/// The `text-` formats, whose last row has no line end.
pub(super) fn text(chip: &Chip, radix: Radix, layout: &Layout) -> Result<Vec<u8>, FormatError> {
    let Layout { row_width, separator, .. } = layout;
    if !(1..=MAX_ROW_WIDTH).contains(row_width) {
        return Err(FormatError(format!(
            "a row holds 1 to {MAX_ROW_WIDTH} cells, not {row_width}"
        )));
    }
    if separator.len() > MAX_SEPARATOR_BYTES {
        let length = separator.len();
        return Err(FormatError(format!(
            "a separator has at most {MAX_SEPARATOR_BYTES} bytes, not {length}"
        )));
    }
    let total = (chip.word_count() * layout.lanes) as u64 * separator.len() as u64;
    if total > MAX_BYTES_OF_SEPARATORS {
        return Err(FormatError(format!(
            "the separators would take {total} bytes, and the limit is {MAX_BYTES_OF_SEPARATORS}"
        )));
    }
    let row_end = format!("{}\n", if separator.trim().is_empty() { "" } else { separator });
    Ok(rows(chip, radix, *row_width, separator, &row_end))
}

/// For Verilog's `$readmemh` and `$readmemb`: one word a line.
pub(super) fn readmem(chip: &Chip, radix: Radix) -> Vec<u8> {
    lines(chip, radix, 1)
}

/// The bytes as they stand, eight a line, in groups of `group_bytes`.
pub(super) fn dump(chip: &Chip, group_bytes: usize, fill: u8) -> Vec<u8> {
    let mut bytes = chip.bytes.clone();
    bytes.resize(bytes.len().next_multiple_of(group_bytes), fill);
    let groups = Chip { bytes, word_bytes: group_bytes, order: ByteOrder::Big };
    lines(&groups, Radix::LowerHex, INSTRUCTION_BYTES / group_bytes)
}

fn lines(chip: &Chip, radix: Radix, width: usize) -> Vec<u8> {
    let mut text = rows(chip, radix, width, " ", "\n");
    if !text.is_empty() {
        text.push(b'\n');
    }
    text
}

fn rows(chip: &Chip, radix: Radix, width: usize, separator: &str, row_end: &str) -> Vec<u8> {
    let mut text = Vec::new();
    for index in 0..chip.word_count() {
        if index > 0 {
            text.extend_from_slice(if index % width == 0 { row_end } else { separator }.as_bytes());
        }
        radix.push(&mut text, chip.word(index), chip.word_bytes);
    }
    text
}
