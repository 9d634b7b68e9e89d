//! `assemble run`: finds the machine for a source or an image, and hands the program to it.

pub(crate) mod asb;
pub(crate) mod fuse;
mod job;
mod load;
mod masfix;
pub(crate) mod nfc;
mod streams;
mod trace;

use std::path::PathBuf;

use clap::{Args, ValueEnum};

pub(crate) use job::{Job, Target};

use crate::cli::{Context, Exit, parse_size};

/// Output is flushed after this many steps, so that a long computation shows its progress.
const SLICE_STEPS: u64 = 1 << 22;

#[derive(Args)]
pub(crate) struct RunArgs {
    /// A source file, the files of one ASB program, an image or a Logisim file; - is standard input
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "Running")]
pub(crate) struct MachineArgs {
    /// Take FILE as a ROM for this machine, raw or in Intel HEX
    #[arg(long, value_enum, value_name = "MACHINE")]
    machine: Option<RawMachine>,
    /// Stop after N steps
    #[arg(long, value_name = "N")]
    pub max_steps: Option<u64>,
    /// How much memory an ASB or FUSE program may use
    #[arg(long, value_name = "BYTES", default_value = "256M", value_parser = parse_size)]
    max_memory: u64,
    /// What runs the program; FUSE has one engine, whichever is named
    #[arg(long, value_enum, default_value_t)]
    engine: Engine,
    /// Show each step as it is taken
    #[arg(short, long)]
    pub trace: bool,
    #[command(flatten)]
    pub nfc: nfc::NfcArgs,
    #[command(flatten)]
    pub asb: asb::AsbArgs,
    #[command(flatten)]
    pub fuse: fuse::FuseArgs,
}

impl MachineArgs {
    pub fn max_memory(&self) -> usize {
        self.max_memory.try_into().unwrap_or(usize::MAX)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
enum Engine {
    /// Interpret at first, and go native if the program runs long enough to gain by it
    #[default]
    Auto,
    /// Translate the program to this computer's machine code
    Native,
    /// Use the interpreter that also runs on microcontrollers
    Interpreter,
}

/// The machines whose programs are raw ROMs, which do not say what they are for.
#[derive(Clone, Copy, ValueEnum)]
enum RawMachine {
    Nfc,
}

pub(crate) fn run(args: &RunArgs, context: &Context<'_>) -> Result<(), Exit> {
    let job = Job::load(&args.files, context)?;
    match job.target {
        Target::Masfix => masfix::run(&job),
        Target::Nfc => nfc::run(&job),
        Target::Asb => asb::run(&job),
        Target::Fuse => fuse::run(&job),
    }
}
