//! Habits from other assemblers, and how Fork writes the same.
//!
//! Nothing here decides what a program means. It only adds to errors, or warns.

use crate::diagnostic::Problem;
use crate::source::Span;

const NO_INCLUDE: &str = "Fork has no include, so give the file as a `prelude` (`--prelude FILE`)";

const LONGEST_DIRECTIVE: usize = "include".len();

/// What to add to the error for the character that `rest` starts with. `before` is the line up to it.
pub(super) fn stray(before: &str, rest: &str) -> Option<String> {
    let after_symbol = rest.strip_prefix(['.', '%', '@', '!']).filter(|_| before.trim().is_empty());
    if let Some(advice) = statement(first_word(after_symbol.unwrap_or(before.trim_start()))) {
        let is_about_file = advice == NO_INCLUDE && rest.starts_with(['"', '<', '.', '/']);
        if after_symbol.is_some() || is_about_file {
            return Some(advice.to_owned());
        }
    }
    let advice = match rest.as_bytes() {
        [b'$', ..] => return hexadecimal(first_word(&rest[1..])),
        [b';' | b'/', ..] | [b'-', b'-', ..] => "a comment starts with `#`",
        [b'\'', ..] if before.ends_with(|last: char| last.is_ascii_alphanumeric()) => {
            "Fork has no character literals, so write the byte, as in `'41`"
        }
        [b'\'', ..] => "a literal is a quote directly followed by a word, as in `'ff`",
        [b'&', ..] => "`&` joins lines only when white space follows it",
        [b':', ..] => "a label is a word directly followed by a colon, as in `start:`",
        [b'+' | b'-' | b'*', ..] => "Fork has no signs and no arithmetic",
        [b'"', ..] => "Fork has no strings, so write the bytes, as in `dat 48 69`",
        [b'=', ..] => "`def NAME VALUE` names a value",
        [b'{' | b'}', ..] => "a body has no braces, and stops at the word `end`",
        _ => return None,
    };
    Some(advice.to_owned())
}

/// What Fork has in place of a statement that starts with `word` elsewhere.
pub(super) fn statement(word: &str) -> Option<&'static str> {
    if word.len() > LONGEST_DIRECTIVE {
        return None;
    }
    Some(match word.to_ascii_lowercase().as_str() {
        "include" | "import" | "use" => NO_INCLUDE,
        "org" => "`buffer X` fills up to the address X",
        "db" | "dw" | "byte" | "word" => "`dat` emits data",
        "equ" | "define" => "`def NAME VALUE` names a value",
        "macro" | "endm" => "a macro is `def NAME(PARAMETERS) ... end`",
        _ => return None,
    })
}

/// How to write `word`, if it is a hexadecimal number with a prefix or a suffix.
pub(super) fn marked_number(word: &str) -> Option<String> {
    let digits = word.strip_prefix("0x").or(word.strip_prefix("0X"));
    hexadecimal(digits.or(word.strip_suffix(['h', 'H']))?)
}

fn hexadecimal(digits: &str) -> Option<String> {
    let is_number = !digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    // `0FFh` has its 0 only to start with a digit, and in `dat` that would cost a byte.
    let is_padded = digits.len() % 2 == 1 && digits.len() > 1;
    let digits = digits.strip_prefix('0').filter(|_| is_padded).unwrap_or(digits);
    is_number.then(|| format!("every number is hexadecimal, so write `{digits}`"))
}

/// For a statement that lacks a field and is followed by `rest`, which may start with an operand like `#ff`.
pub(super) fn lost_operand(rest: &str) -> Option<&'static str> {
    let comment = rest.trim_start_matches([' ', '\t', ',']).strip_prefix('#')?;
    let is_operand = comment.starts_with(|first: char| first.is_ascii_hexdigit() || first == '$');
    is_operand.then_some("`#` starts a comment, and a literal is written `'ff`")
}

pub(super) fn nothing_included(comment: Span) -> Problem {
    Problem::warning(comment, format!("this is a comment: {NO_INCLUDE}"))
}

fn first_word(text: &str) -> &str {
    text.split(|it: char| !it.is_ascii_alphanumeric() && it != '_').next().unwrap_or("")
}
