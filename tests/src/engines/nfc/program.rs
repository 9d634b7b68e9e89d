//! NFC ROMs that keep running: code in the ROM and in the RAM, which share a few variables and patch
//! the latter's operands and targets.

use std::fmt;
use std::ops::Range;

use assemble_runtime::nfc::{Instruction, Port, RAM_BYTES, ROM_BYTES};

use crate::engines::Choices;

const STEP: u16 = Instruction::BYTES as u16;
const RAM: u16 = ROM_BYTES as u16;
const RAM_END: u16 = (ROM_BYTES + RAM_BYTES) as u16;

const MAX_ROM_INSTRUCTIONS: usize = 40;
const MAX_RAM_INSTRUCTIONS: usize = 10;

/// In the ROM, where each byte holds the low half of its own address.
const CONSTANTS: Range<u16> = 0x1000..0x1100;

/// At the end of the RAM, so that a patched low byte can lead to one, and a high byte to a port.
const VARIABLES: Range<u16> = RAM_END - 8..RAM_END;

pub(super) struct Program {
    pub rom: Vec<u8>,
    in_rom: Range<u16>,
    in_ram: Range<u16>,
}

impl Program {
    pub fn new(choices: &mut Choices<'_>) -> Self {
        let rom_count = 1 + choices.below(MAX_ROM_INSTRUCTIONS) as u16;
        let ram_count = 1 + choices.below(MAX_RAM_INSTRUCTIONS) as u16;
        // Code at the very end of the RAM holds the variables, and runs on into the ports.
        let ram_start = if choices.one_in(8) { RAM_END - ram_count * STEP } else { RAM };
        let mut program = Self {
            rom: vec![0; RAM_END.into()],
            in_rom: 0..rom_count * STEP,
            in_ram: ram_start..ram_start + ram_count * STEP,
        };
        for address in CONSTANTS {
            program.rom[usize::from(address)] = address as u8;
        }
        for address in VARIABLES {
            program.rom[usize::from(address)] = choices.byte();
        }
        for code in [program.in_rom.clone(), program.in_ram.clone()] {
            program.fill(code, choices);
        }
        if choices.one_in(16) {
            program.rom.truncate(choices.below(CONSTANTS.end.into()));
        }
        program
    }

    /// An address in the code, whose low bits mean nothing to a jump.
    pub fn target(&self, choices: &mut Choices<'_>) -> u16 {
        match choices.below(64) {
            0 => choices.word() as u16,
            1 => Port::DebugOut.address(),
            2..24 => within(&self.in_ram, choices),
            _ => within(&self.in_rom, choices),
        }
    }

    /// The address of a variable, or of a byte of the code in the RAM.
    pub fn ram_byte(&self, choices: &mut Choices<'_>) -> u16 {
        if choices.one_in(16) { within(&self.in_ram, choices) } else { within(&VARIABLES, choices) }
    }

    fn fill(&mut self, code: Range<u16>, choices: &mut Choices<'_>) {
        // Each part mostly ends by going to the other, so that patches are run.
        let other_start = if code == self.in_rom { self.in_ram.start } else { self.in_rom.start };
        let mut planned = Vec::new();
        for address in code.clone().step_by(Instruction::BYTES) {
            if planned.is_empty() {
                planned = self.operands(choices);
            }
            let [a, b] = planned.remove(0);
            let next = address + STEP;
            let [c, d] = match choices.below(16) {
                0..14 if next == code.end => [other_start; 2],
                _ if !planned.is_empty() => [next; 2],
                0 if choices.one_in(4) => [self.target(choices); 2],
                1 => [self.target(choices), next],
                // Forks whose sides soon meet again.
                3..7 => [0; 2].map(|_| next + STEP * choices.below(4) as u16),
                _ => [next; 2],
            };
            let bytes = [a, b, c, d].map(u16::to_be_bytes);
            self.rom[address.into()..next.into()].copy_from_slice(bytes.as_flattened());
        }
    }

    /// The two operands of each of a few instructions in a row.
    fn operands(&self, choices: &mut Choices<'_>) -> Vec<[u16; 2]> {
        let constant = |byte: u8| CONSTANTS.start + u16::from(byte);
        let port = Port::DebugOut.address() + choices.pick(&[0, 1, 7, 7, 3, 8]);
        let to = self.ram_byte(choices);
        let from = match choices.below(16) {
            0 => choices.word() as u16,
            1 => port,
            2..7 => constant(choices.word() as u8),
            _ => self.ram_byte(choices),
        };
        match choices.below(16) {
            0 => vec![[choices.word() as u16, from]],
            1 => vec![[port, from]],
            2 | 3 => vec![[to, to]],
            4 | 5 => vec![[to, constant(0xff)], [to, from], [to, to]],
            // Lets a few bits of the data into a byte of code, so that it stays near what it was.
            6..9 => {
                let instruction = within(&self.in_ram, choices) / STEP * STEP;
                let to = instruction + choices.pick(&[0, 0, 1, 1, 2, 3, 3, 4, 5, 6, 7]);
                let free_bits = choices.pick(&[0x01, 0x07, 0x18, 0x40, 0x7f]);
                let set_bits = choices.pick(&[0x00, 0x80, 0xbf, 0xf8]);
                let from = choices.pick(&[from, Port::Keyboard.address()]);
                let sources = [constant(0xff), from, constant(!free_bits), constant(set_bits), to];
                sources.map(|source| [to, source]).to_vec()
            }
            // Without new data, NOR soon leaves every byte all ones or all zeros.
            9 | 10 => vec![[to, constant(0xff)], [to, Port::Keyboard.address()]],
            _ => vec![[to, from]],
        }
    }
}

impl fmt::Display for Program {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (address, bytes) in (0..).step_by(Instruction::BYTES).zip(self.rom.as_chunks().0) {
            if self.in_rom.contains(&address) || self.in_ram.contains(&address) {
                writeln!(formatter, "{address:04x}  {}", Instruction::from_bytes(*bytes))?;
            }
        }
        Ok(())
    }
}

fn within(addresses: &Range<u16>, choices: &mut Choices<'_>) -> u16 {
    addresses.start + choices.below(addresses.len()) as u16
}
