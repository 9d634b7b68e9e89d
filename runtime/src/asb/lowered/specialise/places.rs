//! Variables and slices. A length that is known only when the code runs is at most 64.

use alloc::vec;
use alloc::vec::Vec;

use super::values::Value::{self, Known};
use super::{Builder, Built, Frame, Space, Stuck, supported};
use crate::asb::bits::mask;
use crate::asb::fault::Cause;
use crate::asb::lowered::{Kind, Op};
use crate::asb::model::{self, Body, Comparison, MAX_BITS, Operand, Storage};

/// The words of a value, the least significant first.
pub(super) type Words = Vec<Value>;

#[derive(Clone, Copy)]
pub(super) struct Place {
    pub root: Root,
    pub bits: Value,
}

#[derive(Clone, Copy)]
pub(super) enum Root {
    /// An immediate has a home for whether it is negative.
    Stored {
        home: u32,
        sign: Option<u32>,
    },
    Virtual {
        getter: u32,
        setter: u32,
    },
    /// `of` is an index of the builder's places.
    Slice {
        of: usize,
        offset: Value,
        mirrored: Value,
    },
    Literal(u32),
    Text(u32),
}

/// A parameter or a local.
#[derive(Clone, Copy)]
pub(super) struct Variable {
    place: Option<Place>,
    /// The home that says whether a local's definition has run.
    is_defined: Option<u32>,
}

impl Variable {
    fn parameter(place: Place) -> Self {
        Self { place: Some(place), is_defined: None }
    }
}

/// The length of each word of a value.
pub(super) fn word_lengths(bits: Value) -> impl Iterator<Item = Value> {
    let count = if let Known(bits) = bits { bits.div_ceil(64) } else { 1 };
    (0..count).map(
        move |index| if let Known(bits) = bits { Known((bits - index * 64).min(64)) } else { bits },
    )
}

pub(super) fn known(value: Value) -> Built<u64> {
    if let Known(value) = value { Ok(value) } else { Err(Stuck::Unsupported) }
}

