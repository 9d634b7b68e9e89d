//! Branches and jumps. One that is out of range is left for the interpreter to report.

use assemble_runtime::masfix::instruction::{Condition, Instruction};
use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I32;

use super::words::{Test, Word};
use super::{Path, Translator};
use crate::native::masfix::region::Exit;

/// A return with more likely targets than this goes straight to the table of entries.
const MAX_GUESSES: usize = 4;

impl Translator<'_, '_> {
    /// `path` goes on with the likelier side, whose address this gives.
    pub(super) fn branch(
        &mut self,
        path: &mut Path,
        address: usize,
        test: Test,
        target: Word,
    ) -> Option<usize> {
        let Test(tested, condition, _) = test;
        let fixed = self.fixed_target(address);
        let side = |translator: &mut Self, path: &mut Path, is_taken: bool| {
            if is_taken {
                return translator.jump(path, address, target);
            }
            path.steps += 1;
            Some(address + 1)
        };
        if let Some(is_taken) = test.outcome() {
            return side(self, path, is_taken);
        }

        // Cranelift lays out the second block of a branch straight after it.
        let is_likely_taken = fixed.is_some_and(|target| target <= address);
        let mut fork = path.clone();
        let answer = path.answer.filter(|(word, _)| *word == tested);
        let takes_fork = match (answer, condition) {
            // On each side the answer is known, so it need not be made into a number.
            (Some((_, comparison)), Condition::Equal | Condition::NotEqual) => {
                let in_fork = (condition == Condition::NotEqual) != is_likely_taken;
                if path.r == tested {
                    fork.r = Word::constant(in_fork.into());
                    path.r = Word::constant((!in_fork).into());
                }
                comparison.flag(in_fork, self.builder)
            }
            _ => test.flag(!is_likely_taken, self.builder),
        };
        let (unlikely, likely) = (self.builder.create_block(), self.builder.create_block());
        self.builder.ins().brif(takes_fork, unlikely, &[], likely, &[]);
        self.builder.switch_to_block(unlikely);
        if let Some(next) = side(self, &mut fork, !is_likely_taken) {
            self.forks.push_back((unlikely, fork, next));
        }
        self.builder.switch_to_block(likely);
        side(self, path, is_likely_taken)
    }

    /// Gives the target if it is known, and else ends the path. It writes nothing in the first case.
    pub(super) fn jump(&mut self, path: &mut Path, address: usize, target: Word) -> Option<usize> {
        let length = self.program.len();
        let is_entry = |target: &usize| self.region.place(*target).is_entry;
        match self.fixed_target(address).or(target.as_constant().map(usize::from).filter(is_entry))
        {
            Some(known) if known <= length => {
                path.steps += 1;
                return Some(known);
            }
            Some(_) => {
                self.leave_at(path, address);
                return None;
            }
            None => {}
        }
        let after = Path { steps: path.steps + 1, ..path.clone() };
        let target = target.value(self.builder);
        let guesses = self.region.returns.get(&address).filter(|it| it.len() <= MAX_GUESSES);
        for guess in guesses.into_iter().flatten() {
            let is_right = self.builder.ins().icmp_imm_u(IntCC::Equal, target, i64::from(*guess));
            let (right, wrong) = (self.builder.create_block(), self.builder.create_block());
            self.builder.ins().brif(is_right, right, &[], wrong, &[]);
            self.forks.push_back((right, after.clone(), (*guess).into()));
            self.builder.switch_to_block(wrong);
        }
        let target = self.builder.ins().uextend(I32, target);
        let is_beyond =
            self.builder.ins().icmp_imm_u(IntCC::UnsignedGreaterThan, target, length as i64);
        self.leave_if(is_beyond, path, address);
        let [h, r, fuel] = self.arguments(&after);
        self.builder.ins().jump(self.dispatch, &[h, r, fuel, target.into()]);
        None
    }

    fn fixed_target(&self, address: usize) -> Option<usize> {
        Exit::of(Instruction::decode(&self.program[address]), address as u16).target()
    }
}
