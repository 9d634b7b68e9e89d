//! The machine and the devices that the flags ask for.

use std::path::Path;

use assemble_runtime::io::IoError;
use assemble_runtime::nfc::{Flash, Lcd, Machine, Port, Ports, RAM_BYTES, ReadError};

use super::{readback, rom_file};
use crate::cli::{Exit, read_at_most};
use crate::run::Job;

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
    if let Some(format) = rom_file::format_with_header(&content) {
        let message = format!("`--flash` takes raw bytes, so the chip holds this {format} as text");
        job.context.reporter.warning(message);
    }
    content.resize(Flash::BYTES, 0xff);
    let is_write_only = readback::choose_write_only(job);
    Ok((machine, Board { lcd: Lcd::new(), flash: Flash::new(content), is_write_only }))
}

fn read_flash(path: &Path) -> Result<Vec<u8>, String> {
    let max = Flash::BYTES as u64;
    let content = read_at_most(path, max).map_err(|error| error.to_string())?;
    content.ok_or_else(|| match path.metadata().map_or(0, |metadata| metadata.len()) {
        length if length > max => format!("it has {length} bytes, and the chip holds {max}"),
        _ => format!("it has more than the chip's {max} bytes"),
    })
}
