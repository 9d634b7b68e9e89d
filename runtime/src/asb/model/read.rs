//! Reads a model from an image, which is not trusted, within a limit on memory.

use alloc::vec::Vec;
use core::mem;

use super::codec::tag;
use super::{
    Action, Alias, Body, MAX_BITS, Model, Notes, Operand, Run, Shape, Slice, Statement, Variable,
};
use crate::asb::bits::MAX_WORDS;
use crate::asb::room::reserve;
use crate::image::ImageError::{self, Malformed, TooLarge};
use crate::image::{self, Kind};

/// Keeps every index of a word within 30 bits.
const MAX_REGISTER_WORDS: u32 = 1 << 27;

pub(super) struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    /// The two parts of an image: the program and the notes.
    pub fn open(image: &'a [u8]) -> Result<(Self, Self), ImageError> {
        let mut notes = Self(image::open(image, Kind::Asb)?);
        Ok((Self(notes.bytes()?), notes))
    }

    pub fn number(&mut self) -> Result<u64, ImageError> {
        let (mut number, mut shift) = (0, 0);
        while let [byte, rest @ ..] = self.0
            && (shift < 63 || shift == 63 && *byte <= 1)
        {
            self.0 = rest;
            number |= (*byte as u64 & 0x7f) << shift;
            if *byte < 0x80 {
                return Ok(number);
            }
            shift += 7;
        }
        Err(Malformed)
    }

    pub fn index(&mut self) -> Result<u32, ImageError> {
        u32::try_from(self.number()?).map_err(|_| Malformed)
    }

    pub fn text(&mut self) -> Result<&'a str, ImageError> {
        str::from_utf8(self.bytes()?).map_err(|_| Malformed)
    }

    fn bytes(&mut self) -> Result<&'a [u8], ImageError> {
        let length = self.index()? as usize;
        self.0.split_off(..length).ok_or(Malformed)
    }
}

fn length(bits: u64) -> Result<u16, ImageError> {
    u16::try_from(bits).ok().filter(|bits| (1..=MAX_BITS).contains(bits)).ok_or(Malformed)
}

/// The bytes that the tables may still take.
struct Allowance(usize);

impl Allowance {
    fn extend<T>(&mut self, table: &mut Vec<T>, count: usize) -> Result<(), ImageError> {
        let before = table.capacity() * size_of::<T>();
        // One table's spare capacity must not starve the others.
        let most = before + (self.0 / 4).max(count * size_of::<T>()).min(self.0);
        reserve(table, count, most).ok_or(TooLarge)?;
        self.0 = self.0.saturating_sub(table.capacity() * size_of::<T>() - before);
        Ok(())
    }

    fn push<T>(&mut self, table: &mut Vec<T>, item: T) -> Result<u32, ImageError> {
        self.extend(table, 1)?;
        table.push(item);
        Ok(table.len() as u32 - 1)
    }

    fn release<T>(&mut self, table: &mut Vec<T>) {
        let before = table.capacity();
        table.shrink_to_fit();
        self.0 += (before - table.capacity()) * size_of::<T>();
    }
}

struct Loader<'a> {
    input: Reader<'a>,
    model: Model,
    /// Becomes the model's text.
    text: Vec<u8>,
    allowance: Allowance,
}

impl Model {
    /// The checked model, and how much of `limit` it leaves.
    pub(in crate::asb) fn load(image: &[u8], limit: usize) -> Result<(Self, usize), ImageError> {
        let input = Reader::open(image)?.0;
        let mut loader =
            Loader { input, model: Self::default(), text: Vec::new(), allowance: Allowance(limit) };
        loader.machine()?;
        loader.model.invocations = loader.statements()?.end;
        for _ in 0..loader.input.index()? {
            loader.body()?;
        }
        loader.finish()
    }
}

