//! Runs a program on the Masfix machine.

use assemble_runtime::Stop;
use assemble_runtime::masfix::{Fault, MEMORY_WORDS, Machine};

use super::streams::{Failure, Stdin, Stdout};
use super::trace::Trace;
use super::{Job, SLICE_STEPS};
use crate::cli::Exit;
use crate::native::masfix::Engine;

pub(super) fn run(job: &Job<'_>) -> Result<(), Exit> {
    let mut machine =
        Machine::new(&job.bytes, vec![0; MEMORY_WORDS]).map_err(|error| job.refused(error))?;
    let engine = job.engine(Engine::auto, Engine::new)?;
    match drive(job, &mut machine, engine) {
        Ok(Stop::Halted) => Ok(()),
        Ok(Stop::Fault(fault)) => Err(job.fault(fault.address().into(), fault)),
        Ok(_) => {
            let address = machine.state().p;
            Err(job.out_of_steps(address.into(), format!("before instruction {address}")))
        }
        Err(failure) => job.cut_short(&failure),
    }
}

/// Runs until the program ends, faults or has spent its budget.
fn drive<'image>(
    job: &Job<'_>,
    machine: &mut Machine<'image, Vec<u16>>,
    mut engine: Option<Engine<'image>>,
) -> Result<Stop<Fault>, Failure> {
    let (mut stdin, mut stdout, mut trace) = (Stdin::default(), Stdout::new(), Trace::of(job));
    // Each slice ends in the interpreter, and these steps are the quickest of any machine.
    let slice = if trace.is_some() { 1 } else { 8 * SLICE_STEPS };
    loop {
        let before = *machine.state();
        let budget = slice.min(job.steps_left(before.steps));
        let stop = match &mut engine {
            Some(engine) => engine.run(machine, budget, &mut stdin, &mut stdout),
            None => machine.run(budget, &mut stdin, &mut stdout),
        };
        if let Some(trace) = trace.as_mut().filter(|_| machine.steps() > before.steps) {
            show_step(trace, before.p, machine)?;
        }
        stdout.flush()?;
        match stop {
            Stop::NeedsInput => stdin.wait()?,
            Stop::BudgetSpent if job.steps_left(machine.steps()) > 0 => {}
            _ => return Ok(stop),
        }
    }
}

/// Shows the instruction at `address`, which has just run, with the registers that it leaves.
fn show_step(
    trace: &mut Trace<'_>,
    address: u32,
    machine: &Machine<'_, Vec<u16>>,
) -> Result<(), Failure> {
    let instruction = machine.instruction(address).map(|it| it.to_string()).unwrap_or_default();
    let (h, r) = (machine.state().h, machine.state().r);
    let m = machine.memory()[usize::from(h)];
    let text = format!("{address:>5}  {instruction:<14} h={h:<5} m={m:<5} r={r:<5}");
    trace.show(&text, " ", address.into())
}
