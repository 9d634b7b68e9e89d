//! `--trace`: a line on standard error for each instruction, with the registers that it leaves.

use std::io::{self, BufWriter, Stderr, Write};

use assemble_compilers::Program;
use assemble_runtime::masfix::Machine;

pub(super) struct Trace<'a> {
    program: Option<&'a Program>,
    /// By address, the source line of each instruction that has run.
    places: Vec<Option<String>>,
    writer: BufWriter<Stderr>,
}

impl<'a> Trace<'a> {
    pub fn new(program: Option<&'a Program>, length: usize) -> Self {
        Self { program, places: vec![None; length], writer: BufWriter::new(io::stderr()) }
    }

    /// Shows the instruction at `address`, which `machine` has just carried out.
    pub fn show(&mut self, address: u32, machine: &Machine<'_, Vec<u16>>) -> io::Result<()> {
        let Some(instruction) = machine.instruction(address) else { return Ok(()) };
        let (h, r) = (machine.state().h, machine.state().r);
        let m = machine.memory()[usize::from(h)];
        let place = self.places[address as usize].get_or_insert_with(|| {
            self.program.and_then(|it| place(it, address)).unwrap_or_default()
        });
        let line = format!(
            "{address:>5}  {:<14} h={h:<5} m={m:<5} r={r:<5} {place}",
            instruction.to_string()
        );
        writeln!(self.writer, "{}", line.trim_end())
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// The innermost place that is the user's own, if there is one.
fn place(program: &Program, address: u32) -> Option<String> {
    let origin = program.origin_of(address.into())?;
    let mut places =
        [&origin.location].into_iter().chain(origin.calls.iter().map(|call| &call.location));
    Some(places.find(|place| !place.is_built_in()).unwrap_or(&origin.location).to_string())
}
