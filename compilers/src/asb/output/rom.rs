//! Machine code: runs the encodings in passes, until no label moves.

use std::mem;

use assemble_runtime::asb::Fault;
use assemble_runtime::asb::internal::{Action, Emission, Encoded, Encoder};

use super::link::Linked;
use super::{labels, listing};
use crate::asb::description::{Description, Rom};
use crate::diagnostic::Problem;
use crate::format::Product;
use crate::session::Session;
use crate::source::Span;
use crate::{ByteOrder, Language, Limit, Program};

const MAX_PASSES: usize = 32;

/// The statements that loops and recursion may run, in all passes together.
const DEFAULT_MAX_STEPS: u64 = 5_000_000;

/// What each invocation may run besides, so that length alone never meets the limit.
const FREE_STEPS: u64 = 100;

/// More failures than this in one pass would not be shown.
const MAX_FAULTS: usize = 128;

/// What one pass made.
#[derive(Default)]
struct Pass {
    bytes: Vec<u8>,
    /// Where the bytes of each invocation start, and where the last end.
    offsets: Vec<usize>,
    faults: Vec<Fault>,
    printed: Vec<(u32, Vec<u8>)>,
}

struct Assembler<'a> {
    encoder: Encoder,
    emission: Emission,
    spans: &'a [Span],
    /// For each invocation, whether its bytes are the same wherever it and the labels lie.
    is_settled: Vec<bool>,
    max_steps: u64,
}

pub(super) fn assemble(
    session: &mut Session<'_>,
    description: &Description,
    linked: Linked,
) -> Option<Program> {
    let Rom { word_bits, byte_order, origin } = description.rom;
    let max_steps = session.options.limit_or(Limit::CompileSteps, DEFAULT_MAX_STEPS);
    let mut assembler = Assembler {
        encoder: Encoder::new(linked.model)?,
        emission: Emission {
            word_bits,
            big_endian: byte_order == ByteOrder::Big,
            origin,
            max_bytes: session.max_output().try_into().unwrap_or(usize::MAX),
            steps_left: max_steps,
            ..Emission::default()
        },
        spans: &linked.spans,
        is_settled: vec![false; description.invocations.len()],
        max_steps,
    };
    let pass =
        assembler.settle(session, description).map_err(|problem| session.report(problem)).ok()?;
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

/// `moving` is an index of the model's labels, and `resized` an invocation that moves it.
fn never_settles(description: &Description, moving: usize, resized: Span) -> Problem {
    let (name, first_use) = description.label_uses[moving];
    let definition =
        description.meaning(name).label.map(|label| description.labels[label as usize].span);
    let message = format!(
        "the program never settles: the label `{}` still moves after {MAX_PASSES} passes, \
         as the size of this keeps changing",
        &description.names[name]
    );
    Problem::error(resized, message).related(definition.unwrap_or(first_use), "the label")
}

impl Assembler<'_> {
    /// The first pass in which no label moves.
    fn settle(
        &mut self,
        session: &Session<'_>,
        description: &Description,
    ) -> Result<Pass, Problem> {
        let used: Vec<u32> = description.used_labels().collect();
        let mut last = Pass { offsets: vec![0; self.is_settled.len() + 1], ..Pass::default() };
        for number in 1..=MAX_PASSES {
            let address =
                |invocation: &u32| description.rom.address(last.offsets[*invocation as usize]);
            self.encoder.model.labels = used.iter().map(address).collect();
            let pass = self.pass(session, &last)?;
            let has_moved = |at: u32| pass.offsets[at as usize] != last.offsets[at as usize];
            // A label that no invocation reads cannot change the next pass.
            let Some(moving) = used.iter().position(|invocation| has_moved(*invocation)) else {
                last = pass;
                break;
            };
            if number == MAX_PASSES {
                let resized = (0..used[moving]).find(|at| has_moved(at + 1)).unwrap_or(0);
                return Err(never_settles(description, moving, self.spans[resized as usize]));
            }
            last = pass;
        }
        let words = |offset: usize| (offset / usize::from(self.emission.word_bits / 8)) as u64;
        match last
            .offsets
            .iter()
            .position(|at| self.emission.origin.checked_add(words(*at)).is_none())
        {
            Some(end) => {
                Err(Problem::error(self.spans[end - 1], "this runs past the last 64-bit address"))
            }
            None => Ok(last),
        }
    }

    fn pass(&mut self, session: &Session<'_>, last: &Pass) -> Result<Pass, Problem> {
        let mut pass = Pass { offsets: Vec::with_capacity(last.offsets.len()), ..Pass::default() };
        self.emission.bytes.reserve(last.bytes.len());
        for index in 0..self.is_settled.len() {
            let (start, before) =
                (self.emission.bytes.len(), last.offsets[index]..last.offsets[index + 1]);
            pass.offsets.push(start);
            if self.is_settled[index] {
                self.emission.bytes.extend_from_slice(&last.bytes[before]);
            } else if self.encode(index, &mut pass)? == Encoded::Faulted {
                self.emission.bytes.resize(start + before.len(), 0);
            }
            if self.emission.overflowed || self.emission.bytes.len() > self.emission.max_bytes {
                return Err(session.output_too_large(self.spans[index]));
            }
        }
        pass.offsets.push(self.emission.bytes.len());
        pass.bytes = mem::take(&mut self.emission.bytes);
        Ok(pass)
    }

    fn encode(&mut self, index: usize, pass: &mut Pass) -> Result<Encoded, Problem> {
        // The user program's built-in functions emit nothing.
        let Action::Call(_) = self.encoder.model.statements[index].action else {
            return Ok(Encoded::Whole);
        };
        let (steps_left, emission) = (self.emission.steps_left, &mut self.emission);
        emission.used_addresses = false;
        emission.steps_left = steps_left.saturating_add(FREE_STEPS);
        let encoded = self.encoder.encode(index as u32, emission);
        emission.steps_left = emission.steps_left.min(steps_left);
        if encoded == Encoded::OutOfSteps {
            let message = format!("encoding this goes over the limit of {} steps", self.max_steps);
            return Err(Problem::error(self.spans[index], message).raised_by(Limit::CompileSteps));
        }
        if emission.faults.is_empty() && emission.printed.is_empty() {
            self.is_settled[index] = !emission.used_addresses;
            return Ok(encoded);
        }
        pass.faults.append(&mut emission.faults);
        pass.faults.truncate(MAX_FAULTS);
        let printed = mem::take(&mut emission.printed);
        if !printed.is_empty() && pass.printed.len() <= 10_000 {
            pass.printed.push((index as u32, printed));
        }
        Ok(encoded)
    }
}
