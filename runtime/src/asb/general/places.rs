//! What an operand is bound to, and how it is read and written.

use super::{Flow, Frame, General};
use crate::asb::bits::{Window, significant, trim, words_for};
use crate::asb::fault::Cause;
use crate::asb::model::{Number, Operand, Storage};

#[derive(Clone, Copy, Debug)]
pub(super) enum Kind {
    /// `at` is the index of the variable's first word.
    Plain,
    /// Likewise, and the word before says whether it is negative.
    Immediate,
    /// An immediate that cannot be written.
    Constant,
    /// `at` is the index of the register.
    Virtual,
    /// A register, while an encoding runs.
    Forbidden,
    /// A local whose definition has not run.
    Skipped,
    /// `at` is the index of the literal.
    Number,
    Text,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    pub kind: Kind,
    pub at: u32,
    /// Its bits in the whole variable, however often that was sliced on the way.
    pub window: Window,
    is_slice: bool,
    /// For a slice of a slice, the index of the latter among the places.
    parent: u32,
}

const NO_PARENT: u32 = u32::MAX;

impl Place {
    #[inline(always)]
    pub fn whole(kind: Kind, at: usize, bits: u16) -> Self {
        Self {
            kind,
            at: at as u32,
            window: Window::whole(bits),
            is_slice: false,
            parent: NO_PARENT,
        }
    }

    #[inline(always)]
    pub fn bits(self) -> u16 {
        self.window.bits
    }

    #[inline(always)]
    pub fn is_literal(self) -> bool {
        matches!(self.kind, Kind::Number)
    }
}

