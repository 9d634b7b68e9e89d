//! Reporting from the machine, and the limits that stop it.

use super::Machine;
use crate::Limit;
use crate::diagnostic::{CallId, Problem};
use crate::fusion::syntax::NodeId;
use crate::session::Failure;

impl Machine<'_, '_> {
    /// The token that errors about `node` point at.
    pub(super) fn written(&self, node: NodeId) -> &str {
        self.session.sources.text(self.tree[node].span)
    }

    pub(super) fn report(&mut self, problem: Problem, trace: CallId) {
        self.session.report(problem.inside(self.calls.chain(trace, &self.session.sources)));
    }

    /// Reports an error in the current call.
    pub(super) fn fail(&mut self, problem: Problem) -> Failure {
        let trace = self.trace();
        self.report(problem, trace);
        Failure::Item
    }

    /// Reports a passed limit in the current call.
    pub(super) fn give_up(&mut self, problem: Problem) -> Failure {
        let trace = self.trace();
        self.session.give_up(problem.inside(self.calls.chain(trace, &self.session.sources)))
    }

    #[inline(always)]
    pub(super) fn charge(&mut self, work: u64, node: NodeId) -> Result<(), Failure> {
        self.work.spent += work;
        if self.work.is_over() { Err(self.too_much_work(node)) } else { Ok(()) }
    }

    fn too_much_work(&mut self, node: NodeId) -> Failure {
        self.give_up(self.work.exceeded(self.tree[node].span, Some(self.written(node))))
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
