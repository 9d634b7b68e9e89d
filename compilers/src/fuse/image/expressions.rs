//! Code for expressions. Variables, locals and constants are operands as they are.

use std::cmp::Ordering;
use std::mem;

use assemble_runtime::fuse::code::{Op, Operand};
use assemble_runtime::fuse::rules::maths::Function;
use assemble_runtime::fuse::rules::text;

use super::code::{Generator, Register};
use super::numerals::{Holder, Kept};
use crate::fuse::blocks::{Action, Constant, Slot, SlotKind};
use crate::fuse::checked::{Argument, Block, Call, Expr, Place};
use crate::fuse::scalar::Scalar;

/// What is done with a value, which tells how a literal can be converted beforehand.
#[derive(Clone, Copy)]
pub(super) enum Use {
    Number,
    Index,
    Value(Kept),
}

impl Use {
    pub const TEXT: Self = Self::Value(Kept::ALL);

    fn convert(self, literal: &Scalar) -> Scalar {
        let is_word =
            |it: &[u16]| ["last", "random", "any", "all"].iter().any(|word| text::is(it, word));
        match (self, literal) {
            (Self::Index, Scalar::Text(word)) if is_word(word) => literal.clone(),
            (Self::Number | Self::Index, _) => Scalar::Number(literal.number()),
            (Self::Value(kept), Scalar::Numeral(number)) if !kept.keeps(*number) => {
                Scalar::Number(*number)
            }
            (Self::Value(_), _) => literal.clone(),
        }
    }
}

