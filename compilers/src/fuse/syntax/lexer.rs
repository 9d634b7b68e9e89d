//! From text to tokens.

use assemble_runtime::fuse::rules::number;

use super::stray::stray;
use super::tree::Operator;
use crate::Severity;
use crate::diagnostic::{Problem, undecodable_in_string};
use crate::fuse::text::Text;
use crate::session::Session;
use crate::source::{Source, Span};
use crate::support::{Name, Names};

#[derive(Clone, Copy)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Span,
    pub starts_line: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Name(Name),
    Number(f64),
    /// By its index in [`Tokens::texts`].
    Text(usize),
    Bool(bool),
    Keyword(Keyword),
    Operator(Operator),
    /// `=`, or `+=` and its like.
    Assign(Option<Operator>),
    /// `++` or `--`.
    Step(Operator),
    Arrow,
    /// One of `( ) { } [ ] , : ; @ . !`.
    Mark(u8),
    End,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Keyword {
    Fn,
    Let,
    Global,
    If,
    Else,
    While,
    For,
    Loop,
    Return,
    Once,
}

pub(super) struct Tokens {
    /// The last is [`Kind::End`].
    pub tokens: Vec<Token>,
    pub texts: Vec<Text>,
}

/// Whether `text` is one name, and not a reserved word.
pub(in crate::fuse) fn is_name(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(continues_name) && reserved(text).is_none()
}

fn starts_name(character: char) -> bool {
    character == '_' || character.is_alphabetic()
}

fn continues_name(character: char) -> bool {
    character == '_' || character.is_alphanumeric()
}

fn reserved(word: &str) -> Option<Kind> {
    Some(match word.as_bytes() {
        b"fn" => Kind::Keyword(Keyword::Fn),
        b"let" => Kind::Keyword(Keyword::Let),
        b"global" => Kind::Keyword(Keyword::Global),
        b"if" => Kind::Keyword(Keyword::If),
        b"else" => Kind::Keyword(Keyword::Else),
        b"while" => Kind::Keyword(Keyword::While),
        b"for" => Kind::Keyword(Keyword::For),
        b"loop" => Kind::Keyword(Keyword::Loop),
        b"return" => Kind::Keyword(Keyword::Return),
        b"once" => Kind::Keyword(Keyword::Once),
        b"true" => Kind::Bool(true),
        b"false" => Kind::Bool(false),
        b"Infinity" => Kind::Number(f64::INFINITY),
        b"NaN" => Kind::Number(f64::NAN),
        _ => return None,
    })
}

/// Gives `None` after an error.
pub(super) fn lex(session: &mut Session<'_>, source: &Source, names: &mut Names) -> Option<Tokens> {
    let bytes = source.text.as_bytes();
    let mut lexer = Lexer { source, bytes, at: 0, starts_line: true, texts: Vec::new() };
    let (mut tokens, mut is_sound) = (Vec::new(), true);
    loop {
        let token = lexer.skip_blanks(session).and_then(|()| {
            let start = lexer.at;
            let kind = lexer.token(names)?;
            Ok(Token { kind, span: source.span(start, lexer.at), starts_line: lexer.starts_line })
        });
        match token {
            Ok(token) => tokens.push(token),
            Err(problem) => {
                session.report(problem);
                // The rest of a binary file would only say the same again.
                if session.is_full() || source.text.contains('\0') {
                    return None;
                }
                is_sound = false;
            }
        }
        lexer.starts_line = false;
        if let Some(Token { kind: Kind::End, .. }) = tokens.last() {
            return is_sound.then_some(Tokens { tokens, texts: lexer.texts });
        }
    }
}

struct Lexer<'a> {
    source: &'a Source,
    bytes: &'a [u8],
    at: usize,
    starts_line: bool,
    texts: Vec<Text>,
}

