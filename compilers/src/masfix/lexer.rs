//! Cuts a file into tokens, and pairs its brackets.

use super::token::{Kind, NO_TEXT, Spacing, Token};
use super::{brackets, habits};
use crate::Severity;
use crate::diagnostic::{CallId, Problem, stray_character, undecodable_in_string};
use crate::session::{MAX_NESTING, Session};
use crate::source::Source;
use crate::support::{Name, Names};

/// `None` comes after an error.
pub(super) fn tokenize(
    source: &Source,
    names: &mut Names,
    session: &mut Session<'_>,
) -> Option<Vec<Token>> {
    let mut lexer = Lexer { source, names, session, tokens: Vec::new(), open: Vec::new() };
    let Err(problem) = lexer.read_all() else { return Some(lexer.tokens) };
    let habit = problem.span().and_then(|span| habits::on_line_of(span, &session.sources));
    let problem = habit.map_or(problem, |habit| habit.problem);
    // Whatever is wrong with a binary file, that is the cause.
    session.report(source.text.find('\0').map_or(problem, |at| stray_character(source, at)));
    None
}

/// The code of a char token, given what is between its quotes.
pub(super) fn char_code(text: &str) -> Option<u8> {
    match *text.as_bytes() {
        [b'\\', letter] => escaped(letter),
        [plain] => Some(plain),
        _ => None,
    }
}

/// The offset of the quote that closes the one at `start`, or else of the end of its line.
pub(super) fn end_of_quotes(bytes: &[u8], start: usize) -> usize {
    let mut at = start + 1;
    while at < bytes.len() && bytes[at] != bytes[start] && bytes[at] != b'\n' {
        at += if bytes[at] == b'\\' { 2 } else { 1 };
    }
    at
}

fn escaped(letter: u8) -> Option<u8> {
    match letter {
        b'n' => Some(b'\n'),
        b't' => Some(b'\t'),
        b'r' => Some(b'\r'),
        b'0' => Some(0),
        b'\\' | b'"' | b'\'' => Some(letter),
        _ => None,
    }
}

/// The bytes that numbers, words and symbols other than the sigils are made of.
static IS_PLAIN: [bool; 256] = {
    let others = b"\0 \t\r\n\x0b\x0c;\"'()[]{},:%!";
    let mut table = [true; 256];
    let mut index = 0;
    while index < others.len() {
        table[others[index] as usize] = false;
        index += 1;
    }
    table
};

struct Lexer<'l, 's> {
    source: &'l Source,
    names: &'l mut Names,
    session: &'l mut Session<'s>,
    tokens: Vec<Token>,
    /// For each list that is not closed yet, its index and the offset of its bracket.
    open: Vec<(usize, usize)>,
}

impl Lexer<'_, '_> {
    fn read_all(&mut self) -> Result<(), Problem> {
        let text = self.source.text.as_str();
        let bytes = text.as_bytes();
        let (mut at, mut spacing) = (0, Spacing::First);
        while at < bytes.len() {
            let (start, byte) = (at, bytes[at]);
            let apart = if matches!(spacing, Spacing::First) { spacing } else { Spacing::Spaced };
            at += 1;
            spacing = match byte {
                b'\n' => Spacing::First,
                b' ' | b'\t' | b'\r' | 0x0b | 0x0c => apart,
                b';' => {
                    at = self.session.end_of_comment(self.source, start);
                    apart
                }
                b'(' | b'[' | b'{' => {
                    self.open_list(start, spacing)?;
                    Spacing::Spaced
                }
                b')' | b']' | b'}' => {
                    self.close_list(start)?;
                    Spacing::Glued
                }
                b'"' | b'\'' => {
                    at = self.read_quoted(start, apart)?;
                    Spacing::Spaced
                }
                b',' => {
                    self.push(Kind::Comma, apart, NO_TEXT, start, at);
                    Spacing::Spaced
                }
                0 => return Err(stray_character(self.source, start)),
                _ => {
                    let mut kind = match byte {
                        b':' => Kind::Colon,
                        b'%' => Kind::Percent,
                        b'!' => Kind::Bang,
                        b'0'..=b'9' => Kind::Number,
                        b'a'..=b'z' | b'A'..=b'Z' => Kind::Word,
                        _ => Kind::Symbol,
                    };
                    while IS_PLAIN[byte as usize]
                        && at < bytes.len()
                        && IS_PLAIN[bytes[at] as usize]
                    {
                        if matches!(kind, Kind::Number) && !bytes[at].is_ascii_digit() {
                            kind = Kind::NumberAndMore;
                        }
                        at += 1;
                    }
                    let name = self.names.intern(&text[start..at]);
                    self.push(kind, spacing, name, start, at);
                    Spacing::Glued
                }
            };
        }
        match self.open.last() {
            Some(&(_, innermost)) => Err(brackets::never_closed(self.source, innermost)),
            None => Ok(()),
        }
    }

