//! The `text-` formats: rows of cells written as digits.

use std::io::Write;

use super::{FormatError, Layout};
use crate::Program;

const MAX_ROW_WIDTH: usize = 4096;

#[derive(Clone, Copy)]
pub(super) enum Radix {
    Binary,
    Decimal,
    Hexadecimal,
}

pub(super) fn write(
    program: &Program,
    radix: Radix,
    layout: &Layout,
) -> Result<Vec<u8>, FormatError> {
    let Layout { row_width, separator, .. } = layout;
    if !(1..=MAX_ROW_WIDTH).contains(row_width) {
        return Err(FormatError(format!(
            "a row holds 1 to {MAX_ROW_WIDTH} cells, not {row_width}"
        )));
    }
    let row_end = format!("{}\n", if separator.trim().is_empty() { "" } else { separator });
    let bits = program.cell_bytes() * 8;
    let mut text = Vec::new();
    for (index, cell) in program.cells().enumerate() {
        if index > 0 {
            text.extend(if index % row_width == 0 { &row_end } else { separator }.bytes());
        }
        // Writing to a vector cannot fail.
        let _ = match radix {
            Radix::Binary => write!(text, "{cell:0bits$b}"),
            Radix::Hexadecimal => write!(text, "{cell:0digits$X}", digits = bits / 4),
            Radix::Decimal if bits == 8 => write!(text, "{cell}"),
            Radix::Decimal => write!(text, "{}", (cell << (64 - bits)) as i64 >> (64 - bits)),
        };
    }
    Ok(text)
}
