//! The machine and the devices that the flags ask for.

use std::path::Path;

use assemble_compilers::{Diagnostic, Severity};
use assemble_runtime::io::IoError;
use assemble_runtime::nfc::{Flash, Instruction, Lcd, Machine, Port, Ports, RAM_BYTES, ReadError};

use crate::cli::{Exit, read_at_most};
use crate::run::Job;

/// A driver that reads the port by mistake does so in a macro, all over the program.
const MAX_WARNINGS: usize = 20;

/// A machine that owns its RAM, so that it can be cloned.
pub(crate) type Computer<'rom> = Machine<'rom, Box<[u8; RAM_BYTES]>>;

/// The devices that have a state, which is all but the keyboard and the LEDs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Board {
    pub lcd: Lcd,
    pub flash: Flash<Vec<u8>>,
    /// Whether `c000` reads as 0.
    pub is_write_only: bool,
}

impl Ports for Board {
    #[inline]
    fn read(&mut self, port: Port, unwired: u8) -> Result<u8, ReadError> {
        match port {
            Port::DebugOut if self.is_write_only => Ok(0),
            _ => self.flash.read(port, unwired),
        }
    }

    #[inline]
    fn write(&mut self, port: Port, value: u8) -> Result<(), IoError> {
        (&mut self.lcd, &mut self.flash).write(port, value)
    }
}

/// The machine of `job` at its reset, and its devices.
pub(crate) fn load<'j>(job: &'j Job<'_>) -> Result<(Computer<'j>, Board), Exit> {
    let args = &job.args.nfc;
    let mut machine =
        Machine::new(&job.bytes, Box::new([0; RAM_BYTES])).map_err(|error| job.refused(error))?;
    machine.set_debug_in(args.debug_in.unwrap_or(0));
    let mut content = match &args.flash {
        Some(path) => read_flash(path).map_err(|reason| {
            job.context
                .reporter
                .error(format!("cannot load `{}` as flash: {reason}", path.display()))
        })?,
        None => Vec::new(),
    };
    content.resize(Flash::BYTES, 0xff);
    let is_write_only = args.write_only_debug || args.lcd;
    if is_write_only {
        warn_of_reading_back(job, if args.lcd { "--lcd" } else { "--write-only-debug" });
    }
    Ok((machine, Board { lcd: Lcd::new(), flash: Flash::new(content), is_write_only }))
}

/// A ROM read as instructions, data and all.
pub(crate) fn instructions(rom: &[u8]) -> impl Iterator<Item = Instruction> {
    rom.as_chunks().0.iter().map(|bytes| Instruction::from_bytes(*bytes))
}

fn read_flash(path: &Path) -> Result<Vec<u8>, String> {
    let max = Flash::BYTES as u64;
    let content = read_at_most(path, max).map_err(|error| error.to_string())?;
    content.ok_or_else(|| match path.metadata().map_or(0, |metadata| metadata.len()) {
        length if length > max => format!("it has {length} bytes, and the chip holds {max}"),
        _ => format!("it has more than the chip's {max} bytes"),
    })
}

/// Warns of each instruction whose B field is the debug output.
fn warn_of_reading_back(job: &Job<'_>, flag: &str) {
    let addresses = (0..).step_by(Instruction::BYTES).zip(instructions(&job.bytes));
    let reachable = reachable(&job.bytes);
    let mut shown: Vec<Diagnostic> = Vec::new();
    for (address, _) in addresses.filter(|(_, it)| Port::at(it.b) == Some(Port::DebugOut)) {
        let message =
            format!("the instruction at {address:04x} reads c000, which is 00 with `{flag}`");
        let mut warning = Diagnostic::new(Severity::Warning, message);
        if let Some(program) = &job.program {
            let Some(origin) = program.origin_of(address) else { continue };
            let source = &origin.location.file_text()[origin.location.range()];
            let is_data = origin.addresses != (address..address + Instruction::BYTES as u64)
                || source.split([' ', '\t', ',', '&']).next() == Some("dat");
            if is_data || shown.iter().any(|it| it.location.as_ref() == Some(&origin.location)) {
                continue;
            }
            (warning.location, warning.calls) = (Some(origin.location), origin.calls);
        } else if !reachable[address as usize / Instruction::BYTES] {
            continue;
        }
        job.context.reporter.show(&warning);
        shown.push(warning);
        if shown.len() == MAX_WARNINGS {
            break;
        }
    }
}

/// By instruction: whether forks lead there from the start. Without source, that tells it from data.
fn reachable(rom: &[u8]) -> Vec<bool> {
    let instructions = rom.as_chunks().0;
    let mut is_reached = vec![false; instructions.len()];
    let mut pending = vec![0];
    while let Some(index) = pending.pop() {
        if let Some(flag @ false) = is_reached.get_mut(index) {
            *flag = true;
            let Instruction { c, d, .. } = Instruction::from_bytes(instructions[index]);
            pending.extend([c, d].map(|target| usize::from(target) / Instruction::BYTES));
        }
    }
    is_reached
}
