//! A value in eight bytes.

/// A number is its own bits. Every other value hides in a NaN, so arithmetic needs no test of its
/// operands: a result that is not NaN came from two numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Word(u64);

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
const BOOL: u64 = 0xfff9;
const EMPTY: u64 = 0xfffa;
const LETTER: u64 = 0xfffb;
const STORED: u64 = 0xfffc;

impl Word {
    pub const ZERO: Self = Self(0);
    pub const EMPTY: Self = Self(EMPTY << TAG_SHIFT);
    const NAN: Self = Self(0x7ff8 << TAG_SHIFT);

    #[inline(always)]
    pub fn number(number: f64) -> Self {
        if number.is_nan() { Self::NAN } else { Self(number.to_bits()) }
    }

    /// For a number that is known not to be NaN.
    #[inline(always)]
    pub fn real(number: f64) -> Self {
        Self(number.to_bits())
    }

    #[inline(always)]
    pub fn count(count: usize) -> Self {
        Self::real(f64::from(count as u32))
    }

    #[inline(always)]
    pub fn bool(truth: bool) -> Self {
        Self(BOOL << TAG_SHIFT | truth as u64)
    }

    #[inline(always)]
    pub fn letter(unit: u16) -> Self {
        Self(LETTER << TAG_SHIFT | unit as u64)
    }

    #[inline(always)]
    pub fn stored(handle: u32) -> Self {
        Self(STORED << TAG_SHIFT | handle as u64)
    }

    /// An index that can lie on a stack of values, where it passes for a tiny number.
    #[inline(always)]
    pub fn from_index(index: u32) -> Self {
        Self(index as u64)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as u32 as usize
    }

    /// The number, or NaN for any other value.
    #[inline(always)]
    pub fn float(self) -> f64 {
        f64::from_bits(self.0)
    }

    #[inline(always)]
    pub fn is_text(self) -> bool {
        self.0 >> TAG_SHIFT >= EMPTY
    }

    #[inline(always)]
    pub fn handle(self) -> Option<usize> {
        if self.0 >> TAG_SHIFT == STORED { Some(self.index()) } else { None }
    }

    #[inline(always)]
    pub fn ascii_letter(self) -> Option<u16> {
        if self.0 >> 7 == LETTER << (TAG_SHIFT - 7) { Some(self.0 as u16) } else { None }
    }

    #[inline(always)]
    pub fn content(self) -> Content {
        match self.0 >> TAG_SHIFT {
            STORED => Content::Stored(self.index()),
            LETTER => Content::Letter(self.0 as u16),
            EMPTY => Content::Empty,
            BOOL => Content::Bool(self.0 & 1 == 1),
            _ => Content::Number(self.float()),
        }
    }
}
