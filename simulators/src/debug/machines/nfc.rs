//! The NFC machine, with its front panel.

use std::rc::Rc;

use assemble_compilers::Program;
use assemble_compilers::internal::Variable as Declared;
use assemble_runtime::io::{Input, IoError, Output};
use assemble_runtime::nfc::{Flash, Instruction, Port, Ports, RAM_BYTES, ROM_BYTES};

use super::call_stack::{CallStack, names_a_call};
use super::{
    AnyMachine, Cell, Debuggee, Event, Position, Probe, Profile, Region, Tick, Value, Variable,
};
use crate::panel::{Face, Hardware};
use crate::run::nfc::{hex_digits, instructions};

const MEMORY: usize = 0;
const STRIDE: u16 = Instruction::BYTES as u16;
const LAST_RAM_ADDRESS: u16 = (ROM_BYTES + RAM_BYTES - 1) as u16;

#[derive(Clone)]
pub(in crate::debug) struct Nfc<'a> {
    hardware: Hardware<'a>,
    declared: &'a [Declared],
    /// The sorted addresses of the jumps that call a subroutine.
    call_sites: Rc<[u16]>,
    stack: CallStack,
    last_written: u16,
}

impl<'a> Nfc<'a> {
    pub fn new(hardware: Hardware<'a>, program: Option<&'a Program>) -> Self {
        Self {
            hardware,
            declared: program.map_or(&[], Program::variables),
            call_sites: program.map(call_sites).unwrap_or_default(),
            stack: CallStack::default(),
            last_written: LAST_RAM_ADDRESS,
        }
    }

    fn live_variables(&self) -> impl DoubleEndedIterator<Item = &'a Declared> {
        let pc = u64::from(self.hardware.computer.pc());
        let is_live = move |it: &&Declared| it.scope.contains(&pc);
        self.declared.iter().filter(is_live)
    }
}

/// The machine has no call, so one is known by its name: it is the jump that ends such a macro.
fn call_sites(program: &Program) -> Rc<[u16]> {
    let call_around = |address: u16| {
        let calls = program.origin_of(address.into())?.calls;
        let outermost = calls.iter().rposition(|call| names_a_call(&call.name))?;
        Some(calls[outermost..].iter().map(|call| call.location.clone()).collect::<Vec<_>>())
    };
    let code = instructions(program.bytes());
    let calls = (0..=LAST_RAM_ADDRESS).step_by(STRIDE.into()).zip(code).filter(|(address, it)| {
        it.c == it.d
            && it.c != address + STRIDE
            && call_around(*address).is_some_and(|call| Some(call) != call_around(address + STRIDE))
    });
    calls.map(|(address, _)| address).collect()
}

/// Writes each byte of the debug output in hexadecimal.
struct Listener<'o>(&'o mut dyn Output);

impl Ports for Listener<'_> {
    fn write(&mut self, port: Port, value: u8) -> Result<(), IoError> {
        match port {
            Port::DebugOut => self.0.write_bytes(&hex_digits(value, b' ')),
            _ => Ok(()),
        }
    }
}

impl<'a> Debuggee<'a> for Nfc<'a> {
    fn profile(&self) -> Profile {
        Profile {
            name: "NFC",
            code: 0..1 << 16,
            stride: STRIDE.into(),
            is_hexadecimal: true,
            steps_by_line: false,
            reads_input: false,
            has_keyboard: true,
        }
    }

    fn duplicate(&self) -> AnyMachine<'a> {
        Box::new(self.clone())
    }

    fn weight(&self) -> usize {
        RAM_BYTES + Flash::BYTES + self.stack.weight()
    }

    fn tick(&mut self, input: &mut dyn Input, output: &mut dyn Output) -> Tick {
        let (from, written) = (self.hardware.computer.pc(), self.hardware.computer.instruction().a);
        let stop = self.hardware.run(1, input, Listener(output));
        if (ROM_BYTES as u16..=LAST_RAM_ADDRESS).contains(&written) {
            self.last_written = written;
        }
        let to = self.hardware.computer.pc();
        if to != from.wrapping_add(STRIDE) {
            if self.call_sites.binary_search(&from).is_ok() {
                self.stack.enter(from.into());
            } else {
                self.stack.return_from(to.wrapping_sub(STRIDE).into());
            }
        }
        Tick::of(stop, |fault| fault.address().into())
    }

    fn apply(&mut self, event: Event) -> bool {
        match event {
            Event::Flip(bit) => self.hardware.flip(bit),
            Event::Key(key) => {
                key.encode_utf8(&mut [0; 4]).bytes().for_each(|it| self.hardware.type_key(it));
            }
            Event::Arrow(_) => {}
        }
        false
    }

    fn steps(&self) -> u64 {
        self.hardware.computer.steps()
    }

    fn position(&self) -> Option<Position> {
        let address = self.hardware.computer.pc().into();
        Some(Position { address, depth: self.stack.depth(), thread: 0 })
    }

    fn calls(&self) -> Vec<u64> {
        self.stack.innermost()
    }

    fn instruction(&self, address: u64) -> String {
        let byte = |at: usize| self.hardware.computer.peek((address as usize + at) as u16);
        Instruction::from_bytes(std::array::from_fn(byte)).to_string()
    }

    fn variables(&self) -> Vec<Variable> {
        let computer = &self.hardware.computer;
        let byte = |name: &str, address: u16| {
            let value = computer.peek(address);
            let note = format!("{value:3}  at {address:04x}");
            Variable { name: name.to_owned(), value: format!("{value:02x}"), note }
        };
        let pc = format!("{:04x}", computer.pc());
        let mut variables = vec![Variable { name: "pc".into(), value: pc, note: String::new() }];
        variables.extend(self.live_variables().map(|it| byte(&it.name, it.address as u16)));
        variables
    }

    fn probe(&self, name: &str) -> Option<Probe> {
        let live = self.live_variables().rfind(|it| it.name == name);
        match live.or_else(|| self.declared.iter().find(|it| it.name == name)) {
            Some(it) => Some(Probe::Cell(Cell { region: MEMORY, address: it.address })),
            None => (name == "pc").then_some(Probe::Register(0)),
        }
    }

    fn read(&self, probe: &Probe) -> Option<Value> {
        let Hardware { computer, board, .. } = &self.hardware;
        Some(Value::Word(match probe {
            Probe::Register(_) => computer.pc().into(),
            Probe::Cell(Cell { region: MEMORY, address }) => {
                computer.peek((*address).try_into().ok()?).into()
            }
            Probe::Cell(cell) => (*board.flash.storage().get(cell.address as usize)?).into(),
            _ => return None,
        }))
    }

    fn regions(&self) -> Vec<Region> {
        let region = |name: &str, bytes: usize| Region {
            name: name.to_owned(),
            addresses: 0..bytes as u64,
            cell_width: Some(2),
        };
        vec![region("Memory", 1 << 16), region("Flash", Flash::BYTES)]
    }

    fn busy_cell(&self) -> Option<Cell> {
        Some(Cell { region: MEMORY, address: self.last_written.into() })
    }

    fn panel(&self) -> Option<Face> {
        Some(self.hardware.face())
    }
}
