//! The interpreter.

use super::{Fault, Instruction, Port, Ports, RAM_BYTES, ROM_BYTES, ReadError, State};
use crate::Stop;

const PORTS: usize = ROM_BYTES + RAM_BYTES;

#[derive(Clone, Copy)]
pub(super) struct Memory<'a> {
    /// At most [`ROM_BYTES`].
    pub rom: &'a [u8],
    pub ram: &'a [u8; RAM_BYTES],
}

impl Memory<'_> {
    /// The byte at `address`, with 0 for a port.
    #[inline(always)]
    pub fn load(self, address: usize) -> u8 {
        let offset = address.wrapping_sub(ROM_BYTES);
        if offset < RAM_BYTES {
            self.ram[offset]
        } else if address < self.rom.len() {
            self.rom[address]
        } else {
            0
        }
    }

    /// The bytes at `pc`, which is a multiple of 8.
    #[inline(always)]
    pub fn fetch(self, pc: usize, ports: &[u8; 8]) -> [u8; 8] {
        if let Some(bytes) = self.rom.as_chunks().0.get(pc / 8) {
            *bytes
        } else if let Some(bytes) = self.ram.as_chunks().0.get(pc.wrapping_sub(ROM_BYTES) / 8) {
            *bytes
        } else {
            self.fetch_bytewise(pc, ports)
        }
    }

    /// A ROM's length need not be a multiple of 8.
    #[cold]
    fn fetch_bytewise(self, pc: usize, ports: &[u8; 8]) -> [u8; 8] {
        let source = if pc == PORTS { ports } else { self.rom.get(pc..).unwrap_or(&[]) };
        let byte = |index: usize| u64::from(source.get(index).copied().unwrap_or(0));
        (0..8).fold(0, |word, index| word << 8 | byte(index)).to_be_bytes()
    }
}

pub(super) fn run<P: Ports + ?Sized>(
    rom: &[u8],
    ram: &mut [u8; RAM_BYTES],
    state: &mut State,
    budget: u64,
    ports: &mut P,
) -> Stop<Fault> {
    if state.halted {
        return Stop::Halted;
    }
    let mut pc = usize::from(state.pc & !7);
    let mut left = budget;
    let stop = loop {
        // On a microcontroller the flash counts for more.
        if !cfg!(target_os = "none") {
            let steps = run_straight(rom, ram, pc, usize::try_from(left).unwrap_or(usize::MAX));
            pc += steps * Instruction::BYTES;
            left -= steps as u64;
        }
        if left == 0 {
            break Stop::BudgetSpent;
        }
        let memory = Memory { rom, ram };
        let Instruction { a, b, c, d } = Instruction::from_bytes(memory.fetch(pc, &state.ports));
        let either = memory.load(a.into()) | memory.load(b.into());
        let result = if usize::from(a & !7) == PORTS || usize::from(b & !7) == PORTS {
            match access_ports(&mut state.ports, pc as u16, a, b, either, ports) {
                Ok(result) => result,
                Err(stop) => break stop,
            }
        } else {
            !either
        };
        if let Some(cell) = ram.get_mut(usize::from(a).wrapping_sub(ROM_BYTES)) {
            *cell = result;
        }
        left -= 1;
        let (c, d) = (usize::from(c & !7), usize::from(d & !7));
        if c == pc && d == pc {
            state.halted = true;
            break Stop::Halted;
        }
        pc = if result != 0 { c } else { d };
    };
    state.pc = pc as u16;
    state.steps = state.steps.wrapping_add(budget - left);
    stop
}

/// Takes the steps from `pc` on that write to the RAM, name no port and go on to the next
/// instruction, and returns their count. Most steps are such, and a processor overlaps them when no
/// fetch has to wait for a result.
#[inline(always)]
fn run_straight(rom: &[u8], ram: &mut [u8; RAM_BYTES], pc: usize, budget: usize) -> usize {
    let mut steps = 0;
    if let Some(code) = rom.as_chunks().0.get(pc / Instruction::BYTES..) {
        while let Some(bytes) = code.get(steps).filter(|_| steps < budget)
            && step_straight(rom, ram, pc + steps * Instruction::BYTES, *bytes)
        {
            steps += 1;
        }
    } else {
        let first = pc.wrapping_sub(ROM_BYTES) / Instruction::BYTES;
        while let Some(&bytes) = ram.as_chunks().0.get(first + steps).filter(|_| steps < budget)
            && step_straight(rom, ram, pc + steps * Instruction::BYTES, bytes)
        {
            steps += 1;
        }
    }
    steps
}

/// Takes the step if it is one for [`run_straight`].
#[inline(always)]
fn step_straight(rom: &[u8], ram: &mut [u8; RAM_BYTES], pc: usize, bytes: [u8; 8]) -> bool {
    let word = u64::from_be_bytes(bytes);
    let (a, b, targets) = ((word >> 48) as usize, (word >> 32) as u16 as usize, word as u32);
    if targets != (pc + Instruction::BYTES) as u32 * 0x0001_0001 {
        return false;
    }
    let source = ram.get(b.wrapping_sub(ROM_BYTES)).or(rom.get(b)).copied();
    let (Some(source), Some(cell)) = (source, ram.get_mut(a.wrapping_sub(ROM_BYTES))) else {
        return false;
    };
    *cell = !(*cell | source);
    true
}

/// The result of the step at `pc`, which names a port. That is written if it is `a`. An operand
/// that is no port has been read as `plain`.
///
/// # Errors
///
/// If the step cannot be taken.
#[inline]
pub fn access_ports<P: Ports + ?Sized>(
    stored: &mut [u8; 8],
    pc: u16,
    a: u16,
    b: u16,
    plain: u8,
    ports: &mut P,
) -> Result<u8, Stop<Fault>> {
    let fault = |port: Port| Stop::Fault(Fault { address: pc, port });
    // The keyboard has the highest port, so no key is taken by a step that then has to wait.
    let named = [Port::at(a.min(b)), Port::at(a.max(b)).filter(|_| a != b)];
    let mut either = plain;
    for port in named {
        let Some(port) = port else { continue };
        let reads_back = matches!(port, Port::DebugOut | Port::DebugIn);
        match ports.read(port, if reads_back { stored[port.index()] } else { 0 }) {
            Ok(byte) => either |= byte,
            Err(ReadError::Pending) => return Err(Stop::NeedsInput),
            Err(ReadError::Failed) => return Err(fault(port)),
        }
    }
    if let Some(port) = Port::at(a) {
        ports.write(port, !either).map_err(|_| fault(port))?;
        stored[port.index()] = !either;
    }
    Ok(!either)
}
