//! A missing `}`, which first shows as a directive that cannot stand where it does.

use super::Parser;
use super::scanner::{SEPARATOR, Scanner, is_symbol};
use crate::diagnostic::{Problem, unclosed_brace};
use crate::source::Span;

impl Parser<'_, '_> {
    /// The `{` of the current statement of the top level that lacks its `}`, if it has been passed.
    pub(super) fn open_brace(&mut self) -> Option<Span> {
        let source = self.scanner.source;
        let find = || unclosed_brace(source, &braces(Scanner::new(source)));
        let brace = (*self.unclosed_brace.get_or_insert_with(find))?;
        let read = self.scanner.span_from(self.statement_start);
        (read.start <= brace.start && brace.end <= read.end).then_some(brace)
    }

    /// Puts a missing `}` in the place of the error of a directive, as all that follows is misread.
    pub(super) fn blame_open_brace(&mut self, problem: Problem) -> Problem {
        if self.reading.is_stopped {
            return problem;
        }
        let Some(brace) = self.open_brace() else { return problem };
        self.reading.is_stopped = true;
        let unclosed = Problem::error(brace, "this `{` is never closed");
        match problem.span().filter(|span| span.start > brace.start) {
            Some(span) => unclosed.related(span, "so this is still inside braces"),
            None => unclosed,
        }
    }
}

/// All but those in comments and strings, and those that a `\` makes command symbols.
fn braces(mut scanner: Scanner<'_>) -> Vec<Span> {
    let mut braces = Vec::new();
    loop {
        match scanner.skip_separators() {
            Ok(SEPARATOR) | Err(_) => return braces,
            Ok(b'"') => drop(scanner.string()),
            Ok(b'\\') if is_symbol(scanner.byte(1)) => scanner.at += 2,
            Ok(byte) => {
                scanner.at += 1;
                if matches!(byte, b'{' | b'}') {
                    braces.push(scanner.span_from(scanner.at - 1));
                }
            }
        }
    }
}
