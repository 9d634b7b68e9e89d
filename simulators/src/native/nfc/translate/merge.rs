//! Turns a fork whose sides soon meet again into code without a branch.
//!
//! NOR cannot move a bit sideways, so every shift and sum forks on bits of its data, and the host
//! would predict half of those forks wrongly.

use std::collections::BTreeSet;

use assemble_runtime::nfc::{Instruction, Port};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};

use super::Translator;
use super::step::TARGET;

/// Both sides are executed, which has to cost less than a wrong prediction.
const MAX_SIDE_STEPS: usize = 12;

impl Translator<'_, '_> {
    /// Translates both sides of a fork, if they meet, and returns where.
    pub(super) fn merge(&mut self, test: Value, if_set: u16, if_clear: u16) -> Option<u16> {
        let (set, clear) = (self.straight_run(if_set), self.straight_run(if_clear));
        let (set_steps, clear_steps) = set
            .iter()
            .enumerate()
            .find_map(|(steps, pc)| Some((steps, clear.iter().position(|other| other == pc)?)))?;
        let (join, set, clear) = (set[set_steps], &set[..set_steps], &clear[..clear_steps]);

        let instructions = set.iter().chain(clear).filter_map(|pc| self.plan.constant(*pc));
        let written: BTreeSet<u16> = instructions.map(|instruction| instruction.a).collect();
        let before = self.cells.clone();
        self.side(set);
        let results: Vec<_> = written.iter().map(|address| self.read(*address)).collect();
        self.cells = before;
        self.side(clear);
        for (address, if_set) in written.into_iter().zip(results) {
            let if_clear = self.read(address);
            let byte = self.select(test, if_set, if_clear);
            self.write(address, byte);
        }

        let fewer = set_steps.min(clear_steps);
        self.uncounted += fewer as u32;
        self.most_steps += set_steps.max(clear_steps) as u32;
        if set_steps != clear_steps {
            let [if_set, if_clear] = [set_steps, clear_steps]
                .map(|steps| self.builder.ins().iconst(I64, (steps - fewer) as i64));
            let extra = self.builder.ins().select(test, if_set, if_clear);
            let left = self.builder.use_var(self.left);
            let left = self.builder.ins().isub(left, extra);
            self.builder.def_var(self.left, left);
        }
        Some(join)
    }

    /// The addresses from `start` on. All but the last hold an instruction that only computes.
    fn straight_run(&self, start: u16) -> Vec<u16> {
        let mut run = vec![start];
        let mut pc = start;
        while let Some(Instruction { a, b, c, d }) = self.plan.constant(pc)
            && run.len() <= MAX_SIDE_STEPS
            && c & TARGET == d & TARGET
            && c & TARGET != pc
            && !self.plan.is_guarded(a)
            && Port::at(b).is_none()
        {
            pc = c & TARGET;
            run.push(pc);
        }
        run
    }

    /// It stores nothing, so its effect is all in `cells`.
    fn side(&mut self, addresses: &[u16]) {
        let counts = (self.uncounted, self.most_steps);
        for pc in addresses {
            self.step(*pc);
        }
        (self.uncounted, self.most_steps) = counts;
    }
}
