//! Reading and setting a machine's registers and memory.

use alloc::vec;
use alloc::vec::Vec;
use core::error::Error;
use core::{fmt, iter};

use super::bits::words_for;
use super::general::General;
use super::model::{Model, Shape, Storage};
use super::{Fault, Machine, Value};
use crate::io::Output;

/// The steps that a getter or a setter may take when the caller gives it no budget.
const ACCESSOR_BUDGET: u64 = 10_000;

/// Why a register or a cell cannot be read or set.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AccessError {
    /// No register or alias has the name.
    UnknownName,
    /// The program declares no memory.
    NoMemory,
    /// The value or the address does not fit this many bits.
    DoesNotFit(u16),
    /// The cell would take the machine past its memory limit.
    OutOfMemory,
    /// A virtual register cannot be set while an invocation is only partly run.
    InsideInvocation,
    /// The getter or setter of a virtual register ran for too long.
    BudgetSpent,
    /// The getter or setter of a virtual register failed.
    Fault(Fault),
}

impl fmt::Display for AccessError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::UnknownName => "there is no register of that name",
            Self::NoMemory => "the program declares no memory",
            Self::DoesNotFit(bits) => {
                return write!(formatter, "the number does not fit {bits} bits");
            }
            Self::OutOfMemory => "the memory limit is reached",
            Self::InsideInvocation => "a virtual register cannot be set inside an invocation",
            Self::BudgetSpent => "the virtual register's body did not end",
            Self::Fault(fault) => return fault.fmt(formatter),
        })
    }
}

impl Error for AccessError {}

/// One of a machine's registers, from [`Machine::registers`].
#[derive(Clone, Copy)]
pub struct Register<'a> {
    machine: &'a Machine,
    index: usize,
}

impl<'a> Register<'a> {
    /// Its name, in lower case.
    pub fn name(&self) -> &'a str {
        self.model().text_of(self.model().registers[self.index].name)
    }

    /// Its other names, in the order of their definitions.
    pub fn aliases(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let model = self.model();
        let mut link = self.index;
        iter::from_fn(move || {
            let index = *model.alias_links.get(link)? as usize;
            let alias = model.aliases.get(index)?;
            link = model.registers.len() + index;
            Some(model.text_of(alias.name))
        })
    }

    /// Its number, for [`Machine::read_register_aloud`].
    #[doc(hidden)]
    pub fn index(&self) -> usize {
        self.index
    }

    /// Its length.
    pub fn bits(&self) -> u16 {
        self.model().registers[self.index].bits
    }

    /// Whether it has a getter and a setter in place of storage.
    pub fn is_virtual(&self) -> bool {
        matches!(self.model().registers[self.index].storage, Storage::Virtual { .. })
    }

    /// Its value, as [`Machine::register`] reads it.
    ///
    /// # Errors
    ///
    /// If it is virtual, and its getter fails or does not end.
    pub fn value(&self) -> Result<Value, AccessError> {
        let mut value = vec![0; words_for(self.bits())];
        match self.model().registers[self.index].storage {
            Storage::Words(at) => {
                value.copy_from_slice(
                    &self.machine.state.words[at as usize..][..words_for(self.bits())],
                );
            }
            Storage::Virtual { getter, .. } => {
                let mut state = self.machine.state.clone();
                state.budget = ACCESSOR_BUDGET;
                state.calls = Default::default();
                let mut nowhere = ();
                let mut general = General::new(self.model(), &mut state, &mut nowhere, None);
                finished(general.access(getter, self.bits(), &mut value))?;
            }
        }
        Ok(Value::from_words(value))
    }

    fn model(&self) -> &'a Model {
        &self.machine.model
    }
}

impl fmt::Debug for Register<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} ''{}", self.name(), self.bits())
    }
}

fn finished(outcome: Result<bool, Fault>) -> Result<(), AccessError> {
    outcome.map_err(AccessError::Fault)?.then_some(()).ok_or(AccessError::BudgetSpent)
}

