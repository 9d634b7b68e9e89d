//! The Memory Initialization File of Intel's and Altera's FPGA tools.

use std::io::Write;

use super::FormatError;
use super::chip::Chip;
use super::digits::Radix;

const SHORTEST_RUN: usize = 4;

pub(super) fn write(chip: &Chip) -> Result<Vec<u8>, FormatError> {
    let (depth, width) = (chip.word_count(), chip.word_bytes * 8);
    if depth == 0 {
        return Err(FormatError("the ROM is empty, and a MIF holds one word at least".to_owned()));
    }
    let mut text = format!(
        "DEPTH = {depth};\nWIDTH = {width};\nADDRESS_RADIX = HEX;\nDATA_RADIX = HEX;\nCONTENT\nBEGIN\n"
    )
    .into_bytes();
    for (start, count, word) in chip.runs() {
        // `srec_cat` fills a range of wider words with the wrong bytes.
        let is_range = count >= SHORTEST_RUN && chip.word_bytes == 1;
        for address in start..start + if is_range { 1 } else { count } {
            // Writing to a vector cannot fail.
            let _ = match is_range {
                true => write!(text, "[{address:X}..{:X}] : ", start + count - 1),
                false => write!(text, "{address:X} : "),
            };
            Radix::UpperHex.push(&mut text, word, chip.word_bytes);
            text.extend_from_slice(b";\n");
        }
    }
    text.extend_from_slice(b"END;\n");
    Ok(text)
}
