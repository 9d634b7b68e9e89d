//! Runs a program on the Masfix machine.

mod caller;
mod failures;

use assemble_compilers::{Diagnostic, Severity};
use assemble_runtime::Stop;
use assemble_runtime::image::HEADER_BYTES;
use assemble_runtime::masfix::instruction::Instruction;
use assemble_runtime::masfix::{Fault, MEMORY_WORDS};

use super::streams::{Failure, Stdout};
use super::trace::Trace;
use super::{Job, SLICE_STEPS};
use crate::cli::Exit;
use crate::native::masfix::Engine;
use caller::RecordedInput;

type Machine<'image> = assemble_runtime::masfix::Machine<'image, Vec<u16>>;

pub(super) fn run(job: &Job<'_>) -> Result<(), Exit> {
    let image = failures::image_with_traps(job);
    let machine =
        Machine::new(&image, vec![0; MEMORY_WORDS]).map_err(|error| job.refused(error))?;
    let engine = job.engine(Engine::auto, Engine::new)?;
    let mut run = Run { job, machine, engine, input: RecordedInput::default(), note: None };
    let stop = run.drive();
    if let Some(note) = run.note.take() {
        job.report(note);
    }
    let message = match stop {
        Ok(Stop::Halted) => return Ok(()),
        Ok(Stop::Fault(fault)) => fault.to_string(),
        Ok(_) => job.spent_budget(format!("before instruction {}", run.machine.pc())),
        Err(failure) => return job.cut_short(&failure),
    };
    job.report(run.diagnostic(Severity::Error, message));
    Err(Exit::Fault)
}

struct Run<'a> {
    job: &'a Job<'a>,
    machine: Machine<'a>,
    engine: Option<Engine<'a>>,
    input: RecordedInput,
    /// Tells where the library gave up, if it did.
    note: Option<Diagnostic>,
}

impl Run<'_> {
    /// Runs until the program ends, faults or has spent its budget.
    fn drive(&mut self) -> Result<Stop<Fault>, Failure> {
        let job = self.job;
        let mut stdout = Stdout::new();
        let mut trace = Trace::of(job);
        // Each slice ends in the interpreter, and these steps are the quickest of any machine.
        let slice = if trace.is_some() { 1 } else { 8 * SLICE_STEPS };
        loop {
            let before = *self.machine.state();
            let budget = slice.min(job.steps_left(before.steps));
            let mut stop = match &mut self.engine {
                Some(engine) => engine.run(&mut self.machine, budget, &mut self.input, &mut stdout),
                None => self.machine.run(budget, &mut self.input, &mut stdout),
            };
            if matches!(stop, Stop::Fault(_)) && self.is_at_trap() {
                stop = self.pass_trap();
            }
            if let Some(trace) = trace.as_mut().filter(|_| self.machine.steps() > before.steps) {
                self.show_step(trace, before.p)?;
            }
            stdout.flush()?;
            match stop {
                Stop::NeedsInput => self.input.stdin.wait()?,
                Stop::BudgetSpent if job.steps_left(self.machine.steps()) > 0 => {}
                _ => return Ok(stop),
            }
        }
    }

    /// The instruction as it was compiled, where the machine may have a trap.
    fn instruction(&self, address: u32) -> Option<Instruction> {
        let (code, _) = self.job.bytes[HEADER_BYTES..].as_chunks();
        code.get(address as usize).map(Instruction::decode)
    }

    /// Shows the instruction at `address`, which has just run, with the registers that it leaves.
    fn show_step(&self, trace: &mut Trace<'_>, address: u32) -> Result<(), Failure> {
        let instruction = self.instruction(address).map(|it| it.to_string()).unwrap_or_default();
        let (h, r) = (self.machine.state().h, self.machine.state().r);
        let m = self.machine.memory()[usize::from(h)];
        let text = format!("{address:>5}  {instruction:<14} h={h:<5} m={m:<5} r={r:<5}");
        trace.show(&text, " ", address.into())
    }
}
