//! The Masfix machine.

use std::rc::Rc;

use assemble_runtime::image::ImageError;
use assemble_runtime::io::{Input, Output};
use assemble_runtime::masfix::instruction::{Action, Instruction, Operand, Operator, Register};
use assemble_runtime::masfix::{MEMORY_WORDS, Machine};

use super::call_stack::CallStack;
use super::{
    AnyMachine, Cell, Debuggee, Position, Probe, Profile, Region, Tick, Value, Variable,
    in_other_forms,
};

const REGISTERS: [&str; 4] = ["h", "m", "r", "p"];

/// A call saves its return address at most this many instructions before it jumps.
const MAX_CALL_LENGTH: u32 = 6;

#[derive(Clone)]
pub(in crate::debug) struct Masfix<'a> {
    machine: Machine<'a, Vec<u16>>,
    /// By address.
    roles: Rc<[Role]>,
    stack: CallStack,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// A jump, shortly before which the address after it is put in `r` or `m`.
    Call,
    /// A jump to a computed address, which is how a call returns.
    ComputedJump,
    Other,
}

impl<'a> Masfix<'a> {
    pub fn new(image: &'a [u8]) -> Result<Self, ImageError> {
        let machine = Machine::new(image, vec![0; MEMORY_WORDS])?;
        let code: Vec<Instruction> = (0..).map_while(|at| machine.instruction(at)).collect();
        let is_computed = |it: &Instruction| it.action.jumps() && it.operand != Operand::Immediate;
        let can_return = code.iter().any(is_computed);
        let role = |(address, instruction): (u32, &Instruction)| {
            let mut before = address.saturating_sub(MAX_CALL_LENGTH)..address;
            if can_return
                && instruction.action == Action::Set(Register::P, None)
                && before.any(|at| constant_saved(code[at as usize], at) == Some(address + 1))
            {
                Role::Call
            } else if is_computed(instruction) {
                Role::ComputedJump
            } else {
                Role::Other
            }
        };
        let roles = (0..).zip(&code).map(role).collect();
        Ok(Self { machine, roles, stack: CallStack::default() })
    }

    fn registers(&self) -> [u64; 4] {
        let state = self.machine.state();
        let m = self.machine.memory()[usize::from(state.h)];
        [state.h.into(), m.into(), state.r.into(), state.p.into()]
    }
}

/// What the instruction at `address` puts in `r` or `m`, if that is always the same.
fn constant_saved(instruction: Instruction, address: u32) -> Option<u32> {
    let Action::Set(Register::R | Register::M, None) = instruction.action else { return None };
    match instruction.operand {
        Operand::Immediate => Some(instruction.immediate.into()),
        Operand::Computed(Register::P, Operator::Add) => {
            Some(address + u32::from(instruction.immediate))
        }
        _ => None,
    }
}

impl<'a> Debuggee<'a> for Masfix<'a> {
    fn profile(&self) -> Profile {
        Profile {
            name: "Masfix",
            code: 0..self.roles.len() as u64,
            stride: 1,
            is_hexadecimal: false,
            steps_by_line: false,
            reads_input: true,
            has_keyboard: false,
        }
    }

    fn duplicate(&self) -> AnyMachine<'a> {
        Box::new(self.clone())
    }

    fn weight(&self) -> usize {
        size_of_val(self.machine.memory()) + self.stack.weight()
    }

    fn tick(&mut self, input: &mut dyn Input, output: &mut dyn Output) -> Tick {
        let from = self.machine.state().p;
        let stop = self.machine.run(1, input, output);
        let to = self.machine.state().p;
        if to != from && to != from + 1 {
            match self.roles[from as usize] {
                Role::Call => self.stack.enter(from),
                Role::ComputedJump => _ = self.stack.return_from(to.wrapping_sub(1)),
                Role::Other => {}
            }
        }
        Tick::of(stop, |fault| fault.address().into())
    }

    fn steps(&self) -> u64 {
        self.machine.steps()
    }

    fn position(&self) -> Option<Position> {
        let address = u64::from(self.machine.state().p);
        let position = Position { address, depth: self.stack.depth(), thread: 0 };
        (address < self.roles.len() as u64).then_some(position)
    }

    fn calls(&self) -> Vec<u64> {
        self.stack.innermost()
    }

    fn instruction(&self, address: u64) -> String {
        self.machine.instruction(address as u32).map(|it| it.to_string()).unwrap_or_default()
    }

    fn variables(&self) -> Vec<Variable> {
        let variable = |(name, word): (&str, u64)| Variable {
            name: name.to_owned(),
            value: word.to_string(),
            note: match (name, word as i16) {
                ("h" | "p", _) => format!("0x{word:04x}"),
                (_, signed @ ..0) => format!("0x{word:04x} {signed}"),
                _ => in_other_forms(word, 4),
            },
        };
        REGISTERS.into_iter().zip(self.registers()).map(variable).collect()
    }

    fn probe(&self, name: &str) -> Option<Probe> {
        REGISTERS.iter().position(|register| *register == name).map(Probe::Register)
    }

    fn read(&self, probe: &Probe) -> Option<Value> {
        Some(Value::Word(match probe {
            Probe::Register(index) => self.registers()[*index],
            Probe::Cell(cell) => (*self.machine.memory().get(cell.address as usize)?).into(),
            _ => return None,
        }))
    }

    fn regions(&self) -> Vec<Region> {
        let addresses = 0..MEMORY_WORDS as u64;
        vec![Region { name: "Memory".to_owned(), addresses, cell_width: Some(5) }]
    }

    fn busy_cell(&self) -> Option<Cell> {
        Some(Cell { region: 0, address: self.machine.state().h.into() })
    }
}
