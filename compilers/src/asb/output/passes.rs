//! Runs the encodings of the user program once, on a guess of where its labels lie.
//!
//! A *layout* holds the offset where the bytes of each invocation start, and then where the last end.
//! Each pass takes one layout as its guess and gives the next. [`super::settle`] chooses the passes.

use std::mem;

use assemble_runtime::asb::Fault;
use assemble_runtime::asb::internal::{Action, Emission, Encoded, Encoder, Model, Operand};

use crate::asb::description::Description;
use crate::diagnostic::Problem;
use crate::session::Session;
use crate::source::Span;
use crate::{ByteOrder, Limit};

/// The statements that loops and recursion may run, in all passes of a search together.
const DEFAULT_MAX_STEPS: u64 = 5_000_000;

/// What each invocation may run besides, so that length alone never meets the limit.
const FREE_STEPS: u64 = 100;

/// Updating this many labels takes about as long as a statement.
const LABELS_PER_STEP: usize = 4;

/// How far a pass may overshoot `max_output`, as a wrong guess can make branches longer than they end up.
const SPARE_BYTES: usize = 1 << 20;

/// More failures and notes than these in one pass would not be shown.
const MAX_FAULTS: usize = 128;
const MAX_PRINTED: usize = 10_000;

/// What one pass made.
#[derive(Default)]
pub(super) struct Pass {
    pub bytes: Vec<u8>,
    /// Its layout.
    pub offsets: Vec<usize>,
    pub faults: Vec<Fault>,
    pub printed: Vec<(u32, Vec<u8>)>,
}

/// What an encoding takes a label to be.
#[derive(Clone, Copy)]
pub(super) enum Labels {
    /// Where the guess has it.
    AsGuessed,
    /// Moved by every change of size that the pass has made before it.
    Moving,
}

/// Why a pass did not reach its end. Each holds the number of an invocation.
pub(super) enum Overrun {
    Steps(usize),
    Output(usize),
}

pub(super) struct Assembler<'a, 's> {
    session: &'a Session<'s>,
    pub description: &'a Description,
    encoder: Encoder,
    emission: Emission,
    /// For each of the model's labels, the number of the invocation that it names.
    pub targets: Vec<u32>,
    /// The labels that bodies name, which any encoding may read.
    shared_labels: Vec<u32>,
    /// For each invocation, whether its bytes are the same wherever it and the labels lie.
    is_fixed: Vec<bool>,
    free_steps: u64,
    pub max_steps: u64,
    max_output: usize,
}

impl<'a, 's> Assembler<'a, 's> {
    pub fn new(
        session: &'a Session<'s>,
        description: &'a Description,
        model: Model,
    ) -> Option<Self> {
        let targets: Vec<u32> = description.used_labels().collect();
        let max_output = session.max_output().try_into().unwrap_or(usize::MAX);
        let spare_bytes = if targets.is_empty() { 0 } else { SPARE_BYTES };
        Some(Self {
            session,
            description,
            shared_labels: labels_in_bodies(&model),
            encoder: Encoder::new(model)?,
            emission: Emission {
                word_bits: description.rom.word_bits,
                big_endian: description.rom.byte_order == ByteOrder::Big,
                max_bytes: max_output.saturating_add(spare_bytes),
                ..Emission::default()
            },
            targets,
            is_fixed: Vec::new(),
            free_steps: 0,
            max_steps: session.options.limit_or(Limit::CompileSteps, DEFAULT_MAX_STEPS),
            max_output,
        })
    }

    /// Forgets all earlier passes, and gives a pass that has everything at the origin.
    pub fn start(&mut self) -> Pass {
        let count = self.description.invocations.len();
        self.is_fixed = vec![false; count];
        self.free_steps = FREE_STEPS;
        self.emission.steps_left = self.max_steps;
        self.emission.overflowed = false;
        Pass { offsets: vec![0; count + 1], ..Pass::default() }
    }

    /// Takes `steps` from the limit, and from now on every statement too.
    pub fn charge_in_full(&mut self, steps: usize) {
        self.free_steps = 0;
        self.spend(steps);
    }

    /// Encodes from the first invocation to the last. Bytes that cannot change are copied from `last`.
    pub fn forwards(
        &mut self,
        guess: &[usize],
        labels: Labels,
        last: &Pass,
    ) -> Result<Pass, Overrun> {
        let rom = self.description.rom;
        if let Labels::AsGuessed = labels {
            let address = |target: &u32| rom.address(guess[*target as usize]);
            self.encoder.model.labels = self.targets.iter().map(address).collect();
        }
        self.emission.origin = rom.origin;
        self.emission.bytes = Vec::with_capacity(last.bytes.len());
        let mut pass = Pass { offsets: Vec::with_capacity(guess.len()), ..Pass::default() };
        for index in 0..self.is_fixed.len() {
            let start = self.emission.bytes.len();
            pass.offsets.push(start);
            if self.is_fixed[index] {
                let bytes = &last.bytes[last.offsets[index]..last.offsets[index + 1]];
                self.emission.bytes.extend_from_slice(bytes);
            } else {
                if let Labels::Moving = labels {
                    self.place_labels(index, &|target| match target <= index {
                        true => pass.offsets[target],
                        false => start + guess[target] - guess[index],
                    });
                }
                self.encode(index, guess, &mut pass)?;
            }
            if self.emission.overflowed || self.emission.bytes.len() > self.emission.max_bytes {
                return Err(Overrun::Output(self.first_too_far(&pass.offsets).unwrap_or(index)));
            }
        }
        pass.offsets.push(self.emission.bytes.len());
        pass.bytes = mem::take(&mut self.emission.bytes);
        Ok(pass)
    }

