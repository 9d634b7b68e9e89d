//! From flat operations to Cranelift's instructions: entries, exits and the budget.
//!
//! A register is stored whenever it is written, so an exit has nothing to put back. Within a straight
//! run it is loaded at most once.

mod memory;
mod words;

use std::collections::BTreeMap;
use std::mem::offset_of;

use assemble_runtime::asb::internal::{Kind, Op, TURNS_PER_STEP, View};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{
    Block, InstBuilder, JumpTableData, MemFlagsData, SigRef, Signature, Value,
};
use cranelift_frontend::{FunctionBuilder, Variable};

use super::frame::{self, BETWEEN, Callback, Frame, JUMPED, Layout};
use super::plan::{Plan, REGION, Routine};

struct Translator<'a, 'f> {
    builder: &'a mut FunctionBuilder<'f>,
    plan: &'a Plan,
    ops: &'a [Op],
    layout: Layout,
    register_words: u32,
    constants: BTreeMap<u32, u64>,
    callback: SigRef,
    frame: Value,
    words: Value,
    budget: Variable,
    /// The block of each entry, by its number.
    entries: BTreeMap<u32, Block>,
    /// Takes the invocation and the operation to report.
    exit: Block,
    /// Takes the number of an invocation that was computed.
    dispatch: Block,
    /// What the words in memory are known to hold here.
    loaded: BTreeMap<u32, Value>,
    /// The words of the present invocation that are kept out of memory; `None` if it can pause.
    variables: Option<BTreeMap<u32, Variable>>,
    invocation: u32,
    /// The steps of the present run that are paid for and not yet begun.
    prepaid: u64,
}

pub(super) fn translate(
    builder: &mut FunctionBuilder<'_>,
    callback: Signature,
    plan: &Plan,
    layout: Layout,
    view: &View<'_>,
) {
    let start = builder.current_block().expect("the builder starts in the entry block");
    let (frame, entry) = (builder.block_params(start)[0], builder.block_params(start)[1]);
    let starts = plan.runs.iter().map(|run| run[0].invocation - plan.first);
    let numbers = starts.chain(REGION..REGION + plan.loops.len() as u32);
    let mut translator = Translator {
        entries: numbers.map(|number| (number, builder.create_block())).collect(),
        callback: builder.import_signature(callback),
        words: builder.ins().load(
            I64,
            MemFlagsData::trusted(),
            frame,
            offset_of!(Frame, words) as i32,
        ),
        budget: builder.declare_var(I64),
        exit: builder.create_block(),
        dispatch: builder.create_block(),
        builder,
        plan,
        ops: view.code().ops(),
        layout,
        register_words: view.model().register_words,
        constants: view.code().constants().collect(),
        frame,
        loaded: BTreeMap::new(),
        variables: None,
        invocation: 0,
        prepaid: 0,
    };
    translator.enter_and_leave(entry);
    plan.runs.iter().for_each(|run| translator.run(run));
}

impl Translator<'_, '_> {
    fn enter_and_leave(&mut self, entry: Value) {
        let budget = self.field(offset_of!(Frame, budget));
        self.builder.def_var(self.budget, budget);
        let never = self.builder.create_block();
        self.jump_by_table(entry, never, u32::MAX);
        self.builder.switch_to_block(never);
        self.builder.ins().trap(cranelift_codegen::ir::TrapCode::unwrap_user(1));

        let next = self.builder.append_block_param(self.dispatch, I64);
        self.builder.switch_to_block(self.dispatch);
        let (index, end) = (
            self.builder.ins().iadd_imm_s(next, -i64::from(self.plan.first)),
            self.number(REGION.into()),
        );
        let (index, elsewhere) = (self.builder.ins().umin(index, end), self.builder.create_block());
        let index = self.builder.ins().ireduce(I32, index);
        self.jump_by_table(index, elsewhere, REGION);
        self.builder.switch_to_block(elsewhere);
        self.leave(next, JUMPED);

        let fields = [offset_of!(Frame, invocation), offset_of!(Frame, op)];
        let values = fields.map(|_| self.builder.append_block_param(self.exit, I64));
        self.builder.switch_to_block(self.exit);
        self.builder.set_cold_block(self.exit);
        let budget = self.builder.use_var(self.budget);
        self.set_field(offset_of!(Frame, budget), budget);
        fields.into_iter().zip(values).for_each(|(field, value)| self.set_field(field, value));
        self.builder.ins().return_(&[]);
    }

