//! Words, symbols and separators. What a character starts depends on where it stands, so the parser
//! asks for each in turn.

use std::sync::Arc;

use super::habits;
use crate::Severity;
use crate::diagnostic::{Problem, stray_character, undecodable_in_string};
use crate::session::is_c_include;
use crate::source::{Source, Span};

pub(super) type Parsed<T> = Result<T, Problem>;

/// What [`Scanner::peek`] gives for a line end, a `;`, a comment over several lines or the file's end.
pub(super) const SEPARATOR: u8 = b'\n';

#[inline(always)]
pub(super) fn is_word_byte(byte: u8) -> bool {
    matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'A'..=b'Z' | b'_' | b'.')
}

#[inline(always)]
pub(super) fn is_symbol(byte: u8) -> bool {
    matches!(byte, b'!' | b'$'..=b'&' | b'('..=b',' | b'/' | b'<'..=b'@' | b'[' | b']' | b'^' | b'`' | b'{'..=b'~')
}

#[inline(always)]
pub(super) fn starts_name(byte: u8) -> bool {
    matches!(byte, b'a'..=b'z' | b'A'..=b'Z' | b'_')
}

#[derive(Clone, Copy)]
pub(super) struct Word<'t> {
    pub text: &'t str,
    pub span: Span,
}

impl Word<'_> {
    pub fn is_name(self) -> bool {
        matches!(self.text.as_bytes(), [first, ..] if starts_name(*first))
    }

    pub fn is_directive(self) -> bool {
        matches!(self.text.as_bytes(), [b'.', first, ..] if starts_name(*first))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Scanner<'t> {
    pub source: &'t Arc<Source>,
    text: &'t str,
    bytes: &'t [u8],
    base: u32,
    pub at: usize,
    /// A comment that has been skipped, and looks like an include of C.
    pub skipped_include: Option<Span>,
}

impl<'t> Scanner<'t> {
    pub fn new(source: &'t Arc<Source>) -> Self {
        let text = source.text.as_str();
        Self {
            source,
            text,
            bytes: text.as_bytes(),
            base: source.base,
            at: 0,
            skipped_include: None,
        }
    }

    /// The byte that is `ahead` bytes on, with nothing skipped.
    #[inline(always)]
    pub fn byte(&self, ahead: usize) -> u8 {
        if self.at + ahead < self.bytes.len() { self.bytes[self.at + ahead] } else { SEPARATOR }
    }

    pub fn is_at_end(&self) -> bool {
        self.at >= self.bytes.len()
    }

    /// Skips spaces and the comments that count as spaces, and gives the byte that follows.
    pub fn peek(&mut self) -> u8 {
        loop {
            match self.byte(0) {
                b' ' | b'\t' => self.at += 1,
                b'\r' | b';' | b'#' => return SEPARATOR,
                b'/' if self.byte(1) == b'/' => return SEPARATOR,
                b'/' if self.byte(1) == b'*' => {
                    let mut end = 2;
                    while !matches!((self.byte(end), self.byte(end + 1)), (b'*', b'/')) {
                        if matches!(self.byte(end), b'\n' | b'\r') {
                            return SEPARATOR;
                        }
                        end += 1;
                    }
                    self.at += end + 2;
                }
                byte => return byte,
            }
        }
    }

    /// Skips every separator, and gives what follows; a separator only at the end of the file.
    pub fn skip_separators(&mut self) -> Parsed<u8> {
        loop {
            let next = self.peek();
            if next != SEPARATOR || self.is_at_end() {
                return Ok(next);
            }
            match (self.byte(0), self.byte(1)) {
                (b'/', b'*') => {
                    let start = self.at;
                    let length = self.text[start + 2..].find("*/");
                    self.at = length.map_or(self.bytes.len(), |length| start + length + 4);
                    let opening = self.source.span(start, start + 2);
                    length
                        .ok_or_else(|| Problem::error(opening, "this comment is never closed"))?;
                }
                (b'/' | b'#', second) => {
                    let start = self.at;
                    while !matches!(self.byte(0), b'\n' | b'\r') {
                        self.at += 1;
                    }
                    if second == b'i' && is_c_include(&self.text[start..self.at]) {
                        self.skipped_include.get_or_insert(self.source.span(start, self.at));
                    }
                }
                _ => self.at += 1,
            }
        }
    }

    /// Takes `byte` if it comes next.
    pub fn eat(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == byte;
        self.at += is_next as usize;
        is_next
    }

    #[inline(always)]
    pub fn span_from(&self, start: usize) -> Span {
        Span { start: self.base + start as u32, end: self.base + self.at as u32 }
    }