impl Builder<'_> {
    fn new_home(&mut self, value: Value) -> u32 {
        let home = Space::Home.slot(self.routine.homes as usize);
        self.routine.homes += 1;
        self.assign(home, value);
        home
    }

    /// A new variable that starts with `words`, or 0 where they end.
    fn new_variable(&mut self, bits: Value, words: &[Value], sign: Option<u32>) -> Built<Place> {
        let home = Space::Home.slot(self.routine.homes as usize);
        for index in 0..word_lengths(bits).count() {
            self.new_home(words.get(index).copied().unwrap_or(Known(0)));
        }
        self.spend(1)?;
        Ok(Place { root: Root::Stored { home, sign }, bits })
    }

    /// A local cannot be touched before its definition, so it may as well be 0 from the start.
    pub(super) fn add_locals(
        &mut self,
        body: Body,
        mut variables: Vec<Variable>,
    ) -> Built<Vec<Variable>> {
        for local in &self.model.variables[body.variables.range()][variables.len()..] {
            let place = match *local {
                model::Variable::Local(bits) => {
                    Some(self.new_variable(Known(bits.into()), &[], None)?)
                }
                _ => None,
            };
            variables.push(Variable { place, is_defined: Some(self.new_home(Known(0))) });
            self.spend(1)?;
        }
        Ok(variables)
    }

    pub(super) fn declare(&mut self, frame: &mut Frame, local: u32, operands: &[Operand]) -> Built {
        let Variable { place, is_defined } = frame.variables[local as usize];
        let is_defined = is_defined.ok_or(Stuck::Unsupported)?;
        if let [length] = operands
            && known(self.fetch(is_defined, 1))? == 0
        {
            let (bits, cause) = (self.amount(frame, *length)?, Cause::DynamicLength);
            self.check(bits, Comparison::NotEqual, Known(0), cause)?;
            self.check(bits, Comparison::LessOrEqual, Known(MAX_BITS.into()), cause)?;
            supported(place.is_none() && (matches!(bits, Known(_)) || self.ones(bits) <= 64))?;
            frame.variables[local as usize].place = Some(self.new_variable(bits, &[], None)?);
        }
        self.assign(is_defined, Known(1));
        Ok(())
    }

    pub(super) fn bind_parameters(
        &mut self,
        frame: &Frame,
        body: Body,
        operands: &[Operand],
    ) -> Built<Vec<Variable>> {
        let model = self.model;
        let bind = |(parameter, operand): (&model::Variable, &Operand)| {
            self.spend(1)?;
            Ok(Variable::parameter(match (*parameter, *operand) {
                (model::Variable::Immediate(bits), Operand::Number(number)) => {
                    let sign = self.new_home(Known(model.numbers[number as usize].negative.into()));
                    let words = self.literal(number, Known(bits.into()));
                    self.new_variable(Known(bits.into()), &words, Some(sign))?
                }
                (model::Variable::Label(bits), Operand::Label(label)) => {
                    let value = model.labels[label as usize];
                    supported(bits >= 64 || value >> bits == 0)?;
                    self.new_variable(Known(bits.into()), &[Known(value)], None)?
                }
                _ => self.bind(frame, *operand)?,
            }))
        };
        model.variables[body.variables.range()].iter().zip(operands).map(bind).collect()
    }

    pub(super) fn bind(&mut self, frame: &Frame, operand: Operand) -> Built<Place> {
        let (root, bits) = match operand {
            Operand::Local(local) => {
                let Variable { place, is_defined } = frame.variables[local as usize];
                let is_defined = is_defined.map_or(Known(1), |home| self.fetch(home, 1));
                self.check(is_defined, Comparison::NotEqual, Known(0), Cause::SkippedVariable)?;
                return place.ok_or(Stuck::Unsupported);
            }
            Operand::Slice(slice) => {
                return self.bind_slice(frame, self.model.slices[slice as usize]);
            }
            Operand::Register(register) => {
                let register = self.model.registers[register as usize];
                match register.storage {
                    Storage::Words(home) => (Root::Stored { home, sign: None }, register.bits),
                    Storage::Virtual { getter, setter } => {
                        (Root::Virtual { getter, setter }, register.bits)
                    }
                }
            }
            Operand::Number(number) => {
                (Root::Literal(number), self.model.numbers[number as usize].fit)
            }
            Operand::Text(text) => (Root::Text(text), 1),
            Operand::Label(_) | Operand::Bit(_) => return Err(Stuck::Unsupported),
        };
        Ok(Place { root, bits: Known(bits.into()) })
    }

    /// A position or a dynamic length.
    fn amount(&mut self, frame: &Frame, operand: Operand) -> Built<Value> {
        if let Operand::Bit(bit) = operand {
            return Ok(Known(bit.into()));
        }
        let place = self.bind(frame, operand)?;
        let words = self.read(place)?;
        supported(self.sign(place) == Known(0) && words[1..].iter().all(|word| *word == Known(0)))?;
        Ok(words[0])
    }

    fn bind_slice(&mut self, frame: &Frame, slice: model::Slice) -> Built<Place> {
        let of = self.bind(frame, slice.of)?;
        let (first, last) = (self.amount(frame, slice.first)?, self.amount(frame, slice.last)?);
        self.check(first, Comparison::Less, of.bits, Cause::Position)?;
        if last != first {
            self.check(last, Comparison::Less, of.bits, Cause::Position)?;
        }
        let ((base, p), (other_base, q)) = (self.as_sum(first, None), self.as_sum(last, None));
        // Where the length is not known, a position that is sure to fail has got this far.
        supported(p.max(q) < word_lengths(of.bits).count() as u64 * 64)?;
        let (offset, bits, mirrored) = if base == other_base {
            (if p < q { first } else { last }, Known(p.abs_diff(q) + 1), Known((p < q).into()))
        } else {
            supported(word_lengths(of.bits).count() == 1)?;
            let top = self.subtract(of.bits, Known(1), 16);
            let mirrored = match (first, last) {
                _ if first == top => Known(0),
                _ if last == top || first == Known(0) => Known(1),
                _ => self.test(first, Comparison::Less, last),
            };
            let (low, high) =
                (self.select(mirrored, first, last), self.select(mirrored, last, first));
            let end = self.add(high, Known(1), 7);
            (low, self.subtract(end, low, 7), mirrored)
        };
        self.places.push(of);
        Ok(Place { root: Root::Slice { of: self.places.len() - 1, offset, mirrored }, bits })
    }

    /// 1 if it is a negative number.
    pub(super) fn sign(&mut self, place: Place) -> Value {
        match place.root {
            Root::Stored { sign: Some(home), .. } => self.fetch(home, 1),
            Root::Literal(number) => Known(self.model.numbers[number as usize].negative.into()),
            _ => Known(0),
        }
    }

    /// Whether reading and writing it do nothing else.
    pub(super) fn is_plain(&self, place: Place) -> bool {
        match place.root {
            Root::Virtual { .. } => false,
            Root::Slice { of, .. } => self.is_plain(self.places[of]),
            _ => true,
        }
    }

    fn literal(&mut self, number: u32, bits: Value) -> Words {
        let (model, number) = (self.model, self.model.numbers[number as usize]);
        let word = |(index, bits)| self.truncate(Known(model.word_of(number, index)), bits);
        word_lengths(bits).enumerate().map(word).collect()
    }

    /// Reads a variable that has `bits` bits, or a literal as its pattern in that many.
    pub(super) fn read_as(&mut self, place: Place, bits: Value) -> Built<Words> {
        let Root::Literal(number) = place.root else { return self.read(place) };
        Ok(self.literal(number, bits))
    }

    pub(super) fn read(&mut self, place: Place) -> Built<Words> {
        self.spend(0)?;
        let lengths = word_lengths(place.bits);
        Ok(match place.root {
            Root::Stored { home, .. } => {
                let ones = |bits: Value| {
                    if let Known(bits) = bits { mask(bits as usize) } else { u64::MAX }
                };
                let words: Words = (home..)
                    .zip(lengths)
                    .map(|(home, bits)| self.fetch(home, ones(bits)))
                    .collect();
                self.rows.extend((words.len() > 1).then_some(home));
                words
            }
            Root::Virtual { getter, .. } => {
                let out = self.call_accessor(getter, place.bits, &[])?;
                self.read(out)?
            }
            Root::Slice { of, offset, mirrored } => {
                let whole = self.read(self.places[of])?;
                let word = |(index, bits)| {
                    let offset = self.word_offset(place.bits, offset, mirrored, index);
                    let word = self.field(&whole, offset, bits);
                    self.mirror_if(mirrored, word, bits)
                };
                lengths.enumerate().map(word).collect()
            }
            Root::Literal(number) => self.literal(number, place.bits),
            Root::Text(_) => vec![Known(0)],
        })
    }

    /// Writes a pattern. A whole immediate also keeps `sign`.
    pub(super) fn write(&mut self, place: Place, words: &[Value], sign: Value) -> Built {
        match place.root {
            Root::Stored { home, sign: sign_home } => {
                for (index, home) in (home..).take(word_lengths(place.bits).count()).enumerate() {
                    self.assign(home, words.get(index).copied().unwrap_or(Known(0)));
                }
                sign_home.into_iter().for_each(|home| self.assign(home, sign));
                Ok(())
            }
            Root::Virtual { setter, .. } => self.call_accessor(setter, place.bits, words).map(drop),
            Root::Slice { of, offset, mirrored } => {
                let mut whole = self.read(self.places[of])?;
                for (index, bits) in word_lengths(place.bits).enumerate() {
                    let offset = self.word_offset(place.bits, offset, mirrored, index);
                    let word = self.mirror_if(
                        mirrored,
                        words.get(index).copied().unwrap_or(Known(0)),
                        bits,
                    );
                    self.set_field(&mut whole, offset, bits, word);
                    self.spend(0)?;
                }
                self.write(self.places[of], &whole, Known(0))
            }
            Root::Literal(_) | Root::Text(_) => Err(Stuck::Unsupported),
        }
    }

    fn call_accessor(&mut self, body: u32, bits: Value, words: &[Value]) -> Built<Place> {
        let parameter = self.new_variable(bits, words, None)?;
        self.inline(self.model.bodies[body as usize], vec![Variable::parameter(parameter)], false)?;
        Ok(parameter)
    }

    /// Where the word number `index` of a slice lies.
    fn word_offset(&mut self, bits: Value, offset: Value, mirrored: Value, index: usize) -> Value {
        match (bits, mirrored, index as u64 * 64) {
            (Known(bits @ 65..), Known(1), done) => {
                self.add(offset, Known(bits.saturating_sub(done + 64)), 16)
            }
            (_, _, 0) => offset,
            (_, _, done) => self.add(offset, Known(done), 16),
        }
    }

    fn mirror_if(&mut self, mirrored: Value, word: Value, bits: Value) -> Value {
        if mirrored == Known(0) {
            return word;
        }
        let (all, unused) =
            (self.binary(Kind::Mirror, word, Known(0)), self.subtract(Known(64), bits, 64));
        let turned = self.binary(Kind::ShiftRight, all, unused);
        self.select(mirrored, turned, word)
    }

    fn field(&mut self, whole: &[Value], offset: Value, bits: Value) -> Value {
        let rest = match (whole, offset) {
            ([word], _) => self.binary(Kind::ShiftRight, *word, offset),
            (_, Known(offset)) => {
                let (index, shift) = (offset as usize / 64, offset as usize % 64);
                let low = self.extract(whole[index], shift, 64 - shift);
                match (whole.get(index + 1), bits) {
                    (Some(next), Known(bits)) if shift + bits as usize > 64 => {
                        let high = self.extract(*next, 0, shift + bits as usize - 64);
                        self.insert(low, high, 64 - shift, shift)
                    }
                    _ => low,
                }
            }
            _ => {
                let op = Op {
                    x: whole.len() as u8,
                    a: self.in_a_row(whole),
                    b: self.slot(offset),
                    ..Op::new(Kind::Peek)
                };
                self.define(op, Known(0), offset, u64::MAX)
            }
        };
        self.truncate(rest, bits)
    }

    fn set_field(&mut self, whole: &mut [Value], offset: Value, bits: Value, part: Value) {
        if let (Known(offset), Known(bits)) = (offset, bits) {
            let (index, shift, bits) = (offset as usize / 64, offset as usize % 64, bits as usize);
            let low_bits = bits.min(64 - shift);
            let low = self.extract(part, 0, low_bits);
            whole[index] = self.insert(whole[index], low, shift, low_bits);
            if low_bits < bits {
                let high = self.extract(part, low_bits, bits - low_bits);
                whole[index + 1] = self.insert(whole[index + 1], high, 0, bits - low_bits);
            }
            return;
        }
        let old = self.field(whole, offset, bits);
        let change = self.binary(Kind::Xor, old, part);
        let low = self.binary(Kind::ShiftLeft, change, offset);
        if let [word] = whole {
            *word = self.binary(Kind::Xor, *word, low);
            return;
        }
        // A shift counts modulo 64, so this one is by 63 less the offset.
        let (half, back) = (self.extract(change, 1, 63), self.binary(Kind::Xor, offset, Known(63)));
        let (high, index) =
            (self.binary(Kind::ShiftRight, half, back), self.extract(offset, 6, 58));
        let mut spilt = Known(0);
        for (at, word) in (0..).zip(whole) {
            let is_here = self.test(index, Comparison::Equal, Known(at));
            let change = self.select(is_here, low, spilt);
            *word = self.binary(Kind::Xor, *word, change);
            spilt = self.select(is_here, high, Known(0));
        }
    }

    /// The first of some neighbouring slots that hold `words`.
    pub(super) fn in_a_row(&mut self, words: &[Value]) -> u32 {
        let holds_them = |first: &&u32| {
            (**first..).zip(words).all(|(home, word)| self.known.get(&home) == Some(word))
        };
        if let [only] = words {
            return self.slot(*only);
        }
        if let Some(first) = self.rows.iter().rev().take(4).find(holds_them) {
            return *first;
        }
        let first = self.row(words.len());
        for (d, word) in (first..).zip(words) {
            let a = self.slot(*word);
            self.push(Op { d, a, ..Op::new(Kind::Move) });
        }
        first
    }
}
