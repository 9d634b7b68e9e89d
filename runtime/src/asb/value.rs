//! Integers of any size, for reading and setting registers and memory.

use alloc::vec::Vec;
use core::fmt;

use super::bits::{negate, significant, trim, words_for};
use super::digits::shown;
use super::model::{Style, fit_of};

/// The content of a register or a cell, or an address: an integer of any size.
///
/// What is read is never negative. A negative number that is written stands for its two's complement.
///
/// ```
/// use assemble_runtime::asb::Value;
///
/// let value = Value::from_le_bytes(&[0x34, 0x12]);
/// assert_eq!(value, 0x1234);
/// assert_eq!(value.to_u64(), Some(0x1234));
/// assert_eq!(format!("{value} is {value:#x}"), "4660 is 0x1234");
/// ```
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Value {
    negative: bool,
    /// The magnitude, without leading zeros.
    words: Vec<u64>,
}

impl Value {
    /// The number with these bytes, the least significant first.
    pub fn from_le_bytes(bytes: &[u8]) -> Self {
        let word = |bytes: &[u8]| bytes.iter().rfold(0, |word, byte| word << 8 | u64::from(*byte));
        Self::from_words(bytes.chunks(8).map(word).collect())
    }

    /// The bytes of its magnitude, the least significant first, without leading zeros.
    pub fn to_le_bytes(&self) -> Vec<u8> {
        let count = super::bits::bit_length(&self.words).div_ceil(8);
        self.words.iter().flat_map(|word| word.to_le_bytes()).take(count).collect()
    }

    /// The number, if a `u64` holds it.
    pub fn to_u64(&self) -> Option<u64> {
        self.to_u128()?.try_into().ok()
    }

    /// The number, if a `u128` holds it.
    pub fn to_u128(&self) -> Option<u128> {
        let number = self.words.iter().take(2).rfold(0, |high, low| high << 64 | u128::from(*low));
        (!self.negative && self.words.len() <= 2).then_some(number)
    }

    pub(super) fn from_words(mut words: Vec<u64>) -> Self {
        words.truncate(significant(&words));
        Self { negative: false, words }
    }

    /// Its pattern in `bits` bits, if it fits them.
    pub(super) fn pattern(&self, bits: u16) -> Option<Vec<u64>> {
        let mut words = self.words.clone();
        words.resize(self.words.len().max(words_for(bits)), 0);
        if self.negative {
            negate(&mut words);
        }
        let fits = fit_of(self.negative, &words) <= usize::from(bits);
        trim(&mut words, bits);
        fits.then_some(words)
    }

    fn show(&self, formatter: &mut fmt::Formatter<'_>, style: Style, prefix: &str) -> fmt::Result {
        let bits = super::bits::bit_length(&self.words).max(1);
        let Ok(bits) = u16::try_from(bits) else {
            return formatter.write_str("(too long to show)");
        };
        let text = shown(&self.words, bits, style);
        formatter.pad_integral(!self.negative, prefix, &text[prefix.len()..])
    }
}

macro_rules! from_integers {
    (signed $($signed:ty)*; unsigned $($unsigned:ty)*) => {
        $(impl From<$signed> for Value {
            fn from(number: $signed) -> Self {
                Self { negative: number < 0, ..Self::from(number.unsigned_abs()) }
            }
        })*
        $(impl From<$unsigned> for Value {
            fn from(number: $unsigned) -> Self {
                Self::from_le_bytes(&number.to_le_bytes())
            }
        })*
    };
}

from_integers!(signed i8 i16 i32 i64 i128 isize; unsigned u8 u16 u32 u64 u128 usize);

impl From<&Self> for Value {
    fn from(value: &Self) -> Self {
        value.clone()
    }
}

impl PartialEq<u64> for Value {
    fn eq(&self, other: &u64) -> bool {
        self.to_u64() == Some(*other)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.show(formatter, Style::Decimal, "")
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl fmt::LowerHex for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.show(formatter, Style::Hexadecimal, "0x")
    }
}

impl fmt::Binary for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.show(formatter, Style::Binary, "0b")
    }
}
