//! Comments that run to the end of their line.

use super::Session;
use crate::diagnostic::Problem;
use crate::source::Source;

/// Whether a comment, with its `#`, is an include of C.
pub(crate) fn is_c_include(comment: &str) -> bool {
    comment.strip_prefix("#include").is_some_and(|rest| rest.trim_start().starts_with(['"', '<']))
}

impl Session<'_> {
    /// Where the comment at `start` ends, in a language whose lines only a line feed ends.
    pub fn end_of_comment(&mut self, source: &Source, start: usize) -> usize {
        let bytes = source.text.as_bytes();
        let (mut at, mut carriage_return, mut has_warned) = (start, None, false);
        while at < bytes.len() && bytes[at] != b'\n' {
            match (bytes[at], carriage_return) {
                (b'\r', None) => carriage_return = Some(at),
                (b'!'.., Some(lone)) if !has_warned => {
                    let message =
                        "a carriage return alone does not end a line, so this comment goes on";
                    let problem = Problem::warning(source.span(lone, lone + 1), message);
                    self.report(problem.note("save the file with LF or CRLF line ends"));
                    has_warned = true;
                }
                _ => {}
            }
            at += 1;
        }
        at
    }
}
