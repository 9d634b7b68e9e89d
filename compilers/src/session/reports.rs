//! Collects the problems of one compilation, within bounds.

use crate::diagnostic::Problem;
use crate::source::SourceMap;
use crate::support::Set;
use crate::{Diagnostic, Severity};

/// How many errors, warnings and notes are kept. Notes are output that the program asked for.
const MAX_KEPT: [usize; 3] = [100, 100, 10_000];

/// A program that runs away may print without end, which would bury the error.
const NOTES_OF_A_RUNAWAY: usize = 10;

#[derive(Default)]
pub(super) struct Reports {
    kept: Vec<Problem>,
    seen: Set<Problem>,
    counts: [usize; 3],
}

impl Reports {
    pub fn add(&mut self, problem: Problem) {
        let severity = problem.severity();
        let (count, max) = (&mut self.counts[severity as usize], MAX_KEPT[severity as usize]);
        // A program that prints the same thing twice means to.
        if *count > max || severity != Severity::Note && !self.seen.add(problem.clone()) {
            return;
        }
        *count += 1;
        self.kept.push(if *count > max { only_the_first(max, severity) } else { problem });
    }

    /// Drops all but the first few notes.
    pub fn cut_notes(&mut self) {
        if self.counts[Severity::Note as usize] <= NOTES_OF_A_RUNAWAY {
            return;
        }
        let mut notes = 0;
        self.kept.retain(|problem| {
            notes += usize::from(problem.severity() == Severity::Note);
            problem.severity() != Severity::Note || notes <= NOTES_OF_A_RUNAWAY
        });
        self.kept.push(only_the_first(NOTES_OF_A_RUNAWAY, Severity::Note));
    }

    pub fn has_errors(&self) -> bool {
        self.counts[Severity::Error as usize] > 0
    }

    pub fn is_full(&self, severity: Severity) -> bool {
        self.counts[severity as usize] > MAX_KEPT[severity as usize]
    }

    pub fn locate(self, sources: &SourceMap) -> Vec<Diagnostic> {
        self.kept.into_iter().map(|problem| problem.locate(sources)).collect()
    }
}

fn only_the_first(count: usize, severity: Severity) -> Problem {
    Problem::new(Severity::Note, None, format!("only the first {count} {severity}s are shown"))
}
