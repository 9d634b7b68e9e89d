//! Runs a program on the FUSE machine.

mod camera;
mod keys;
mod terminal;

use std::hash::{BuildHasher, RandomState};
use std::path::PathBuf;
use std::time::{SystemTime, UNIX_EPOCH};

use assemble_runtime::Stop;
use assemble_runtime::fuse::{Fault, FaultKind, Key, Machine, Sprite};
use clap::Args;
use clap::builder::{PathBufValueParser, TypedValueParser};

use camera::Camera;
pub(crate) use keys::KeyScript;
use terminal::Terminal;

use super::streams::Failure;
use super::trace::Trace;
use super::{Job, SLICE_STEPS};
use crate::cli::Exit;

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
    #[arg(long = "key", value_name = "FRAME:NAME", value_parser = keys::parse_key)]
    pub keys: Vec<(u64, Key)>,
    /// Draw the last frame to a .png, or record the run to a .gif; costumes then touch and bounce
    #[arg(long, value_name = "OUT", value_parser = PathBufValueParser::new().try_map(camera::check_name))]
    stage: Option<PathBuf>,
}

/// The real date, in milliseconds.
pub(crate) fn unix_time() -> i64 {
    SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |time| time.as_millis() as i64)
}

/// The name of a sprite, with a number if it is a clone.
pub(crate) fn title(sprite: Sprite<'_>) -> String {
    let number = if sprite.is_clone() { format!("#{}", sprite.id()) } else { String::new() };
    format!("{}{number}", sprite.name())
}

/// The machine for a job, with its seed and its memory limit.
pub(crate) fn load(job: &Job<'_>) -> Result<Machine, Exit> {
    let args = &job.args.fuse;
    let mut machine =
        Machine::new(&job.bytes, job.args.max_memory()).map_err(|error| job.refused(error))?;
    machine.set_seed(args.seed.unwrap_or_else(|| RandomState::new().hash_one(0)));
    Ok(machine)
}

pub(super) fn run(job: &Job<'_>) -> Result<(), Exit> {
    let reporter = &job.context.reporter;
    let mut machine = load(job)?;
    let camera = job.args.fuse.stage.as_ref().map(|path| Camera::new(job, &machine, path));
    let camera = camera.transpose().map_err(|message| reporter.error(message))?;
    let mut terminal = Terminal::new(&job.args.fuse, camera);
    let driven = drive(job, &mut machine, &mut terminal);
    terminal.progress = None;
    let stop = match driven {
        Ok(stop) => stop,
        // Even a closed pipe is an error, when it costs the picture.
        Err(failure) if terminal.camera.is_some() => {
            return Err(reporter.error(failure.to_string()));
        }
        Err(failure) => return job.cut_short(&failure),
    };
    // The picture of a program that failed helps to see why.
    let saved = terminal.camera.map_or(Ok(()), |camera| camera.save(&machine));
    let saved = saved.map_err(|message| reporter.error(message));
    match stop {
        Stop::Halted => saved,
        Stop::Fault(fault) if fault.kind() == FaultKind::OutOfMemory => {
            Err(job.fault(fault.address(), format!("{fault}; `--max-memory` raises the limit")))
        }
        Stop::Fault(fault) => Err(job.fault(fault.address(), fault)),
        _ => {
            let place = format!("in frame {}", machine.frame());
            Err(job.out_of_steps(next_address(&mut machine).unwrap_or(u64::MAX), place))
        }
    }
}

/// Runs until the program ends, faults or has spent its budget. The last frame counts as its end.
fn drive(
    job: &Job<'_>,
    machine: &mut Machine,
    terminal: &mut Terminal,
) -> Result<Stop<Fault>, Failure> {
    let mut trace = Trace::of(job);
    let (slice, mut flushed_at) = (if job.args.trace { 1 } else { SLICE_STEPS }, 0);
    let stop = loop {
        if job.args.fuse.max_frames.is_some_and(|frames| machine.frame() >= frames) {
            break Stop::Halted;
        }
        let budget = slice.min(job.steps_left(machine.steps()));
        if let Some(trace) = trace.as_mut().filter(|_| budget > 0) {
            show_step(trace, machine)?;
        }
        match machine.run_frame(budget, terminal) {
            None => terminal.end_frame(machine)?,
            Some(Stop::BudgetSpent) if job.steps_left(machine.steps()) > 0 => {}
            Some(stop) => break stop,
        }
        if machine.steps() - flushed_at >= slice {
            flushed_at = machine.steps();
            terminal.flush()?;
        }
    };
    terminal.flush().map(|()| stop)
}

/// Shows the instruction that comes next, if one does.
fn show_step(trace: &mut Trace<'_>, machine: &Machine) -> Result<(), Failure> {
    let (Some(address), Some((_, sprite))) = (machine.pc(), machine.thread()) else {
        return Ok(());
    };
    let instruction = machine.instruction(address).unwrap_or_default();
    let text = format!("frame {} {} {address:6}  {instruction}", machine.frame(), title(sprite));
    trace.show(&format!("{text:63}"), " ; ", address)
}

/// Where a machine whose budget is spent would go on. It runs no instruction to find out.
fn next_address(machine: &mut Machine) -> Option<u64> {
    for _ in 0..SLICE_STEPS {
        if machine.pc().is_some() || machine.run(1, &mut ()) != Stop::BudgetSpent {
            break;
        }
    }
    machine.pc()
}
