//! Arithmetic, extension and comparison of values of any number of words.

use alloc::vec;

use super::places::{Place, Root, Words, known, word_lengths};
use super::values::Value::{self, Known};
use super::{Builder, Built, supported};
use crate::asb::bits::mask;
use crate::asb::fault::{Cause, Role};
use crate::asb::lowered::{Kind, Op};
use crate::asb::model::{Comparison, Operator};

fn word(words: &[Value], index: usize) -> Value {
    words.get(index).copied().unwrap_or(Known(0))
}

/// Without the leading words that are known to be 0, but for the last.
fn significant(words: &[Value]) -> &[Value] {
    &words[..=words.iter().rposition(|word| *word != Known(0)).unwrap_or(0)]
}

impl Builder<'_> {
    pub(super) fn arithmetic(
        &mut self,
        operator: Operator,
        to: Place,
        a: Place,
        b: Place,
    ) -> Built {
        let bits = if let Root::Literal(_) = a.root { b.bits } else { a.bits };
        self.require(a, bits, Role::Source)?;
        self.require(b, bits, Role::SecondSource)?;
        let result_bits = match operator {
            Operator::AddCarry | Operator::SubtractBorrow => self.add(bits, Known(1), 16),
            Operator::Multiply => self.add(bits, bits, 16),
            _ => bits,
        };
        self.require(to, result_bits, Role::Destination)?;
        let (a, b) = if operator.reads_backwards() {
            let b = self.read_as(b, bits)?;
            (self.read_as(a, bits)?, b)
        } else {
            (self.read_as(a, bits)?, self.read_as(b, bits)?)
        };
        let mut bitwise =
            |kind: Kind| (0..a.len()).map(|at| self.binary(kind, a[at], word(&b, at))).collect();
        let result: Words = match operator {
            Operator::And => bitwise(Kind::And),
            Operator::Or => bitwise(Kind::Or),
            Operator::Xor => bitwise(Kind::Xor),
            Operator::Add | Operator::AddCarry => self.sum(&a, &b, to.bits, false),
            Operator::Subtract | Operator::SubtractBorrow => self.sum(&a, &b, to.bits, true),
            Operator::Multiply => match (significant(&a), significant(&b)) {
                ([a], [b]) => vec![
                    self.binary(Kind::Multiply, *a, *b),
                    self.binary(Kind::MultiplyHigh, *a, *b),
                ],
                (a, b) => self.wide(Kind::Products, a, b, to.bits),
            },
            Operator::Divide | Operator::Remainder => {
                let any = b.iter().fold(Known(0), |any, word| self.binary(Kind::Or, any, *word));
                self.check(any, Comparison::NotEqual, Known(0), Cause::DivisionByZero)?;
                match (significant(&a), significant(&b), operator == Operator::Divide) {
                    ([a], [b], true) => vec![self.binary(Kind::Divide, *a, *b)],
                    ([a], [b], false) => vec![self.binary(Kind::Remainder, *a, *b)],
                    (a, b, true) => self.wide(Kind::Quotients, a, b, to.bits),
                    (a, b, false) => self.wide(Kind::Remainders, a, b, to.bits),
                }
            }
        };
        self.write(to, &result, Known(0))
    }

    fn sum(&mut self, a: &[Value], b: &[Value], bits: Value, subtracts: bool) -> Words {
        let (mut result, mut carry, count) = (Words::new(), Known(0), word_lengths(bits).count());
        for (index, length) in word_lengths(bits).enumerate() {
            let (kept, mut value, mut carries) =
                (known(length).unwrap_or(64) as usize, word(a, index), Known(0));
            for term in [word(b, index), carry].into_iter().filter(|term| *term != Known(0)) {
                let before = value;
                value = if subtracts {
                    self.subtract(before, term, kept)
                } else {
                    self.add(before, term, kept)
                };
                if index + 1 < count {
                    let wrapped =
                        self.test(if subtracts { before } else { value }, Comparison::Less, term);
                    carries = self.binary(Kind::Or, carries, wrapped);
                }
            }
            result.push(self.truncate(value, length));
            carry = carries;
        }
        result
    }

    fn wide(&mut self, kind: Kind, a: &[Value], b: &[Value], bits: Value) -> Words {
        let (x, y) = (a.len() as u8, b.len() as u8);
        let mut op = Op { x, y, a: self.in_a_row(a), b: self.in_a_row(b), ..Op::new(kind) };
        op.d = self.row(op.results().len());
        self.push(op);
        let copy = |(slot, bits)| {
            self.copy_of(slot, known(bits).map_or(u64::MAX, |bits| mask(bits as usize)))
        };
        op.results().zip(word_lengths(bits)).map(copy).collect()
    }

    /// Repeats the top bit of a value of `from` bits up to `to` bits.
    pub(super) fn extend_sign(&mut self, mut words: Words, from: Value, to: Value) -> Built<Words> {
        let (Known(from), Known(_)) = (from, to) else {
            supported(words.len() == 1 && word_lengths(to).count() == 1)?;
            let top = self.subtract(from, Known(1), 64);
            let sign = self.binary(Kind::ShiftLeft, Known(1), top);
            let flipped = self.binary(Kind::Xor, words[0], sign);
            let extended = self.subtract(flipped, sign, 64);
            return Ok(vec![self.truncate(extended, to)]);
        };
        let (last, top_bits) = (words.len() - 1, (from as usize - 1) % 64 + 1);
        let sign = self.extract(words[last], top_bits - 1, 1);
        for (index, bits) in word_lengths(to).enumerate().skip(last) {
            let bits = known(bits)? as usize;
            if index == last {
                words[last] = self.sign_extend(words[last], top_bits, bits);
            } else {
                words.push(self.sign_extend(sign, 1, bits));
            }
        }
        Ok(words)
    }

    /// Reads both sides of a comparison, and gives two words that compare as they do.
    pub(super) fn sides(&mut self, a: Place, b: Place) -> Built<(Value, Value)> {
        let (left, right) = (self.side(a, b)?, self.side(b, a)?);
        let (mut x, mut y) = (left[0], right[0]);
        for index in 1..left.len().max(right.len()) {
            let (left, right) = (word(&left, index), word(&right, index));
            let differs = self.test(left, Comparison::NotEqual, right);
            (x, y) = (self.select(differs, left, x), self.select(differs, right, y));
        }
        Ok((x, y))
    }

    fn side(&mut self, side: Place, other: Place) -> Built<Words> {
        if !matches!(side.root, Root::Literal(_)) || self.sign(side) == Known(0) {
            return self.read(side);
        }
        if known(side.bits)? <= known(other.bits)? {
            return self.read_as(side, other.bits);
        }
        // A negative literal that does not fit counts as greater.
        Ok(word_lengths(other.bits).map(|_| Known(0)).chain([Known(1)]).collect())
    }
}