impl Loader<'_> {
    fn machine(&mut self) -> Result<(), ImageError> {
        self.model.pc_bits = length(self.input.number()?)?;
        if let bits @ 1.. = self.input.number()? {
            let address_bits = length(self.input.number()?)?;
            self.model.memory = Some(Shape { word_bits: length(bits)?, address_bits });
        }
        for _ in 0..self.input.index()? {
            let (name, code) = (self.text()?, self.input.number()?);
            let bodies =
                if code & 1 == 1 { Some([self.input.index()?, self.input.index()?]) } else { None };
            self.allowance.extend(&mut self.model.registers, 1)?;
            self.model.add_register(name, length(code >> 1)?, bodies);
        }
        for _ in 0..self.input.index()? {
            let alias = Alias { name: self.text()?, register: self.input.index()? };
            self.allowance.push(&mut self.model.aliases, alias)?;
        }
        for _ in 0..self.input.index()? {
            self.allowance.push(&mut self.model.labels, self.input.number()?)?;
        }
        Ok(())
    }

    fn body(&mut self) -> Result<(), ImageError> {
        let (parameters, start) = (self.input.index()?, self.model.variables.len());
        for _ in 0..self.input.index()? {
            let variable = Variable::from_code(self.input.number()?).ok_or(Malformed)?;
            self.allowance.push(&mut self.model.variables, variable)?;
        }
        let variables = Run::new(start, self.model.variables.len());
        let body = Body { statements: self.statements()?, variables, parameters, loops: false };
        self.allowance.push(&mut self.model.bodies, body).map(drop)
    }

    fn statements(&mut self) -> Result<Run, ImageError> {
        let first = self.model.statements.len();
        for _ in 0..self.input.index()? {
            let action = Action::from_code(self.input.number()?).ok_or(Malformed)?;
            let start = self.model.operands.len();
            for _ in 0..self.input.index()? {
                let operand = self.operand(true)?;
                self.allowance.push(&mut self.model.operands, operand)?;
            }
            let operands = Run::new(start, self.model.operands.len());
            self.allowance.push(&mut self.model.statements, Statement { action, operands })?;
        }
        Ok(Run::new(first, self.model.statements.len()))
    }

    fn operand(&mut self, may_be_slice: bool) -> Result<Operand, ImageError> {
        let code = self.input.number()?;
        let detail = u32::try_from(code >> 3).map_err(|_| Malformed)?;
        Ok(match (code & 7, detail) {
            (tag::REGISTER, _) => Operand::Register(detail),
            (tag::LOCAL, _) => Operand::Local(detail),
            (tag::LABEL, _) => Operand::Label(detail),
            (tag::BIT, _) => Operand::Bit(detail),
            (tag::TEXT, 0) => Operand::Text(self.text()?),
            (tag::SLICE, 0) if may_be_slice => {
                let (of, first) = (self.operand(false)?, self.operand(false)?);
                let slice = Slice { of, first, last: self.operand(false)? };
                Operand::Slice(self.allowance.push(&mut self.model.slices, slice)?)
            }
            (tag @ (tag::NUMBER | tag::NEGATIVE), _) => {
                Operand::Number(self.literal(tag == tag::NEGATIVE, detail as usize)?)
            }
            _ => return Err(Malformed),
        })
    }

    fn literal(&mut self, negative: bool, high_words: usize) -> Result<u32, ImageError> {
        let mut words = [0; MAX_WORDS];
        let words = words.get_mut(..=high_words).ok_or(Malformed)?;
        for word in words.iter_mut() {
            *word = self.input.number()? ^ if negative { u64::MAX } else { 0 };
        }
        self.allowance.extend(&mut self.model.numbers, 1)?;
        self.allowance.extend(&mut self.model.number_words, high_words)?;
        Ok(self.model.add_number(negative, words))
    }

    fn text(&mut self) -> Result<u32, ImageError> {
        let (text, start) = (self.input.text()?, self.text.len());
        self.allowance.extend(&mut self.text, text.len())?;
        self.text.extend_from_slice(text.as_bytes());
        self.allowance.push(&mut self.model.texts, Run::new(start, self.text.len()))
    }

    fn finish(mut self) -> Result<(Model, usize), ImageError> {
        let (model, allowance) = (&mut self.model, &mut self.allowance);
        allowance.release(&mut self.text);
        allowance.release(&mut model.statements);
        allowance.release(&mut model.operands);
        allowance.release(&mut model.slices);
        allowance.release(&mut model.numbers);
        model.text = mem::take(&mut self.text).try_into().map_err(|_| Malformed)?;
        if !self.input.0.is_empty() || !model.is_valid() {
            return Err(Malformed);
        }
        if model.register_words > MAX_REGISTER_WORDS {
            return Err(TooLarge);
        }
        link_aliases(model, allowance)?;
        let left = allowance.0.checked_sub(model.register_words as usize * 8).ok_or(TooLarge)?;
        Ok((self.model, left))
    }
}

/// Chains the aliases of each register, so that listing them needs no search.
fn link_aliases(model: &mut Model, allowance: &mut Allowance) -> Result<(), ImageError> {
    let Model { registers, aliases, alias_links: links, .. } = model;
    if aliases.is_empty() {
        return Ok(());
    }
    let count = registers.len() + aliases.len();
    allowance.extend(links, count)?;
    links.resize(count, u32::MAX);
    for (index, alias) in aliases.iter().enumerate().rev() {
        let later = mem::replace(&mut links[alias.register as usize], index as u32);
        links[registers.len() + index] = later;
    }
    Ok(())
}

impl<'a> Notes<'a> {
    pub fn read(image: &'a [u8]) -> Result<Self, ImageError> {
        let (mut input, mut notes) = (Reader::open(image)?.1, Self::default());
        for _ in 0..input.index()? {
            notes.signatures.push(input.text()?);
        }
        for _ in 0..input.index()? {
            let signature = input.index()?;
            notes.signatures.get(signature as usize).ok_or(ImageError::Malformed)?;
            notes.invocations.push((signature, input.text()?));
        }
        Ok(notes)
    }
}
