//! Reporting from the machine, and the limits that stop it.

use super::Machine;
use super::trace::TraceId;
use crate::Limit;
use crate::diagnostic::Problem;
use crate::fusion::syntax::NodeId;

/// Failures that repeat an error, or follow from one, show nothing; but they cannot go on for ever.
const MAX_FAILURES: u32 = 2_000;

/// Why evaluation stopped. Whatever had to be reported has been.
#[derive(Clone, Copy)]
pub(super) enum Failure {
    /// One item has no value.
    Item,
    /// A limit was passed, and nothing more is tried.
    Fatal,
}

impl Machine<'_, '_> {
    /// The token that errors about `node` point at.
    pub(super) fn written(&self, node: NodeId) -> &str {
        self.session.sources.text(self.tree[node].span)
    }

    pub(super) fn report(&mut self, problem: Problem, trace: TraceId) {
        let (calls, omitted) = self.traces.shortened(trace);
        let named = calls.iter().map(|call| (self.written(*call), self.tree[*call].span));
        let problem = problem.calls(named).omitting_calls(omitted);
        self.session.report(problem);
    }

    /// Reports an error in the current call.
    pub(super) fn fail(&mut self, problem: Problem) -> Failure {
        let trace = self.trace();
        self.report(problem, trace);
        Failure::Item
    }

    /// Reports a passed limit, unless the run only got this far by going on after an error.
    pub(super) fn give_up(&mut self, problem: Problem) -> Failure {
        if !self.session.has_errors() {
            self.fail(problem);
        }
        Failure::Fatal
    }

    /// Whether to look for more errors after `failure`.
    pub(super) fn survive(&mut self, failure: Failure) -> Result<(), Failure> {
        self.failures += 1;
        match failure {
            Failure::Item if self.failures < MAX_FAILURES && !self.session.is_full() => Ok(()),
            _ => Err(Failure::Fatal),
        }
    }

    #[inline(always)]
    pub(super) fn charge(&mut self, work: u64, node: NodeId) -> Result<(), Failure> {
        self.work += work;
        if self.work <= self.max_work { Ok(()) } else { Err(self.too_much_work(node)) }
    }

    fn too_much_work(&mut self, node: NodeId) -> Failure {
        let (what, max) = (self.written(node), self.max_work);
        let message = format!("expansion is over its limit of {max} units of work, at `{what}`");
        self.give_up(Problem::error(self.tree[node].span, message).raised_by(Limit::Expansion))
    }

    pub(super) fn too_deep(&mut self, call: NodeId) -> Failure {
        let (name, max) = (self.written(call), self.max_depth);
        let message = format!("calls are nested more than {max} deep, at `{name}`");
        let mut problem = Problem::error(self.tree[call].span, message);
        if self.measures > 0 {
            problem = problem.note(
                "this is measured for an `if` that waits for a label, and measuring always enters \
                 an `if` without `else`; add `else { }` to end the recursion",
            );
        }
        self.give_up(problem.raised_by(Limit::Depth))
    }
}
