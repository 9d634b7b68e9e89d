//! `--trace`: a line on standard error for each step.

use std::io::{self, Write};

use assemble_compilers::Program;
use assemble_runtime::Stop;
use assemble_runtime::nfc::{Fault, Port, Ports, RAM_BYTES, ROM_BYTES};

use super::Computer;

pub(super) struct Tracer<'a> {
    program: Option<&'a Program>,
}

impl<'a> Tracer<'a> {
    pub fn new(program: Option<&'a Program>) -> Self {
        Self { program }
    }

    /// Takes one step, if `budget` allows it.
    pub fn step(
        &self,
        machine: &mut Computer<'_>,
        budget: u64,
        ports: &mut impl Ports,
    ) -> io::Result<Stop<Fault>> {
        let (pc, instruction, steps) = (machine.pc(), machine.instruction(), machine.steps());
        let stop = machine.run(budget.min(1), ports);
        if machine.steps() == steps {
            return Ok(stop);
        }
        let a = instruction.a;
        let is_stored =
            (ROM_BYTES..ROM_BYTES + RAM_BYTES).contains(&a.into()) || Port::at(a).is_some();
        let stored =
            if is_stored { format!("{a:04x}={:02x}", machine.peek(a)) } else { String::new() };
        let origin = self.program.and_then(|program| program.origin_of(pc.into()));
        let place = origin.map(|origin| origin.location.to_string()).unwrap_or_default();
        let line = format!("{pc:04x}  {instruction}  {stored:7}  {place}");
        io::stderr().write_all(format!("{}\n", line.trim_end()).as_bytes())?;
        Ok(stop)
    }
}