impl General<'_> {
    #[inline(always)]
    pub(super) fn bind_all(&mut self, frame: &Frame, mut operands: &[Operand]) -> Flow {
        while let [operand, rest @ ..] = operands {
            let place = self.bind(frame, *operand)?;
            self.push_place(place)?;
            operands = rest;
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn bind(&mut self, frame: &Frame, operand: Operand) -> Flow<Place> {
        let Operand::Slice(slice) = operand else { return self.bind_whole(frame, operand) };
        let slice = self.model.slices[slice as usize];
        let of = self.bind_whole(frame, slice.of)?;
        let first = self.position(frame, slice.first, of.bits())?;
        let last = self.position(frame, slice.last, of.bits())?;
        let parent = match slice.of {
            Operand::Local(local) if of.is_slice => frame.places.start + local,
            _ => NO_PARENT,
        };
        match (first, last) {
            (Ok(first), Ok(last)) => {
                Ok(Place { window: of.window.slice(first, last), is_slice: true, parent, ..of })
            }
            (Err(trouble), _) | (_, Err(trouble)) => Err(trouble),
        }
    }

    #[inline(always)]
    fn bind_whole(&mut self, frame: &Frame, operand: Operand) -> Flow<Place> {
        Ok(match operand {
            Operand::Local(local) => {
                let place = self.state.calls.places[(frame.places.start + local) as usize];
                if let Kind::Skipped = place.kind {
                    return Err(Cause::SkippedVariable.alone().into());
                }
                place
            }
            Operand::Register(index) => {
                let register = self.model.registers[index as usize];
                let (kind, at) = match register.storage {
                    _ if self.emission.is_some() => (Kind::Forbidden, 0),
                    Storage::Words(at) => (Kind::Plain, at),
                    Storage::Virtual { .. } => (Kind::Virtual, index),
                };
                Place::whole(kind, at as usize, register.bits)
            }
            Operand::Number(index) => {
                Place::whole(Kind::Number, index as usize, self.model.numbers[index as usize].fit)
            }
            Operand::Text(index)
            | Operand::Slice(index)
            | Operand::Label(index)
            | Operand::Bit(index) => Place::whole(Kind::Text, index as usize, 1),
        })
    }

    /// Reads a position. Both of a slice are read before either is checked, hence the inner result.
    #[inline(always)]
    fn position(&mut self, frame: &Frame, operand: Operand, bits: u16) -> Flow<Flow<u16>> {
        let shown = match operand {
            Operand::Bit(bit) if bit < bits as u32 => return Ok(Ok(bit as u16)),
            Operand::Bit(bit) => return Ok(Err(Cause::Position.with(bit, bits).into())),
            _ => {
                let place = self.bind_whole(frame, operand)?;
                let at = self.read(place)?;
                match self.small(place, at) {
                    Some(position) if position < bits => return Ok(Ok(position)),
                    _ => self.shown(place, at),
                }
            }
        };
        Ok(Err(Cause::Position.with(shown, bits).into()))
    }

    /// The value that was read from `place` to `at`, if it is from 0 to 65,535.
    pub(super) fn small(&self, place: Place, at: usize) -> Option<u16> {
        let words = &self.state.words[at..at + words_for(place.bits())];
        u16::try_from(words[0]).ok().filter(|_| significant(words) <= 1 && !self.is_negative(place))
    }

    #[inline(always)]
    pub(super) fn is_negative(&self, place: Place) -> bool {
        match place.kind {
            Kind::Immediate | Kind::Constant => {
                !place.is_slice && self.state.words[place.at as usize - 1] != 0
            }
            Kind::Number => self.model.numbers[place.at as usize].negative,
            _ => false,
        }
    }

    /// Logs the pattern of a variable, or of a literal in the fewest bits, and gives where it is.
    #[inline(always)]
    pub(super) fn read(&mut self, place: Place) -> Flow<usize> {
        let from = match place.kind {
            Kind::Number => return self.read_literal(place, place.bits()),
            Kind::Virtual => self.run_getter(place.at)?,
            Kind::Forbidden => return Err(Cause::InsideEncoding("a register").alone().into()),
            _ => place.at as usize,
        };
        let count = words_for(place.bits());
        let (at, is_new) = self.log(count)?;
        let (words, mut index) = (&mut self.state.words[..], 0);
        while is_new && index < count {
            words[at + index] = place.window.get(&words[from..], index);
            index += 1;
        }
        Ok(at)
    }

    /// Reads a variable that has `bits` bits, or a literal as its pattern in that many.
    #[inline(always)]
    pub(super) fn read_as(&mut self, place: Place, bits: u16) -> Flow<usize> {
        if place.is_literal() { self.read_literal(place, bits) } else { self.read(place) }
    }

    fn read_literal(&mut self, place: Place, bits: u16) -> Flow<usize> {
        let at = self.log(words_for(bits))?.0;
        self.put_literal(self.model.numbers[place.at as usize], at, bits);
        Ok(at)
    }

    pub(super) fn put_literal(&mut self, number: Number, at: usize, bits: u16) {
        let (words, mut index) = (&mut self.state.words[at..], 0);
        while index < words_for(bits) {
            words[index] = self.model.word_of(number, index);
            index += 1;
        }
        trim(words, bits);
    }

    /// Writes the pattern logged at `from`. A whole immediate also keeps whether it is `negative`.
    #[inline(always)]
    pub(super) fn write(&mut self, place: Place, from: usize, negative: bool) -> Flow {
        match place.kind {
            Kind::Plain => {}
            Kind::Immediate => {
                self.state.words[place.at as usize - 1] = (negative && !place.is_slice) as u64;
            }
            Kind::Virtual => return self.write_virtual(place, from),
            Kind::Constant => return Err(Cause::ReadOnly.alone().into()),
            _ => return Err(Cause::InsideEncoding("a register").alone().into()),
        }
        self.insert(place.at as usize, place.window, from);
        Ok(())
    }

    #[inline(always)]
    fn insert(&mut self, to: usize, window: Window, from: usize) {
        let (words, mut index) = (&mut self.state.words[..], 0);
        while index < words_for(window.bits) {
            let word = words[from + index];
            window.set(&mut words[to..], index, word);
            index += 1;
        }
    }

    fn run_getter(&mut self, register: u32) -> Flow<usize> {
        let register = self.model.registers[register as usize];
        let (at, is_new) = self.log(words_for(register.bits))?;
        if let Storage::Virtual { getter, .. } = register.storage
            && is_new
        {
            self.call_accessor(getter, at, register.bits, true)?;
        }
        Ok(at)
    }

    /// Each level of slicing reads the register anew, and replaces its own bits in what it gets.
    fn write_virtual(&mut self, place: Place, from: usize) -> Flow {
        let mut value = from;
        if place.is_slice {
            value = self.run_getter(place.at)?;
            self.insert(value, place.window, from);
        }
        let mut parent = place.parent;
        while parent != NO_PARENT {
            let Place { window, parent: above, .. } = self.state.calls.places[parent as usize];
            let (inner, outer) = (value, self.run_getter(place.at)?);
            for index in 0..words_for(window.bits) {
                let word = window.get(&self.state.words[inner..], index);
                window.set(&mut self.state.words[outer..], index, word);
            }
            (value, parent) = (outer, above);
        }
        let register = self.model.registers[place.at as usize];
        let Storage::Virtual { setter, .. } = register.storage else { return Ok(()) };
        self.call_accessor(setter, value, register.bits, false)
    }
}
