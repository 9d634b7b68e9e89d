//! The machine's words, and arithmetic on them.

use assemble_runtime::asb::internal::{Kind, Op};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I16, I32, I64};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Type, Value};

use super::Translator;

/// By set of outcomes, from 1.
const CONDITIONS: [IntCC; 6] = [
    IntCC::UnsignedLessThan,
    IntCC::Equal,
    IntCC::UnsignedLessThanOrEqual,
    IntCC::UnsignedGreaterThan,
    IntCC::NotEqual,
    IntCC::UnsignedGreaterThanOrEqual,
];

/// The host's narrow type of this many bits.
pub(super) fn narrow_type(bits: u8) -> Option<Type> {
    [I8, I16, I32].into_iter().find(|narrow| narrow.bits() == u32::from(bits))
}

impl Translator<'_, '_> {
    pub(super) fn get(&mut self, word: u32) -> Value {
        if let Some(value) = self.constants.get(&word) {
            return self.number(*value);
        }
        if let Some(variable) = self.variables.as_ref().and_then(|variables| variables.get(&word)) {
            return self.builder.use_var(*variable);
        }
        let value = self.loaded.get(&word).copied().unwrap_or_else(|| self.word_in_memory(word));
        self.loaded.insert(word, value);
        value
    }

    pub(super) fn set(&mut self, word: u32, value: Value) {
        if word < self.register_words || self.variables.is_none() {
            self.store_word(word, value);
        }
        self.keep(word, value);
    }

    /// Notes the value of a word, without storing it.
    pub(super) fn keep(&mut self, word: u32, value: Value) {
        match self.variables.as_mut().filter(|_| word >= self.register_words) {
            Some(variables) => {
                let variable =
                    *variables.entry(word).or_insert_with(|| self.builder.declare_var(I64));
                self.builder.def_var(variable, value);
            }
            None => drop(self.loaded.insert(word, value)),
        }
    }

    pub(super) fn put_in_memory(&mut self, word: u32) {
        if let Some(variable) = self.variables.as_ref().and_then(|variables| variables.get(&word)) {
            let value = self.builder.use_var(*variable);
            self.store_word(word, value);
        }
    }

    pub(super) fn word_in_memory(&mut self, word: u32) -> Value {
        let (base, offset) = self.address_of(word);
        self.builder.ins().load(I64, MemFlagsData::trusted(), base, offset)
    }

    fn store_word(&mut self, word: u32, value: Value) {
        let (base, offset) = self.address_of(word);
        self.builder.ins().store(MemFlagsData::trusted(), value, base, offset);
    }

    fn address_of(&mut self, word: u32) -> (Value, i32) {
        assert!((word as usize) < self.layout.word_count, "word {word} is not the machine's");
        let offset = i64::from(word) * 8;
        match i32::try_from(offset) {
            Ok(offset) => (self.words, offset),
            Err(_) => (self.builder.ins().iadd_imm_u(self.words, offset), 0),
        }
    }

    pub(super) fn compare(&mut self, outcomes: u8, op: &Op) -> Value {
        let (a, b) = (self.get(op.a), self.get(op.b));
        self.builder.ins().icmp(CONDITIONS[usize::from(outcomes) - 1], a, b)
    }

    /// The low `bits` bits.
    pub(super) fn low(&mut self, value: Value, bits: u8) -> Value {
        if bits >= 64 {
            return value;
        }
        if let Some(narrow) = narrow_type(bits) {
            let value = self.builder.ins().ireduce(narrow, value);
            return self.builder.ins().uextend(I64, value);
        }
        let mask = self.number((1 << bits) - 1);
        self.builder.ins().band(value, mask)
    }

    /// The result of one of the kinds from `Move` to `Select`.
    pub(super) fn compute(&mut self, op: &Op) -> Value {
        let a = self.get(op.a);
        let b = if op.source_sizes()[1] > 0 { self.get(op.b) } else { a };
        let shift = self.number(op.x.into());
        let whole = match op.kind {
            Kind::Add => self.builder.ins().iadd(a, b),
            Kind::Subtract => self.builder.ins().isub(a, b),
            Kind::Multiply => self.builder.ins().imul(a, b),
            Kind::Extract => self.builder.ins().ushr(a, shift),
            Kind::SignExtend => {
                let unused = self.number(64 - u64::from(op.x));
                let top = self.builder.ins().ishl(a, unused);
                self.builder.ins().sshr(top, unused)
            }
            _ => return self.compute_whole(op, a, b, shift),
        };
        self.low(whole, op.y)
    }

    /// The value of `word`, but never 0, on which the host would trap.
    ///
    /// The specialiser leaves out its check where the lengths of the operands rule out 0, and a
    /// view does not promise that words keep to their lengths.
    fn divisor(&mut self, word: u32, value: Value) -> Value {
        if self.constants.get(&word).is_some_and(|constant| *constant != 0) {
            return value;
        }
        let one = self.number(1);
        self.builder.ins().umax(value, one)
    }

    fn compute_whole(&mut self, op: &Op, a: Value, b: Value, shift: Value) -> Value {
        match op.kind {
            Kind::MultiplyHigh => self.builder.ins().umulhi(a, b),
            Kind::Divide => {
                let divisor = self.divisor(op.b, b);
                self.builder.ins().udiv(a, divisor)
            }
            Kind::Remainder => {
                let divisor = self.divisor(op.b, b);
                self.builder.ins().urem(a, divisor)
            }
            Kind::And => self.builder.ins().band(a, b),
            Kind::Or => self.builder.ins().bor(a, b),
            Kind::Xor => self.builder.ins().bxor(a, b),
            Kind::ShiftLeft => self.builder.ins().ishl(a, b),
            Kind::ShiftRight => self.builder.ins().ushr(a, b),
            Kind::Mirror => self.builder.ins().bitrev(a),
            Kind::Insert => {
                let others = self.number(!(u64::MAX >> (64 - op.y) << op.x));
                let (kept, part) =
                    (self.builder.ins().band(a, others), self.builder.ins().ishl(b, shift));
                self.builder.ins().bor(kept, part)
            }
            Kind::Test => {
                let holds = self.compare(op.x, op);
                self.builder.ins().uextend(I64, holds)
            }
            Kind::Select => {
                let condition = self.get(op.c);
                self.builder.ins().select(condition, a, b)
            }
            _ => a,
        }
    }
}
