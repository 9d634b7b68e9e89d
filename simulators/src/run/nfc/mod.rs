//! Runs a program on the NFC machine.

mod board;
mod display;
mod keyboard;
mod logisim;
mod trace;

use std::io::{self, ErrorKind};
use std::path::PathBuf;

use assemble_runtime::Stop;
use assemble_runtime::nfc::Keyboard;
use clap::Args;

pub(crate) use board::{Board, Computer, load};
use display::Display;
use keyboard::Keys;
pub(super) use logisim::read_logisim;
use trace::Tracer;

use super::{Engine, Job};
use crate::cli::Exit;
use crate::{native, panel};

/// Output is flushed, and the LCD drawn, after this many steps: some milliseconds.
const SLICE: u64 = 1 << 22;

#[derive(Args)]
#[command(next_help_heading = "Running NFC")]
pub(crate) struct NfcArgs {
    /// The byte that the debug input, c001, starts with [default: 00]
    #[arg(long, value_name = "HEX", value_parser = parse_byte)]
    debug_in: Option<u8>,
    /// Show the LCD; this implies --write-only-debug
    #[arg(long)]
    lcd: bool,
    /// What the flash chip holds; the file is never modified [default: all ff]
    #[arg(long, value_name = "IMAGE")]
    flash: Option<PathBuf>,
    /// Make the debug output, c000, read as 00, as on the board with the LCD
    #[arg(long)]
    write_only_debug: bool,
    #[command(flatten)]
    pub panel: panel::PanelArgs,
}

fn parse_byte(text: &str) -> Result<u8, String> {
    let digits = text.strip_prefix("0x").or(text.strip_prefix("0X")).unwrap_or(text);
    let byte = u8::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'));
    byte.ok_or_else(|| "expected one byte in hexadecimal, from 00 to ff".to_owned())
}

pub(super) fn run(job: &Job<'_>) -> Result<(), Exit> {
    if job.args.nfc.panel.has_panel {
        return panel::run(job);
    }
    job.context.warn_of_unused_among(&["clock"], "a run without `--panel`");
    let (machine, board) = load(job)?;
    let engine = match job.args.engine {
        Engine::Auto => Some(native::nfc::Engine::auto()),
        Engine::Native => Some(native::nfc::Engine::new().map_err(|error| job.refused(error))?),
        Engine::Interpreter => None,
    };
    match drive(job, machine, board, engine) {
        // A reader such as `head` has all that it wants.
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(job.context.reporter.error(error.to_string()))
        }
        _ => Ok(()),
    }
}

fn drive<'rom>(
    job: &Job<'_>,
    mut machine: Computer<'rom>,
    board: board::Board,
    mut engine: Option<native::nfc::Engine<'rom>>,
) -> io::Result<()> {
    let tracer = job.args.trace.then(|| Tracer::new(job.program.as_ref()));
    let display = Display::new(job.args.nfc.lcd, job.args.trace);
    let mut ports = (board, display, Keyboard(Keys::new()));
    loop {
        let left = job.args.max_steps.map_or(u64::MAX, |max| max - machine.steps());
        let stop = match (&tracer, &mut engine) {
            (Some(tracer), _) => tracer.step(&mut machine, left, &mut ports)?,
            (None, Some(engine)) => engine.run(&mut machine, left.min(SLICE), &mut ports),
            (None, None) => machine.run(left.min(SLICE), &mut ports),
        };
        let (board, display, Keyboard(keys)) = &mut ports;
        display.refresh(&board.lcd)?;
        match stop {
            Stop::BudgetSpent if job.args.max_steps != Some(machine.steps()) => {}
            Stop::NeedsInput => keys.wait()?,
            // Only the display can fail, and refreshing it has told why.
            _ => return display.finish(&board.lcd),
        }
    }
}
