//! A chain of macro calls, shortened to the parts that help.

use std::borrow::Cow;

use super::Call;
use crate::source::{SourceMap, Span};

/// The inner calls show what failed, and the outer ones show the user's own line.
pub(crate) const INNER_CALLS: usize = 6;
pub(crate) const OUTER_CALLS: usize = 4;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Chain {
    calls: Vec<(String, Span)>,
    pub(super) omitted: usize,
}

impl Chain {
    /// `next` gives the calls, innermost first: each a name and the place where it was called.
    pub fn new<'a>(next: &mut dyn FnMut() -> Option<(Cow<'a, str>, Span)>) -> Self {
        let (mut kept, mut omitted) = (Vec::new(), 0);
        while let Some(call) = next() {
            if kept.len() == INNER_CALLS + OUTER_CALLS {
                kept.remove(INNER_CALLS);
                omitted += 1;
            }
            kept.push(call);
        }
        let mut calls = Vec::new();
        for (name, span) in &kept {
            calls.push((name.to_string(), *span));
        }
        Self { calls, omitted }
    }

    pub fn locate(self, sources: &SourceMap) -> Vec<Call> {
        let call = |(index, (name, span)): (usize, (String, Span))| Call {
            name,
            location: sources.locate(span),
            omitted_after: if index + 1 == INNER_CALLS { self.omitted } else { 0 },
        };
        self.calls.into_iter().enumerate().map(call).collect()
    }
}
