//! A program that is ready to run, and how its faults are reported.

use std::fmt::Display;
use std::path::Path;

use assemble_compilers::{Diagnostic, Program, Severity};

use super::streams::Failure;
use super::{Engine, MachineArgs};
use crate::cli::{Context, Exit};
use crate::native::Unavailable;

/// The machine that a program runs on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    Masfix,
    Nfc,
    Asb,
    Fuse,
}

pub(crate) struct Job<'a> {
    pub target: Target,
    /// The image, or the raw ROM.
    pub bytes: Vec<u8>,
    /// The labels and the line table, when there is source.
    pub program: Option<Program>,
    pub path: &'a Path,
    pub args: &'a MachineArgs,
    pub context: &'a Context<'a>,
}

impl Job<'_> {
    /// The native engine that the flags ask for, or `None` for the interpreter.
    pub(super) fn engine<E>(
        &self,
        auto: impl FnOnce() -> E,
        native: impl FnOnce() -> Result<E, Unavailable>,
    ) -> Result<Option<E>, Exit> {
        // These look at each step, which only the interpreter stops for.
        let is_counted = self.target == Target::Asb && self.args.asb.statistics;
        let watcher = self.args.trace.then_some("trace").or(is_counted.then_some("statistics"));
        match (self.args.engine, watcher) {
            (Engine::Auto, None) => Ok(Some(auto())),
            (Engine::Native, None) => native().map(Some).map_err(|error| self.refused(error)),
            (Engine::Native, Some(flag)) => {
                self.context.warn_of_unused_among(&["engine"], &format!("a run with `--{flag}`"));
                Ok(None)
            }
            _ => Ok(None),
        }
    }

    /// What is left of `--max-steps` when `taken` have been taken.
    pub fn steps_left(&self, taken: u64) -> u64 {
        self.args.max_steps.unwrap_or(u64::MAX).saturating_sub(taken)
    }

    /// Reports that the budget ended at `address`, which `place` puts in the machine's words.
    pub(super) fn out_of_steps(&self, address: u64, place: impl Display) -> Exit {
        self.fault(address, self.spent_budget(place))
    }

    /// The message for a budget that ended at `place`.
    pub(super) fn spent_budget(&self, place: impl Display) -> String {
        format!("the budget of {} steps is spent, {place}", self.steps_left(0))
    }

    /// The end of a run that a stream has stopped.
    pub(super) fn cut_short(&self, failure: &Failure) -> Result<(), Exit> {
        if failure.is_closed_pipe() {
            return Ok(());
        }
        Err(self.context.reporter.error(failure.to_string()))
    }

    /// Reports that the machine refused [`Self::bytes`].
    pub fn refused(&self, reason: impl Display) -> Exit {
        refuse(self.path, self.context, reason)
    }

    /// Reports a run-time error, at the source of `address` when there is source.
    pub fn fault(&self, address: u64, message: impl Display) -> Exit {
        let mut diagnostic = Diagnostic::new(Severity::Error, message.to_string());
        if let Some(origin) = self.program.as_ref().and_then(|program| program.origin_of(address)) {
            diagnostic.location = Some(origin.location);
            diagnostic.calls = origin.calls;
        }
        self.report(diagnostic);
        Exit::Fault
    }

    /// Shows what happened while the program ran, at the user's own line.
    pub(super) fn report(&self, mut diagnostic: Diagnostic) {
        diagnostic.move_out_of_library();
        self.context.reporter.show(&diagnostic);
    }
}

pub(super) fn refuse(path: &Path, context: &Context<'_>, reason: impl Display) -> Exit {
    context.reporter.error(format!("cannot run `{}`: {reason}", path.display()))
}
