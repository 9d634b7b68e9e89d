//! A chain of macro calls, shortened to the parts that help.

use super::Call;
use crate::source::{SourceMap, Span};

/// The inner calls show what failed, and the outer ones show the user's own line.
pub(super) const INNER_CALLS: usize = 6;
pub(super) const OUTER_CALLS: usize = 4;

/// Each diagnostic inside a macro has a copy of its name.
const MAX_NAME_BYTES: usize = 200;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Chain {
    /// Innermost first: each name, and where it was called.
    pub(super) calls: Vec<(String, Span)>,
    pub(super) omitted: usize,
    /// How many of the first calls are a built-in library's. They do not count as inner calls, so
    /// that the user's innermost call is never left out.
    pub(super) in_library: usize,
}

impl Chain {
    /// Adds a call outside all the others.
    pub fn push(&mut self, name: &str, span: Span) {
        if self.calls.len() == INNER_CALLS + OUTER_CALLS {
            self.calls.remove(INNER_CALLS);
            self.omitted += 1;
        }
        self.calls.push((shown_name(name), span));
    }

    pub fn locate(self, sources: &SourceMap) -> Vec<Call> {
        let shown_inner = self.in_library + INNER_CALLS;
        let call = |(index, (name, span)): (usize, (String, Span))| Call {
            name,
            location: sources.locate(span),
            omitted_after: if index + 1 == shown_inner { self.omitted } else { 0 },
        };
        self.calls.into_iter().enumerate().map(call).collect()
    }
}

pub(super) fn shown_name(name: &str) -> String {
    if name.len() <= MAX_NAME_BYTES {
        return name.to_owned();
    }
    format!("{}...", &name[..name.floor_char_boundary(MAX_NAME_BYTES)])
}
