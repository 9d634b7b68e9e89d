//! Machine code: the program, its labels and its diagnostics, from the pass that settled.

use assemble_runtime::asb::Fault;

use super::link::Linked;
use super::passes::Assembler;
use super::{labels, listing, risc_v, settle};
use crate::asb::description::{Description, Rom};
use crate::diagnostic::Problem;
use crate::format::Product;
use crate::session::Session;
use crate::source::Span;
use crate::{Language, Program};

pub(super) fn assemble(
    session: &mut Session<'_>,
    description: &Description,
    linked: Linked,
) -> Option<Program> {
    let Rom { word_bits, byte_order, origin } = description.rom;
    risc_v::warn(session, description, &linked.model);
    let mut assembler = Assembler::new(session, description, linked.model)?;
    let settled = settle::settle(&mut assembler);
    let pass = settled.map_err(|problem| session.report(problem)).ok()?;
    for (invocation, text) in &pass.printed {
        let text = String::from_utf8_lossy(text);
        session.report(Problem::remark(
            linked.spans[*invocation as usize],
            text.trim_end_matches('\n'),
        ));
    }
    pass.faults.iter().for_each(|fault| session.report(failure(fault, &linked.spans)));

    let mut program = Program::new(Language::Asb, Product::Rom, pass.bytes);
    (program.cell_bytes, program.byte_order) = (usize::from(word_bits / 8), byte_order);
    program.base_address = origin;
    let address_of = |invocation: u32| description.rom.address(pass.offsets[invocation as usize]);
    program.labels = labels(description, address_of);
    program.describe(
        session.options,
        |program| listing::of_rom(&session.sources, description, program, &pass.offsets),
        || listing::line_table(&linked.spans[..description.invocations.len()], address_of),
    );
    Some(program)
}

impl Rom {
    /// The address of the word that starts `offset` bytes into the ROM.
    pub(super) fn address(self, offset: usize) -> u64 {
        self.origin.wrapping_add((offset / usize::from(self.word_bits / 8)) as u64)
    }
}

/// The error is the user's instruction's; the statement that failed explains it.
fn failure(fault: &Fault, spans: &[Span]) -> Problem {
    let problem =
        Problem::error(spans[fault.address() as usize], format!("cannot encode this: {fault}"));
    match fault.places().next().filter(|(place, _)| *place != fault.address()) {
        Some((place, _)) => problem.related(spans[place as usize], "the encoding failed here"),
        None => problem,
    }
}