impl Generator<'_> {
    /// A register that holds the value of `expr`. It may take one more temporary.
    pub fn operand(&mut self, expr: &Expr, usage: Use) -> Register {
        self.store(expr, usage, None)
    }

    /// Puts the value of `expr` in one more temporary.
    pub fn operand_in_next(&mut self, expr: &Expr, usage: Use) -> Register {
        let top = self.top;
        let next = self.temporary();
        // Nothing is written to it before the operands have been read, so they may use it too.
        self.top = top;
        self.store(expr, usage, Some(next));
        self.top = top + 1;
        next
    }

    /// Evaluates from left to right. A variable is copied if what follows could change it.
    pub fn operands(&mut self, exprs: &[(&Expr, Use)]) -> Vec<Register> {
        let last_effect = exprs.iter().rposition(|(expr, _)| expr.has_effects()).unwrap_or(0);
        let mut registers = Vec::with_capacity(exprs.len());
        for (index, (expr, usage)) in exprs.iter().enumerate() {
            registers.push(match expr {
                Expr::Read(Place::Variable(_)) if index < last_effect => {
                    self.operand_in_next(expr, *usage)
                }
                _ => self.operand(expr, *usage),
            });
        }
        registers
    }

    /// Puts the value of `expr` in `into` or, without one, wherever is cheapest.
    pub fn store(&mut self, expr: &Expr, usage: Use, into: Option<Register>) -> Register {
        let source = match expr {
            Expr::Literal(literal) => self.constant(usage.convert(literal)),
            Expr::Read(place) => self.register_of(*place),
            Expr::Call(call) => self.call(call, into),
            Expr::Block(block) if !matches!(block.action(), Some(Action::Compare(_))) => {
                self.block(block, into)
            }
            _ => self.truth(expr, into),
        };
        match into {
            Some(into) if into != source => {
                self.emit(Op::Move, &[into, source]);
                into
            }
            _ => source,
        }
    }

    fn truth(&mut self, expr: &Expr, into: Option<Register>) -> Register {
        let when_false = self.jump_if(expr, false);
        let into = into.unwrap_or_else(|| self.temporary());
        let [no, yes] = [false, true].map(|truth| self.constant(Scalar::Bool(truth)));
        self.emit(Op::Move, &[into, yes]);
        let end = self.emit(Op::Jump, &[]);
        self.land(&when_false);
        self.emit(Op::Move, &[into, no]);
        self.land(&[end]);
        into
    }

    /// Jumps if `condition` is `sense`. It gives the jumps, for [`Self::land`].
    pub fn jump_if(&mut self, condition: &Expr, sense: bool) -> Vec<u32> {
        let top = self.top;
        let jumps = match condition {
            Expr::Literal(literal) if literal.is_true() == sense => vec![self.emit(Op::Jump, &[])],
            Expr::Literal(_) => Vec::new(),
            Expr::Not(operand) => self.jump_if(operand, !sense),
            Expr::Logic(logic) => {
                let mut decided = self.jump_if(&logic.left, logic.decided_by);
                let jumps = self.jump_if(&logic.right, sense);
                if logic.decided_by != sense {
                    self.land(&mem::take(&mut decided));
                }
                decided.extend(jumps);
                decided
            }
            Expr::Block(block) if let Some(Action::Compare(order)) = block.action() => {
                let mut operands = self.slots(block);
                if order == Ordering::Greater {
                    operands.reverse();
                }
                let ops = if order.is_eq() {
                    [Op::JumpNotEqual, Op::JumpEqual]
                } else {
                    [Op::JumpNotLess, Op::JumpLess]
                };
                vec![self.emit(ops[usize::from(sense)], &operands)]
            }
            _ => {
                let value = self.operand(condition, Use::TEXT);
                vec![self.emit(if sense { Op::JumpIf } else { Op::JumpUnless }, &[value])]
            }
        };
        self.top = top;
        jumps
    }

    fn call(&mut self, call: &Call, into: Option<Register>) -> Register {
        let (kept, parameters) = (self.top, &self.project.functions[call.function].parameters);
        let last_effect = call.arguments.iter().rposition(Expr::has_effects).unwrap_or(0);
        let mut arguments = Vec::with_capacity(parameters.len());
        for (index, (argument, parameter)) in call.arguments.iter().zip(parameters).enumerate() {
            // The parameters are filled in order, so no argument may wait below its own.
            self.top = self.top.max(index as u32);
            let usage = self.held_by(Holder::Place(Place::Local(parameter.local)));
            arguments.push(match argument {
                Expr::Read(Place::Variable(_)) if index < last_effect => {
                    self.operand_in_next(argument, usage)
                }
                _ => self.operand(argument, usage),
            });
        }
        self.top = kept;
        let into = into.unwrap_or_else(|| self.temporary());
        let address = self.emit(Op::Call, &[into, call.function as u32, kept]);
        self.code.instructions[address as usize].arguments = arguments;
        into
    }

    /// Runs a block, and gives the register with its result. That of a command is empty text.
    pub fn block(&mut self, block: &Block, into: Option<Register>) -> Register {
        let top = self.top;
        let mut operands = self.slots(block);
        self.top = top;
        let field = |name: &str| block.fixed_text(name).map(|text| text.string());
        let op = match block.action() {
            Some(Action::Run(op)) => op,
            Some(Action::Math) if let Some(name) = field("OPERATOR") => {
                let Some(function) = Function::named(&name) else {
                    return self.constant(Scalar::Number(0.0));
                };
                operands[0] = function as u32;
                Op::Math
            }
            Some(Action::Stop) if let Some(option) = field("STOP_OPTION") => {
                operands.clear();
                match option.as_str() {
                    "all" => Op::StopAll,
                    "other scripts in sprite" | "other scripts in stage" => Op::StopOthers,
                    _ => return self.constant(Scalar::of("")),
                }
            }
            Some(Action::Translate) => {
                let (words, empty) = (self.temporary(), self.constant(Scalar::of("")));
                self.emit(Op::Join, &[words, operands[0], empty]);
                self.emit(Op::Park, &[]);
                return words;
            }
            Some(Action::Gives(constant) | Action::Parameter(constant)) => {
                return self.constant(match constant {
                    Constant::Number(number) => Scalar::Number(number),
                    Constant::Text(text) => Scalar::of(text),
                    Constant::False => Scalar::Bool(false),
                });
            }
            Some(Action::Nothing) => return self.constant(Scalar::of("")),
            _ => {
                let (opcode, statement) = (self.constant(Scalar::of(&block.opcode)), self.span);
                self.span = block.span;
                self.emit(Op::Unknown, &[opcode]);
                self.span = statement;
                return opcode;
            }
        };
        let gives_value = op.operands().first() == Some(&Operand::Out);
        let result = if gives_value {
            into.unwrap_or_else(|| self.temporary())
        } else {
            self.constant(Scalar::of(""))
        };
        operands.splice(..0, gives_value.then_some(result));
        self.emit(op, &operands);
        result
    }

    /// Evaluates the inputs of a block, and gives an operand for each of its slots.
    fn slots(&mut self, block: &Block) -> Vec<u32> {
        let mut inputs = Vec::with_capacity(block.arguments.len());
        for (name, argument) in &block.arguments {
            let Some(expr) = argument.expr() else { continue };
            let usage = match block.row.and_then(|row| row.slot(name)).map(|slot| slot.kind) {
                Some(SlotKind::Number) => Use::Number,
                Some(SlotKind::Index) => Use::Index,
                Some(SlotKind::Comparand) => Use::Value(Kept::NONE),
                Some(SlotKind::Bound) => Use::Value(Kept::EXPONENTS),
                Some(SlotKind::Item) if let Some(list) = block.list() => {
                    self.held_by(Holder::List(list))
                }
                _ => Use::TEXT,
            };
            inputs.push((expr, usage));
        }
        let registers = self.operands(&inputs);

        let is_math = block.action() == Some(Action::Math);
        let slots = block.row.map_or(&[][..], |row| row.slots).iter();
        let operand = |slot: &Slot| {
            let mut inputs =
                block.arguments.iter().filter(|(_, argument)| argument.expr().is_some());
            match (inputs.position(|(name, _)| name == slot.name), block.argument(slot.name)) {
                (_, Some(Argument::List(list))) => self.list_numbers[*list],
                (Some(index), _) => registers[index],
                // The function becomes a part of the instruction, and needs no constant.
                (_, Some(Argument::Field(_))) if is_math && slot.name == "OPERATOR" => 0,
                (_, Some(Argument::Field(text))) => self.constant(text.clone()),
                _ => self.constant(Scalar::of("")),
            }
        };
        slots.map(operand).collect()
    }
}
