//! Runs a program on the ASB machine.

mod reports;

use assemble_compilers::{Call, Diagnostic, Severity};
use assemble_runtime::Stop;
use assemble_runtime::asb::internal::Notes;
use assemble_runtime::asb::{AccessError, Fault, FaultKind, Machine};
use assemble_runtime::image::ImageError;
use clap::Args;

use super::streams::{Failure, Stdout};
use super::{Job, SLICE_STEPS};
use crate::cli::Exit;
use crate::native::asb::Engine;

#[derive(Args)]
#[command(next_help_heading = "Running ASB")]
pub(crate) struct AsbArgs {
    /// At the end, show how often the user program ran each command
    #[arg(short, long)]
    pub statistics: bool,
    /// At the end, show the registers
    #[arg(short, long)]
    registers: bool,
    /// At the end, show the memory cells that are not 0
    #[arg(short, long)]
    memory: bool,
}

/// The notes of `image`, from which `machine` was loaded.
pub(crate) fn notes<'i>(image: &'i [u8], machine: &Machine) -> Result<Notes<'i>, ImageError> {
    let notes = Notes::read(image)?;
    let is_whole = notes.invocations.len() as u64 == machine.invocations();
    is_whole.then_some(notes).ok_or(ImageError::Malformed)
}

pub(super) fn run(job: &Job<'_>) -> Result<(), Exit> {
    let machine =
        Machine::new(&job.bytes, job.args.max_memory()).map_err(|error| job.refused(error))?;
    let notes = (job.args.trace || job.args.asb.statistics).then(|| notes(&job.bytes, &machine));
    let notes = notes.transpose().map_err(|error| job.refused(error))?;
    let engine = job.engine(Engine::auto, Engine::new)?;
    let counts = vec![0; notes.as_ref().map_or(0, |notes| notes.signatures.len())];
    let mut run = Run { job, machine, engine, stdout: Stdout::new(), notes, counts };
    match run.drive_and_report() {
        Ok(Stop::Halted) => Ok(()),
        Ok(Stop::Fault(fault)) => Err(show_fault(job, &fault)),
        Ok(_) => {
            let address = run.machine.pc();
            Err(job.out_of_steps(address, format!("at invocation {address}")))
        }
        Err(failure) => job.cut_short(&failure),
    }
}

struct Run<'a> {
    job: &'a Job<'a>,
    machine: Machine,
    engine: Option<Engine>,
    stdout: Stdout,
    /// There when invocations are traced or counted.
    notes: Option<Notes<'a>>,
    /// By signature.
    counts: Vec<u64>,
}

impl Run<'_> {
    fn steps_left(&self) -> u64 {
        self.job.steps_left(self.machine.steps())
    }

    /// A report can stop as the program can, since it runs the getters of virtual registers.
    fn drive_and_report(&mut self) -> Result<Stop<Fault>, Failure> {
        let stop = match self.drive()? {
            Stop::Halted => match self.report() {
                Ok(()) => Stop::Halted,
                Err(AccessError::Fault(fault)) => Stop::Fault(fault),
                Err(_) => Stop::BudgetSpent,
            },
            stop => stop,
        };
        self.stdout.flush().map(|()| stop)
    }

    /// Runs until the program ends, faults or has spent its budget.
    fn drive(&mut self) -> Result<Stop<Fault>, Failure> {
        let slice = if self.notes.is_some() { 1 } else { SLICE_STEPS };
        loop {
            let budget = slice.min(self.steps_left());
            if budget > 0 && !self.machine.is_inside_invocation() {
                self.note_invocation();
            }
            let stop = match &mut self.engine {
                Some(engine) => engine.run(&mut self.machine, budget, &mut self.stdout),
                None => self.machine.run(budget, &mut self.stdout),
            };
            if stop != Stop::BudgetSpent || self.steps_left() == 0 {
                return Ok(stop);
            }
            if self.stdout.has_failed() || self.machine.steps().is_multiple_of(SLICE_STEPS) {
                self.stdout.flush()?;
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
            self.stdout.line(format_args!("    {number:digits$x}: {text}"));
        }
    }

    fn report(&mut self) -> Result<(), AccessError> {
        let (args, budget) = (&self.job.args.asb, self.steps_left());
        if let Some(notes) = self.notes.as_ref().filter(|_| args.statistics) {
            reports::statistics(&mut self.stdout, &notes.signatures, &self.counts);
        }
        if args.registers {
            reports::registers(&mut self.stdout, &mut self.machine, budget)?;
        }
        if args.memory {
            reports::memory(&mut self.stdout, &self.machine);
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
    if fault.kind() == FaultKind::OutOfMemory {
        diagnostic.notes.push("if this is intended, raise `--max-memory`".to_owned());
    }
    job.report(diagnostic);
    Exit::Fault
}