    fn push(&mut self, kind: Kind, spacing: Spacing, text: Name, start: usize, end: usize) {
        let span = self.source.span(start, end);
        self.tokens.push(Token { kind, spacing, text, inner: 0, span, call: CallId::NONE });
    }

    fn error(&self, start: usize, end: usize, message: impl Into<String>) -> Problem {
        Problem::error(self.source.span(start, end), message)
    }

    fn open_list(&mut self, at: usize, spacing: Spacing) -> Result<(), Problem> {
        if self.open.len() == self.session.stack.levels(MAX_NESTING) {
            let span = self.source.span(at, at + 1);
            return Err(self.session.stack.too_deep(span, "brackets", MAX_NESTING));
        }
        self.open.push((self.tokens.len(), at));
        self.push(Kind::List, spacing, NO_TEXT, at, at + 1);
        Ok(())
    }

    fn close_list(&mut self, at: usize) -> Result<(), Problem> {
        let bytes = self.source.text.as_bytes();
        let closer = bytes[at] as char;
        let Some((index, start)) = self.open.pop() else {
            return Err(self.error(at, at + 1, format!("this `{closer}` closes nothing")));
        };
        if brackets::partner(bytes[start]) != bytes[at] {
            return Err(brackets::mismatched(self.source, start, at));
        }
        let inner = (self.tokens.len() - index - 1) as u32;
        let list = &mut self.tokens[index];
        (list.inner, list.span) = (inner, self.source.span(start, at + 1));
        Ok(())
    }

    /// Returns the offset after the closing quote.
    fn read_quoted(&mut self, start: usize, spacing: Spacing) -> Result<usize, Problem> {
        let text = self.source.text.as_str();
        let bytes = text.as_bytes();
        let quote = bytes[start];
        let (kind, noun) =
            if quote == b'"' { (Kind::String, "string") } else { (Kind::Char, "char") };
        let mut at = start + 1;
        loop {
            match bytes[at..] {
                [] | [b'\n', ..] | [b'\\'] | [b'\\', b'\n', ..] | [b'\\', b'\r', b'\n', ..] => {
                    let message = format!("this {noun} is not closed on its line");
                    return Err(self.error(start, start + 1, message));
                }
                [b'\\', letter, ..] if escaped(letter).is_some() => at += 2,
                [b'\\', ..] => {
                    let end = text.ceil_char_boundary(at + 2);
                    let message = format!("unknown escape `{}`", &text[at..end]);
                    let known = r#"the escapes are \n, \t, \r, \0, \\, \" and \'"#;
                    return Err(self.error(at, end, message).note(known));
                }
                [byte, ..] if byte == quote => break,
                _ => at += 1,
            }
        }
        let (content, end) = (&text[start + 1..at], at + 1);
        let span = self.source.span(start, end);
        if let Some(problem) = undecodable_in_string(self.source, span, Severity::Error) {
            return Err(problem);
        }
        if kind == Kind::Char && char_code(content).is_none() {
            let message = format!("a char holds one ASCII character, and `'{content}'` does not");
            return Err(Problem::error(span, message));
        }
        let name = self.names.intern(content);
        self.push(kind, spacing, name, start, end);
        Ok(end)
    }
}
