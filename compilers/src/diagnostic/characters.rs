//! Errors about characters that no lexer wants, worded once for every language.

use super::{Problem, Severity};
use crate::source::{Source, Span};

const SAVE_AS_UTF8: &str =
    "the file may be in Windows-1252 or a similar encoding: save it as UTF-8";

/// The error for the character at `offset`, which starts no token.
pub(crate) fn stray_character(source: &Source, offset: usize) -> Problem {
    let character = source.text[offset..].chars().next().unwrap_or('\0');
    let span = source.span(offset, offset + character.len_utf8());
    let is_control = character.is_control() && !character.is_whitespace();
    let undecodable = source.undecodable_in(span);
    if (is_control || undecodable.is_some()) && source.text.contains('\0') {
        return Problem::error(span, "this is not source text: the file holds binary data");
    }
    if let Some((_, value)) = undecodable {
        return Problem::error(span, format!("the byte {value:#04x} is not valid UTF-8"))
            .note(SAVE_AS_UTF8);
    }
    let code = u32::from(character);
    let message = match look_alike(character) {
        Some((name, advice)) => format!("unexpected {name} (U+{code:04X}); {advice}"),
        None if character.is_control() => format!("unexpected control character U+{code:04X}"),
        None if character.is_ascii() => format!("unexpected character `{character}`"),
        None => format!("unexpected character `{character}` (U+{code:04X})"),
    };
    Problem::error(span, message)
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