    /// Goes to the entry number `index`, among those below `end`.
    fn jump_by_table(&mut self, index: Value, default: Block, end: u32) {
        let count = self.entries.range(..end).next_back().map_or(0, |(last, _)| last + 1);
        let mut call = |block: Block| self.builder.func.dfg.block_call(block, &[]);
        let calls: Vec<_> =
            (0..count).map(|number| call(*self.entries.get(&number).unwrap_or(&default))).collect();
        let table = JumpTableData::new(call(default), &calls);
        let table = self.builder.create_jump_table(table);
        self.builder.ins().br_table(index, table);
    }

    fn run(&mut self, run: &[Routine]) {
        self.begin(self.entries[&(run[0].invocation - self.plan.first)]);
        let (budget, steps) = (self.builder.use_var(self.budget), run.len() as i64);
        let is_short = self.builder.ins().icmp_imm_u(IntCC::UnsignedLessThan, budget, steps);
        self.rarely(is_short, |this| {
            let next = this.number(run[0].invocation.into());
            this.leave(next, BETWEEN);
        });
        self.add_to_budget(-steps);
        for (index, routine) in run.iter().enumerate() {
            (self.invocation, self.prepaid) = (routine.invocation, (run.len() - index - 1) as u64);
            self.variables = (!routine.can_pause).then(BTreeMap::new);
            self.routine(routine);
        }
    }

    fn routine(&mut self, routine: &Routine) {
        let ops = &self.ops[routine.ops.start as usize..routine.ops.end as usize];
        let mut blocks: BTreeMap<u32, Block> = BTreeMap::new();
        for (at, op) in routine.ops.clone().zip(ops) {
            if let Some(number) = self.plan.loops.iter().position(|other| *other == at) {
                blocks.insert(at, self.entries[&(REGION + number as u32)]);
            }
            if op.is_jump() {
                blocks.entry(op.c).or_insert_with(|| self.builder.create_block());
            }
        }
        let (mut is_open, mut end) = (true, None);
        for (at, op) in routine.ops.clone().zip(ops) {
            match (blocks.get(&at).copied(), is_open) {
                (Some(block), true) => {
                    self.builder.ins().jump(block, &[]);
                    self.begin(block);
                }
                (Some(block), false) => self.begin(block),
                (None, true) => {}
                (None, false) => continue,
            }
            is_open = !matches!(
                op.kind,
                Kind::Jump | Kind::Loop | Kind::Next | Kind::Leave | Kind::Print | Kind::PrintText
            );
            match op.kind {
                // The next invocation of the run follows in the same block, with all that is loaded.
                Kind::Next if self.prepaid > 0 && at + 1 == routine.ops.end => {}
                Kind::Next if self.prepaid > 0 => {
                    let block = *end.insert(self.builder.create_block());
                    self.builder.ins().jump(block, &[]);
                }
                _ => self.operation(at, op, &blocks),
            }
        }
        end.into_iter().for_each(|block| self.begin(block));
    }

