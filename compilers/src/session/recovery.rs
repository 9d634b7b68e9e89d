//! Going on after an error, to find more.

use super::Session;
use crate::diagnostic::Problem;

/// Failures that repeat an error, or follow from one, show nothing; but they cannot go on for ever.
const MAX_FAILURES: u32 = 2_000;

/// Why something could not be done. Whatever had to be reported has been.
#[derive(Clone, Copy)]
pub(crate) enum Failure {
    /// One item or statement is lost.
    Item,
    /// What follows could only give false errors, or a limit was passed.
    Fatal,
}

pub(crate) type Outcome<T = ()> = Result<T, Failure>;

impl Session<'_> {
    /// Whether to look for more errors after `failure`.
    pub fn survive(&mut self, failure: Failure) -> Outcome {
        self.failures += 1;
        match failure {
            Failure::Item if self.failures < MAX_FAILURES && !self.is_full() => Ok(()),
            _ => Err(Failure::Fatal),
        }
    }

    /// Reports a passed limit, unless the compiler only got this far by going on after an error.
    pub fn give_up(&mut self, problem: Problem) -> Failure {
        self.reports.cut_notes();
        if !self.has_errors() {
            self.report(problem);
        }
        Failure::Fatal
    }
}