impl Lexer<'_> {
    fn skip_blanks(&mut self, session: &mut Session<'_>) -> Result<(), Problem> {
        loop {
            match self.bytes[self.at..] {
                [b'\n', ..] => (self.at, self.starts_line) = (self.at + 1, true),
                [b' ' | b'\t' | b'\r', ..] => self.at += 1,
                [b'/', b'/', ..] => self.at = session.end_of_comment(self.source, self.at),
                [b'/', b'*', ..] => self.skip_comment()?,
                _ => return Ok(()),
            }
        }
    }

    fn skip_comment(&mut self) -> Result<(), Problem> {
        let (open, mut depth) = (self.source.span(self.at, self.at + 2), 0_usize);
        loop {
            match self.bytes[self.at..] {
                [b'/', b'*', ..] => (self.at, depth) = (self.at + 2, depth + 1),
                [b'*', b'/', ..] => (self.at, depth) = (self.at + 2, depth - 1),
                [b'\n', ..] => (self.at, self.starts_line) = (self.at + 1, true),
                [_, ..] => self.at += 1,
                [] => {
                    return Err(Problem::error(open, "this comment is never closed")
                        .note("comments nest, so each `/*` needs its own `*/`"));
                }
            }
            if depth == 0 {
                return Ok(());
            }
        }
    }

    /// After an error, it has still moved on.
    fn token(&mut self, names: &mut Names) -> Result<Kind, Problem> {
        use Operator::*;
        let (kind, length) = match self.bytes[self.at..] {
            [] => return Ok(Kind::End),
            [b'0'..=b'9', ..] => return self.number(),
            [quote @ (b'"' | b'\''), ..] => return self.string(char::from(quote)),
            [b'.', b'.', b'=', ..] => (Kind::Assign(Some(Join)), 3),
            [b'.', b'.', ..] => (Kind::Operator(Join), 2),
            [b'-', b'>', ..] => (Kind::Arrow, 2),
            [b'+', b'+', ..] => (Kind::Step(Add), 2),
            [b'-', b'-', ..] => (Kind::Step(Subtract), 2),
            [b'+', b'=', ..] => (Kind::Assign(Some(Add)), 2),
            [b'-', b'=', ..] => (Kind::Assign(Some(Subtract)), 2),
            [b'*', b'=', ..] => (Kind::Assign(Some(Multiply)), 2),
            [b'/', b'=', ..] => (Kind::Assign(Some(Divide)), 2),
            [b'%', b'=', ..] => (Kind::Assign(Some(Modulo)), 2),
            [b'=', b'=', ..] => (Kind::Operator(Equal), 2),
            [b'!', b'=', ..] => (Kind::Operator(NotEqual), 2),
            [b'<', b'=', ..] => (Kind::Operator(AtMost), 2),
            [b'>', b'=', ..] => (Kind::Operator(AtLeast), 2),
            [b'&', b'&', ..] => (Kind::Operator(And), 2),
            [b'|', b'|', ..] => (Kind::Operator(Or), 2),
            [b'+', ..] => (Kind::Operator(Add), 1),
            [b'-', ..] => (Kind::Operator(Subtract), 1),
            [b'*', ..] => (Kind::Operator(Multiply), 1),
            [b'/', ..] => (Kind::Operator(Divide), 1),
            [b'%', ..] => (Kind::Operator(Modulo), 1),
            [b'<', ..] => (Kind::Operator(Less), 1),
            [b'>', ..] => (Kind::Operator(Greater), 1),
            [b'=', ..] => (Kind::Assign(None), 1),
            [mark @ (b'(' | b')' | b'{' | b'}' | b'[' | b']'), ..]
            | [mark @ (b',' | b':' | b';' | b'@' | b'.' | b'!'), ..] => (Kind::Mark(mark), 1),
            _ => return self.word(names),
        };
        self.at += length;
        Ok(kind)
    }

    fn word(&mut self, names: &mut Names) -> Result<Kind, Problem> {
        let (start, text) = (self.at, self.source.text.as_str());
        while let [b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_', ..] = self.bytes[self.at..] {
            self.at += 1;
        }
        if self.at == start || matches!(self.bytes[self.at..], [0x80..=0xff, ..]) {
            let rest = &text[start..];
            if !rest.starts_with(starts_name) {
                let (problem, length) = stray(self.source, start);
                self.at = start + length;
                return Err(problem);
            }
            self.at = start + rest.find(|next: char| !continues_name(next)).unwrap_or(rest.len());
        }
        let word = &text[start..self.at];
        Ok(reserved(word).unwrap_or_else(|| Kind::Name(names.intern(word))))
    }

    fn number(&mut self) -> Result<Kind, Problem> {
        let start = self.at;
        let mut lacks = None;
        if let [b'0', b'x' | b'X', ..] = self.bytes[start..] {
            self.at += 2;
            lacks = (!self.digits(u8::is_ascii_hexdigit)).then_some("hexadecimal digits");
        } else {
            self.digits(u8::is_ascii_digit);
            if let [b'.', b'0'..=b'9', ..] = self.bytes[self.at..] {
                self.at += 1;
                self.digits(u8::is_ascii_digit);
            }
            if let [b'e' | b'E', ref rest @ ..] = self.bytes[self.at..] {
                self.at += if let [b'+' | b'-', ..] = rest { 2 } else { 1 };
                lacks = (!self.digits(u8::is_ascii_digit)).then_some("digits in its exponent");
            }
        }
        let written = &self.source.text[start..self.at];
        match lacks {
            Some(part) => {
                let span = self.source.span(start, self.at);
                Err(Problem::error(span, format!("the number `{written}` has no {part}")))
            }
            None => {
                Ok(Kind::Number(written.parse().unwrap_or_else(|_| {
                    number::parse(&written.encode_utf16().collect::<Vec<u16>>())
                })))
            }
        }
    }

    /// Says whether there were any.
    fn digits(&mut self, is_digit: fn(&u8) -> bool) -> bool {
        let start = self.at;
        while self.bytes.get(self.at).is_some_and(is_digit) {
            self.at += 1;
        }
        self.at > start
    }

    fn string(&mut self, quote: char) -> Result<Kind, Problem> {
        let (start, mut units, mut problem) = (self.at, Vec::new(), None);
        self.at += 1;
        loop {
            let (escape, source) = (self.at, self.source);
            if let [] | [b'\\'] = self.bytes[self.at..] {
                self.at = self.bytes.len();
                return Err(Problem::error(
                    source.span(start, start + 1),
                    "this string is never closed",
                ));
            }
            let character = self.take();
            let character = match character {
                _ if character == quote => break,
                '\\' => match self.take() {
                    'n' => '\n',
                    't' => '\t',
                    'r' => '\r',
                    'u' => {
                        let digits = source.text.get(self.at..self.at + 4);
                        let digits =
                            digits.filter(|it| it.bytes().all(|it| it.is_ascii_hexdigit()));
                        if let Some(unit) = digits.and_then(|it| u16::from_str_radix(it, 16).ok()) {
                            units.push(unit);
                            self.at += 4;
                        } else {
                            let message = "`\\u` must be followed by four hexadecimal digits";
                            problem.get_or_insert(Problem::error(
                                source.span(escape, self.at),
                                message,
                            ));
                        }
                        continue;
                    }
                    other => other,
                },
                _ => character,
            };
            units.extend_from_slice(character.encode_utf16(&mut [0; 2]));
        }
        let span = self.source.span(start, self.at);
        if let Some(problem) = problem.or(undecodable_in_string(self.source, span, Severity::Error))
        {
            return Err(problem);
        }
        self.texts.push(Text::new(units));
        Ok(Kind::Text(self.texts.len() - 1))
    }

    /// A line end is a line feed, however the file was saved.
    fn take(&mut self) -> char {
        self.at += usize::from(matches!(self.bytes[self.at..], [b'\r', b'\n', ..]));
        let character = self.source.text[self.at..].chars().next();
        self.at += character.map_or(0, char::len_utf8);
        character.unwrap_or_default()
    }
}