    /// Takes the word that starts right here, with the `skip` bytes before it. It may be empty.
    pub fn word(&mut self, skip: usize) -> Word<'t> {
        let (start, mut end) = (self.at, self.at + skip);
        while end < self.bytes.len() && is_word_byte(self.bytes[end]) {
            end += 1;
        }
        self.at = end;
        Word { text: &self.text[start..end], span: self.span_from(start) }
    }

    /// Takes a word that may be a negative number.
    pub fn signed_word(&mut self) -> Word<'t> {
        let sign = self.peek() == b'-';
        self.word(sign as usize)
    }

    /// Takes the name of `what`.
    pub fn name(&mut self, what: &str) -> Parsed<Word<'t>> {
        if starts_name(self.peek()) {
            return Ok(self.word(0));
        }
        Err(self.expected(&format!("the name of {what}")))
    }

    /// Takes a symbol, with the `\` that may stand before it.
    pub fn symbol(&mut self) -> Parsed<(u8, Span)> {
        let (start, escaped) = (self.at, (self.byte(0) == b'\\') as usize);
        let symbol = self.byte(escaped);
        if !is_symbol(symbol) {
            let message = "`\\` must be followed by a command symbol";
            return Err(Problem::error(self.source.span(start, start + 1), message));
        }
        self.at += escaped + 1;
        Ok((symbol, self.span_from(start)))
    }

    /// Takes the string whose opening quote is next.
    pub fn string(&mut self) -> Parsed<(String, Span)> {
        let (start, mut content) = (self.at, String::new());
        let mut characters = self.text[start + 1..].chars();
        let mut is_escaped = false;
        while let Some(character) = characters.next() {
            content.push(match (std::mem::take(&mut is_escaped), character) {
                (false, '"') => {
                    self.at = self.bytes.len() - characters.as_str().len();
                    let span = self.span_from(start);
                    let spoilt = undecodable_in_string(self.source, span, Severity::Error);
                    return spoilt.map_or(Ok((content, span)), Err);
                }
                (false, '\\') => {
                    is_escaped = true;
                    continue;
                }
                (_, '\r') => {
                    if characters.as_str().starts_with('\n') {
                        characters.next();
                    }
                    '\n'
                }
                (true, 'n') => '\n',
                (true, 'r') => '\r',
                (true, 't') => '\t',
                (_, other) => other,
            });
        }
        self.at = self.bytes.len();
        Err(Problem::error(self.source.span(start, start + 1), "this string is never closed"))
    }

    /// The `#` that is next and what clings to it, as in `#1`, which elsewhere would be an operand.
    pub fn operand_like_comment(&self) -> Option<Span> {
        if self.byte(0) != b'#' {
            return None;
        }
        let mut ahead = *self;
        let has_prefix = matches!(self.byte(1), b'-' | b'$' | b'%');
        let word = ahead.word(1 + usize::from(has_prefix));
        (word.text.len() > 1).then_some(word.span)
    }

    pub fn end_of_statement(&mut self) -> Parsed<()> {
        if self.peek() == SEPARATOR { Ok(()) } else { Err(self.expected("a line end or `;`")) }
    }

    /// The error for what comes next, which is not `wanted`.
    pub fn expected(&mut self, wanted: &str) -> Problem {
        let (next, mut ahead) = (self.peek(), *self);
        let found = match next {
            SEPARATOR => "the end of the statement".to_owned(),
            b'"' => "a string".to_owned(),
            _ if is_word_byte(next) => format!("`{}`", ahead.word(0).text),
            _ if next.is_ascii_graphic() => format!("`{}`", char::from(next)),
            _ => return stray_character(self.source, self.at),
        };
        ahead.at = ahead.at.max(self.at + usize::from(next != SEPARATOR));
        Problem::error(ahead.span_from(self.at), format!("expected {wanted}, found {found}"))
            .hint(habits::foreign_notation(&self.text[self.at..]))
    }

    /// After an error, skips the rest of the statement that began at `start`. The braces of a
    /// directive carry it over separators.
    pub fn recover(&mut self, start: usize, follows_braces: bool) {
        let (failed_at, mut depth) = (self.at, 0_usize);
        self.at = start;
        while !self.is_at_end() {
            match self.peek() {
                SEPARATOR if depth == 0 && self.at >= failed_at => return,
                SEPARATOR => drop(self.skip_separators()),
                b'"' => drop(self.string()),
                b'\\' if is_symbol(self.byte(1)) => self.at += 2,
                byte => {
                    depth += usize::from(follows_braces && byte == b'{');
                    depth = depth.saturating_sub(usize::from(byte == b'}'));
                    self.at += 1;
                }
            }
        }
    }
}
