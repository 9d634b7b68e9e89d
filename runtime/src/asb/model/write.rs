//! Writes a model as an image. `docs/asb-image.md` gives the format.

use alloc::vec::Vec;

use super::codec::tag;
use super::{Model, Notes, Operand, Run, Storage};
use crate::image::{self, HEADER_BYTES, Kind};

pub(super) struct Writer(pub Vec<u8>);

impl Writer {
    pub fn number(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.0.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.0.push(number as u8);
    }

    pub fn count(&mut self, count: usize) {
        self.number(count as u64);
    }

    pub fn text(&mut self, text: &str) {
        self.count(text.len());
        self.0.extend_from_slice(text.as_bytes());
    }

    fn tagged(&mut self, tag: u64, detail: u32) {
        self.number((detail as u64) << 3 | tag);
    }
}

impl Model {
    /// The whole image. The bodies must lie in the order of their statements.
    pub fn image(&self, notes: &Notes<'_>) -> Vec<u8> {
        let mut program = Writer(Vec::new());
        self.write_machine(&mut program);
        self.write_statements(Run { start: 0, end: self.invocations }, &mut program);
        program.count(self.bodies.len());
        for body in &self.bodies {
            program.number(body.parameters.into());
            program.count(body.variables.range().len());
            for variable in &self.variables[body.variables.range()] {
                program.number(variable.code());
            }
            self.write_statements(body.statements, &mut program);
        }

        let mut out = Writer(alloc::vec![0; HEADER_BYTES]);
        out.count(program.0.len());
        out.0.extend_from_slice(&program.0);
        notes.write(&mut out);
        let (header, payload) = out.0.split_at_mut(HEADER_BYTES);
        header.copy_from_slice(&image::header(Kind::Asb, payload));
        out.0
    }

    fn write_machine(&self, out: &mut Writer) {
        out.number(self.pc_bits.into());
        out.number(self.memory.map_or(0, |shape| shape.word_bits.into()));
        if let Some(shape) = self.memory {
            out.number(shape.address_bits.into());
        }
        out.count(self.registers.len());
        for register in &self.registers {
            out.text(self.text_of(register.name));
            let is_virtual = matches!(register.storage, Storage::Virtual { .. });
            out.number(u64::from(register.bits) << 1 | u64::from(is_virtual));
            if let Storage::Virtual { getter, setter } = register.storage {
                out.number(getter.into());
                out.number(setter.into());
            }
        }
        out.count(self.aliases.len());
        for alias in &self.aliases {
            out.text(self.text_of(alias.name));
            out.number(alias.register.into());
        }
        out.count(self.labels.len());
        self.labels.iter().for_each(|label| out.number(*label));
    }

    fn write_statements(&self, statements: Run, out: &mut Writer) {
        out.count(statements.range().len());
        for statement in &self.statements[statements.range()] {
            let operands = self.operands_of(*statement);
            out.number(statement.action.code());
            out.count(operands.len());
            for operand in operands {
                self.write_operand(*operand, out);
            }
        }
    }

    fn write_operand(&self, operand: Operand, out: &mut Writer) {
        match operand {
            Operand::Register(register) => out.tagged(tag::REGISTER, register),
            Operand::Local(local) => out.tagged(tag::LOCAL, local),
            Operand::Label(label) => out.tagged(tag::LABEL, label),
            Operand::Bit(position) => out.tagged(tag::BIT, position),
            Operand::Slice(slice) => {
                let slice = self.slices[slice as usize];
                out.tagged(tag::SLICE, 0);
                for part in [slice.of, slice.first, slice.last] {
                    self.write_operand(part, out);
                }
            }
            Operand::Number(number) => {
                let number = self.numbers[number as usize];
                let (tag, flip) =
                    if number.negative { (tag::NEGATIVE, u64::MAX) } else { (tag::NUMBER, 0) };
                out.tagged(tag, number.high_count as u32);
                for index in 0..number.high_count as usize + 1 {
                    out.number(self.word_of(number, index) ^ flip);
                }
            }
            Operand::Text(text) => {
                out.tagged(tag::TEXT, 0);
                out.text(self.text_of(text));
            }
        }
    }
}
