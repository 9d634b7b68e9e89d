//! Values as numbers, texts and booleans, and their order.

use alloc::string::String;
use core::cmp::Ordering;

use super::texts::Texts;
use super::word::{Content, Word};
use crate::fuse::Value;
use crate::fuse::rules::number::{self, BUFFER, Buffer};
use crate::fuse::rules::text;

/// How many units of text, or items of a list, one step pays for.
pub(super) const WORK_PER_STEP: usize = 32;

impl Word {
    /// The text of any value but a stored text.
    #[inline]
    pub(super) fn short_text(self, buffer: &mut Buffer) -> &[u16] {
        match self.content() {
            Content::Letter(unit) => {
                buffer[0] = unit;
                &buffer[..1]
            }
            Content::Empty | Content::Stored(_) => &[],
            Content::Number(value) => number::to_text(value, buffer),
            Content::Bool(truth) => number::widen(if truth { "true" } else { "false" }, buffer),
        }
    }
}

impl Texts {
    #[inline]
    pub(super) fn text<'a>(&'a self, word: Word, buffer: &'a mut Buffer) -> &'a [u16] {
        match word.handle() {
            Some(handle) => self.stored(handle),
            None => word.short_text(buffer),
        }
    }

    /// For a value that is a text already.
    #[inline(always)]
    pub(super) fn length_of_text(&self, word: Word) -> Option<usize> {
        match word.content() {
            Content::Stored(handle) => Some(self.stored_length(handle)),
            Content::Letter(_) => Some(1),
            Content::Empty => Some(0),
            Content::Number(_) | Content::Bool(_) => None,
        }
    }

    #[inline]
    pub(super) fn length(&self, word: Word) -> usize {
        self.length_of_text(word).unwrap_or_else(|| word.short_text(&mut { BUFFER }).len())
    }

    /// The further steps that reading all of `word` is charged.
    #[inline]
    pub(super) fn cost(&self, word: Word) -> i64 {
        word.handle().map_or(0, |handle| (self.stored_length(handle) / WORK_PER_STEP) as i64)
    }

    /// Whether the text of `word` is exactly `other`.
    pub(super) fn is(&self, word: Word, other: &str) -> bool {
        text::is(self.text(word, &mut { BUFFER }), other)
    }

    /// The index of the one of `names`, all in lower case, that `word` is in any case.
    pub(super) fn choice(&self, word: Word, names: &[&str]) -> Option<usize> {
        let mut buffer = BUFFER;
        let lower = self.text(word, &mut buffer).iter().map(|unit| text::lower_ascii(*unit));
        names.iter().position(|name| lower.clone().eq(name.encode_utf16()))
    }

    pub(super) fn string(&self, word: Word) -> String {
        String::from_utf16_lossy(self.text(word, &mut { BUFFER }))
    }

    pub fn value(&self, word: Word) -> Value {
        match word.content() {
            Content::Number(number) => Value::Number(number),
            Content::Bool(truth) => Value::Bool(truth),
            _ => Value::Text(self.string(word)),
        }
    }

    /// The number that `word` stands for, and NaN if it is blank or stands for none.
    #[inline]
    pub(super) fn parse(&self, word: Word) -> f64 {
        match word.content() {
            Content::Number(number) => number,
            Content::Stored(handle) => number::parse(self.stored(handle)),
            Content::Letter(digit @ 0x30..=0x39) => f64::from(digit - 0x30),
            Content::Letter(_) | Content::Empty => f64::NAN,
            Content::Bool(truth) => f64::from(truth),
        }
    }

    #[inline]
    pub(super) fn number(&self, word: Word) -> f64 {
        if word.float().is_nan() { number::or_zero(self.parse(word)) } else { word.float() }
    }

    #[inline]
    pub(super) fn is_true(&self, word: Word) -> bool {
        match word.content() {
            Content::Bool(truth) => truth,
            Content::Number(number) => number::or_zero(number) != 0.0,
            _ => text::is_true(self.text(word, &mut { BUFFER })),
        }
    }

    pub(super) fn compare(&self, left: Word, right: Word) -> Ordering {
        let number = self.parse(left);
        if !number.is_nan()
            && let Some(order) = number.partial_cmp(&self.parse(right))
        {
            return order;
        }
        text::compare(self.text(left, &mut { BUFFER }), self.text(right, &mut { BUFFER }))
    }

    /// The position, from 1, of the first item equal to `sought`, or 0; and the steps that it cost.
    #[inline(never)]
    pub(super) fn search(&self, items: &[Word], sought: Word) -> (usize, i64) {
        let (number, each) = (self.parse(sought), self.cost(sought));
        let mut cost = 0;
        let mut is_equal = |item: Word| {
            cost += each + self.cost(item);
            self.compare(item, sought).is_eq()
        };
        let mut candidates = items.iter();
        let found = if !number.is_nan() {
            candidates.position(|item| {
                if item.float().is_nan() { is_equal(*item) } else { item.float() == number }
            })
        } else if let Some(letter) = sought.ascii_letter() {
            candidates.position(|item| {
                item.ascii_letter().map_or_else(|| is_equal(*item), |it| it == letter)
            })
        } else if let Some(units) = sought.handle().map(|handle| self.stored(handle))
            && let [first, .., last] = units
            && text::is_ascii(units)
        {
            // Only a text of the same length can equal ASCII, and most differ at one end.
            let is_like = |unit: u16, other: u16| unit >= 0x80 || unit | 0x20 == other | 0x20;
            let may_equal = |other: &[u16]| {
                other.len() == units.len()
                    && is_like(other[0], *first)
                    && is_like(other[units.len() - 1], *last)
            };
            candidates.position(|item| {
                item.handle().is_none_or(|it| may_equal(self.stored(it))) && is_equal(*item)
            })
        } else {
            candidates.position(|item| is_equal(*item))
        };
        let visited = found.unwrap_or(items.len());
        (found.map_or(0, |index| index + 1), each + cost + (visited / WORK_PER_STEP) as i64)
    }
}
