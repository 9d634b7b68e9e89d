//! A chain of macro calls, shortened to the parts that help.

use std::collections::VecDeque;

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
    /// `calls` come innermost first, each a name and the place where it was called.
    pub fn new<N: AsRef<str>>(calls: impl IntoIterator<Item = (N, Span)>) -> Self {
        let mut calls = calls.into_iter().fuse();
        let inner: Vec<(N, Span)> = calls.by_ref().take(INNER_CALLS).collect();
        let mut outer: VecDeque<(N, Span)> = VecDeque::new();
        let mut omitted = 0;
        for call in calls {
            if outer.len() == OUTER_CALLS {
                outer.pop_front();
                omitted += 1;
            }
            outer.push_back(call);
        }
        let kept = inner.into_iter().chain(outer);
        Self { calls: kept.map(|(name, span)| (name.as_ref().to_owned(), span)).collect(), omitted }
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
