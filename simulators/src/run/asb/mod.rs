//! Runs a program on the ASB machine.

mod reports;
mod screen;

use std::io::{ErrorKind, Write};

use assemble_compilers::{Call, Diagnostic, Severity};
use assemble_runtime::Stop;
use assemble_runtime::asb::internal::Notes;
use assemble_runtime::asb::{AccessError, Fault, FaultKind, Machine};
use assemble_runtime::image::ImageError;
use clap::Args;

use super::{Engine, Job};
use crate::cli::Exit;
use crate::native;
use screen::Screen;

/// Output is flushed after this many steps, so that a long computation shows its progress.
const SLICE_STEPS: u64 = 1 << 22;

#[derive(Args)]
#[command(next_help_heading = "Running ASB")]
pub(crate) struct AsbArgs {
    /// At the end, show how often the user program ran each command
    #[arg(short, long)]
    statistics: bool,
    /// At the end, show the registers
    #[arg(short, long)]
    registers: bool,
    /// At the end, show the memory cells that are not 0
    #[arg(short, long)]
    memory: bool,
}

pub(super) fn run(job: &Job<'_>) -> Result<(), Exit> {
    let args = &job.args.asb;
    let machine = Machine::new(&job.bytes, job.args.max_memory).map_err(|it| job.refused(it))?;
    let mut notes = None;
    if job.args.trace || args.statistics {
        let read = Notes::read(&job.bytes).map_err(|it| job.refused(it))?;
        if read.invocations.len() as u64 != machine.invocations() {
            return Err(job.refused(ImageError::Malformed));
        }
        notes = Some(read);
    }
    let engine = match job.args.engine {
        Engine::Auto => Some(native::asb::Engine::auto()),
        Engine::Native => Some(native::asb::Engine::new().map_err(|error| job.refused(error))?),
        Engine::Interpreter => None,
    };
    // A trace and the statistics look at each invocation, which only the interpreter stops for.
    let engine = engine.filter(|_| notes.is_none());
    let counts = vec![0; notes.as_ref().map_or(0, |notes| notes.signatures.len())];
    let mut run = Run { job, machine, engine, screen: Screen::new(), notes, counts };
    let outcome = run.drive().and_then(|()| run.report());
    match (run.screen.finish(), outcome) {
        // Whoever closed the pipe has seen all that they wanted.
        (Err(error), _) if error.kind() == ErrorKind::BrokenPipe => Err(Exit::Rejected),
        (Err(error), _) => {
            Err(job.context.reporter.error(format!("cannot write the program's output: {error}")))
        }
        (_, Ok(())) => Ok(()),
        (_, Err(AccessError::Fault(fault))) => Err(show_fault(job, &fault)),
        (_, Err(_)) => {
            let (steps, address) = (job.args.max_steps.unwrap_or(u64::MAX), run.machine.pc());
            let message = format!("the budget of {steps} steps is spent, at invocation {address}");
            Err(job.fault(address, message))
        }
    }
}

struct Run<'a> {
    job: &'a Job<'a>,
    machine: Machine,
    engine: Option<native::asb::Engine>,
    screen: Screen,
    /// There when invocations are traced or counted.
    notes: Option<Notes<'a>>,
    /// By signature.
    counts: Vec<u64>,
}

impl Run<'_> {
    fn steps_left(&self) -> u64 {
        self.job.args.max_steps.unwrap_or(u64::MAX) - self.machine.steps()
    }

    /// Runs until the program ends, faults or has spent its budget.
    fn drive(&mut self) -> Result<(), AccessError> {
        let slice = if self.notes.is_some() { 1 } else { SLICE_STEPS };
        loop {
            let budget = slice.min(self.steps_left());
            if budget > 0 && !self.machine.is_inside_invocation() {
                self.note_invocation();
            }
            let stop = match &mut self.engine {
                Some(engine) => engine.run(&mut self.machine, budget, &mut self.screen),
                None => self.machine.run(budget, &mut self.screen),
            };
            match stop {
                Stop::Halted => return Ok(()),
                Stop::Fault(fault) => return Err(AccessError::Fault(fault)),
                _ if self.steps_left() == 0 || self.screen.has_failed() => {
                    return Err(AccessError::BudgetSpent);
                }
                _ if self.machine.steps().is_multiple_of(SLICE_STEPS) => drop(self.screen.flush()),
                _ => {}
            }
        }
    }

    fn note_invocation(&mut self) {
        let (Some(notes), number) = (&self.notes, self.machine.pc()) else { return };
        let found = usize::try_from(number).ok().and_then(|number| notes.invocations.get(number));
        let Some((signature, text)) = found else { return };
        self.counts[*signature as usize] += 1;
        if self.job.args.trace {
            let digits = (notes.invocations.len() - 1).max(1).ilog(16) as usize + 1;
            self.screen.line(format_args!("    {number:digits$x}: {text}"));
        }
    }

    fn report(&mut self) -> Result<(), AccessError> {
        let (args, budget) = (&self.job.args.asb, self.steps_left());
        if let Some(notes) = self.notes.as_ref().filter(|_| args.statistics) {
            reports::statistics(&mut self.screen, &notes.signatures, &self.counts);
        }
        if args.registers {
            reports::registers(&mut self.screen, &mut self.machine, budget)?;
        }
        if args.memory {
            reports::memory(&mut self.screen, &self.machine);
        }
        Ok(())
    }
}

/// Points at the statement that failed, with the invocations that led to it.
fn show_fault(job: &Job<'_>, fault: &Fault) -> Exit {
    let mut diagnostic = Diagnostic::new(Severity::Error, fault.to_string());
    let locate =
        |(address, omitted)| Some((job.program.as_ref()?.origin_of(address)?.location, omitted));
    let mut places = fault.places().filter_map(locate);
    diagnostic.location = places.next().map(|(location, _)| location);
    if job.program.is_none() {
        diagnostic.message += &format!(", at invocation {}", fault.address());
    }
    for (location, omitted) in places {
        let statement = &location.file_text()[location.range()];
        let ends_name = |next: char| !next.is_ascii_alphanumeric() && !matches!(next, '_' | '.');
        let length = statement.get(1..).and_then(|rest| rest.find(ends_name)).map(|at| at + 1);
        let name = statement[..length.unwrap_or(statement.len())].to_ascii_lowercase();
        diagnostic.calls.push(Call::new(name, location, omitted));
    }
    if fault.kind() == FaultKind::MemoryLimit {
        diagnostic.notes.push("if this is intended, raise `--max-memory`".to_owned());
    }
    job.context.reporter.show(&diagnostic);
    Exit::Fault
}
