//! What other assemblers write, and how Fusion writes it.

use crate::diagnostic::Problem;
use crate::source::Span;

const COMMENTS: &str = "a comment starts with `;`, or stands between `/*` and `*/`";

/// Where the foreign form at `start` ends, if one starts there. It is one token, and so one error.
pub(super) fn end_of_foreign_form(text: &str, start: usize) -> Option<usize> {
    let rest = &text[start..];
    let length = match rest.as_bytes() {
        // This is a division, and then a comment.
        [b'/', b'/', b'*', ..] => return None,
        [b'/', b'/', ..] | [b'#', b' ' | b'\t' | b'#', ..] => {
            rest.find(['\r', '\n']).unwrap_or(rest.len())
        }
        [b'#', b'$' | b'%', ..] => 2 + word_length(&rest[2..]),
        [b'#' | b'$' | b'.', ..] => 1 + word_length(&rest[1..]),
        [b'\'', b' '..=b'~', b'\'', ..] => 3,
        _ => return None,
    };
    Some(start + length)
}

/// The error for a token that [`end_of_foreign_form`] has found, or for a lone `=`.
pub(super) fn foreign_form(written: &str, span: Span) -> Option<Problem> {
    let advice = match written.as_bytes() {
        [b'/', b'/', ..] => return Some(foreign_comment("//", span)),
        [b'#'] | [b'#', b' ' | b'\t' | b'#', ..] => return Some(foreign_comment("#", span)),
        b"#include" | b".include" => "Fusion writes `include \"path\"`".to_owned(),
        b"#define" | b".equ" | b"=" => {
            "a constant is `macro NAME { VALUE }`, and `==` compares".to_owned()
        }
        [b'#', ..] => {
            let value = prefixed_number(&written[1..]).unwrap_or(written[1..].to_owned());
            format!("Fusion writes `{value}`, with no `#`")
        }
        [b'$', ..] => match prefixed_number(written) {
            Some(number) => format!("Fusion writes `{number}`"),
            None => "a hexadecimal number starts with `0x`, and a label gives the current address"
                .to_owned(),
        },
        [b'.', _, ..] => {
            "Fusion has no directives: data is a number or a string, and the rest are macros"
                .to_owned()
        }
        [b'\'', code, b'\''] => format!("there are no character literals: write `{code}`"),
        [b'\'', ..] => "there are no character literals: write the code".to_owned(),
        _ => return None,
    };
    Some(Problem::error(span, format!("unexpected `{written}`; {advice}")))
}

fn foreign_comment(mark: &str, whole: Span) -> Problem {
    let span = Span { start: whole.start, end: whole.start + mark.len() as u32 };
    Problem::error(span, format!("unexpected `{mark}`; {COMMENTS}"))
}

/// `$FF` or `%101`, as Fusion writes it.
pub(super) fn prefixed_number(written: &str) -> Option<String> {
    match written.split_at_checked(1)? {
        ("$", digits) => respelt(digits, 16),
        ("%", digits) => respelt(digits, 2),
        _ => None,
    }
}

/// The word that starts `text`, if it is a number such as `0FFh` or `101b`, and Fusion's form.
pub(super) fn suffixed_number(text: &str) -> Option<(&str, String)> {
    let word = &text[..word_length(text)];
    let number = match word.split_at_checked(word.len().checked_sub(1)?)? {
        (digits, "h" | "H") => {
            let needs_zero = digits.as_bytes().get(1).is_some_and(u8::is_ascii_alphabetic);
            respelt(digits.strip_prefix('0').filter(|_| needs_zero).unwrap_or(digits), 16)
        }
        (digits, "b" | "B") => respelt(digits, 2),
        _ => None,
    };
    Some((word, number?))
}

fn respelt(digits: &str, radix: u32) -> Option<String> {
    let prefix = if radix == 16 { "0x" } else { "0b" };
    let is_number = !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(radix));
    is_number.then(|| format!("{prefix}{digits}"))
}

pub(super) fn word_length(text: &str) -> usize {
    text.bytes()
        .position(|byte| !byte.is_ascii_alphanumeric() && byte != b'_')
        .unwrap_or(text.len())
}
