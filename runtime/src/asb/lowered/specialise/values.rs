//! Single words: each operation is simplified by what is known of its operands before it is written.

use super::{Builder, Space};
use crate::asb::bits::mask;
use crate::asb::lowered::op::evaluate;
use crate::asb::lowered::{Kind, Op};
use crate::asb::memory::Geometry;
use crate::asb::model::Comparison;
use Value::{Known, Temporary};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Value {
    Known(u64),
    Temporary(u32),
}

/// How a temporary was computed.
#[derive(Clone, Copy)]
pub(super) struct Facts {
    kind: Kind,
    x: u8,
    y: u8,
    a: Value,
    b: Value,
    /// The bits that can be set.
    ones: u64,
}

/// Sets every bit below the highest that is set.
fn smear(value: u64) -> u64 {
    u64::MAX.checked_shr(value.leading_zeros()).unwrap_or(0)
}

impl Builder<'_> {
    pub(super) fn slot(&mut self, value: Value) -> u32 {
        match value {
            Temporary(index) => Space::Temporary.slot(index as usize),
            Known(value) => {
                self.routine.constants.push(value);
                Space::Constant.slot(self.routine.constants.len() - 1)
            }
        }
    }

    pub(super) fn ones(&self, value: Value) -> u64 {
        match value {
            Known(value) => value,
            Temporary(index) => self.facts[index as usize].ones,
        }
    }

    fn made_by(&self, value: Value, kind: Kind) -> Option<Facts> {
        let Temporary(index) = value else { return None };
        Some(self.facts[index as usize]).filter(|facts| facts.kind == kind)
    }

    /// Writes `op` with a new temporary for its result.
    pub(super) fn define(&mut self, op: Op, a: Value, b: Value, ones: u64) -> Value {
        self.push(Op { d: Space::Temporary.slot(self.facts.len()), ..op });
        self.facts.push(Facts { kind: op.kind, x: op.x, y: op.y, a, b, ones });
        self.routine.is_single.push(true);
        Temporary(self.facts.len() as u32 - 1)
    }

    /// The first slot of a new row of words.
    pub(super) fn row(&mut self, count: usize) -> u32 {
        let (first, nothing) = (self.facts.len(), Known(0));
        let facts = Facts { kind: Kind::Move, x: 0, y: 0, a: nothing, b: nothing, ones: u64::MAX };
        self.facts.resize(first + count, facts);
        self.routine.is_single.resize(first + count, false);
        self.work += count;
        Space::Temporary.slot(first)
    }

    pub(super) fn copy_of(&mut self, slot: u32, ones: u64) -> Value {
        self.define(Op { a: slot, ..Op::new(Kind::Move) }, Known(0), Known(0), ones)
    }

    /// What a home holds, in which only `ones` can be set.
    pub(super) fn fetch(&mut self, home: u32, ones: u64) -> Value {
        if let Some(value) = self.known.get(&home) {
            return *value;
        }
        let value = self.copy_of(home, ones);
        self.known.insert(home, value);
        value
    }

    pub(super) fn assign(&mut self, home: u32, value: Value) {
        if self.known.insert(home, value) != Some(value) {
            let a = self.slot(value);
            self.push(Op { d: home, a, ..Op::new(Kind::Move) });
        }
    }

    fn emit(&mut self, kind: Kind, [x, y]: [usize; 2], a: Value, b: Value, ones: u64) -> Value {
        let (x, y) = (x as u8, y as u8);
        match (a, b) {
            (Known(a), Known(b)) => Known(evaluate(kind, x, y, a, b)),
            _ if ones == 0 => Known(0),
            _ => {
                let op = Op { x, y, a: self.slot(a), b: self.slot(b), ..Op::new(kind) };
                self.define(op, a, b, ones)
            }
        }
    }

    pub(super) fn add(&mut self, a: Value, b: Value, bits: usize) -> Value {
        let (a, b) = if let Known(_) = a { (b, a) } else { (a, b) };
        match (self.made_by(a, Kind::Add), b) {
            (_, Known(0)) => self.extract(a, 0, bits),
            (Some(Facts { a, b: Known(first), y, .. }), Known(second))
                if usize::from(y) == bits =>
            {
                self.add(a, Known(first.wrapping_add(second) & mask(bits)), bits)
            }
            _ => {
                let ones = smear(self.ones(a).saturating_add(self.ones(b))) & mask(bits);
                self.emit(Kind::Add, [0, bits], a, b, ones)
            }
        }
    }

    pub(super) fn subtract(&mut self, a: Value, b: Value, bits: usize) -> Value {
        match (a, b) {
            (_, Known(b)) => self.add(a, Known(b.wrapping_neg() & mask(bits)), bits),
            (Known(most), _) if self.ones(b) <= most => {
                self.emit(Kind::Subtract, [0, bits], a, b, smear(most) & mask(bits))
            }
            _ => self.emit(Kind::Subtract, [0, bits], a, b, mask(bits)),
        }
    }

    /// `value` as another plus a constant: modulo 2^`bits` if that is given, else exactly.
    pub(super) fn as_sum(&self, value: Value, bits: Option<u16>) -> (Value, u64) {
        match (value, self.made_by(value, Kind::Add)) {
            (Known(value), _) => (Known(0), value),
            (_, Some(Facts { a, b: Known(b), y, .. }))
                if bits == Some(y.into())
                    || self.ones(a).checked_add(b).is_some_and(|most| most <= mask(y.into())) =>
            {
                (a, b)
            }
            _ => (value, 0),
        }
    }

    /// One of the kinds from `Multiply` to `Mirror`, on all 64 bits.
    pub(super) fn binary(&mut self, kind: Kind, a: Value, b: Value) -> Value {
        let commutes = matches!(kind, Kind::Multiply | Kind::And | Kind::Or | Kind::Xor);
        let (a, b) = if commutes && matches!(a, Known(_)) { (b, a) } else { (a, b) };
        let (left, right) = (self.ones(a), self.ones(b));
        let ones = match (kind, b) {
            (Kind::Or | Kind::Xor | Kind::ShiftLeft, Known(0)) | (Kind::Multiply, Known(1)) => {
                return a;
            }
            (Kind::And, Known(kept)) if left & !kept == 0 => return a,
            (Kind::ShiftRight, Known(by @ ..64)) => {
                return self.extract(a, by as usize, 64 - by as usize);
            }
            (Kind::Multiply, _) => smear(left.saturating_mul(right)),
            (Kind::MultiplyHigh, _) => smear(left.carrying_mul(right, 0).1),
            (Kind::And, _) => left & right,
            (Kind::Or | Kind::Xor, _) => left | right,
            (Kind::Divide | Kind::ShiftRight, _) => smear(left),
            (Kind::Remainder, _) => smear(left.min(right)),
            _ => u64::MAX,
        };
        self.emit(kind, [0, 64], a, b, ones)
    }

    pub(super) fn extract(&mut self, value: Value, shift: usize, bits: usize) -> Value {
        if shift == 0 && self.ones(value) & !mask(bits) == 0 {
            return value;
        }
        let ones = self.ones(value) >> shift & mask(bits);
        if let Temporary(index) = value
            && ones != 0
        {
            let Facts { kind, x, y, a, b, .. } = self.facts[index as usize];
            let (start, count) = (usize::from(x), usize::from(y));
            match kind {
                Kind::Extract => return self.extract(a, start + shift, bits.min(count - shift)),
                Kind::Insert if shift >= start && shift + bits <= start + count => {
                    return self.extract(b, shift - start, bits);
                }
                Kind::Insert if shift >= start + count || shift + bits <= start => {
                    return self.extract(a, shift, bits);
                }
                Kind::Multiply if shift == 0 => return self.emit(kind, [0, bits], a, b, ones),
                _ => {}
            }
        }
        self.emit(Kind::Extract, [shift, bits.min(64 - shift)], value, Known(0), ones)
    }

    /// `whole` with `bits` bits from `shift` up replaced by `part`, which has no more.
    pub(super) fn insert(
        &mut self,
        mut whole: Value,
        part: Value,
        shift: usize,
        bits: usize,
    ) -> Value {
        let field = mask(bits) << shift;
        if let Some(Facts { a, x, y, .. }) = self.made_by(whole, Kind::Insert)
            && mask(y.into()) << x & !field == 0
        {
            whole = a;
        }
        let kept = self.ones(whole) & !field;
        if kept == 0 && shift == 0 {
            return part;
        }
        if part == Known(0) && kept == self.ones(whole) {
            return whole;
        }
        if kept >> shift == 0
            && let Some(joined) = self.rejoin(whole, part, shift, bits)
        {
            return joined;
        }
        let whole = if kept == 0 { Known(0) } else { whole };
        self.emit(Kind::Insert, [shift, bits], whole, part, kept | self.ones(part) << shift)
    }

    /// The one value that `low` and `high` are, if they are neighbouring bits or neighbouring cells.
    fn rejoin(&mut self, low: Value, high: Value, shift: usize, bits: usize) -> Option<Value> {
        if let Some((low, high)) =
            self.made_by(low, Kind::Extract).zip(self.made_by(high, Kind::Extract))
        {
            let is_next = low.a == high.a && usize::from(low.y) == shift && high.x == low.x + low.y;
            let bits = shift + bits.min(high.y.into());
            return is_next.then(|| self.extract(low.a, low.x.into(), bits));
        }
        let (low, high) = self.made_by(low, Kind::Load).zip(self.made_by(high, Kind::Load))?;
        let is_fresh = low.b == Known(self.stores.into()) && high.b == low.b;
        (is_fresh && usize::from(low.x) * 8 == shift && self.follows(high.a, low.a, low.x)).then(
            || self.load(low.a, 0, usize::from(low.x + high.x), mask(shift) | high.ones << shift),
        )
    }

    /// Whether `address` is that of the cell `bytes` bytes after `first`, with no bits between cells.
    pub(super) fn follows(&self, address: Value, first: Value, bytes: u8) -> bool {
        let Some(shape) = self.model.memory.filter(|shape| matches!(shape.word_bits, 8 | 16 | 32))
        else {
            return false;
        };
        let Geometry { cell_bytes, address_mask, .. } = Geometry::of(shape);
        let (base, start) = self.as_sum(first, Some(shape.address_bits));
        let (other_base, offset) = self.as_sum(address, Some(shape.address_bits));
        let cells = u64::from(bytes) / cell_bytes as u64;
        base == other_base
            && cells <= address_mask
            && offset == start.wrapping_add(cells) & address_mask
    }

    pub(super) fn load(&mut self, address: Value, skip: usize, bytes: usize, ones: u64) -> Value {
        let op =
            Op { x: bytes as u8, a: self.slot(address), c: skip as u32, ..Op::new(Kind::Load) };
        self.define(op, address, Known(self.stores.into()), ones)
    }

    pub(super) fn sign_extend(&mut self, value: Value, from: usize, to: usize) -> Value {
        if from == to || self.ones(value) >> (from - 1) == 0 {
            return value;
        }
        self.emit(Kind::SignExtend, [from, to], value, Known(0), mask(to))
    }

    /// Whether the comparison holds, if that is known.
    pub(super) fn decide(&self, comparison: Comparison, a: Value, b: Value) -> Option<bool> {
        let range = |value: Value| match (value, self.as_sum(value, None)) {
            (Known(value), _) => (value, value),
            (_, (base, least)) => (least, self.ones(value).min(self.ones(base) + least)),
        };
        let ((a_min, a_max), (b_min, b_max)) = (range(a), range(b));
        let outcomes = u8::from(a != b && a_min < b_max)
            | u8::from(a_min <= b_max && b_min <= a_max) << 1
            | u8::from(a != b && a_max > b_min) << 2;
        let holding = outcomes & comparison as u8;
        (holding == 0 || holding == outcomes).then_some(holding != 0)
    }

    pub(super) fn test(&mut self, a: Value, comparison: Comparison, b: Value) -> Value {
        match self.decide(comparison, a, b) {
            Some(holds) => Known(holds.into()),
            None => self.emit(Kind::Test, [comparison as usize, 0], a, b, 1),
        }
    }

    /// `a` if `condition` is 1, and `b` if it is 0.
    pub(super) fn select(&mut self, condition: Value, a: Value, b: Value) -> Value {
        match (condition, a, b) {
            (Known(0), ..) => b,
            (Known(_), ..) => a,
            (_, Known(1), Known(0)) => condition,
            _ if a == b => a,
            _ => {
                let op = Op {
                    a: self.slot(a),
                    b: self.slot(b),
                    c: self.slot(condition),
                    ..Op::new(Kind::Select)
                };
                self.define(op, a, b, self.ones(a) | self.ones(b))
            }
        }
    }

    /// Ones in the low `bits` bits, of which there are 1 to 64.
    pub(super) fn mask_of(&mut self, bits: Value) -> Value {
        let unused = self.subtract(Known(64), bits, 64);
        self.binary(Kind::ShiftRight, Known(u64::MAX), unused)
    }

    pub(super) fn truncate(&mut self, value: Value, bits: Value) -> Value {
        if let Known(bits) = bits {
            return self.extract(value, 0, bits as usize);
        }
        let kept = self.mask_of(bits);
        self.binary(Kind::And, value, kept)
    }
}
