//! Runs a program on the Masfix machine.

mod console;
mod trace;

use std::io::{self, ErrorKind};

use assemble_runtime::Stop;
use assemble_runtime::masfix::{Fault, MEMORY_WORDS, Machine};
use clap::Args;

use super::{Engine, Job};
use crate::cli::Exit;
use crate::native;
use console::{Keyboard, Screen};
use trace::Trace;

/// Output is flushed after this many steps, so that a long computation shows its progress.
const SLICE_STEPS: u64 = 1 << 25;

#[derive(Args)]
#[command(next_help_heading = "Running Masfix")]
pub(crate) struct MasfixArgs {}

pub(super) fn run(job: &Job<'_>) -> Result<(), Exit> {
    let mut machine =
        Machine::new(&job.bytes, vec![0; MEMORY_WORDS]).map_err(|it| job.refused(it))?;
    let engine = match job.args.engine {
        // A trace takes one step at a time, which is the interpreter's work.
        _ if job.args.trace => None,
        Engine::Auto => Some(native::masfix::Engine::auto()),
        Engine::Native => Some(native::masfix::Engine::new().map_err(|error| job.refused(error))?),
        Engine::Interpreter => None,
    };
    match drive(job, &mut machine, engine) {
        Ok(Stop::Halted) => Ok(()),
        Ok(Stop::Fault(fault)) => Err(job.fault(fault.address().into(), fault)),
        Ok(_) => {
            let (steps, address) = (machine.steps(), machine.state().p);
            let message =
                format!("the budget of {steps} steps is spent, before instruction {address}");
            Err(job.fault(address.into(), message))
        }
        // Whoever closed the pipe has seen all that they wanted.
        Err((_, error)) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        Err((action, error)) => {
            Err(job.context.reporter.error(format!("cannot {action}: {error}")))
        }
    }
}

/// Runs until the program ends, faults or has spent its budget. An error says what could not be done.
fn drive<'image>(
    job: &Job<'_>,
    machine: &mut Machine<'image, Vec<u16>>,
    mut engine: Option<native::masfix::Engine<'image>>,
) -> Result<Stop<Fault>, (&'static str, io::Error)> {
    let (mut keyboard, mut screen) = (Keyboard::default(), Screen::new());
    let mut trace = job.args.trace.then(|| Trace::new(job.program.as_ref(), machine.code().len()));
    let max_steps = job.args.max_steps.unwrap_or(u64::MAX);
    let slice = if job.args.trace { 1 } else { SLICE_STEPS };
    loop {
        let before = *machine.state();
        let budget = slice.min(max_steps - before.steps);
        let stop = match &mut engine {
            Some(engine) => engine.run(machine, budget, &mut keyboard, &mut screen),
            None => machine.run(budget, &mut keyboard, &mut screen),
        };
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
