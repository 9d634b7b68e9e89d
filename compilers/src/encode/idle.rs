//! Which settings of a layout change nothing. Whoever gave one expects other bytes.

use super::{Addressing, Layout};
use crate::Format;

const TEXTS: [Format; 3] = [Format::TextBin, Format::TextDec, Format::TextHex];

impl Layout {
    /// The flags' names of the settings that are not the default, but that none of `formats` uses.
    #[doc(hidden)]
    pub fn unused(&self, formats: &[Format]) -> Vec<&'static str> {
        let has_rom = formats.iter().any(|format| format.raw() == Format::Rom);
        let has_ihex = formats.contains(&Format::Ihex);
        let has_addresses = has_ihex || formats.contains(&Format::IhexWords);
        let has_text = formats.iter().any(|format| TEXTS.contains(format));
        let default = Self::default();
        // `ihex-words` counts words anyway.
        let settings = [
            ("size", self.size.is_some(), has_rom),
            ("fill", self.fill != default.fill, has_rom),
            ("byte-order", self.byte_order.is_some(), has_rom),
            ("word-bytes", self.word_bytes.is_some(), has_rom),
            ("lanes", self.lanes != default.lanes, has_rom),
            ("base-address", self.base_address.is_some(), has_addresses),
            ("addressing", self.addressing != default.addressing, has_addresses),
            ("row-width", self.row_width != default.row_width, has_text),
            ("separator", self.separator != default.separator, has_text),
        ];
        let unused = settings.into_iter().filter(|(_, is_set, is_used)| *is_set && !is_used);
        unused.map(|(name, ..)| name).collect()
    }

    /// The settings that `format` uses, but that change nothing for a ROM of `length` bytes in
    /// cells of `cell_bytes`: the name of each flag, and the reason.
    #[doc(hidden)]
    pub fn idle(
        &self,
        format: Format,
        cell_bytes: usize,
        length: usize,
    ) -> Vec<(&'static str, &'static str)> {
        let mut idle = Vec::new();
        if format.raw() != Format::Rom {
            return idle;
        }
        let word_bytes = self.word_bytes_for(cell_bytes);
        let counts_words = format == Format::Ihex && self.addressing == Addressing::Word;
        let shows_words =
            !matches!(format, Format::Rom | Format::Ihex | Format::Words | Format::Bytes);
        let pads_last_word = !length.is_multiple_of(word_bytes * self.lanes);
        let pads_last_pair =
            format == Format::Words && !(length / self.lanes.max(1)).is_multiple_of(2);

        if self.fill != 0 && self.size.is_none() && !pads_last_word && !pads_last_pair {
            idle.push(("fill", "without a size, nothing is padded"));
        }
        if self.byte_order.is_some() {
            if shows_words && word_bytes == cell_bytes {
                idle.push(("byte-order", "each word is one cell, and is shown as a number"));
            } else if !shows_words && cell_bytes == 1 {
                idle.push(("byte-order", "its cells are single bytes, which stay in their order"));
            }
        }
        let uses_words = shows_words || counts_words || self.lanes > 1 || pads_last_word;
        if self.word_bytes.is_some() && !uses_words {
            idle.push(("word-bytes", "the format is a plain run of bytes"));
        }
        if counts_words && word_bytes == 1 && self.word_bytes.is_none() {
            idle.push(("addressing", "its words are single bytes"));
        }
        idle
    }
}
