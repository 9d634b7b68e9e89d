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

    #[inline]
    pub(super) fn length(&self, word: Word) -> usize {
        match word.handle() {
            Some(handle) => self.stored(handle).len(),
            None => word.short_text(&mut { BUFFER }).len(),
        }
    }

    /// The further steps that reading all of `word` is charged.
    #[inline]
    pub(super) fn cost(&self, word: Word) -> i64 {
        word.handle().map_or(0, |handle| (self.stored(handle).len() / WORK_PER_STEP) as i64)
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

    #[inline(never)]
    pub(super) fn number(&self, word: Word) -> f64 {
        number::or_zero(self.parse(word))
    }

    #[inline]
    pub(super) fn is_true(&self, word: Word) -> bool {
        match word.content() {
            Content::Bool(truth) => truth,
            Content::Number(number) => number::or_zero(number) != 0.0,
            _ => text::is_true(self.text(word, &mut { BUFFER })),
        }
    }

    #[inline]
    pub(super) fn compare(&self, left: Word, right: Word) -> Ordering {
        // Two digits are in the same order as numbers and as text.
        match (left.ascii_letter(), right.ascii_letter()) {
            (Some(left), Some(right)) => text::lower_ascii(left).cmp(&text::lower_ascii(right)),
            _ => self.compare_any(left, right),
        }
    }

    #[inline(never)]
    fn compare_any(&self, left: Word, right: Word) -> Ordering {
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
        let number = self.parse(sought);
        let each = self.cost(sought);
        let mut cost = 0;
        let found = if let Some(letter) = sought.ascii_letter().filter(|_| number.is_nan()) {
            let letter = text::lower_ascii(letter);
            items.iter().position(|item| match item.ascii_letter() {
                Some(other) => text::lower_ascii(other) == letter,
                None => self.length(*item) == 1 && self.compare_any(*item, sought).is_eq(),
            })
        } else {
            items.iter().position(|item| {
                item.float().partial_cmp(&number).map_or_else(
                    || {
                        cost += each + self.cost(*item);
                        self.compare(*item, sought).is_eq()
                    },
                    Ordering::is_eq,
                )
            })
        };
        let visited = found.unwrap_or(items.len());
        (found.map_or(0, |index| index + 1), each + cost + (visited / WORK_PER_STEP) as i64)
    }
}
