//! Runs a program on the FUSE machine.

mod camera;
mod terminal;

use std::hash::{BuildHasher, RandomState};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::PathBuf;

use assemble_compilers::internal::printable;
use assemble_runtime::Stop;
use assemble_runtime::fuse::{Fault, FaultKind, Key, Machine};
use clap::Args;
use clap::builder::{PathBufValueParser, TypedValueParser};

use self::camera::Camera;
use self::terminal::{Failure, Terminal};
use super::Job;
use crate::cli::Exit;

/// Output is flushed after this many steps, so that a long computation shows its progress.
const SLICE_STEPS: u64 = 1 << 22;

#[derive(Args)]
#[command(next_help_heading = "Running FUSE")]
pub(crate) struct FuseArgs {
    /// End successfully after N frames
    #[arg(long, value_name = "N")]
    pub max_frames: Option<u64>,
    /// Make the random numbers the same on every run
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Hold a key down for one frame: a letter, a digit, space, enter, up, down, left or right
    #[arg(long = "key", value_name = "FRAME:NAME", value_parser = parse_key)]
    pub keys: Vec<(u64, Key)>,
    /// Draw the last frame to a .png, or record the run to a .gif; costumes then touch and bounce
    #[arg(long, value_name = "OUT", value_parser = PathBufValueParser::new().try_map(camera::check_name))]
    stage: Option<PathBuf>,
}

fn parse_key(text: &str) -> Result<(u64, Key), String> {
    let (frame, name) = text.split_once(':').ok_or("write it as FRAME:NAME, such as 3:space")?;
    let frame = frame.parse().map_err(|_| "the frame is a whole number, counted from 0")?;
    Ok((frame, name.parse().map_err(|error| format!("{error}"))?))
}

/// The machine for a job, with its seed and its memory limit.
pub(crate) fn load(job: &Job<'_>) -> Result<Machine, Exit> {
    let args = &job.args.fuse;
    let mut machine =
        Machine::new(&job.bytes, job.args.max_memory).map_err(|error| job.refused(error))?;
    machine.set_seed(args.seed.unwrap_or_else(|| RandomState::new().hash_one(0)));
    Ok(machine)
}

pub(super) fn run(job: &Job<'_>) -> Result<(), Exit> {
    let reporter = &job.context.reporter;
    let mut machine = load(job)?;
    let camera = job.args.fuse.stage.as_ref().map(|path| Camera::new(job, &machine, path));
    let camera = camera.transpose().map_err(|message| reporter.error(message))?;
    let mut terminal = Terminal::new(&job.args.fuse.keys, camera);
    let driven = drive(job, &mut machine, &mut terminal);
    terminal.progress = None;
    let stop = driven.map_err(|failure| match failure {
        // Whoever closed the pipe has seen all that they wanted.
        Failure::Stream(_, error) if error.kind() == ErrorKind::BrokenPipe => Exit::Rejected,
        Failure::Stream(action, error) => reporter.error(format!("cannot {action}: {error}")),
        Failure::Film(message) => reporter.error(message),
    })?;
    // The picture of a program that failed helps to see why.
    let saved = terminal.camera.map_or(Ok(()), |camera| camera.save(&machine));
    let saved = saved.map_err(|message| reporter.error(message));
    match stop {
        Stop::Halted => saved,
        Stop::Fault(fault) if *fault.kind() == FaultKind::OutOfMemory => {
            Err(job.fault(fault.address(), format!("{fault}; `--max-memory` raises the limit")))
        }
        Stop::Fault(fault) => Err(job.fault(fault.address(), fault)),
        _ => {
            let (steps, frame) = (machine.steps(), machine.frame());
            let message = format!("the budget of {steps} steps is spent, in frame {frame}");
            Err(job.fault(next_address(&mut machine).unwrap_or(u64::MAX), message))
        }
    }
}

/// Runs until the program ends, faults or has spent its budget. The last frame counts as its end.
fn drive(
    job: &Job<'_>,
    machine: &mut Machine,
    terminal: &mut Terminal,
) -> Result<Stop<Fault>, Failure> {
    let max_steps = job.args.max_steps.unwrap_or(u64::MAX);
    let mut trace = job.args.trace.then(|| BufWriter::new(io::stderr()));
    let (slice, mut flushed_at) = (if job.args.trace { 1 } else { SLICE_STEPS }, 0);
    let stop = loop {
        if job.args.fuse.max_frames.is_some_and(|frames| machine.frame() >= frames) {
            break Stop::Halted;
        }
        let budget = slice.min(max_steps - machine.steps());
        if let Some(trace) = trace.as_mut().filter(|_| budget > 0) {
            show_step(job, machine, trace)
                .map_err(|error| Failure::Stream("write the trace", error))?;
        }
        match machine.run_frame(budget, terminal) {
            None => terminal.end_frame(machine)?,
            Some(Stop::BudgetSpent) if machine.steps() < max_steps => {}
            Some(stop) => break stop,
        }
        if machine.steps() - flushed_at >= slice {
            flushed_at = machine.steps();
            terminal.flush()?;
        }
    };
    terminal.flush().map(|()| stop)
}

/// Writes the instruction that comes next, if one does.
fn show_step(job: &Job<'_>, machine: &Machine, trace: &mut impl Write) -> io::Result<()> {
    let (Some(address), Some((_, sprite))) = (machine.address(), machine.thread()) else {
        return Ok(());
    };
    let clone = if sprite.is_clone() { format!("#{}", sprite.id()) } else { String::new() };
    let instruction = machine.instruction(address).unwrap_or_default();
    let mut line =
        format!("frame {} {}{clone} {address:6}  {instruction}", machine.frame(), sprite.name());
    if let Some(origin) = job.program.as_ref().and_then(|program| program.origin_of(address)) {
        line = format!("{line:63} ; {}", origin.location);
    }
    writeln!(trace, "{}", printable(&line))?;
    // On a terminal the trace and the speech are one stream, and must stay in order.
    trace.flush()
}

/// Where a machine whose budget is spent would go on. It runs no instruction to find out.
fn next_address(machine: &mut Machine) -> Option<u64> {
    for _ in 0..SLICE_STEPS {
        if machine.address().is_some() || machine.run(1, &mut ()) != Stop::BudgetSpent {
            break;
        }
    }
    machine.address()
}
