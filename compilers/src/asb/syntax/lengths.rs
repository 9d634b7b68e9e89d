//! Lengths: `''8`, `''maxu 255`, the ranges of parameters and the dynamic lengths of locals.

use assemble_runtime::asb::internal::MAX_BITS;

use super::Parser;
use super::numbers::digits_of;
use super::scanner::{Parsed, Word};
use crate::asb::description::{Lengths, Typed};
use crate::diagnostic::Problem;

pub(super) enum LocalLength {
    Fixed(u16),
    Dynamic(Typed),
}

impl<'p> Parser<'p, '_> {
    pub(super) fn length(&mut self) -> Parsed<u16> {
        self.apostrophes()?;
        self.only_amount()
    }

    pub(super) fn length_range(&mut self) -> Parsed<Lengths> {
        self.apostrophes()?;
        let bound = self.scanner.peek();
        if matches!(bound, b'<' | b'>') {
            self.scanner.at += 1;
            if !self.scanner.eat(b'=') {
                return Err(self.scanner.expected("`=`, as the bounds of a range are inclusive"));
            }
            let bits = self.amount()?;
            let (min, max) = if bound == b'<' { (1, bits) } else { (bits, MAX_BITS) };
            return Ok(Lengths { min, max });
        }
        let (start, min) = (self.scanner.at, self.amount()?);
        if !self.is_at_dots() {
            return Ok(Lengths::exactly(min));
        }
        self.scanner.at += if self.scanner.byte(2) == b'.' { 3 } else { 2 };
        let max = self.amount()?;
        if max < min {
            let message = format!("this range is empty, as {min} is above {max}");
            return Err(Problem::error(self.scanner.span_from(start), message));
        }
        Ok(Lengths { min, max })
    }

    pub(super) fn local_length(&mut self) -> Parsed<LocalLength> {
        self.apostrophes()?;
        self.scanner.peek();
        let before = self.scanner;
        if self.sizing_keyword().is_none() {
            let word = self.scanner.word(0);
            if let Some(variable) = self.variable_named(word)? {
                return Ok(LocalLength::Dynamic(variable));
            }
        }
        self.scanner = before;
        self.only_amount().map(LocalLength::Fixed)
    }

    fn apostrophes(&mut self) -> Parsed<()> {
        if self.scanner.peek() != b'\'' || self.scanner.byte(1) != b'\'' {
            return Err(self.scanner.expected("a length, such as `''8`"));
        }
        self.scanner.at += 2;
        Ok(())
    }

    fn is_at_dots(&mut self) -> bool {
        self.scanner.peek() == b'.' && self.scanner.byte(1) == b'.'
    }

    fn only_amount(&mut self) -> Parsed<u16> {
        if !matches!(self.scanner.peek(), b'<' | b'>') {
            let bits = self.amount()?;
            if !self.is_at_dots() {
                return Ok(bits);
            }
        }
        let here = self.scanner.source.span(self.scanner.at, self.scanner.at + 1);
        Err(Problem::error(here, "only a `/register` parameter can have a range of lengths"))
    }

    fn amount(&mut self) -> Parsed<u16> {
        self.scanner.peek();
        let start = self.scanner.at;
        let extra_bits = self.sizing_keyword();
        let word = self.word_in_length();
        let number = self.number(word, "a number of bits")?;
        let number = number.map(|number| self.description.model.numbers[number as usize]);
        let span = self.scanner.span_from(start);
        let bits = match (number, extra_bits) {
            (Some(number), Some(_)) if number.negative || number.fit == 1 && number.low == 0 => {
                return Err(Problem::error(span, "`max` and `maxu` need a number above 0"));
            }
            (Some(number), Some(extra)) => u64::from(number.fit + extra),
            (Some(number), None) if !number.negative && number.fit <= 64 => number.low,
            _ => 0,
        };
        u16::try_from(bits).ok().filter(|bits| (1..=MAX_BITS).contains(bits)).ok_or_else(|| {
            let written = self.session.sources.text(span);
            Problem::error(
                span,
                format!("a length is 1 to {MAX_BITS} bits, and `{written}` is not"),
            )
        })
    }

    /// Takes `maxu` or `max` if a number follows, and gives the bits that it adds for a sign.
    fn sizing_keyword(&mut self) -> Option<u16> {
        let before = self.scanner;
        for (keyword, extra_bits) in [("maxu", 0), ("max", 1)] {
            let is_next = |(at, byte): (usize, u8)| before.byte(at).to_ascii_lowercase() == byte;
            if !keyword.bytes().enumerate().all(is_next) {
                continue;
            }
            self.scanner.at += keyword.len();
            let (after, word) = (self.scanner, self.word_in_length());
            let is_define = word.is_name() && matches!(after.byte(0), b' ' | b'\t');
            if is_define || word.text.starts_with('-') || digits_of(word.text.as_bytes()).is_some()
            {
                self.scanner = after;
                return Some(extra_bits);
            }
            self.scanner = before;
        }
        None
    }

    /// Takes a word, which a `.` ends if it is a number, and a `..` in any case.
    fn word_in_length(&mut self) -> Word<'p> {
        let word = self.scanner.signed_word();
        let end =
            word.text.find(if word.is_name() { ".." } else { "." }).unwrap_or(word.text.len());
        self.scanner.at -= word.text.len() - end;
        Word { text: &word.text[..end], span: self.scanner.span_from(self.scanner.at - end) }
    }
}
