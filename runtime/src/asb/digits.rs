//! Numbers as the print functions show them.

use alloc::string::String;
use alloc::vec::Vec;

use super::bits::{bit_length, divide_by_word, field, negate, significant, trim};
use super::model::Style;

/// Keeps its buffers from one number to the next.
#[derive(Clone, Debug, Default)]
pub(super) struct Digits {
    words: Vec<u64>,
    text: Vec<u8>,
}

impl Digits {
    /// The text of a pattern of `bits` bits, and a line end if `line` is set.
    pub fn of(&mut self, pattern: &[u64], bits: u16, style: Style, line: bool) -> &[u8] {
        self.text.clear();
        let length = usize::from(bits);
        match style {
            Style::Hexadecimal => self.groups(b"0x", pattern, length, 4),
            Style::Octal => self.groups(b"0", pattern, bit_length(pattern).max(1), 3),
            Style::Binary => self.groups(b"0b", pattern, length, 1),
            Style::Decimal => self.decimal(pattern, bits, false),
            Style::Signed => self.decimal(pattern, bits, field(pattern, length - 1, 1) == 1),
        }
        self.text.extend(line.then_some(b'\n'));
        &self.text
    }

    fn groups(&mut self, prefix: &[u8], pattern: &[u64], bits: usize, group: usize) {
        self.text.extend_from_slice(prefix);
        let digit = |index| b"0123456789abcdef"[field(pattern, index * group, group) as usize];
        self.text.extend((0..bits.div_ceil(group)).rev().map(digit));
    }

    fn decimal(&mut self, pattern: &[u64], bits: u16, negative: bool) {
        const DIGITS_AT_ONCE: u32 = 19;
        self.words.clear();
        self.words.extend_from_slice(pattern);
        if negative {
            negate(&mut self.words);
            trim(&mut self.words, bits);
        }
        loop {
            let mut rest = divide_by_word(&mut self.words, 10u64.pow(DIGITS_AT_ONCE));
            self.words.truncate(significant(&self.words));
            for _ in 0..DIGITS_AT_ONCE {
                self.text.push(b'0' + (rest % 10) as u8);
                rest /= 10;
                if rest == 0 && self.words.is_empty() {
                    break;
                }
            }
            if self.words.is_empty() {
                break;
            }
        }
        self.text.extend(negative.then_some(b'-'));
        self.text.reverse();
    }
}

/// One number, for a message.
pub(super) fn shown(pattern: &[u64], bits: u16, style: Style) -> String {
    Digits::default().of(pattern, bits, style, false).iter().map(|byte| char::from(*byte)).collect()
}
