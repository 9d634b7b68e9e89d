//! Runs a thread's turn: the [hot loop](super::hot), and between its pauses every other case of
//! arithmetic, text, lists and jumps. The remaining instructions are [`Blocks`].

use super::blocks::Blocks;
use super::hot::Pause;
use super::texts::Shortage;
use super::threads::Status;
use super::word::Word;
use super::{Engine, MAX_CALL_DEPTH, MAX_LIST_ITEMS, Outcome};
use crate::fuse::code::{Instruction, Op};
use crate::fuse::program::Program;
use crate::fuse::rules::maths::{self, Function};
use crate::fuse::rules::number::BUFFER;
use crate::fuse::rules::text;
use crate::fuse::{FaultKind, Host};

impl Engine {
    /// Gives the status that the turn ends in, or `None` if the fuel ran out first.
    #[inline]
    pub(super) fn interpret(
        &mut self,
        program: &Program,
        host: &mut dyn Host,
    ) -> Outcome<Option<Status>> {
        loop {
            match self.run_hot(program) {
                Pause::Spent => return Ok(None),
                Pause::Yield if self.take_next_turn_at_once(program) => continue,
                Pause::Yield => return Ok(Some(Status::Ready)),
                Pause::Unusual => {}
            }
            let instruction = &program.code[self.context.address as usize];
            let Instruction { op, operands: [first, second, third] } = *instruction;
            let (mut next, mut status) = (self.context.address + 1, None);
            let mut result = None;
            match op {
                Op::Add | Op::Subtract | Op::Multiply | Op::Divide | Op::Modulo => {
                    let (left, right) = (self.number_in(second), self.number_in(third));
                    result = Some(Word::number(arithmetic(op, left, right)));
                }
                Op::Round => result = Some(Word::number(maths::round(self.number_in(second)))),
                Op::Math => {
                    let function = Function::ALL[second as usize].0;
                    result = Some(Word::number(function.apply(self.number_in(third))));
                }

                Op::Join => result = Some(self.join(self.word_in(second), self.word_in(third))?),
                Op::Letter => {
                    let (position, mut buffer) = (self.number_in(third), BUFFER);
                    let letter =
                        text::letter(self.texts.text(self.word_in(second), &mut buffer), position);
                    result = Some(letter.map_or(Word::EMPTY, Word::letter));
                }
                Op::Length => result = Some(Word::count(self.texts.length(self.word_in(second)))),

                Op::JumpIf | Op::JumpUnless => {
                    if self.texts.is_true(self.word_in(first)) == (op == Op::JumpIf) {
                        next = second;
                    }
                }
                Op::JumpEqual | Op::JumpNotEqual | Op::JumpLess | Op::JumpNotLess => {
                    let (left, right) = (self.word_in(first), self.word_in(second));
                    self.fuel -= self.texts.cost(left) + self.texts.cost(right);
                    let order = self.texts.compare(left, right);
                    let holds = if matches!(op, Op::JumpEqual | Op::JumpNotEqual) {
                        order.is_eq()
                    } else {
                        order.is_lt()
                    };
                    if holds == matches!(op, Op::JumpEqual | Op::JumpLess) {
                        next = third;
                    }
                }
                Op::Retry => {
                    let looks_again =
                        self.context.warp > 0 && self.word_in(first).truth() != Some(true);
                    (result, next) = (Some(Word::bool(looks_again)), second);
                    status = (!looks_again).then_some(Status::Ready);
                }
                Op::Call if self.context.depth == MAX_CALL_DEPTH => return Err(FaultKind::TooDeep),
                Op::Call => {
                    self.reserve(third as usize + 1, |engine| &mut engine.context.stack)?;
                    continue;
                }
                Op::Return => status = Some(Status::Finished),

                Op::Push if self.lists[first as usize].len() >= MAX_LIST_ITEMS => {}
                Op::Push => {
                    self.reserve(1, |engine| &mut engine.lists[first as usize])?;
                    continue;
                }
                Op::Clear => self.lists[first as usize].clear(),
                Op::IndexOf | Op::Includes => {
                    let (position, cost) =
                        self.texts.search(&self.lists[second as usize], self.word_in(third));
                    self.fuel -= cost;
                    result = Some(if op == Op::IndexOf {
                        Word::count(position)
                    } else {
                        Word::bool(position > 0)
                    });
                }
                _ => status = Blocks { engine: self, program, host }.run(instruction)?,
            }
            if let Some(result) = result {
                self.registers[first as usize] = result;
            }
            self.context.address = next;
            self.fuel -= 1;
            if status.is_some() {
                return Ok(status);
            }
        }
    }

    #[inline]
    fn word_in(&self, register: u32) -> Word {
        self.registers[register as usize]
    }

    #[inline]
    fn number_in(&mut self, register: u32) -> f64 {
        let word = self.word_in(register);
        self.fuel -= self.texts.cost(word);
        self.texts.number(word)
    }

    #[inline]
    fn join(&mut self, left: Word, right: Word) -> Outcome<Word> {
        loop {
            match self.texts.join(left, right) {
                Ok(joined) => {
                    self.fuel -= self.texts.cost(joined);
                    return Ok(joined);
                }
                // The operands are still in their registers, so they outlive a collection.
                Err(Shortage(units)) => self.reserve_texts(1, units)?,
            }
        }
    }
}

fn arithmetic(op: Op, left: f64, right: f64) -> f64 {
    match op {
        Op::Add => left + right,
        Op::Subtract => left - right,
        Op::Multiply => left * right,
        Op::Divide => left / right,
        _ => maths::modulo(left, right),
    }
}
