//! Explains brackets that do not pair.
//!
//! A list that lacks its end takes the next closing bracket of its kind, and so does each list of
//! that kind around it. The lexer only notices at the end of the file, or at a bracket of another
//! kind. The indentation then tells which of those lists was meant.

use super::lexer::end_of_quotes;
use crate::diagnostic::{Problem, unclosed_brace};
use crate::source::{Source, Span};

pub(super) fn partner(bracket: u8) -> u8 {
    match bracket {
        b'(' => b')',
        b'[' => b']',
        b'{' => b'}',
        b')' => b'(',
        b']' => b'[',
        _ => b'{',
    }
}

/// The error for the end of the file, where the bracket at `innermost` is the last open one.
pub(super) fn never_closed(source: &Source, innermost: usize) -> Problem {
    blame_before(source, &all_brackets(&source.text), innermost, source.text.len())
}

/// The error for the closing bracket at `at`, which does not fit the one at `innermost`.
pub(super) fn mismatched(source: &Source, innermost: usize, at: usize) -> Problem {
    let bytes = source.text.as_bytes();
    let opener = bytes[innermost];
    let closer = bytes[at];
    let brackets = all_brackets(&source.text);
    let count = |bracket: u8| brackets.iter().filter(|at| bytes[**at] == bracket).count();
    let is_surplus = |bracket: u8| count(bracket) > count(partner(bracket));
    if is_surplus(opener) && !is_surplus(closer) {
        let message = format!("it must be closed before this `{}`", closer as char);
        return blame_before(source, &brackets, innermost, at)
            .related(span_at(source, at), message);
    }
    let message = format!("`{}` cannot close `{}`", closer as char, opener as char);
    Problem::error(span_at(source, at), message).related(span_at(source, innermost), "opened here")
}

/// The error for the list, at `innermost` or inside it, that should have ended before `end`.
fn blame_before(source: &Source, brackets: &[usize], innermost: usize, end: usize) -> Problem {
    let bytes = source.text.as_bytes();
    let opener = bytes[innermost];
    let suspects = brackets.iter().filter(|at| {
        (innermost..end).contains(*at) && (bytes[**at] == opener || bytes[**at] == partner(opener))
    });
    let suspects: Vec<Span> = suspects.map(|at| span_at(source, *at)).collect();
    let span = unclosed_brace(source, &suspects).unwrap_or(span_at(source, innermost));
    Problem::error(span, format!("this `{}` is never closed", opener as char))
}

fn span_at(source: &Source, at: usize) -> Span {
    source.span(at, at + 1)
}

/// The offset of each bracket outside comments and quotes, also past where the lexer stopped.
fn all_brackets(text: &str) -> Vec<usize> {
    let bytes = text.as_bytes();
    let mut brackets = Vec::new();
    let mut at = 0;
    while at < bytes.len() {
        match bytes[at] {
            b'(' | b'[' | b'{' | b')' | b']' | b'}' => brackets.push(at),
            b'"' | b'\'' => at = end_of_quotes(bytes, at),
            b';' => {
                while at < bytes.len() && bytes[at] != b'\n' {
                    at += 1;
                }
            }
            _ => {}
        }
        at += 1;
    }
    brackets
}
