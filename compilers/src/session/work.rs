//! The work of expanding a program, which [`Limit::Expansion`] bounds.

use crate::diagnostic::Problem;
use crate::source::Span;
use crate::{Limit, Options};

/// Each language has its own unit, and a default that takes a few seconds unoptimised.
pub(crate) struct Work {
    /// Hot loops add to it directly, and ask [`Self::is_over`] less often.
    pub spent: u64,
    max: u64,
    is_default: bool,
}

/// Work also bounds the compilers' tables, and those are indexed by 32 bits.
const MOST: u64 = u32::MAX as u64;

impl Work {
    pub fn new(options: &Options, default: u64) -> Self {
        let chosen = options.chosen_limit(Limit::Expansion);
        Self { spent: 0, max: chosen.unwrap_or(default).min(MOST), is_default: chosen.is_none() }
    }

    /// Raises the default for the length of a source, so that only what multiplies is refused.
    pub fn allow(&mut self, more: u64) {
        if self.is_default {
            self.max = (self.max + more).min(MOST);
        }
    }

    #[inline(always)]
    pub fn is_over(&self) -> bool {
        self.spent > self.max
    }

    /// The error for passing the limit at `span`, where the macro or file `name` is used.
    pub fn exceeded(&self, span: Span, name: Option<&str>) -> Problem {
        let at = name.map(|name| format!(", at `{name}`")).unwrap_or_default();
        let message = format!("expansion is over its limit of {} units of work{at}", self.max);
        Problem::error(span, message).raised_by(Limit::Expansion)
    }
}