impl Machine {
    /// The registers, virtual ones included, in the order of their definitions.
    pub fn registers(&self) -> impl Iterator<Item = Register<'_>> {
        let all = (0..self.model.registers.len()).map(|index| Register { machine: self, index });
        all.filter(|register| !register.name().is_empty())
    }

    /// The value of the register or alias with this name, in any letter case.
    ///
    /// The getter of a virtual register runs on a copy of the machine's state, so reading changes
    /// nothing and prints nothing.
    ///
    /// # Errors
    ///
    /// If there is no such register, or its getter fails or does not end.
    pub fn register(&self, name: &str) -> Result<Value, AccessError> {
        Register { machine: self, index: self.find_register(name)? }.value()
    }

    /// Sets the register or alias with this name. What the setter of a virtual one prints is dropped.
    ///
    /// # Errors
    ///
    /// If there is no such register, the value does not fit it, or its setter cannot run to its end.
    pub fn set_register(&mut self, name: &str, value: impl Into<Value>) -> Result<(), AccessError> {
        let register = self.model.registers[self.find_register(name)?];
        let mut pattern = pattern(&value.into(), register.bits)?;
        match register.storage {
            Storage::Words(at) => {
                self.state.words[at as usize..][..pattern.len()].copy_from_slice(&pattern);
                Ok(())
            }
            Storage::Virtual { setter, .. } => {
                self.run_accessor(setter, register.bits, &mut pattern, ACCESSOR_BUDGET, &mut ())
            }
        }
    }

    /// Reads a register as the program does: a getter's effects stay, and what it prints is shown.
    #[doc(hidden)]
    pub fn read_register_aloud(
        &mut self,
        index: usize,
        budget: u64,
        output: &mut dyn Output,
    ) -> Result<Value, AccessError> {
        let register = *self.model.registers.get(index).ok_or(AccessError::UnknownName)?;
        let Storage::Virtual { getter, .. } = register.storage else {
            return Register { machine: self, index }.value();
        };
        let mut value = vec![0; words_for(register.bits)];
        self.run_accessor(getter, register.bits, &mut value, budget, output)?;
        Ok(Value::from_words(value))
    }

    /// The length of a memory cell, if the program declares memory.
    pub fn cell_bits(&self) -> Option<u16> {
        self.model.memory.map(|shape| shape.word_bits)
    }

    /// The length of a memory address, if the program declares memory.
    pub fn address_bits(&self) -> Option<u16> {
        self.model.memory.map(|shape| shape.address_bits)
    }

    /// The value of the memory cell at `address`.
    ///
    /// # Errors
    ///
    /// If there is no memory, or the address does not fit.
    pub fn cell(&self, address: impl Into<Value>) -> Result<Value, AccessError> {
        let shape = self.shape()?;
        Ok(self.cell_at(&pattern(&address.into(), shape.address_bits)?))
    }

    /// Sets the memory cell at `address`.
    ///
    /// # Errors
    ///
    /// If there is no memory, the address or the value does not fit, or the memory limit is reached.
    pub fn set_cell(
        &mut self,
        address: impl Into<Value>,
        value: impl Into<Value>,
    ) -> Result<(), AccessError> {
        let shape = self.shape()?;
        let address = pattern(&address.into(), shape.address_bits)?;
        let value = pattern(&value.into(), shape.word_bits)?;
        self.state.memory.write(&address, &value).ok_or(AccessError::OutOfMemory)
    }

    /// The address and the value of each memory cell that is not 0, by rising address.
    pub fn cells(&self) -> impl Iterator<Item = (Value, Value)> {
        self.state.memory.addresses().map(|address| {
            let value = self.cell_at(&address);
            (Value::from_words(address), value)
        })
    }

    fn cell_at(&self, address: &[u64]) -> Value {
        let mut cell = vec![0; self.cell_bits().map_or(0, words_for)];
        self.state.memory.read(address, &mut cell);
        Value::from_words(cell)
    }

    fn shape(&self) -> Result<Shape, AccessError> {
        self.model.memory.ok_or(AccessError::NoMemory)
    }

    fn find_register(&self, name: &str) -> Result<usize, AccessError> {
        let model = &*self.model;
        let is_it = |text: u32| !name.is_empty() && model.text_of(text).eq_ignore_ascii_case(name);
        let by_alias =
            || Some(model.aliases.iter().find(|alias| is_it(alias.name))?.register as usize);
        let found = model.registers.iter().position(|register| is_it(register.name));
        found.or_else(by_alias).ok_or(AccessError::UnknownName)
    }

    fn run_accessor(
        &mut self,
        body: u32,
        bits: u16,
        value: &mut [u64],
        budget: u64,
        output: &mut dyn Output,
    ) -> Result<(), AccessError> {
        if self.is_inside_invocation() {
            return Err(AccessError::InsideInvocation);
        }
        self.state.budget = budget;
        finished(General::new(&self.model, &mut self.state, output, None).access(body, bits, value))
    }
}

fn pattern(value: &Value, bits: u16) -> Result<Vec<u64>, AccessError> {
    value.pattern(bits).ok_or(AccessError::DoesNotFit(bits))
}
