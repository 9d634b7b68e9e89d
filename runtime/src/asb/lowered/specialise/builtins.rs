//! The built-in functions, which check, read and write in the order that the general path does.

use super::places::{Place, Root, Words, known, word_lengths};
use super::values::Value::{self, Known};
use super::{Builder, Built, NEXT, Space, Stuck, supported};
use crate::asb::bits::mask;
use crate::asb::fault::{Cause, Role};
use crate::asb::lowered::{Kind, Op};
use crate::asb::memory::Geometry;
use crate::asb::model::{Action, Comparison, Shape, Style};

impl Builder<'_> {
    pub(super) fn builtin(&mut self, action: Action, operands: &[Place]) -> Built {
        let pc_bits = usize::from(self.model.pc_bits);
        match (action, operands) {
            (Action::Move { condition: None, to_cell, from_cell }, &[to, from]) => {
                self.transfer((to, to_cell), (from, from_cell))
            }
            (
                Action::Move { condition: Some(comparison), to_cell, from_cell },
                &[a, b, to, from],
            ) => {
                let (a, b) = self.sides(a, b)?;
                self.transfer_if((comparison, a, b), (to, to_cell), (from, from_cell))
            }
            (Action::ZeroExtend | Action::SignExtend, &[to, from]) => {
                self.check(from.bits, Comparison::LessOrEqual, to.bits, Cause::Narrowing)?;
                let (mut words, with_sign) = (self.read(from)?, action == Action::SignExtend);
                let negative = known(self.sign(from))? == 1;
                if negative || with_sign {
                    words = self.extend_sign(words, from.bits, to.bits)?;
                }
                let keeps_sign = negative && (!with_sign || known(from.bits)? == known(to.bits)?);
                self.write(to, &words, Known(keeps_sign.into()))
            }
            (Action::Normalize, &[place]) => {
                let words = self.read(place)?;
                self.write(place, &words, Known(0))
            }
            (Action::Length, &[to, of]) => self.write_length(to, of.bits),
            (Action::Query(query), &[to]) => self.write_length(
                to,
                Known(self.model.answer(query).ok_or(Stuck::Unsupported)?.into()),
            ),
            (Action::Binary(operator), &[to, a, b]) => self.arithmetic(operator, to, a, b),
            (Action::Not, &[to, from]) => {
                self.require(from, to.bits, Role::Source)?;
                let mut words = self.read_as(from, to.bits)?;
                for (word, bits) in words.iter_mut().zip(word_lengths(to.bits)) {
                    let ones = self.mask_of(bits);
                    *word = self.binary(Kind::Xor, *word, ones);
                }
                self.write(to, &words, Known(0))
            }
            (Action::Assert(comparison), [a, b, texts @ ..]) => {
                self.assert(comparison, *a, *b, texts.len() == 2)
            }
            (Action::GetPc, &[to]) if pc_bits <= 64 => {
                self.require(to, Known(pc_bits as u64), Role::Destination)?;
                let next = self.fetch(NEXT, u64::MAX);
                let current = self.subtract(next, Known(1), pc_bits);
                self.write(to, &[current], Known(0))
            }
            (Action::SetPc, &[from]) if pc_bits <= 64 => {
                self.require(from, Known(pc_bits as u64), Role::Source)?;
                self.read(from).map(|words| self.assign(NEXT, words[0]))
            }
            (Action::Halt, _) => {
                self.assign(NEXT, Known(self.model.invocations.into()));
                Ok(())
            }
            (Action::Print { style, line, cell }, _) => {
                self.print(operands.first().copied(), style, line, cell)
            }
            (Action::Emit | Action::GetAddress, _) => self.fail(Cause::OutsideEncoding),
            _ => Err(Stuck::Unsupported),
        }
    }

    /// Requires a variable to have `bits` bits, or a literal to fit them.
    pub(super) fn require(&mut self, place: Place, bits: Value, role: Role) -> Built {
        match place.root {
            Root::Literal(number) => {
                self.check(place.bits, Comparison::LessOrEqual, bits, Cause::FitOf(number))
            }
            _ => self.check(place.bits, Comparison::Equal, bits, Cause::Length(role)),
        }
    }

    fn write_length(&mut self, to: Place, length: Value) -> Built {
        let bits = known(to.bits)?;
        supported(bits >= 16 || self.ones(length) >> bits == 0)?;
        self.write(to, &[length], Known(0))
    }

    fn assert(&mut self, comparison: Comparison, a: Place, b: Place, shows_values: bool) -> Built {
        let (left, right) = self.sides(a, b)?;
        if shows_values && self.decide(comparison, left, right) != Some(true) {
            // The message shows the two words, which must then be the values themselves.
            for (side, other) in [(a, b), (b, a)] {
                let fits_other = matches!((side.root, side.bits, other.bits), (Root::Literal(_), Known(own), Known(bits)) if own <= bits);
                supported(
                    word_lengths(side.bits).count() == 1
                        && (fits_other || self.sign(side) == Known(0)),
                )?;
            }
        }
        let address = self.chain[self.chain.len() - 1];
        self.check(left, comparison, right, Cause::Assertion(address))
    }

    fn transfer_if(
        &mut self,
        test: (Comparison, Value, Value),
        to: (Place, bool),
        from: (Place, bool),
    ) -> Built {
        let (comparison, a, b) = test;
        if let Some(holds) = self.decide(comparison, a, b) {
            return if holds { self.transfer(to, from) } else { Ok(()) };
        }
        let fits = if let Root::Literal(_) = from.0.root {
            Comparison::LessOrEqual
        } else {
            Comparison::Equal
        };
        let is_harmless = |(place, is_cell): (Place, bool)| !is_cell && self.is_plain(place);
        if is_harmless(to)
            && is_harmless(from)
            && self.decide(fits, from.0.bits, to.0.bits) == Some(true)
        {
            let ((to, _), (from, _), holds) = (to, from, self.test(a, comparison, b));
            let (new, old) = (self.read_as(from, to.bits)?, self.read(to)?);
            let words: Words =
                new.iter().zip(old).map(|(new, old)| self.select(holds, *new, old)).collect();
            let (new_sign, old_sign) = (self.sign(from), self.sign(to));
            // Writing a slice clears the sign of an immediate, which must stay if nothing moves.
            if !self.is_slice_of_negative(to) {
                let sign = self.select(holds, new_sign, old_sign);
                return self.write(to, &words, sign);
            }
        }
        let past = self.branch(0, Some((comparison.negated(), a, b)))?;
        supported(!matches!(self.transfer(to, from), Err(Stuck::Unsupported)))?;
        self.arrive(past);
        Ok(())
    }

    fn is_slice_of_negative(&mut self, place: Place) -> bool {
        let Root::Slice { of, .. } = place.root else { return false };
        self.sign(self.places[of]) != Known(0) || self.is_slice_of_negative(self.places[of])
    }

    /// Each side is a place, and whether it stands for the cell that it addresses.
    fn transfer(
        &mut self,
        (to, to_cell): (Place, bool),
        (from, from_cell): (Place, bool),
    ) -> Built {
        if !to_cell && !from_cell {
            self.require(from, to.bits, Role::Source)?;
            let (words, sign) = (self.read_as(from, to.bits)?, self.sign(from));
            return self.write(to, &words, sign);
        }
        let shape = self.memory_for(if to_cell { to } else { from })?;
        let word_bits = Known(shape.word_bits.into());
        if !to_cell {
            self.require(to, word_bits, Role::Destination)?;
            let address = self.read(from)?[0];
            let cell = self.load_cell(shape, address);
            return self.write(to, &cell, Known(0));
        }
        let (address, cell) = if from_cell {
            self.memory_for(from)?;
            let (source, address) = (self.read(from)?[0], self.read(to)?[0]);
            (address, self.load_cell(shape, source))
        } else {
            self.require(from, word_bits, Role::Source)?;
            (self.read(to)?[0], self.read_as(from, word_bits)?)
        };
        let bytes = Geometry::of(shape).cell_bytes.min(8) as u8;
        (0..).step_by(8).zip(cell).for_each(|(skip, word)| self.store(address, skip, bytes, word));
        Ok(())
    }

    fn memory_for(&mut self, address: Place) -> Built<Shape> {
        let Some(shape) = self.model.memory else { return self.fail(Cause::NoMemory) };
        supported(shape.address_bits <= 64)?;
        self.require(address, Known(shape.address_bits.into()), Role::Address)?;
        Ok(shape)
    }

    fn load_cell(&mut self, shape: Shape, address: Value) -> Words {
        let (bytes, bits) = (Geometry::of(shape).cell_bytes.min(8), usize::from(shape.word_bits));
        let word = |done: usize| self.load(address, done / 8, bytes, mask((bits - done).min(64)));
        (0..bits).step_by(64).map(word).collect()
    }

    /// A store to the cell after the last one stored to becomes one store with that.
    fn store(&mut self, mut address: Value, skip: u32, mut bytes: u8, mut value: Value) {
        let mut site = self.site(Cause::OutOfMemory);
        let is_seen = |op: &Op| {
            !op.is_pure() || op.kind == Kind::Load || Space::of(op.d).0 == Space::Register
        };
        if let Some(at) = self.routine.ops.iter().rposition(is_seen)
            && let Op { kind: Kind::Store, x, a, b, c, .. } = self.routine.ops[at]
            && x + bytes <= 8
            && c + u32::from(x / bytes) == site
            && self.follows(address, self.value_in(a), x)
        {
            self.routine.ops.remove(at);
            value =
                self.insert(self.value_in(b), value, usize::from(x) * 8, usize::from(bytes) * 8);
            (address, bytes, site) = (self.value_in(a), x + bytes, c);
        }
        let (a, b) = (self.slot(address), self.slot(value));
        self.push(Op { x: bytes, d: skip, a, b, c: site, ..Op::new(Kind::Store) });
        self.stores += 1;
    }

    fn value_in(&self, slot: u32) -> Value {
        match Space::of(slot) {
            (Space::Constant, index) => Known(self.routine.constants[index as usize]),
            (_, index) => Value::Temporary(index),
        }
    }

    fn print(&mut self, what: Option<Place>, mut style: Style, line: bool, cell: bool) -> Built {
        let op = match what {
            None => Op { y: line.into(), d: u32::MAX, ..Op::new(Kind::PrintText) },
            Some(Place { root: Root::Text(d), .. }) => {
                Op { y: line.into(), d, ..Op::new(Kind::PrintText) }
            }
            Some(place) => {
                let (words, bits) = if cell {
                    let shape = self.memory_for(place)?;
                    let address = self.read_as(place, Known(shape.address_bits.into()))?[0];
                    (self.load_cell(shape, address), Known(shape.word_bits.into()))
                } else {
                    if style == Style::Decimal && known(self.sign(place))? == 1 {
                        style = Style::Signed;
                    }
                    (self.read(place)?, place.bits)
                };
                let (x, y) = (words.len() as u8, (style as u8) << 1 | u8::from(line));
                Op { x, y, a: self.in_a_row(&words), b: self.slot(bits), ..Op::new(Kind::Print) }
            }
        };
        let c = self.site(Cause::Output);
        self.push(Op { c, ..op });
        Ok(())
    }
}
