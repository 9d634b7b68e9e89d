//! A value in eight bytes.

use core::cmp::Ordering;

use crate::fuse::rules::text::lower_ascii;

/// A number is itself. Every other value hides in a quiet NaN, so arithmetic needs no test of its
/// operands: a result that is not NaN came from two numbers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Word(f64);

pub(crate) enum Content {
    Number(f64),
    Bool(bool),
    Empty,
    /// A text of one unit.
    Letter(u16),
    /// A longer text, by its handle in [`Texts`](super::Texts).
    Stored(usize),
}

const TAG_SHIFT: u32 = 48;
const NAN: u64 = 0x7ff8;
const BOOL: u64 = 0xfff9;
const EMPTY: u64 = 0xfffa;
const LETTER: u64 = 0xfffb;
const STORED: u64 = 0xfffc;

impl Word {
    pub const ZERO: Self = Self(0.0);
    pub const EMPTY: Self = Self::tagged(EMPTY, 0);

    #[inline(always)]
    const fn tagged(tag: u64, payload: u32) -> Self {
        Self(f64::from_bits(tag << TAG_SHIFT | payload as u64))
    }

    /// A computed NaN may carry the bits of an operand, so it is replaced.
    #[inline(always)]
    pub fn number(number: f64) -> Self {
        if number.is_nan() { Self::tagged(NAN, 0) } else { Self(number) }
    }

    /// The number, unless it is NaN.
    #[inline(always)]
    pub fn real(number: f64) -> Option<Self> {
        if number.is_nan() { None } else { Some(Self(number)) }
    }

    #[inline(always)]
    pub fn count(count: usize) -> Self {
        Self(count as u32 as f64)
    }

    #[inline(always)]
    pub fn bool(truth: bool) -> Self {
        Self::tagged(BOOL, truth as u32)
    }

    #[inline(always)]
    pub fn letter(unit: u16) -> Self {
        Self::tagged(LETTER, unit as u32)
    }

    #[inline(always)]
    pub fn stored(handle: u32) -> Self {
        Self::tagged(STORED, handle)
    }

    /// An index that can lie on a stack of values, where it passes for a tiny number.
    #[inline(always)]
    pub fn from_index(index: u32) -> Self {
        Self::tagged(0, index)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0.to_bits() as u32 as usize
    }

    #[inline(always)]
    fn tag(self) -> u64 {
        self.0.to_bits() >> TAG_SHIFT
    }

    /// The number, or NaN for any other value.
    #[inline(always)]
    pub fn float(self) -> f64 {
        self.0
    }

    #[inline(always)]
    pub fn truth(self) -> Option<bool> {
        if self.tag() == BOOL { Some(self.index() == 1) } else { None }
    }

    #[inline(always)]
    pub fn is_text(self) -> bool {
        self.tag() >= EMPTY
    }

    #[inline(always)]
    pub fn handle(self) -> Option<usize> {
        if self.tag() == STORED { Some(self.index()) } else { None }
    }

    /// In lower case.
    #[inline(always)]
    pub fn ascii_letter(self) -> Option<u16> {
        let is_ascii = self.0.to_bits() >> 7 == LETTER << (TAG_SHIFT - 7);
        if is_ascii { Some(lower_ascii(self.index() as u16)) } else { None }
    }

    /// The order of two ASCII letters. Two digits are in the same order as numbers and as text.
    #[inline(always)]
    pub fn compare_letters(self, other: Self) -> Option<Ordering> {
        Some(self.ascii_letter()?.cmp(&other.ascii_letter()?))
    }

    #[inline(always)]
    pub fn content(self) -> Content {
        match self.tag() {
            STORED => Content::Stored(self.index()),
            LETTER => Content::Letter(self.index() as u16),
            EMPTY => Content::Empty,
            BOOL => Content::Bool(self.index() == 1),
            _ => Content::Number(self.0),
        }
    }
}
