//! Errors about characters that no lexer wants, worded once for every language.

use super::{Problem, Severity};
use crate::source::{Source, Span};

const SAVE_AS_UTF8: &str =
    "the file may be in Windows-1252 or a similar encoding: save it as UTF-8";

/// What has happened to a whole file. It shows in many places, but is one mistake.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Damage {
    /// It is no text, so nothing else about it is worth telling.
    Binary,
    Encoding,
    /// It has spaces that separate no words, as text copied from a web page does.
    Spaces,
    /// It has been through a word processor, which left other characters of this name.
    LookAlike(&'static str),
}

/// The error for the character at `offset`, which starts no token.
pub(crate) fn stray_character(source: &Source, offset: usize) -> Problem {
    let character = source.text[offset..].chars().next().unwrap_or('\0');
    let span = source.span(offset, offset + character.len_utf8());
    if character == '\0' {
        return binary_file(span);
    }
    if let Some((_, value)) = source.undecodable_in(span) {
        return Problem::error(span, format!("the byte {value:#04x} is not valid UTF-8"))
            .note(SAVE_AS_UTF8)
            .sign_of(Damage::Encoding);
    }
    let code = u32::from(character);
    if let Some((name, advice)) = look_alike(character) {
        let damage =
            if character.is_whitespace() { Damage::Spaces } else { Damage::LookAlike(name) };
        return Problem::error(span, format!("unexpected {name} (U+{code:04X}); {advice}"))
            .sign_of(damage);
    }
    let message = match character {
        _ if character.is_control() => format!("unexpected control character U+{code:04X}"),
        _ if character.is_ascii() => format!("unexpected character `{character}`"),
        _ => format!("unexpected character `{character}` (U+{code:04X})"),
    };
    Problem::error(span, message)
}

/// The error for a file that is no text, which first shows at `span`.
pub(crate) fn binary_file(span: Span) -> Problem {
    Problem::error(span, "this is not source text: the file holds binary data")
        .sign_of(Damage::Binary)
}

/// The problem with the string literal at `span`, if the file's encoding spoilt a part of it.
pub(crate) fn undecodable_in_string(
    source: &Source,
    span: Span,
    severity: Severity,
) -> Option<Problem> {
    let (at, value) = source.undecodable_in(span)?;
    let message = format!("the byte {value:#04x} in this string is not valid UTF-8");
    Some(Problem::new(severity, Some(at), message).note(SAVE_AS_UTF8))
}

/// What word processors and web pages put in place of ASCII.
fn look_alike(character: char) -> Option<(&'static str, &'static str)> {
    Some(match character {
        '\u{201c}'..='\u{201f}' => ("curly quote", "write a straight `\"`"),
        '\u{2018}'..='\u{201b}' => ("curly quote", "write a straight `'`"),
        '\u{a0}' | '\u{202f}' => ("no-break space", "write a plain space"),
        '\u{2000}'..='\u{200a}' | '\u{3000}' => ("typographic space", "write a plain space"),
        '\u{2010}'..='\u{2015}' | '\u{2212}' => ("typographic dash", "write `-`"),
        '\u{feff}' => ("byte-order mark", "delete it"),
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' => ("invisible character", "delete it"),
        _ => return None,
    })
}
