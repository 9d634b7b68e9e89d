//! The instructions to translate, and what the translation may take for granted.
//!
//! A byte of code in RAM is *volatile* if the program patches it, and native code then reads it each
//! time. Any other is *frozen*: it is translated as a constant, native code leaves before it would
//! write one, and all of them are checked before native code is entered.

use assemble_runtime::nfc::{Instruction, Port, RAM_BYTES, ROM_BYTES};

use super::profile::{Profile, SLOTS, ram_offset, slot};

const ADDRESSES: usize = 1 << 16;

/// What native code looks up as it runs. Any 16-bit address is a valid index.
#[repr(C)]
pub(super) struct Tables {
    /// The memory at the time of translation.
    pub image: [u8; ADDRESSES],
    /// Whether a write there is left to the interpreter: it is a port, or frozen.
    pub guarded: [bool; ADDRESSES],
    /// By slot: the number of the block that starts there, from 1, or else 0.
    pub entries: [u16; SLOTS],
}

pub(super) struct Plan<'p> {
    pub profile: &'p Profile,
    pub tables: Box<Tables>,
    /// By slot: a bit for each volatile byte, or `None` if it is not to be translated.
    volatile: Vec<Option<u8>>,
    /// By slot: how many instructions are known to lead there.
    predecessors: Vec<u16>,
}

impl<'p> Plan<'p> {
    pub fn new(profile: &'p Profile, rom: &[u8], ram: &[u8; RAM_BYTES]) -> Self {
        let mut tables = Box::new(Tables { image: [0; _], guarded: [false; _], entries: [0; _] });
        tables.image[..rom.len()].copy_from_slice(rom);
        tables.image[ROM_BYTES..][..RAM_BYTES].copy_from_slice(ram);
        tables.guarded[Port::DebugOut.address().into()..=Port::Keyboard.address().into()]
            .fill(true);
        let mut plan =
            Self { profile, tables, volatile: vec![None; SLOTS], predecessors: vec![0; SLOTS] };
        for pc in profile.addresses() {
            plan.add(pc);
        }
        plan
    }

    fn add(&mut self, pc: u16) {
        let mut volatile = 0;
        for (index, address) in (pc..=pc + 7).enumerate() {
            if self.profile.is_volatile(address) {
                volatile |= 1 << index;
            } else if ram_offset(address).is_some() {
                self.tables.guarded[usize::from(address)] = true;
            }
        }
        self.volatile[slot(pc)] = Some(volatile);
        let Instruction { c, d, .. } = self.as_it_stands(pc);
        if volatile >> 4 == 0 || self.stands_straight(pc) {
            self.predecessors[slot(c)] += 1;
            self.predecessors[slot(d)] += u16::from(slot(c) != slot(d));
        }
    }

    pub fn contains(&self, pc: u16) -> bool {
        self.volatile[slot(pc)].is_some()
    }

    /// The instruction at `pc`, if it is to be translated and no byte of it is volatile.
    pub fn constant(&self, pc: u16) -> Option<Instruction> {
        (self.volatile[slot(pc)] == Some(0)).then(|| self.as_it_stands(pc))
    }

    /// Whether the instruction at `pc`, as it stands now, goes on to the next one either way.
    pub fn stands_straight(&self, pc: u16) -> bool {
        let Instruction { c, d, .. } = self.as_it_stands(pc);
        c == d && slot(c) == slot(pc) + 1
    }

    pub fn predecessors(&self, pc: u16) -> u16 {
        self.predecessors[slot(pc)]
    }

    pub fn is_guarded(&self, address: u16) -> bool {
        self.tables.guarded[usize::from(address)]
    }

    /// The byte at `address`, if it cannot change while native code runs.
    pub fn constant_byte(&self, address: u16) -> Option<u8> {
        (ram_offset(address).is_none() || self.is_guarded(address))
            .then(|| self.tables.image[usize::from(address)])
    }

    fn as_it_stands(&self, pc: u16) -> Instruction {
        Instruction::from_bytes(self.tables.image.as_chunks().0[slot(pc)])
    }
}
