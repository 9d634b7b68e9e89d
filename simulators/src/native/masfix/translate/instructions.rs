//! The code for one instruction.

use assemble_runtime::masfix::instruction::{Action, Instruction, Operand, Register};
use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::types::I16;

use super::words::{Test, Word};
use super::{Path, Translator};

impl Translator<'_, '_> {
    /// Gives the address where the path goes on, unless it has ended.
    pub(super) fn write_instruction(&mut self, path: &mut Path, address: usize) -> Option<usize> {
        let instruction = Instruction::decode(&self.program[address]);
        let immediate = Word::constant(instruction.immediate);
        let operand = match instruction.operand {
            Operand::Immediate => immediate,
            Operand::Register(source) => self.read(path, source, address),
            Operand::Computed(source, operator) => {
                self.read(path, source, address).apply(operator, immediate, self.builder)
            }
        };
        match instruction.action {
            Action::Set(register, modifier) => {
                let word = match modifier {
                    Some(operator) => {
                        self.read(path, register, address).apply(operator, operand, self.builder)
                    }
                    None => operand,
                };
                if register == Register::P {
                    return self.jump(path, address, word);
                }
                self.write(path, register, word);
            }
            Action::Branch(tested, condition) => {
                let test =
                    Test(self.read(path, tested.register(), address), condition, Word::constant(0));
                return self.branch(path, address, test, operand);
            }
            Action::Compare { into, tested, condition } => {
                let test = Test(self.read(path, tested.register(), address), condition, operand);
                let word =
                    test.outcome().map(|holds| Word::constant(holds.into())).unwrap_or_else(|| {
                        let flag = test.flag(true, self.builder);
                        Word::of(self.builder.ins().uextend(I16, flag))
                    });
                path.answer = Some((word, test));
                self.write(path, into.register(), word);
            }
            Action::Swap => {
                let (r, m) = (path.r, self.read(path, Register::M, address));
                self.write(path, Register::M, r);
                path.r = m;
            }
            Action::Write(_) | Action::SkipLine => {
                self.communicate(path, address, operand);
            }
            Action::Read(_, into) => {
                let word = self.communicate(path, address, operand);
                self.write(path, into.register(), word);
            }
        }
        path.steps += 1;
        Some(address + 1)
    }

    fn read(&mut self, path: &mut Path, register: Register, address: usize) -> Word {
        match register {
            Register::H => path.h,
            Register::M => path.memory.load(path.h, self.builder),
            Register::R => path.r,
            Register::P => Word::constant(address as u16),
        }
    }

    fn write(&mut self, path: &mut Path, register: Register, word: Word) {
        match register {
            Register::H => path.h = word,
            Register::M => path.memory.store(path.h, word, self.builder),
            Register::R => path.r = word,
            Register::P => unreachable!("that is a jump"),
        }
    }
}
