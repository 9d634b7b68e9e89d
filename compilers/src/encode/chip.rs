//! Applies a layout to a ROM, which gives the content of each chip.

use std::iter;

use super::{FormatError, Layout};
use crate::{ByteOrder, Program};

const MAX_WORD_BYTES: usize = 8;
const MAX_LANES: usize = 64;

/// In binary digits that is over half a gigabyte.
const MAX_PADDED_BYTES: u64 = 64 << 20;

/// What one file holds.
pub(super) struct Chip {
    /// A whole number of words.
    pub bytes: Vec<u8>,
    pub word_bytes: usize,
    pub order: ByteOrder,
}

pub(super) fn chips(program: &Program, layout: &Layout) -> Result<Vec<Chip>, FormatError> {
    let lanes = layout.lanes;
    let word_bytes = layout.word_bytes_for(program.cell_bytes);
    if !(1..=MAX_LANES).contains(&lanes) {
        return Err(FormatError(format!("a ROM has 1 to {MAX_LANES} lanes, not {lanes}")));
    }
    if !(1..=MAX_WORD_BYTES).contains(&word_bytes) {
        return Err(FormatError(format!(
            "a word has 1 to {MAX_WORD_BYTES} bytes, not {word_bytes}"
        )));
    }

    let mut bytes = program.bytes.clone();
    let order = layout.byte_order.unwrap_or(program.byte_order);
    if order != program.byte_order && program.cell_bytes > 1 {
        bytes.chunks_mut(program.cell_bytes).for_each(<[u8]>::reverse);
    }
    let padding = padded_length(bytes.len(), word_bytes * lanes, layout.size)? - bytes.len();
    bytes.extend_from_slice(&vec![layout.fill; padding]);
    if lanes == 1 {
        return Ok(vec![Chip { bytes, word_bytes, order }]);
    }
    let chip = |lane: usize| {
        let mut own = Vec::with_capacity(bytes.len() / lanes);
        let mut at = lane * word_bytes;
        while at < bytes.len() {
            own.extend_from_slice(&bytes[at..at + word_bytes]);
            at += lanes * word_bytes;
        }
        Chip { bytes: own, word_bytes, order }
    };
    Ok((0..lanes).map(chip).collect())
}

/// `unit` is the bytes of one word in every lane.
fn padded_length(length: usize, unit: usize, size: Option<u64>) -> Result<usize, FormatError> {
    let Some(size) = size else { return Ok(length.next_multiple_of(unit)) };
    Err(FormatError(if length as u64 > size {
        format!("the ROM has {length} bytes, which is more than its size of {size}")
    } else if size > MAX_PADDED_BYTES.max(length as u64) {
        format!("a ROM is padded to at most {MAX_PADDED_BYTES} bytes, not {size}")
    } else if !size.is_multiple_of(unit as u64) {
        format!("the size {size} is not a multiple of {unit}, the bytes at one address")
    } else {
        return Ok(size as usize);
    }))
}

impl Chip {
    pub fn word_count(&self) -> usize {
        self.bytes.len() / self.word_bytes
    }

    pub fn word(&self, index: usize) -> u64 {
        let (bytes, width) = (self.bytes.as_slice(), self.word_bytes);
        let (mut word, mut taken) = (0, 0);
        while taken < width {
            let offset = if let ByteOrder::Big = self.order { taken } else { width - 1 - taken };
            word = word << 8 | bytes[index * width + offset] as u64;
            taken += 1;
        }
        word
    }

    /// The same words, stored big-endian.
    pub fn with_high_bytes_first(mut self) -> Self {
        if self.order == ByteOrder::Little {
            self.bytes.chunks_mut(self.word_bytes).for_each(<[u8]>::reverse);
        }
        Self { order: ByteOrder::Big, ..self }
    }

    /// Each maximal run of equal words: its first index, its length and the word.
    pub fn runs(&self) -> impl Iterator<Item = (usize, usize, u64)> {
        let (mut end, count) = (0, self.word_count());
        iter::from_fn(move || {
            let start = end;
            let word = (start < count).then(|| self.word(start))?;
            while end < count && self.word(end) == word {
                end += 1;
            }
            Some((start, end - start, word))
        })
    }
}
