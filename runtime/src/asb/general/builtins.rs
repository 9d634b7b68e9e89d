//! The built-in functions. Each checks its lengths, then reads, then writes.

use super::places::{Kind, Place};
use super::{Flow, General, out_of_memory};
use crate::asb::bits::{
    self, deciding_words, field, fill_from, mask, significant, trim, words_for,
};
use crate::asb::fault::{Cause, Role};
use crate::asb::model::{Action, Comparison, Operator, Shape};

/// Putting a failed assertion into words takes as long as this many statements, and one for each bit.
const FAILURE_STEPS: u64 = 16;

impl General<'_> {
    /// Runs the statement at `address`, whose operands are the places from `first` on.
    #[inline(always)]
    pub(super) fn builtin(&mut self, action: Action, address: u32, first: usize) -> Flow {
        match action {
            Action::Move { condition, to_cell, from_cell } => {
                if !self.condition(condition, first)? {
                    return Ok(());
                }
                let first = first + if condition.is_some() { 2 } else { 0 };
                let (to, from) = (self.operand(first), self.operand(first + 1));
                if to_cell || from_cell {
                    return self.move_with_memory(to, to_cell, from, from_cell);
                }
                self.require(from, to.bits(), Role::Source)?;
                let at = self.read_as(from, to.bits())?;
                self.write(to, at, self.is_negative(from))
            }
            Action::ZeroExtend | Action::SignExtend => self.extend(
                self.operand(first),
                self.operand(first + 1),
                action == Action::SignExtend,
            ),
            Action::Normalize => {
                let at = self.read(self.operand(first))?;
                self.write(self.operand(first), at, false)
            }
            Action::Length => {
                self.write_length(self.operand(first), Some(self.operand(first + 1).bits()))
            }
            Action::Query(query) => {
                self.write_length(self.operand(first), self.model.answer(query))
            }
            Action::Binary(operator) => self.binary(operator, first),
            Action::Not => self.invert(self.operand(first), self.operand(first + 1)),
            Action::Assert(comparison) => self.assert(comparison, address, first),
            Action::GetPc => self.get_pc(self.operand(first)),
            Action::SetPc => self.set_pc(self.operand(first)),
            Action::Halt => {
                self.forbid_in_encoding("the program counter")?;
                self.state.jump(self.model.invocations.into());
                Ok(())
            }
            Action::Print { style, line, cell } => {
                self.print(self.state.calls.places.get(first).copied(), style, line, cell)
            }
            Action::Emit => self.emit(self.operand(first)),
            Action::GetAddress => self.get_address(self.operand(first)),
            Action::Call(_) | Action::Declare(_) | Action::Jump { .. } | Action::Return => Ok(()),
        }
    }

    #[inline(always)]
    fn operand(&self, index: usize) -> Place {
        self.state.calls.places[index]
    }

    /// Requires a variable to have `bits` bits, or a literal to fit them.
    #[inline(always)]
    fn require(&self, place: Place, bits: u16, role: Role) -> Flow {
        match place.kind {
            Kind::Number if place.bits() <= bits => Ok(()),
            Kind::Number => Err(Cause::FitOf(place.at).with("", bits).into()),
            _ if place.bits() == bits => Ok(()),
            _ => Err(Cause::Length(role).with(place.bits(), bits).into()),
        }
    }

    fn forbid_in_encoding(&self, what: &'static str) -> Flow {
        if self.emission.is_some() {
            Err(Cause::InsideEncoding(what).alone().into())
        } else {
            Ok(())
        }
    }

    /// The shape of the memory, which `address` must suit.
    pub(super) fn memory_for(&self, address: Place) -> Flow<Shape> {
        self.forbid_in_encoding("memory")?;
        let shape = self.model.memory.ok_or_else(|| Cause::NoMemory.alone())?;
        self.require(address, shape.address_bits, Role::Address)?;
        Ok(shape)
    }

    /// Logs the cell whose address is logged at `address`.
    pub(super) fn load(&mut self, shape: Shape, address: usize) -> Flow<usize> {
        let (at, is_new) = self.log(words_for(shape.word_bits))?;
        #[cfg(feature = "asb")]
        if is_new {
            let memory = &mut self.state.memory;
            let (below, cell) = self.state.words.split_at_mut(at);
            match (&below[address..address + words_for(shape.address_bits)], cell) {
                ([address], [cell]) => {
                    *cell = memory.load(*address, 0, memory.geometry().cell_bytes)
                }
                (address, cell) => memory.read(address, cell),
            }
        }
        Ok(at)
    }

    fn move_with_memory(&mut self, to: Place, to_cell: bool, from: Place, from_cell: bool) -> Flow {
        let shape = self.memory_for(if to_cell { to } else { from })?;
        if !to_cell {
            self.require(to, shape.word_bits, Role::Destination)?;
            let address = self.read(from)?;
            let cell = self.load(shape, address)?;
            return self.write(to, cell, false);
        }
        let (address, cell) = if from_cell {
            self.memory_for(from)?;
            let (source, address) = (self.read(from)?, self.read(to)?);
            (address, self.load(shape, source)?)
        } else {
            self.require(from, shape.word_bits, Role::Source)?;
            (self.read(to)?, self.read_as(from, shape.word_bits)?)
        };
        let words = &self.state.words;
        let address = &words[address..address + words_for(shape.address_bits)];
        let cell = &words[cell..cell + words_for(shape.word_bits)];
        #[cfg(feature = "asb")]
        self.state.memory.write(address, cell).ok_or_else(out_of_memory)?;
        Ok(())
    }

    fn extend(&mut self, to: Place, from: Place, with_sign: bool) -> Flow {
        if from.bits() > to.bits() {
            return Err(Cause::Narrowing.with(from.bits(), to.bits()).into());
        }
        let source = self.read(from)?;
        let negative = self.is_negative(from);
        let at = self.log(words_for(to.bits()))?.0;
        let words = &mut self.state.words[..self.cursor];
        words.copy_within(source..source + words_for(from.bits()), at);
        let result = &mut words[at..];
        if negative || with_sign && field(result, from.bits() as usize - 1, 1) == 1 {
            fill_from(result, from.bits());
            trim(result, to.bits());
        }
        self.write(to, at, negative && (!with_sign || from.bits() == to.bits()))
    }

    /// Writes a length, or all ones for `None`.
    fn write_length(&mut self, to: Place, length: Option<u16>) -> Flow {
        let at = self.log(words_for(to.bits()))?.0;
        let result = &mut self.state.words[at..self.cursor];
        match length {
            Some(length) if to.bits() < 16 && u64::from(length) > mask(to.bits().into()) => {
                return Err(Cause::LengthTooLarge.with(length, to.bits()).into());
            }
            Some(length) => result[0] = length.into(),
            None => {
                result.fill(u64::MAX);
                trim(result, to.bits());
            }
        }
        self.write(to, at, false)
    }

    fn invert(&mut self, to: Place, from: Place) -> Flow {
        self.require(from, to.bits(), Role::Source)?;
        let (source, count) = (self.read_as(from, to.bits())?, words_for(to.bits()));
        let at = self.log(count)?.0;
        for index in 0..count {
            self.state.words[at + index] = !self.state.words[source + index];
        }
        trim(&mut self.state.words[at..], to.bits());
        self.write(to, at, false)
    }

    fn binary(&mut self, operator: Operator, first: usize) -> Flow {
        let (to, a, b) = (self.operand(first), self.operand(first + 1), self.operand(first + 2));
        let bits = if a.is_literal() { b.bits() } else { a.bits() };
        self.require(a, bits, Role::Source)?;
        self.require(b, bits, Role::SecondSource)?;
        self.require(to, operator.result_bits(bits), Role::Destination)?;
        let (a, b) = if operator.reads_backwards() {
            let b = self.read_as(b, bits)?;
            (self.read_as(a, bits)?, b)
        } else {
            (self.read_as(a, bits)?, self.read_as(b, bits)?)
        };
        let (count, wanted) = (words_for(bits), words_for(to.bits()));
        let (at, is_new) = self.log(match operator {
            Operator::Multiply => count * 2,
            Operator::Divide | Operator::Remainder => count * 3 + 1,
            _ => wanted,
        })?;
        if is_new {
            let (below, result) = self.state.words.split_at_mut(at);
            compute(operator, result, &below[a..a + count], &below[b..b + count])?;
            trim(result, to.bits());
        }
        self.write(to, at, false)
    }

    /// Whether the comparison of the two operands from `first` on holds, if there is one.
    #[inline(always)]
    pub(super) fn condition(&mut self, comparison: Option<Comparison>, first: usize) -> Flow<bool> {
        match comparison {
            Some(comparison) => Ok(self.compare(comparison, first)?.0),
            None => Ok(true),
        }
    }

    /// Whether it holds, and where the two sides are logged.
    fn compare(&mut self, comparison: Comparison, first: usize) -> Flow<(bool, usize, usize)> {
        let (a, b) = (self.operand(first), self.operand(first + 1));
        let ((left, left_bits), (right, right_bits)) = (self.side(a, b)?, self.side(b, a)?);
        let words = &self.state.words;
        let (x, y) = if self.is_beyond(a, b) {
            (1, 0)
        } else if self.is_beyond(b, a) {
            (0, 1)
        } else {
            let (left_end, right_end) =
                (left + words_for(left_bits), right + words_for(right_bits));
            deciding_words(&words[left..left_end], &words[right..right_end])
        };
        Ok((comparison.holds(x, y), left, right))
    }

    #[inline(always)]
    fn side(&mut self, side: Place, other: Place) -> Flow<(usize, u16)> {
        let bits = if side.is_literal() { other.bits() } else { side.bits() };
        Ok((self.read_as(side, bits)?, bits))
    }

    /// Whether `side` is a literal that does not fit the other, and so counts as greater.
    #[inline(always)]
    fn is_beyond(&self, side: Place, other: Place) -> bool {
        side.is_literal() && side.bits() > other.bits()
    }

    fn assert(&mut self, comparison: Comparison, address: u32, first: usize) -> Flow {
        let (holds, left, right) = self.compare(comparison, first)?;
        if holds {
            return Ok(());
        }
        let (a, b) = (self.operand(first), self.operand(first + 1));
        let trouble = Cause::Assertion(address).with(self.shown(a, left), self.shown(b, right));
        // An encoding goes on, so that its size does not depend on whether its labels have settled.
        let fault = self.emission.is_some().then(|| self.fault(&trouble));
        match (&mut self.emission, fault) {
            (Some(emission), Some(fault)) => {
                let effort = FAILURE_STEPS + u64::from(a.bits().max(b.bits()));
                emission.spend(effort);
                emission.note_failure(fault);
            }
            _ => return Err(trouble.into()),
        }
        Ok(())
    }

    fn get_pc(&mut self, to: Place) -> Flow {
        self.forbid_in_encoding("the program counter")?;
        self.require(to, self.model.pc_bits, Role::Destination)?;
        let (at, is_new) = self.log(words_for(to.bits()))?;
        if is_new {
            let result = &mut self.state.words[at..];
            result[0] = self.state.next;
            result[1..][..self.state.next_high.len()].copy_from_slice(&self.state.next_high);
            let mut borrow = true;
            for word in result.iter_mut() {
                (*word, borrow) = word.overflowing_sub(borrow.into());
            }
            trim(result, to.bits());
        }
        self.write(to, at, false)
    }

    fn set_pc(&mut self, from: Place) -> Flow {
        self.forbid_in_encoding("the program counter")?;
        self.require(from, self.model.pc_bits, Role::Source)?;
        let at = self.read(from)?;
        self.state.jump(self.state.words[at]);
        let high = &self.state.words[at + 1..at + words_for(from.bits())];
        self.state.next_high.extend_from_slice(&high[..significant(high)]);
        Ok(())
    }

    fn emit(&mut self, from: Place) -> Flow {
        let word_bits =
            self.emission.as_ref().ok_or_else(|| Cause::OutsideEncoding.alone())?.word_bits;
        if !from.bits().is_multiple_of(word_bits) {
            return Err(Cause::EmitLength.with(from.bits(), word_bits).into());
        }
        let at = self.read(from)?;
        let appended = self.emission.as_mut().and_then(|emission| {
            emission.append(&self.state.words[at..], from.bits() as usize / 8)
        });
        appended.ok_or_else(out_of_memory)
    }

    fn get_address(&mut self, to: Place) -> Flow {
        let address =
            self.emission.as_mut().ok_or_else(|| Cause::OutsideEncoding.alone())?.address();
        self.require(to, 64, Role::Destination)?;
        let at = self.log(1)?.0;
        self.state.words[at] = address;
        self.write(to, at, false)
    }
}

/// Leaves the result at the start of `result`, whose words are 0.
fn compute(operator: Operator, result: &mut [u64], a: &[u64], b: &[u64]) -> Flow {
    let mut bitwise = |combine: fn(u64, u64) -> u64| {
        (0..a.len()).for_each(|index| result[index] = combine(a[index], b[index]));
    };
    match operator {
        Operator::And => bitwise(|a, b| a & b),
        Operator::Or => bitwise(|a, b| a | b),
        Operator::Xor => bitwise(|a, b| a ^ b),
        Operator::Add | Operator::AddCarry => bits::add(result, a, b, false),
        Operator::Subtract | Operator::SubtractBorrow => bits::add(result, a, b, true),
        Operator::Multiply => bits::multiply(result, a, b),
        Operator::Divide | Operator::Remainder => {
            if significant(b) == 0 {
                return Err(Cause::DivisionByZero.alone().into());
            }
            let (result, work) = result.split_at_mut(a.len());
            let words = bits::divide(work, a, b, operator == Operator::Divide);
            result[..words.len()].copy_from_slice(words);
        }
    }
    Ok(())
}
