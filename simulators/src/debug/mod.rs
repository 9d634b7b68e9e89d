//! `assemble debug`: a terminal debugger for every machine.
//!
//! [`machines`] puts them behind one trait, [`session`] runs one forward and back, and [`ui`] draws
//! a session and turns keys into its commands.

mod machines;
mod session;
mod sources;
mod ui;

use std::path::{Path, PathBuf};

use assemble_runtime::asb;
use clap::Args;

use crate::cli::{Context, Exit, read_at_most};
use crate::panel::{self, Rate, screen};
use crate::run::{self, Job, Target};
use machines::{AnyMachine, Asb, Fuse, Masfix, Nfc, Setting};
use session::{Bounds, Recording, Session};
use ui::Debugger;

/// The input is kept whole, to be replayed.
const MAX_INPUT_BYTES: u64 = 64 << 20;

#[derive(Args)]
pub(crate) struct DebugArgs {
    /// A source file, the files of one ASB program, an image or a Logisim file
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Start with a breakpoint at LINE, FILE:LINE, LABEL or *ADDRESS
    #[arg(short, long = "break", value_name = "PLACE")]
    breakpoints: Vec<String>,
    /// Give the program this file as its input, in place of what you type
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
}

pub(crate) fn debug(args: &DebugArgs, context: &Context<'_>) -> Result<(), Exit> {
    screen::require_terminal(context, "`assemble debug`")?;
    let job = Job::load(&args.files, context)?;
    context.warn_of_unused_among(&["trace", "engine"], "the debugger");
    let input = match &args.input {
        Some(path) => Recording::closed(read_input(path).map_err(|reason| {
            context.reporter.error(format!("cannot read `{}`: {reason}", path.display()))
        })?),
        None => Recording::default(),
    };
    let mut session = Session::new(load(&job)?, job.program.as_ref(), input, Bounds::default());
    session.max_steps = job.args.max_steps;
    let rate = if job.target == Target::Nfc { job.args.nfc.panel.rate() } else { Rate::Unlimited };
    let mut debugger = Debugger::new(session, job.path, rate);
    for place in &args.breakpoints {
        debugger
            .add_first_breakpoint(place)
            .map_err(|reason| context.reporter.usage(format!("`--break {place}`: {reason}")))?;
    }
    screen::show(&mut debugger, context)
}

fn load<'j>(job: &'j Job<'_>) -> Result<AnyMachine<'j>, Exit> {
    Ok(match job.target {
        Target::Masfix => Box::new(Masfix::new(&job.bytes).map_err(|error| job.refused(error))?),
        Target::Nfc => Box::new(Nfc::new(panel::load(job)?, job.program.as_ref())),
        Target::Fuse => {
            job.context.warn_of_unused_among(&["stage"], "the debugger");
            let index_base = job.program.as_ref().and(job.context.args.source.index_base);
            let setting = Setting {
                keys: run::fuse::KeyScript::new(&job.args.fuse.keys),
                max_frames: job.args.fuse.max_frames,
                index_base: index_base.unwrap_or(1).into(),
                unix_time: run::fuse::unix_time(),
            };
            Box::new(Fuse::new(run::fuse::load(job)?, setting))
        }
        Target::Asb => {
            job.context
                .warn_of_unused_among(&["statistics", "registers", "memory"], "the debugger");
            job.context.warn_of_unused_among(&["input"], "this machine");
            let machine = asb::Machine::new(&job.bytes, job.args.max_memory());
            let machine = machine.and_then(|machine| Asb::new(machine, &job.bytes));
            Box::new(machine.map_err(|error| job.refused(error))?)
        }
    })
}

fn read_input(path: &Path) -> Result<Vec<u8>, String> {
    let content = read_at_most(path, MAX_INPUT_BYTES).map_err(|error| error.to_string())?;
    content
        .ok_or_else(|| format!("the debugger takes at most {} MiB of input", MAX_INPUT_BYTES >> 20))
}
