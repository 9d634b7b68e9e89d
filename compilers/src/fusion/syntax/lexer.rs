//! Splits a file into tokens.

use super::Binary;
use super::habits::{end_of_foreign_form, suffixed_number};
use super::token::{Token, TokenKind};
use crate::diagnostic::Problem;
use crate::session::Session;
use crate::source::Source;
use crate::support::Names;

/// The tokens of `source`, ending with [`TokenKind::End`].
pub(super) fn lex(session: &mut Session<'_>, source: &Source, names: &mut Names) -> Vec<Token> {
    let text = source.text.as_str();
    let bytes = text.as_bytes();
    let mut tokens = Vec::new();
    let mut at = 0;
    while at < bytes.len() {
        let start = at;
        at += 1;
        let kind = match bytes[start] {
            b' ' | b'\t' | b'\x0c' | b'\r' | b'\n' => continue,
            b';' => {
                while at < bytes.len() && !matches!(bytes[at], b'\r' | b'\n') {
                    at += 1;
                }
                continue;
            }
            b'/' if byte_at(bytes, at) == b'*' => {
                if let Some(length) = text[at + 1..].find("*/") {
                    at += length + 3;
                    continue;
                }
                tokens.push(Token {
                    kind: TokenKind::UnclosedComment,
                    span: source.span(start, at + 1),
                });
                break;
            }
            b'"' => {
                while at < bytes.len() && bytes[at] != b'"' {
                    at += if bytes[at] == b'\\' { 2 } else { 1 };
                }
                if at >= bytes.len() {
                    tokens.push(Token {
                        kind: TokenKind::UnclosedText,
                        span: source.span(start, start + 1),
                    });
                    break;
                }
                at += 1;
                TokenKind::Text
            }
            b'A'..=b'Z' | b'a'..=b'z' | b'_' => {
                while at < bytes.len()
                    && matches!(bytes[at], b'a'..=b'z' | b'0'..=b'9' | b'A'..=b'Z' | b'_')
                {
                    at += 1;
                }
                TokenKind::of_word(names.intern(&text[start..at]))
            }
            b'0'..=b'9' => {
                let kind;
                (kind, at) = number(session, source, start);
                kind
            }
            b'/' | b'#' | b'$' | b'.' | b'\''
                if let Some(end) = end_of_foreign_form(text, start) =>
            {
                at = end;
                TokenKind::Stray
            }
            first => {
                let (kind, length) = punctuation(first, byte_at(bytes, at));
                at = if first < 0x80 { start + length } else { text.ceil_char_boundary(at) };
                kind
            }
        };
        tokens.push(Token { kind, span: source.span(start, at) });
    }
    let end = text.trim_end().len();
    tokens.push(Token { kind: TokenKind::End, span: source.span(end, end) });
    tokens
}

fn byte_at(bytes: &[u8], at: usize) -> u8 {
    if at < bytes.len() { bytes[at] } else { 0 }
}

fn punctuation(first: u8, second: u8) -> (TokenKind, usize) {
    let operator = |operator: Binary, length: usize| (TokenKind::Operator(operator), length);
    match (first, second) {
        (b',', _) => (TokenKind::Comma, 1),
        (b':', _) => (TokenKind::Colon, 1),
        (b'{', _) => (TokenKind::OpenBrace, 1),
        (b'}', _) => (TokenKind::CloseBrace, 1),
        (b'(', _) => (TokenKind::OpenParen, 1),
        (b')', _) => (TokenKind::CloseParen, 1),
        (b'[', _) => (TokenKind::OpenBracket, 1),
        (b']', _) => (TokenKind::CloseBracket, 1),
        (b'<', b'<') => operator(Binary::ShiftLeft, 2),
        (b'>', b'>') => operator(Binary::ShiftRight, 2),
        (b'<', b'=') => operator(Binary::LessOrEqual, 2),
        (b'>', b'=') => operator(Binary::GreaterOrEqual, 2),
        (b'=', b'=') => operator(Binary::Equal, 2),
        (b'!', b'=') => operator(Binary::NotEqual, 2),
        (b'&', b'&') => operator(Binary::And, 2),
        (b'|', b'|') => operator(Binary::Or, 2),
        (b'<', _) => operator(Binary::Less, 1),
        (b'>', _) => operator(Binary::Greater, 1),
        (b'+', _) => operator(Binary::Add, 1),
        (b'-', _) => operator(Binary::Subtract, 1),
        (b'*', _) => operator(Binary::Multiply, 1),
        (b'/', _) => operator(Binary::Divide, 1),
        (b'%', _) => operator(Binary::Remainder, 1),
        (b'&', _) => operator(Binary::BitAnd, 1),
        (b'^', _) => operator(Binary::BitXor, 1),
        (b'|', _) => operator(Binary::BitOr, 1),
        (b'!', _) => (TokenKind::Bang, 1),
        (b'~', _) => (TokenKind::Tilde, 1),
        _ => (TokenKind::Stray, 1),
    }
}

/// The value of a digit, or 16 for any other byte.
fn digit_at(bytes: &[u8], at: usize) -> u64 {
    (match byte_at(bytes, at) {
        byte @ b'0'..=b'9' => byte - b'0',
        byte @ b'a'..=b'f' => byte - b'a' + 10,
        byte @ b'A'..=b'F' => byte - b'A' + 10,
        _ => 16,
    }) as u64
}

/// The number at `start`, and where it ends.
fn number(session: &mut Session<'_>, source: &Source, start: usize) -> (TokenKind, usize) {
    let bytes = source.text.as_bytes();
    let (radix, max_digits, mut at) = match (bytes[start], byte_at(bytes, start + 1)) {
        (b'0', b'x' | b'X') if digit_at(bytes, start + 2) < 16 => (16, 8, start + 2),
        (b'0', b'b' | b'B') if digit_at(bytes, start + 2) < 2 => (2, 32, start + 2),
        (b'0', _) => (8, 12, start),
        _ => (10, 10, start),
    };
    let (mut value, mut digits) = (0u64, 0usize);
    loop {
        let next = if matches!(byte_at(bytes, at), b'_' | b'\'') { at + 1 } else { at };
        let digit = digit_at(bytes, next);
        if digit >= radix {
            break;
        }
        digits += 1;
        if digits <= max_digits {
            value = value * radix + digit;
        }
        at = next + 1;
    }
    if digits > max_digits || matches!(radix, 8 | 10) && value > i32::MAX as u64 {
        return (TokenKind::Oversized(radix as u32), at);
    }
    let is_doubtful = digit_at(bytes, at) < 10 || radix == 8 && value > 7;
    if !is_doubtful || suffixed_number(&source.text[start..]).is_some() {
        // The parser has more to say about a suffix.
    } else if digit_at(bytes, at) < 10 {
        let (written, next) = (&source.text[start..at], bytes[at] as char);
        let message = format!("the number `{written}` ends before `{next}`, which starts another");
        let note = format!("`{next}` is no digit in base {radix}");
        session.report(Problem::warning(source.span(start, at + 1), message).note(note));
    } else {
        let message = format!("`{}` is octal, so it is {value}", &source.text[start..at]);
        let note = "a leading zero makes a number octal; leave it out for decimal";
        session.report(Problem::warning(source.span(start, at), message).note(note));
    }
    (TokenKind::Number(value as i32), at)
}
