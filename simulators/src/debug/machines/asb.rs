//! The ASB machine. A step is an invocation of the user program.

use std::cell::OnceCell;
use std::rc::Rc;

use assemble_runtime::Stop;
use assemble_runtime::asb::{self, Machine, Register};
use assemble_runtime::image::ImageError;
use assemble_runtime::io::{Input, Output};

use super::call_stack::{CallStack, names_a_call};
use super::{
    AnyMachine, Cell, Debuggee, End, Position, Probe, Profile, Region, Tick, Value, Variable,
};
use crate::run::asb::notes;

/// No more cells than this are searched for one that has changed.
const MAX_SEARCHED_CELLS: usize = 1 << 16;

/// A processor may count its addresses in bytes, as RISC-V does.
const INSTRUCTION_SIZES: [u64; 3] = [1, 2, 4];

#[derive(Clone)]
pub(in crate::debug) struct Asb<'a> {
    machine: Machine,
    invocations: Rc<[Invocation<'a>]>,
    stack: CallStack,
}

struct Invocation<'a> {
    text: &'a str,
    /// Learnt when it first runs: a call jumps, and puts the address after its own in a register.
    is_call: OnceCell<bool>,
}

impl<'a> Asb<'a> {
    pub fn new(machine: Machine, image: &'a [u8]) -> Result<Self, ImageError> {
        let notes = notes(image, &machine)?;
        let invocation = |(_, text): (u32, &'a str)| {
            let is_named = text.split_whitespace().next().is_some_and(names_a_call);
            Invocation { text, is_call: if is_named { true.into() } else { OnceCell::new() } }
        };
        let invocations = notes.invocations.into_iter().map(invocation).collect();
        Ok(Self { machine, invocations, stack: CallStack::default() })
    }

    fn invocation(&self, number: u64) -> Option<&Invocation<'a>> {
        self.invocations.get(usize::try_from(number).ok()?)
    }

    fn registers_holding(&self, number: u64) -> usize {
        let stored = self.machine.registers().filter(|register| !register.is_virtual());
        let is_address =
            |value: asb::Value| INSTRUCTION_SIZES.iter().any(|it| value == number * it);
        stored.filter(|register| register.value().is_ok_and(is_address)).count()
    }
}

fn value_of(value: &asb::Value) -> Value {
    value.to_u64().map_or_else(|| Value::Text(value.to_string()), Value::Word)
}

fn variable(register: Register<'_>) -> Variable {
    let name = match register.aliases().next() {
        Some(alias) => format!("{}/{alias}", register.name()),
        None => register.name().to_owned(),
    };
    let bits = u32::from(register.bits());
    let (value, note) = match register.value() {
        Ok(value) => {
            let is_negative = |word: &u64| (2..=64).contains(&bits) && word >> (bits - 1) == 1;
            let signed = value.to_u64().filter(is_negative).map(|it| i128::from(it) - (1 << bits));
            let signed = signed.map(|signed| format!(" {signed}")).unwrap_or_default();
            (value.to_string(), format!("0x{value:x}{signed}"))
        }
        Err(error) => ("?".to_owned(), error.to_string()),
    };
    Variable { name, value, note }
}

impl<'a> Debuggee<'a> for Asb<'a> {
    fn profile(&self) -> Profile {
        Profile {
            name: "ASB",
            code: 0..self.machine.invocations(),
            stride: 1,
            is_hexadecimal: false,
            steps_by_line: false,
            reads_input: false,
            has_keyboard: false,
        }
    }

    fn duplicate(&self) -> AnyMachine<'a> {
        Box::new(self.clone())
    }

    fn weight(&self) -> usize {
        self.machine.memory_used() + self.stack.weight()
    }

    fn tick(&mut self, _: &mut dyn Input, output: &mut dyn Output) -> Tick {
        let from = self.machine.pc();
        let is_new = self.invocation(from).is_some_and(|it| it.is_call.get().is_none());
        let holders = is_new.then(|| self.registers_holding(from + 1));
        match self.machine.run(1, output) {
            Stop::BudgetSpent => {}
            Stop::Fault(fault) => {
                let places = fault.places().map(|(address, _)| address);
                let statements = places.filter(|address| *address != fault.address()).collect();
                let (address, message) = (fault.address(), fault.to_string());
                return Tick::Ended(End::Fault { address, statements, message });
            }
            _ => return Tick::Ended(End::Halted),
        }
        let to = self.machine.pc();
        let has_jumped = to != from + 1 && !self.machine.is_inside_invocation();
        let links = || has_jumped && Some(self.registers_holding(from + 1)) > holders;
        let is_call = self.invocation(from).is_some_and(|it| *it.is_call.get_or_init(links));
        if has_jumped && is_call {
            self.stack.enter(from as u32);
        } else if has_jumped {
            self.stack.return_from((to as u32).wrapping_sub(1));
        }
        Tick::Done
    }

    fn steps(&self) -> u64 {
        self.machine.steps()
    }

    fn position(&self) -> Option<Position> {
        let address = self.machine.pc();
        let starts = !self.machine.is_inside_invocation() && self.invocation(address).is_some();
        starts.then(|| Position { address, depth: self.stack.depth(), thread: 0 })
    }

    fn calls(&self) -> Vec<u64> {
        self.stack.innermost()
    }

    fn instruction(&self, address: u64) -> String {
        self.invocation(address).map_or("", |invocation| invocation.text).to_owned()
    }

    fn variables(&self) -> Vec<Variable> {
        self.machine.registers().map(variable).collect()
    }

    fn probe(&self, name: &str) -> Option<Probe> {
        let name = name.split('/').next()?;
        let is_it = |known: &str| known.eq_ignore_ascii_case(name);
        let mut registers = self.machine.registers();
        registers.position(|it| is_it(it.name()) || it.aliases().any(is_it)).map(Probe::Register)
    }

    fn read(&self, probe: &Probe) -> Option<Value> {
        let value = match probe {
            Probe::Register(index) => self.machine.registers().nth(*index)?.value(),
            Probe::Cell(cell) => self.machine.cell(cell.address),
            _ => return None,
        };
        value.ok().as_ref().map(value_of)
    }

    fn regions(&self) -> Vec<Region> {
        let region = |(address_bits, cell_bits): (u16, u16)| Region {
            name: "Memory".to_owned(),
            addresses: 0..1_u64.checked_shl(address_bits.into()).unwrap_or(u64::MAX),
            cell_width: Some((f64::from(cell_bits) * std::f64::consts::LOG10_2) as usize + 1),
        };
        Vec::from_iter(self.machine.address_bits().zip(self.machine.cell_bits()).map(region))
    }

    fn occupied_cells(&self) -> Vec<Cell> {
        let addresses = self.machine.cells().map_while(|(address, _)| address.to_u64());
        addresses.take(MAX_SEARCHED_CELLS).map(|address| Cell { region: 0, address }).collect()
    }
}