    /// Encodes from the last invocation to the first, with moving labels, and keeps only the layout.
    pub fn backwards(&mut self, guess: &[usize]) -> Result<Vec<usize>, Overrun> {
        // What is done is measured from the end, as that does not change when an earlier size does.
        let mut to_end = vec![0; guess.len()];
        let mut discarded = Pass::default();
        for index in (0..self.is_fixed.len()).rev() {
            let next = index + 1;
            let mut size = guess[next] - guess[index];
            if !self.is_fixed[index] {
                self.place_labels(index, &|target| match target <= index {
                    true => guess[target],
                    false => guess[next] + to_end[next] - to_end[target],
                });
                self.emission.origin = self.description.rom.address(guess[index]);
                self.emission.bytes.clear();
                self.encode(index, guess, &mut discarded)?;
                size = self.emission.bytes.len();
            }
            to_end[index] = to_end[next] + size;
            if self.emission.overflowed || to_end[index] > self.emission.max_bytes {
                return Err(Overrun::Output(self.first_too_far(guess).unwrap_or(index)));
            }
        }
        Ok(to_end.iter().map(|rest| to_end[0] - rest).collect())
    }

    /// The first invocation that ends past `max_output`.
    pub fn first_too_far(&self, layout: &[usize]) -> Option<usize> {
        layout.iter().position(|offset| *offset > self.max_output).map(|next| next - 1)
    }

    pub fn span_of(&self, invocation: usize) -> Span {
        self.description.invocations[invocation].span
    }

    pub fn overrun(&self, overrun: Overrun) -> Problem {
        match overrun {
            Overrun::Output(at) => self.session.output_too_large(self.span_of(at)),
            Overrun::Steps(at) => {
                let message =
                    format!("encoding this goes over the limit of {} steps", self.max_steps);
                Problem::error(self.span_of(at), message).raised_by(Limit::CompileSteps)
            }
        }
    }

    fn spend(&mut self, steps: usize) {
        self.emission.steps_left = self.emission.steps_left.saturating_sub(steps as u64);
    }

    /// Sets the labels that an invocation can read, given the offset of each invocation.
    fn place_labels(&mut self, index: usize, offset_of: &dyn Fn(usize) -> usize) {
        let Model { labels, statements, operands, .. } = &mut self.encoder.model;
        let mut place = |label: u32| {
            let offset = offset_of(self.targets[label as usize] as usize);
            labels[label as usize] = self.description.rom.address(offset);
        };
        for operand in &operands[statements[index].operands.range()] {
            if let Operand::Label(label) = operand {
                place(*label);
            }
        }
        for label in &self.shared_labels {
            place(*label);
        }
        self.spend(self.shared_labels.len() / LABELS_PER_STEP);
    }

    /// Appends the bytes of one invocation. After a fault it has the size that `guess` gives it.
    fn encode(&mut self, index: usize, guess: &[usize], pass: &mut Pass) -> Result<(), Overrun> {
        // The user program's built-in functions emit nothing.
        let Action::Call(_) = self.encoder.model.statements[index].action else {
            self.is_fixed[index] = true;
            return Ok(());
        };
        let emission = &mut self.emission;
        let start = emission.bytes.len();
        let steps_left = emission.steps_left;
        emission.used_addresses = false;
        emission.steps_left = steps_left.saturating_add(self.free_steps);
        let encoded = self.encoder.encode(index as u32, emission);
        emission.steps_left = emission.steps_left.min(steps_left);
        if emission.faults.is_empty() && emission.printed.is_empty() {
            self.is_fixed[index] = !emission.used_addresses;
        } else {
            pass.faults.append(&mut emission.faults);
            pass.faults.truncate(MAX_FAULTS);
            let printed = mem::take(&mut emission.printed);
            if !printed.is_empty() && pass.printed.len() <= MAX_PRINTED {
                pass.printed.push((index as u32, printed));
            }
        }
        match encoded {
            Encoded::Whole => {}
            Encoded::Faulted => emission.bytes.resize(start + guess[index + 1] - guess[index], 0),
            Encoded::OutOfSteps => return Err(Overrun::Steps(index)),
        }
        Ok(())
    }
}

fn labels_in_bodies(model: &Model) -> Vec<u32> {
    let mut is_named = vec![false; model.labels.len()];
    let mut labels = Vec::new();
    for statement in &model.statements[model.invocations as usize..] {
        for operand in model.operands_of(*statement) {
            if let Operand::Label(label) = *operand
                && !mem::replace(&mut is_named[label as usize], true)
            {
                labels.push(label);
            }
        }
    }
    labels
}
