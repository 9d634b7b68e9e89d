//! Runs a program on the NFC machine.

mod board;
mod display;
mod ihex;
mod keyboard;
mod logisim;
mod readback;
mod rom_file;

use std::path::PathBuf;

use assemble_runtime::Stop;
use assemble_runtime::nfc::{Instruction, Keyboard, Port, RAM_BYTES, ROM_BYTES};
use clap::Args;

pub(crate) use board::{Board, Computer, load};
use display::Display;
pub(crate) use display::hex_digits;
use keyboard::Keys;
pub(super) use logisim::read_logisim;
pub(crate) use readback::instructions;
pub(super) use rom_file::read_rom;

use super::streams::Failure;
use super::trace::Trace;
use super::{Job, SLICE_STEPS};
use crate::cli::Exit;
use crate::native::nfc::Engine;
use crate::panel;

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
    let engine = job.engine(Engine::auto, Engine::new)?;
    drive(job, machine, board, engine).or_else(|failure| job.cut_short(&failure))
}

/// Runs until the machine halts or has spent its budget, which are both a success.
fn drive<'rom>(
    job: &Job<'_>,
    mut machine: Computer<'rom>,
    board: Board,
    mut engine: Option<Engine<'rom>>,
) -> Result<(), Failure> {
    let mut trace = Trace::of(job);
    let slice = if trace.is_some() { 1 } else { SLICE_STEPS };
    let display = Display::new(job.args.nfc.lcd, job.args.trace);
    let mut ports = (board, display, Keyboard(Keys::new()));
    loop {
        let (pc, instruction, steps) = (machine.pc(), machine.instruction(), machine.steps());
        let budget = slice.min(job.steps_left(steps));
        let stop = match &mut engine {
            Some(engine) => engine.run(&mut machine, budget, &mut ports),
            None => machine.run(budget, &mut ports),
        };
        if let Some(trace) = trace.as_mut().filter(|_| machine.steps() > steps) {
            show_step(trace, pc, instruction, &machine)?;
        }
        let (board, display, Keyboard(keys)) = &mut ports;
        display.refresh(&board.lcd)?;
        match stop {
            Stop::NeedsInput => keys.wait()?,
            Stop::BudgetSpent if job.steps_left(machine.steps()) > 0 => {}
            // Only the display can fail, and refreshing it has told why.
            _ => return display.finish(&board.lcd),
        }
    }
}

/// Shows the `instruction` that has just run from `pc`, with the byte that it stored.
fn show_step(
    trace: &mut Trace<'_>,
    pc: u16,
    instruction: Instruction,
    machine: &Computer<'_>,
) -> Result<(), Failure> {
    let a = instruction.a;
    let is_stored = (ROM_BYTES..ROM_BYTES + RAM_BYTES).contains(&a.into()) || Port::at(a).is_some();
    let stored = if is_stored { format!("{a:04x}={:02x}", machine.peek(a)) } else { String::new() };
    trace.show(&format!("{pc:04x}  {instruction}  {stored:7}"), "  ", pc.into())
}
