//! Counts work and reports problems, so that no program takes long to accept or to refuse.

use crate::session::{Session, Work};
use crate::source::Span;
use crate::support::Set;

/// A token is one unit. The language promises 4 million tokens, and calls cost some more.
const DEFAULT_MAX_WORK: u64 = 10_000_000;

/// Even a problem that is not shown has to be looked up.
const REPORT_WORK: u64 = 16;

/// The session keeps fewer than this.
const MAX_WARNINGS: u32 = 128;

pub(super) struct Budget<'s, 'a> {
    pub session: &'s mut Session<'a>,
    pub work: Work,
    /// Where there is a warning, and where an error.
    reported: Set<(Span, bool)>,
    warnings: u32,
}

impl<'s, 'a> Budget<'s, 'a> {
    pub fn new(session: &'s mut Session<'a>) -> Self {
        let work = Work::new(session.options, DEFAULT_MAX_WORK);
        Self { session, work, reported: Set::default(), warnings: 0 }
    }

    /// Whether to report an error at `span`. A mistake in a macro is told once, not for each call.
    pub fn wants_error(&mut self, span: Span) -> bool {
        self.work.spent += REPORT_WORK;
        !self.session.is_full()
            && (!self.work.is_over() || !self.session.has_errors())
            && self.reported.add((span, true))
    }

    /// As [`Self::wants_error`], for a warning.
    pub fn wants_warning(&mut self, span: Span) -> bool {
        self.work.spent += REPORT_WORK;
        let is_wanted = self.warnings < MAX_WARNINGS && self.reported.add((span, false));
        self.warnings += u32::from(is_wanted);
        is_wanted
    }
}
