//! Collects the problems of one compilation, within bounds.

use crate::diagnostic::Problem;
use crate::source::SourceMap;
use crate::support::Set;
use crate::{Diagnostic, Severity};

/// How many errors, warnings and notes are kept. Notes are output that the program asked for.
const MAX_KEPT: [usize; 3] = [100, 100, 10_000];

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
        self.kept.push(if *count > max {
            Problem::new(
                Severity::Note,
                None,
                format!("only the first {max} {severity}s are shown"),
            )
        } else {
            problem
        });
    }

    pub fn has_errors(&self) -> bool {
        self.counts[Severity::Error as usize] > 0
    }

    pub fn is_full(&self) -> bool {
        self.counts[Severity::Error as usize] > MAX_KEPT[Severity::Error as usize]
    }

    pub fn locate(self, sources: &SourceMap) -> Vec<Diagnostic> {
        self.kept.into_iter().map(|problem| problem.locate(sources)).collect()
    }
}