    fn operation(&mut self, at: u32, op: &Op, blocks: &BTreeMap<u32, Block>) {
        match op.kind {
            Kind::Load => self.load(at, op),
            Kind::Store => self.store(at, op),
            Kind::Peek | Kind::Products | Kind::Quotients | Kind::Remainders => {
                op.sources().for_each(|word| self.put_in_memory(word));
                self.call_back(frame::wide, at, [self.frame; 2]);
                for word in op.results() {
                    let value = self.word_in_memory(word);
                    self.keep(word, value);
                }
            }
            Kind::Check => {
                let fails = self.compare(7 - op.x, op);
                self.rarely(fails, |this| this.hand_over(at, op));
            }
            Kind::Print | Kind::PrintText | Kind::Label => self.hand_over(at, op),
            Kind::Branch => {
                let (holds, on) = (self.compare(op.x, op), self.builder.create_block());
                self.builder.ins().brif(holds, blocks[&op.c], &[], on, &[]);
                self.builder.switch_to_block(on);
            }
            Kind::Jump => drop(self.builder.ins().jump(blocks[&op.c], &[])),
            Kind::Loop => self.turn(at, op, blocks[&op.c]),
            Kind::ResetTurns => {
                let zero = self.number(0);
                self.set_field(offset_of!(Frame, turns), zero);
            }
            Kind::Next => {
                let number = op.c.checked_sub(self.plan.first).filter(|number| *number < REGION);
                match number.and_then(|number| self.entries.get(&number)) {
                    Some(block) => drop(self.builder.ins().jump(*block, &[])),
                    None => {
                        let next = self.number(op.c.into());
                        self.leave(next, JUMPED);
                    }
                }
            }
            Kind::Leave => {
                let next = self.get(op.a);
                self.builder.ins().jump(self.dispatch, &[next.into()]);
            }
            _ => {
                let value = self.compute(op);
                self.set(op.d, value);
            }
        }
    }

    /// A backward jump, which costs a step every so many turns.
    fn turn(&mut self, at: u32, op: &Op, head: Block) {
        let turns = self.field(offset_of!(Frame, turns));
        let turns = self.builder.ins().iadd_imm_u(turns, 1);
        let is_due = self.builder.ins().icmp_imm_u(IntCC::Equal, turns, i64::from(TURNS_PER_STEP));
        self.rarely(is_due, |this| {
            let budget = this.builder.use_var(this.budget);
            let is_spent = this.builder.ins().icmp_imm_u(IntCC::Equal, budget, 0);
            this.rarely(is_spent, |this| this.hand_over(at, op));
            this.add_to_budget(-1);
            let zero = this.number(0);
            this.set_field(offset_of!(Frame, turns), zero);
            this.builder.ins().jump(head, &[]);
        });
        self.set_field(offset_of!(Frame, turns), turns);
        self.builder.ins().jump(head, &[]);
    }

    /// Leaves an operation to the interpreter.
    fn hand_over(&mut self, at: u32, op: &Op) {
        op.sources().for_each(|word| self.put_in_memory(word));
        self.add_to_budget(self.prepaid as i64);
        let invocation = self.number(self.invocation.into());
        self.leave(invocation, at.into());
    }

    fn leave(&mut self, invocation: Value, op: u64) {
        let op = self.number(op);
        self.builder.ins().jump(self.exit, &[invocation.into(), op.into()]);
    }

    /// If `condition` holds, runs what `write` writes, which must end its block.
    fn rarely(&mut self, condition: Value, write: impl FnOnce(&mut Self)) {
        let (rare, usual) = (self.builder.create_block(), self.builder.create_block());
        self.builder.ins().brif(condition, rare, &[], usual, &[]);
        self.builder.set_cold_block(rare);
        self.builder.seal_block(rare);
        self.builder.seal_block(usual);
        self.builder.switch_to_block(rare);
        write(self);
        self.builder.switch_to_block(usual);
    }

    fn begin(&mut self, block: Block) {
        self.builder.switch_to_block(block);
        self.loaded.clear();
    }

    fn call_back(&mut self, callback: Callback, at: u32, [a, b]: [Value; 2]) -> Value {
        let (address, at) = (self.number(callback as usize as u64), self.number(at.into()));
        let call =
            self.builder.ins().call_indirect(self.callback, address, &[self.frame, at, a, b]);
        self.builder.inst_results(call)[0]
    }

    fn add_to_budget(&mut self, steps: i64) {
        let budget = self.builder.use_var(self.budget);
        let budget = self.builder.ins().iadd_imm_s(budget, steps);
        self.builder.def_var(self.budget, budget);
    }

    fn field(&mut self, offset: usize) -> Value {
        self.builder.ins().load(I64, MemFlagsData::trusted(), self.frame, offset as i32)
    }

    fn set_field(&mut self, offset: usize, value: Value) {
        self.builder.ins().store(MemFlagsData::trusted(), value, self.frame, offset as i32);
    }

    fn number(&mut self, value: u64) -> Value {
        self.builder.ins().iconst(I64, value.cast_signed())
    }
}
