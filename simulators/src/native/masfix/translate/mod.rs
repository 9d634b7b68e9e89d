//! Writes a region as one Cranelift function.
//!
//! Code is followed along its paths, with what is known of the registers, as far as a *join*: a
//! place with several ways in, whose block has `h`, `r` and the fuel as parameters. From an entry,
//! paths may go on through joins for a while, which unrolls loops and inlines short routines.

mod boundary;
mod instructions;
mod jumps;
mod words;

use std::collections::{BTreeMap, VecDeque};

use assemble_runtime::masfix::instruction::Encoded;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I16, I32, I64};
use cranelift_codegen::ir::{Block, BlockArg, InstBuilder, SigRef, Signature, Type, Value};
use cranelift_frontend::FunctionBuilder;

use super::region::Region;
use words::{Memory, Word};

/// A path goes through no join after this many steps.
pub(super) const MAX_COPIED_STEPS: u64 = 48;

/// How many instructions may be copied for one entry, and for all of them together.
const MAX_COPIES_PER_ENTRY: usize = 128;
const MAX_COPIES: usize = 1536;

/// The function that does input and output.
pub(super) struct Callback {
    pub signature: Signature,
    pub address: usize,
}

/// About how many instructions a translation writes, copies included.
pub(super) fn most_instructions(region: &Region) -> usize {
    region.size + MAX_COPIES.min(MAX_COPIES_PER_ENTRY * region.entries().count())
}

/// `table` is the address of the table that gives each entry's number.
pub(super) fn translate(
    builder: &mut FunctionBuilder<'_>,
    program: &[Encoded],
    region: &Region,
    table: usize,
    callback: Callback,
) {
    let start = builder.current_block().expect("the builder starts in the entry block");
    let [frame, memory] = *builder.block_params(start) else {
        unreachable!("it has two parameters")
    };
    let mut translator = Translator {
        program,
        region,
        frame,
        memory,
        callback: (builder.import_signature(callback.signature), callback.address),
        joins: BTreeMap::new(),
        unwritten: VecDeque::new(),
        dispatch: block_with(builder, &[I16, I16, I64, I32]),
        leave: block_with(builder, &[I16, I16, I64, I32]),
        origin: 0,
        copies: 0,
        forks: VecDeque::new(),
        builder,
    };
    translator.write_boundary(table);
    // The entries come first, so each place where their copies stop is a join for all the rest.
    let share = MAX_COPIES_PER_ENTRY.min(MAX_COPIES / translator.joins.len().max(1));
    while let Some(address) = translator.unwritten.pop_front() {
        translator.copies = if region.place(address).is_entry { share } else { 0 };
        translator.write_from_join(address);
    }
}

fn block_with(builder: &mut FunctionBuilder<'_>, parameters: &[Type]) -> Block {
    let block = builder.create_block();
    for parameter in parameters {
        builder.append_block_param(block, *parameter);
    }
    block
}

struct Translator<'t, 'f> {
    builder: &'t mut FunctionBuilder<'f>,
    program: &'t [Encoded],
    region: &'t Region,
    frame: Value,
    memory: Value,
    callback: (SigRef, usize),
    joins: BTreeMap<usize, Block>,
    unwritten: VecDeque<usize>,
    /// These two also take an address: to go to, and to leave the function at.
    dispatch: Block,
    leave: Block,

    /// The join that is being written, and how many more instructions it may copy.
    origin: usize,
    copies: usize,
    /// The less likely sides of its branches, still to be written, each with its address.
    forks: VecDeque<(Block, Path, usize)>,
}

/// What is known at a point of a path.
#[derive(Clone)]
struct Path {
    h: Word,
    r: Word,
    memory: Memory,
    fuel: Value,
    /// The steps that are not taken from `fuel` yet.
    steps: u64,
    /// `steps` when it last passed its origin.
    lap_start: u64,
    /// It has gone through a join, so what it writes is also written elsewhere.
    is_copy: bool,
    /// The result of the latest comparison.
    answer: Option<(Word, words::Test)>,
}

impl Translator<'_, '_> {
    fn join(&mut self, address: usize) -> Block {
        *self.joins.entry(address).or_insert_with(|| {
            self.unwritten.push_back(address);
            block_with(self.builder, &[I16, I16, I64])
        })
    }

    fn write_from_join(&mut self, address: usize) {
        let block = self.joins[&address];
        self.builder.switch_to_block(block);
        let [h, r, fuel] = *self.builder.block_params(block) else {
            unreachable!("it has three parameters")
        };
        let (h, r, memory) = (Word::of(h), Word::of(r), Memory::at(self.memory));
        let mut path =
            Path { h, r, memory, fuel, steps: 0, lap_start: 0, is_copy: false, answer: None };
        if self.region.place(address).is_entry {
            let is_spent = self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, fuel, 0);
            self.leave_if(is_spent, &path, address);
        }
        self.origin = address;
        if let Some(next) = self.write_instruction(&mut path, address) {
            self.write_path(path, next);
        }
        while let Some((block, path, address)) = self.forks.pop_front() {
            self.builder.switch_to_block(block);
            self.write_path(path, address);
        }
    }

    fn write_path(&mut self, mut path: Path, mut address: usize) {
        loop {
            let place = self.region.place(address);
            if !place.is_covered {
                return self.leave_at(&path, address);
            }
            let is_join = place.is_entry || place.ways_in > 1 || self.joins.contains_key(&address);
            // A loop is unrolled by whole laps.
            let lap = if address == self.origin { path.steps - path.lap_start } else { 1 };
            let must_stop =
                self.copies < lap as usize || is_join && path.steps + lap > MAX_COPIED_STEPS;
            path.is_copy |= is_join;
            if path.is_copy && must_stop {
                let (join, arguments) = (self.join(address), self.arguments(&path));
                self.builder.ins().jump(join, &arguments);
                return;
            }
            self.copies -= usize::from(path.is_copy);
            if address == self.origin {
                path.lap_start = path.steps;
            }
            let Some(next) = self.write_instruction(&mut path, address) else { return };
            address = next;
        }
    }

    fn arguments(&mut self, path: &Path) -> [BlockArg; 3] {
        let fuel = self.builder.ins().iadd_imm_s(path.fuel, -path.steps.cast_signed());
        [path.h.value(self.builder), path.r.value(self.builder), fuel].map(BlockArg::from)
    }
}
