//! Runs a program on the Masfix machine.

mod console;
mod trace;

use std::io::{self, ErrorKind};

use assemble_runtime::Stop;
use assemble_runtime::masfix::{Fault, MEMORY_WORDS, Machine};
use clap::Args;

use super::Job;
use crate::cli::Exit;
use console::{Keyboard, Screen};
use trace::Trace;

/// Output is flushed after this many steps, so that a long computation shows its progress.
const SLICE_STEPS: u64 = 1 << 24;

#[derive(Args)]
#[command(next_help_heading = "Running Masfix")]
pub(crate) struct MasfixArgs {}

pub(super) fn run(job: &Job<'_>) -> Result<(), Exit> {
    let mut machine =
        Machine::new(&job.bytes, vec![0; MEMORY_WORDS]).map_err(|it| job.refused(it))?;
    match drive(job, &mut machine) {
        Ok(Stop::Halted) => Ok(()),
        Ok(Stop::Fault(fault)) => Err(job.fault(fault.address().into(), fault)),
        Ok(_) => {
            let (steps, address) = (machine.steps(), machine.state().p);
            let message =
                format!("the budget of {steps} steps is spent, before instruction {address}");
            Err(job.fault(address.into(), message))
        }
        // Whoever closed the pipe has seen all that they wanted.
        Err((_, error)) if error.kind() == ErrorKind::BrokenPipe => Err(Exit::Rejected),
        Err((action, error)) => {
            Err(job.context.reporter.error(format!("cannot {action}: {error}")))
        }
    }
}

/// Runs until the program ends, faults or has spent its budget. An error says what could not be done.
fn drive(
    job: &Job<'_>,
    machine: &mut Machine<'_, Vec<u16>>,
) -> Result<Stop<Fault>, (&'static str, io::Error)> {
    let (mut keyboard, mut screen) = (Keyboard::default(), Screen::new());
    let mut trace = job.args.trace.then(|| Trace::new(job.program.as_ref(), machine.code().len()));
    let max_steps = job.args.max_steps.unwrap_or(u64::MAX);
    let slice = if job.args.trace { 1 } else { SLICE_STEPS };
    loop {
        let before = *machine.state();
        let stop = machine.run(slice.min(max_steps - before.steps), &mut keyboard, &mut screen);
        let goes_on = stop == Stop::BudgetSpent && machine.steps() < max_steps;
        if let Some(trace) = &mut trace {
            let tracing = |error| ("write the trace", error);
            if machine.steps() > before.steps {
                trace.show(before.p, machine).map_err(tracing)?;
            }
            // On a terminal the two streams are one, and must stay in order.
            if !goes_on || screen.has_unflushed() {
                trace.flush().map_err(tracing)?;
            }
        }
        screen.flush().map_err(|error| ("write the program's output", error))?;
        match stop {
            Stop::NeedsInput => {
                keyboard.wait().map_err(|error| ("read the program's input", error))?
            }
            _ if goes_on => {}
            _ => return Ok(stop),
        }
    }
}
