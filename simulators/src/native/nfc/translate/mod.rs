//! Writes a plan as one function of Cranelift's.
//!
//! A *block* is a long path of instructions with one entry. Along it, the bytes of RAM are followed
//! as values, so that the clearing and inverting that NFC needs for every move folds away, and each
//! byte is stored once. A block starts only if the budget covers all of it.

mod bytes;
mod memory;
mod merge;
mod step;

use std::collections::BTreeMap;

use assemble_runtime::nfc::Instruction;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{
    Block, InstBuilder, JumpTableData, MemFlagsData, SigRef, Signature, Value,
};
use cranelift_frontend::{FunctionBuilder, Variable};

use memory::Cell;
use step::Next;

use super::plan::{Plan, Tables};
use super::profile::{SLOTS, slot};

/// The end of a budget is interpreted for up to this many steps.
const MAX_BLOCK_STEPS: u32 = 200;

/// Returns the address of each block, in the order of their numbers.
pub(super) fn translate(
    builder: &mut FunctionBuilder<'_>,
    plan: &Plan<'_>,
    callback: Signature,
) -> Vec<u16> {
    let entry = builder.current_block().expect("the function has been started");
    let &[ram, tables, left_pointer, callback_address, bus, pc] = builder.block_params(entry)
    else {
        unreachable!("these are the parameters of the function")
    };
    let mut translator = Translator {
        plan,
        ram,
        tables,
        left_pointer,
        bus,
        callback: (builder.import_signature(callback), callback_address),
        left: builder.declare_var(I64),
        dispatch: builder.create_block(),
        exit: builder.create_block(),
        builder,
        blocks: vec![None; SLOTS],
        starts: Vec::new(),
        is_translated: vec![false; SLOTS],
        spare_copies: 2 * plan.profile.instructions() + 256,
        cells: BTreeMap::new(),
        uncounted: 0,
        most_steps: 0,
    };
    translator.function(pc);
    translator.starts
}

struct Translator<'t, 'f> {
    builder: &'t mut FunctionBuilder<'f>,
    plan: &'t Plan<'t>,

    ram: Value,
    tables: Value,
    left_pointer: Value,
    bus: Value,
    callback: (SigRef, Value),
    /// The steps that are left of the budget.
    left: Variable,
    /// These two take an address: one goes on there, and the other returns it.
    dispatch: Block,
    exit: Block,

    /// By slot.
    blocks: Vec<Option<Block>>,
    starts: Vec<u16>,
    /// By slot.
    is_translated: Vec<bool>,
    /// How many more instructions may be translated that have been already.
    spare_copies: usize,

    /// What the current block knows of the RAM, by address.
    cells: BTreeMap<u16, Cell>,
    /// The steps of the current block that have not been taken off `left`.
    uncounted: u32,
    /// The most steps that the current block can have taken.
    most_steps: u32,
}

impl Translator<'_, '_> {
    fn function(&mut self, pc: Value) {
        let budget = self.builder.ins().load(I64, MemFlagsData::trusted(), self.left_pointer, 0);
        self.builder.def_var(self.left, budget);
        let (target, last) = (
            self.builder.append_block_param(self.dispatch, I32),
            self.builder.append_block_param(self.exit, I32),
        );
        self.builder.ins().jump(self.dispatch, &[pc.into()]);

        let profile = self.plan.profile;
        for pc in profile.addresses().filter(|pc| profile.has_landed_at(*pc)) {
            self.block_at(pc);
        }
        let (mut done, mut addresses) = (0, profile.addresses());
        loop {
            while let Some(start) = self.starts.get(done) {
                self.block(*start);
                done += 1;
            }
            let Some(pc) = addresses.find(|pc| !self.is_translated[slot(*pc)]) else { break };
            self.block_at(pc);
        }

        self.dispatch_on(target);
        self.builder.switch_to_block(self.exit);
        let left = self.builder.use_var(self.left);
        self.builder.ins().store(MemFlagsData::trusted(), left, self.left_pointer, 0);
        self.builder.ins().return_(&[last]);
    }

    /// `target` is a multiple of 8 below 2 to the 16.
    fn dispatch_on(&mut self, target: Value) {
        self.builder.switch_to_block(self.dispatch);
        let wide = self.builder.ins().uextend(I64, target);
        let offset = self
            .builder
            .ins()
            .ushr_imm_u(wide, (Instruction::BYTES / size_of::<u16>()).ilog2() as i64);
        let address = self.builder.ins().iadd(self.tables, offset);
        let entries = std::mem::offset_of!(Tables, entries) as i32;
        let number = self.builder.ins().uload16(I32, MemFlagsData::trusted(), address, entries);

        let missing = self.builder.create_block();
        let blocks = self.starts.iter().filter_map(|pc| self.blocks[slot(*pc)]);
        let calls: Vec<_> = [missing]
            .into_iter()
            .chain(blocks)
            .map(|block| self.builder.func.dfg.block_call(block, &[]))
            .collect();
        let default = self.builder.func.dfg.block_call(missing, &[]);
        let table = self.builder.create_jump_table(JumpTableData::new(default, &calls));
        self.builder.ins().br_table(number, table);
        self.builder.switch_to_block(missing);
        self.builder.ins().jump(self.exit, &[target.into()]);
    }

