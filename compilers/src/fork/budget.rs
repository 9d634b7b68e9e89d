//! Counts work and reports problems, so that no program takes long to accept or to refuse.

use crate::Limit;
use crate::diagnostic::Problem;
use crate::session::Session;
use crate::source::Span;
use crate::support::Set;

/// A token is one unit. The language promises 4 million tokens, and calls cost some more.
const DEFAULT_MAX_WORK: u64 = 10_000_000;

/// Even a problem that is not shown has to be looked up.
const REPORT_WORK: u64 = 16;

/// An error that is shown may compare its name with every other, for a suggestion.
const SUGGESTION_WORK: u64 = 8;

/// The session keeps fewer than this.
const MAX_WARNINGS: u32 = 128;

/// Compiling cannot go on. The cause has been reported.
pub(super) struct Fatal;

pub(super) struct Budget<'s, 'a> {
    pub session: &'s mut Session<'a>,
    pub work: u64,
    pub max_work: u64,
    /// Where there is a warning, and where an error.
    reported: Set<(Span, bool)>,
    warnings: u32,
    names: u64,
}

impl<'s, 'a> Budget<'s, 'a> {
    pub fn new(session: &'s mut Session<'a>, names: usize) -> Self {
        let max_work = session.options.limit_or(Limit::Expansion, DEFAULT_MAX_WORK);
        Self {
            session,
            work: 0,
            max_work,
            reported: Set::default(),
            warnings: 0,
            names: names as u64,
        }
    }

    /// Whether to report an error at `span`. A mistake in a macro is told once, not for each call.
    pub fn wants_error(&mut self, span: Span) -> bool {
        self.work += REPORT_WORK;
        let is_wanted = !self.session.is_full()
            && (self.work <= self.max_work || !self.session.has_errors())
            && self.reported.add((span, true));
        self.work += if is_wanted { SUGGESTION_WORK * self.names } else { 0 };
        is_wanted
    }

    /// As [`Self::wants_error`], for a warning.
    pub fn wants_warning(&mut self, span: Span) -> bool {
        self.work += REPORT_WORK;
        let is_wanted = self.warnings < MAX_WARNINGS && self.reported.add((span, false));
        self.warnings += u32::from(is_wanted);
        is_wanted
    }

    /// Reports that the work passed its limit at `name`, unless an earlier error may be the cause.
    pub fn give_up(&mut self, name: &str, locate: impl FnOnce(String) -> Problem) -> Fatal {
        if !self.session.has_errors() {
            let max = self.max_work;
            let message =
                format!("expansion is over its limit of {max} units of work, at `{name}`");
            self.session.report(locate(message).raised_by(Limit::Expansion));
        }
        Fatal
    }
}
