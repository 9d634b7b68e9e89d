//! Words as the translator knows them, and the operations on them.
//!
//! Programs move the head to and fro and read back what they wrote. Cranelift forgets all of memory
//! at each store, so the translator keeps track of that itself.

use assemble_runtime::masfix::instruction::{Condition, Operator};
use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::types::{I16, I32, I64};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};
use cranelift_frontend::FunctionBuilder;

/// More would only be spilled.
const MAX_REMEMBERED: usize = 6;

/// A 16-bit value plus a constant, or the constant alone.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Word {
    base: Option<Value>,
    offset: u16,
}

impl Word {
    pub fn constant(offset: u16) -> Self {
        Self { base: None, offset }
    }

    pub fn of(value: Value) -> Self {
        Self { base: Some(value), offset: 0 }
    }

    pub fn as_constant(self) -> Option<u16> {
        self.base.is_none().then_some(self.offset)
    }

    pub fn value(self, builder: &mut FunctionBuilder<'_>) -> Value {
        match self.base {
            Some(base) if self.offset == 0 => base,
            Some(base) => builder.ins().iadd_imm_s(base, i64::from(self.offset.cast_signed())),
            None => builder.ins().iconst(I16, i64::from(self.offset)),
        }
    }

    pub fn apply(self, operator: Operator, other: Self, builder: &mut FunctionBuilder<'_>) -> Self {
        let offset = operator.apply(self.offset, other.offset);
        match (operator, self.base, other.base) {
            (_, None, None) => return Self::constant(offset),
            (Operator::Add | Operator::Subtract, base, None) | (Operator::Add, None, base) => {
                return Self { base, offset };
            }
            _ => {}
        }
        let (x, y) = (self.value(builder), other.value(builder));
        Self::of(match operator {
            Operator::Add => builder.ins().iadd(x, y),
            Operator::Subtract => builder.ins().isub(x, y),
            Operator::Multiply => builder.ins().imul(x, y),
            Operator::And => builder.ins().band(x, y),
            Operator::Or => builder.ins().bor(x, y),
            Operator::Xor => builder.ins().bxor(x, y),
            // A shift of 32 bits takes its count modulo 32, as the machine does.
            Operator::ShiftLeft | Operator::ShiftRight | Operator::Bit => {
                let (x, y) = (builder.ins().uextend(I32, x), builder.ins().uextend(I32, y));
                let mut wide = match operator {
                    Operator::ShiftLeft => builder.ins().ishl(x, y),
                    _ => builder.ins().ushr(x, y),
                };
                if operator == Operator::Bit {
                    wide = builder.ins().band_imm_u(wide, 1);
                }
                builder.ins().ireduce(I16, wide)
            }
        })
    }
}

/// A comparison of two words.
#[derive(Clone, Copy)]
pub(super) struct Test(pub Word, pub Condition, pub Word);

impl Test {
    /// Whether it holds, if that is known.
    pub fn outcome(self) -> Option<bool> {
        Some(self.1.holds(self.0.as_constant()?, self.2.as_constant()?))
    }

    /// A flag that is set if the outcome is `wanted`.
    pub fn flag(self, wanted: bool, builder: &mut FunctionBuilder<'_>) -> Value {
        let Self(x, condition, y) = self;
        let code = match condition {
            Condition::Equal => IntCC::Equal,
            Condition::NotEqual => IntCC::NotEqual,
            Condition::Less => IntCC::SignedLessThan,
            Condition::GreaterOrEqual => IntCC::SignedGreaterThanOrEqual,
            Condition::Greater => IntCC::SignedGreaterThan,
            Condition::LessOrEqual => IntCC::SignedLessThanOrEqual,
            Condition::Below => IntCC::UnsignedLessThan,
            Condition::AboveOrEqual => IntCC::UnsignedGreaterThanOrEqual,
            Condition::Above => IntCC::UnsignedGreaterThan,
            Condition::BelowOrEqual => IntCC::UnsignedLessThanOrEqual,
        };
        let (x, y) = (x.value(builder), y.value(builder));
        builder.ins().icmp(if wanted { code } else { code.complement() }, x, y)
    }
}

/// The words of memory whose content is at hand, the latest last. Memory itself is always current.
#[derive(Clone)]
pub(super) struct Memory {
    start: Value,
    /// Each an address, and its content.
    remembered: Vec<(Word, Word)>,
}

impl Memory {
    pub fn at(start: Value) -> Self {
        Self { start, remembered: Vec::new() }
    }

    pub fn load(&mut self, address: Word, builder: &mut FunctionBuilder<'_>) -> Word {
        if let Some((_, content)) = self.remembered.iter().find(|(known, _)| *known == address) {
            return *content;
        }
        let (pointer, offset) = self.pointer(address, builder);
        let content = Word::of(builder.ins().load(I16, MemFlagsData::trusted(), pointer, offset));
        self.remember(address, content);
        content
    }

    pub fn store(&mut self, address: Word, content: Word, builder: &mut FunctionBuilder<'_>) {
        let ((pointer, offset), value) = (self.pointer(address, builder), content.value(builder));
        builder.ins().store(MemFlagsData::trusted(), value, pointer, offset);
        // Only another offset from the same base is sure to be another word.
        self.remembered.retain(|(known, _)| known.base == address.base && *known != address);
        self.remember(address, content);
    }

    fn remember(&mut self, address: Word, content: Word) {
        if self.remembered.len() == MAX_REMEMBERED {
            self.remembered.remove(0);
        }
        self.remembered.push((address, content));
    }

    fn pointer(&self, address: Word, builder: &mut FunctionBuilder<'_>) -> (Value, i32) {
        if let Some(address) = address.as_constant() {
            return (self.start, 2 * i32::from(address));
        }
        let index = address.value(builder);
        let index = builder.ins().uextend(I64, index);
        let offset = builder.ins().ishl_imm_u(index, 1);
        (builder.ins().iadd(self.start, offset), 0)
    }
}