    /// The block that starts at `pc`, which is translated in its turn.
    fn block_at(&mut self, pc: u16) -> Block {
        *self.blocks[slot(pc)].get_or_insert_with(|| {
            self.starts.push(pc);
            self.builder.create_block()
        })
    }

    fn block(&mut self, start: u16) {
        let (header, body, short) =
            (self.block_at(start), self.builder.create_block(), self.builder.create_block());
        (self.uncounted, self.most_steps) = (0, 0);
        self.cells.clear();
        self.builder.switch_to_block(body);
        if self.plan.contains(start) {
            self.path(start);
        } else {
            self.leave(start);
        }

        self.builder.switch_to_block(header);
        let left = self.builder.use_var(self.left);
        let is_short = self.builder.ins().icmp_imm_u(
            IntCC::UnsignedLessThan,
            left,
            i64::from(self.most_steps),
        );
        self.builder.ins().brif(is_short, short, &[], body, &[]);
        self.builder.set_cold_block(short);
        self.builder.switch_to_block(short);
        self.uncounted = 0;
        self.leave(start);
    }

    fn path(&mut self, mut pc: u16) {
        loop {
            let (target, own_edges) = match self.step(pc) {
                Next::To(target) => (target, 1),
                Next::Fork { test, if_set, if_clear } => match self.merge(test, if_set, if_clear) {
                    Some(join) => (join, 2),
                    None => {
                        self.settle();
                        let (set, clear) = (self.block_at(if_set), self.block_at(if_clear));
                        self.builder.ins().brif(test, set, &[], clear, &[]);
                        return;
                    }
                },
                Next::Computed(target) => {
                    self.settle();
                    self.builder.ins().jump(self.dispatch, &[target.into()]);
                    return;
                }
                Next::Interpreter => {
                    self.store_all();
                    return self.leave(pc);
                }
            };
            if !self.goes_on_to(target, own_edges) {
                self.settle();
                let block = self.block_at(target);
                self.builder.ins().jump(block, &[]);
                return;
            }
            pc = target;
        }
    }

    /// Whether to make `pc` part of the current block, which has `own_edges` ways to it.
    fn goes_on_to(&self, pc: u16, own_edges: u16) -> bool {
        if !self.plan.contains(pc) || self.most_steps >= MAX_BLOCK_STEPS {
            return false;
        }
        // A copy of a patched instruction has this block's patches as constants, and often its
        // target too. So a table lookup or a return costs no dispatch.
        if self.cells.range(pc..=pc + 7).next().is_some() && self.spare_copies > 0 {
            return true;
        }
        self.plan.predecessors(pc) <= own_edges
            && self.blocks[slot(pc)].is_none()
            && (!self.is_translated[slot(pc)] || self.spare_copies > 0)
    }

    fn note_translated(&mut self, pc: u16) {
        if std::mem::replace(&mut self.is_translated[slot(pc)], true) {
            self.spare_copies = self.spare_copies.saturating_sub(1);
        }
    }

    /// Brings the RAM and the budget up to date, at the end of a block.
    fn settle(&mut self) {
        self.store_all();
        self.count();
    }

    /// The caller ends the block, or keeps `uncounted` for another way on.
    fn count(&mut self) {
        let left = self.builder.use_var(self.left);
        let left = self.builder.ins().iadd_imm_s(left, -i64::from(self.uncounted));
        self.builder.def_var(self.left, left);
    }

    /// Returns, before the step at `pc`. The RAM is up to date.
    fn leave(&mut self, pc: u16) {
        self.count();
        let pc = self.builder.ins().iconst(I32, i64::from(pc));
        self.builder.ins().jump(self.exit, &[pc.into()]);
    }

    /// Goes on at `target` through the dispatcher, unless that is `expected`.
    fn dispatch_unless(&mut self, target: Value, expected: u16) {
        self.store_all();
        let (out, on) = (self.builder.create_block(), self.builder.create_block());
        let differs = self.builder.ins().icmp_imm_u(IntCC::NotEqual, target, i64::from(expected));
        self.builder.ins().brif(differs, out, &[], on, &[]);
        self.builder.switch_to_block(out);
        self.count();
        self.builder.ins().jump(self.dispatch, &[target.into()]);
        self.builder.switch_to_block(on);
    }

    /// Returns before the step at `pc`, if `condition` is not zero.
    fn leave_if(&mut self, condition: Value, pc: u16) {
        self.store_all();
        let (out, on) = (self.builder.create_block(), self.builder.create_block());
        self.builder.ins().brif(condition, out, &[], on, &[]);
        self.builder.set_cold_block(out);
        self.builder.switch_to_block(out);
        self.leave(pc);
        self.builder.switch_to_block(on);
    }
}
