//! The machine and its state.

use core::borrow::BorrowMut;

use super::execute::{self, Memory};
use super::{Fault, Instruction, Port, Ports, RAM_BYTES, ROM_BYTES, RomTooLarge};
use crate::Stop;

/// The computer. `R` is its RAM: a `&mut [u8; RAM_BYTES]`, or the array itself or a box of it, with
/// which the machine can be cloned.
///
/// ```
/// use assemble_runtime::nfc::{Machine, RAM_BYTES};
///
/// // 8000 8001 0000 0000: the NOR of the first two bytes of RAM goes to the first.
/// let mut machine = Machine::new(&[0x80, 0x00, 0x80, 0x01, 0, 0, 0, 0], [0; RAM_BYTES])?;
/// machine.ram_mut()[1] = 0x0f;
/// let _ = machine.run(1, &mut ());
/// assert_eq!(machine.peek(0x8000), 0xf0);
/// # Ok::<(), assemble_runtime::nfc::RomTooLarge>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Machine<'rom, R> {
    rom: &'rom [u8],
    ram: R,
    state: State,
}

/// All that changes in a [`Machine`] besides its RAM.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct State {
    /// The address of the next instruction. The low 3 bits are ignored.
    pub pc: u16,
    /// The last byte written to each port, from `c000` on.
    pub ports: [u8; 8],
    /// How many instructions have been executed.
    pub steps: u64,
    /// Whether an instruction has forked to itself on both sides.
    pub halted: bool,
}

impl<'rom, R: BorrowMut<[u8; RAM_BYTES]>> Machine<'rom, R> {
    /// A machine at its reset. `ram` is cleared, then loaded with what `rom` has past 32 KiB.
    ///
    /// # Errors
    ///
    /// If `rom` has more than 48 KiB.
    pub fn new(rom: &'rom [u8], mut ram: R) -> Result<Self, RomTooLarge> {
        if rom.len() > ROM_BYTES + RAM_BYTES {
            return Err(RomTooLarge { bytes: rom.len() });
        }
        // One loop, as `memcpy` and `memset` would take more flash than the machine.
        for (index, byte) in ram.borrow_mut().iter_mut().enumerate() {
            *byte = rom.get(ROM_BYTES + index).copied().unwrap_or(0);
        }
        Ok(Self { rom: rom.get(..ROM_BYTES).unwrap_or(rom), ram, state: State::default() })
    }

    /// Executes at most `budget` instructions.
    pub fn run<P: Ports + ?Sized>(&mut self, budget: u64, ports: &mut P) -> Stop<Fault> {
        execute::run(self.rom, self.ram.borrow_mut(), &mut self.state, budget, ports)
    }

    /// How many instructions have been executed.
    pub fn steps(&self) -> u64 {
        self.state.steps
    }

    /// The address of the next instruction.
    pub fn pc(&self) -> u16 {
        self.state.pc & !7
    }

    /// The next instruction.
    pub fn instruction(&self) -> Instruction {
        Instruction::from_bytes(self.memory().fetch(self.pc().into(), &self.state.ports))
    }

    /// The byte at `address` as an instruction fetch sees it. No device is asked.
    pub fn peek(&self, address: u16) -> u8 {
        match Port::at(address) {
            Some(port) => self.state.ports[port.index()],
            None => self.memory().load(address.into()),
        }
    }

    /// Presets the debug input, `c001`. The program can overwrite it.
    pub fn set_debug_in(&mut self, value: u8) {
        self.state.ports[Port::DebugIn.index()] = value;
    }

    /// The ROM, up to its first 32 KiB. The rest of those reads as 0.
    pub fn rom(&self) -> &'rom [u8] {
        self.rom
    }

    /// The RAM, from address `8000` on.
    pub fn ram(&self) -> &[u8; RAM_BYTES] {
        self.ram.borrow()
    }

    /// The RAM, to change it.
    pub fn ram_mut(&mut self) -> &mut [u8; RAM_BYTES] {
        self.ram.borrow_mut()
    }

    /// The rest of the state.
    pub fn state(&self) -> &State {
        &self.state
    }

    /// The rest of the state, to change it.
    pub fn state_mut(&mut self) -> &mut State {
        &mut self.state
    }

    fn memory(&self) -> Memory<'_> {
        Memory { rom: self.rom, ram: self.ram.borrow() }
    }
}
