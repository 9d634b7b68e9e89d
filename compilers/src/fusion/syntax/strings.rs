//! The text that a string literal stands for.

use crate::Severity;
use crate::diagnostic::{Problem, undecodable_in_string};
use crate::session::Session;
use crate::source::{Source, Span};

/// Decodes the literal at `span`, and warns of what may not be meant.
pub(super) fn decode(session: &mut Session<'_>, source: &Source, span: Span) -> String {
    let start = (span.start - source.base) as usize + 1;
    let content = &source.text[start..(span.end - source.base) as usize - 1];
    if let Some(problem) = undecodable_in_string(source, span, Severity::Warning) {
        session.report(problem);
    }
    if content.contains("\r\n") {
        let message = "a line break in this string is CR LF, which gives two cells";
        let note = "the bytes depend on how the file is saved; write `\\n` or `\\r\\n` instead";
        session.report(Problem::warning(source.span(start - 1, start), message).note(note));
    }
    let mut text = String::with_capacity(content.len());
    let mut rest = content;
    while let Some((plain, after)) = rest.split_once('\\') {
        text.push_str(plain);
        let Some(character) = after.bytes().next().and_then(escape) else {
            text.push('\\');
            rest = after;
            continue;
        };
        text.push(character);
        rest = &after[1..];
        if character == '\\' && rest.starts_with(['0', 'a', 'b', 'f', 'n', 'r', 't', 'v']) {
            let (letter, at) = (&rest[..1], start + content.len() - rest.len());
            let message = format!("`\\\\{letter}` is a backslash and `{letter}`");
            let note =
                format!("the original compiler decodes it twice, and reads it as `\\{letter}`");
            session.report(Problem::warning(source.span(at - 2, at + 1), message).note(note));
        }
    }
    text + rest
}

fn escape(letter: u8) -> Option<char> {
    Some(match letter {
        b'\\' => '\\',
        b'"' => '"',
        b'0' => '\0',
        b'a' => '\x07',
        b'b' => '\x08',
        b't' => '\t',
        b'n' => '\n',
        b'v' => '\x0b',
        b'f' => '\x0c',
        b'r' => '\r',
        _ => return None,
    })
}
