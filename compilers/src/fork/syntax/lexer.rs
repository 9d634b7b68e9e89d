//! Splits a source into tokens.

use crate::diagnostic::{Problem, stray_character};
use crate::fork::habits;
use crate::session::{Session, is_c_include};
use crate::source::{Source, Span};
use crate::support::{Name, Names};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::fork) enum Kind {
    Word,
    /// `'word`
    Literal,
    /// `word:`
    Label,
    Open,
    Close,
    Comma,
    LineBreak,
    /// Stands for a call that could not be expanded. The lexer makes none.
    Failed,
}

#[derive(Clone, Copy)]
pub(in crate::fork) struct Token {
    pub kind: Kind,
    /// The word of a word, a literal or a label.
    pub name: Name,
    pub span: Span,
}

/// The tokens of `source`, the last of which is a line break.
pub(super) fn tokens(source: &Source, names: &mut Names, session: &mut Session<'_>) -> Vec<Token> {
    let text = source.text.as_bytes();
    let mut tokens = Vec::new();
    let mut at = 0;
    while at < text.len() {
        let start = at;
        let mut name = Name(0);
        at += 1;
        let kind = match text[start] {
            b' ' | b'\t' | b'\r' => continue,
            b'#' => {
                at = session.end_of_comment(source, at);
                if is_c_include(&source.text[start..at]) {
                    session.report(habits::nothing_included(source.span(start, at)));
                }
                continue;
            }
            b'&' if at == text.len() || matches!(text[at], b' ' | b'\t' | b'\r' | b'\n' | b'#') => {
                at = blank_end(source, at, session);
                continue;
            }
            b'\n' => Kind::LineBreak,
            b'(' => Kind::Open,
            b')' => Kind::Close,
            b',' => Kind::Comma,
            b'\'' if at < text.len() && is_word_byte(text[at]) => {
                at = word_end(text, at);
                name = names.intern(&source.text[start + 1..at]);
                Kind::Literal
            }
            first if is_word_byte(first) => {
                at = word_end(text, at);
                name = names.intern(&source.text[start..at]);
                let is_label = at < text.len() && text[at] == b':';
                at += is_label as usize;
                if is_label { Kind::Label } else { Kind::Word }
            }
            _ => {
                session.report(stray(source, start));
                if session.is_full() || source.text.contains('\0') {
                    break;
                }
                // What follows on the line is likely more of the same mistake.
                at = line_end(text, at);
                continue;
            }
        };
        tokens.push(Token { kind, name, span: source.span(start, at) });
    }
    let span = source.span(text.len(), text.len());
    tokens.push(Token { kind: Kind::LineBreak, name: Name(0), span });
    tokens
}

#[inline(always)]
pub(super) fn is_word_byte(byte: u8) -> bool {
    matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'A'..=b'Z' | b'_')
}

fn word_end(text: &[u8], mut at: usize) -> usize {
    while at < text.len() && is_word_byte(text[at]) {
        at += 1;
    }
    at
}

fn line_end(text: &[u8], mut at: usize) -> usize {
    while at < text.len() && text[at] != b'\n' {
        at += 1;
    }
    at
}

/// Skips white space, line breaks and comments.
fn blank_end(source: &Source, mut at: usize, session: &mut Session<'_>) -> usize {
    loop {
        match source.text.as_bytes().get(at) {
            Some(b' ' | b'\t' | b'\r' | b'\n') => at += 1,
            Some(b'#') => at = session.end_of_comment(source, at),
            _ => return at,
        }
    }
}

fn stray(source: &Source, at: usize) -> Problem {
    let (_, line_start, _) = source.line_at(at);
    let advice = habits::stray(&source.text[line_start..at], &source.text[at..]);
    stray_character(source, at).hint(advice)
}
