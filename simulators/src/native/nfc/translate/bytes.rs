//! Bytes and addresses, as far as they are known during translation.

use cranelift_codegen::ir::types::{I8, I32};
use cranelift_codegen::ir::{InstBuilder, Value};

use super::Translator;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Byte {
    Known(u8),
    Plain(Value),
    /// Inverting is put off, as the next instruction most often undoes it.
    Inverted(Value),
}

impl Byte {
    pub fn inverted(self) -> Self {
        match self {
            Self::Known(byte) => Self::Known(!byte),
            Self::Plain(value) => Self::Inverted(value),
            Self::Inverted(value) => Self::Plain(value),
        }
    }
}

/// A field of an instruction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Address {
    pub high: Byte,
    pub low: Byte,
}

impl Address {
    pub fn known(self) -> Option<u16> {
        match (self.high, self.low) {
            (Byte::Known(high), Byte::Known(low)) => Some(u16::from_be_bytes([high, low])),
            _ => None,
        }
    }

    /// The first and the last address that it can be.
    pub fn bounds(self) -> (u16, u16) {
        let with = |unknown: u8| {
            let byte = |byte: Byte| if let Byte::Known(known) = byte { known } else { unknown };
            u16::from_be_bytes([byte(self.high), byte(self.low)])
        };
        (with(0x00), with(0xff))
    }

    /// Whether it might be from `first` to `last`.
    pub fn may_be_in(self, first: u16, last: u16) -> bool {
        let (least, most) = self.bounds();
        least <= last && most >= first
    }
}

impl Translator<'_, '_> {
    pub(super) fn or(&mut self, x: Byte, y: Byte) -> Byte {
        match (x, y) {
            (Byte::Known(x), Byte::Known(y)) => Byte::Known(x | y),
            (Byte::Known(0), other) | (other, Byte::Known(0)) => other,
            (Byte::Known(0xff), _) | (_, Byte::Known(0xff)) => Byte::Known(0xff),
            _ if x == y => x,
            _ if x == y.inverted() => Byte::Known(0xff),
            (Byte::Inverted(_) | Byte::Known(_), Byte::Inverted(_) | Byte::Known(_)) => {
                let (x, y) = (self.value(x.inverted()), self.value(y.inverted()));
                Byte::Inverted(self.builder.ins().band(x, y))
            }
            _ => {
                let (x, y) = (self.value(x), self.value(y));
                Byte::Plain(self.builder.ins().bor(x, y))
            }
        }
    }

    /// `if_set` when `test` is not zero, else `if_clear`.
    pub(super) fn select(&mut self, test: Value, if_set: Byte, if_clear: Byte) -> Byte {
        match (if_set, if_clear) {
            _ if if_set == if_clear => if_set,
            (Byte::Inverted(_), Byte::Inverted(_) | Byte::Known(_))
            | (Byte::Known(_), Byte::Inverted(_)) => {
                self.select(test, if_set.inverted(), if_clear.inverted()).inverted()
            }
            _ => {
                let (if_set, if_clear) = (self.value(if_set), self.value(if_clear));
                Byte::Plain(self.builder.ins().select(test, if_set, if_clear))
            }
        }
    }

    /// An 8-bit value.
    pub(super) fn value(&mut self, byte: Byte) -> Value {
        match byte {
            Byte::Known(byte) => self.builder.ins().iconst(I8, i64::from(byte)),
            Byte::Plain(value) => value,
            Byte::Inverted(value) => self.builder.ins().bnot(value),
        }
    }

    /// A 32-bit value.
    pub(super) fn widened(&mut self, byte: Byte) -> Value {
        let value = self.value(byte);
        self.builder.ins().uextend(I32, value)
    }

    /// A 32-bit value, within the [bounds](Address::bounds).
    pub(super) fn address_value(&mut self, address: Address) -> Value {
        let (high, low) = (self.widened(address.high), self.widened(address.low));
        let high = self.builder.ins().ishl_imm_u(high, 8);
        self.builder.ins().iadd(high, low)
    }
}
