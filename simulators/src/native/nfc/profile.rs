//! What the interpreter has seen of a program.

use assemble_runtime::nfc::{Instruction, Port, RAM_BYTES, ROM_BYTES};

/// How many addresses an instruction can have.
pub(super) const SLOTS: usize = (1 << 16) / Instruction::BYTES;

pub(super) struct Profile {
    /// By slot: whether it has been executed.
    seen: Vec<bool>,
    /// By slot: whether code in RAM has jumped there, perhaps by a target that is computed.
    landed: Vec<bool>,
    /// By byte of RAM: whether it was written after its instruction had been executed.
    patched: Vec<bool>,
    instructions: usize,
    /// Whether translating again would give other code.
    pub has_news: bool,
}

pub(super) fn slot(address: u16) -> usize {
    usize::from(address) / Instruction::BYTES
}

/// Where in the RAM `address` is, if it is there.
pub(super) fn ram_offset(address: u16) -> Option<usize> {
    usize::from(address).checked_sub(ROM_BYTES).filter(|offset| *offset < RAM_BYTES)
}

impl Profile {
    pub fn new() -> Self {
        Self {
            seen: vec![false; SLOTS],
            landed: vec![false; SLOTS],
            patched: vec![false; RAM_BYTES],
            instructions: 0,
            has_news: false,
        }
    }

    /// Records that the instruction at `pc` wrote to `written` and went to `next`.
    pub fn record(&mut self, pc: u16, written: u16, next: u16) {
        self.see(pc);
        if let Some(offset) = ram_offset(written).filter(|_| self.seen[slot(written)]) {
            self.has_news |= !std::mem::replace(&mut self.patched[offset], true);
        }
        if ram_offset(pc).is_some() && slot(next) != slot(pc) + 1 {
            self.has_news |= !std::mem::replace(&mut self.landed[slot(next)], true);
        }
    }

    /// Takes every instruction of the ROM that `start` can lead to as seen.
    pub fn explore(&mut self, rom: &[u8], start: u16) {
        self.landed[slot(start)] = true;
        let mut pending = vec![start];
        while let Some(pc) = pending.pop() {
            if let Some(bytes) = rom.as_chunks().0.get(slot(pc))
                && self.see(pc)
            {
                let Instruction { c, d, .. } = Instruction::from_bytes(*bytes);
                pending.extend([c, d]);
            }
        }
    }

    /// Records that the bytes of code at these offsets of the RAM were patched.
    pub fn record_patches(&mut self, offsets: impl Iterator<Item = usize>) {
        offsets.for_each(|offset| self.patched[offset] = true);
        self.has_news = true;
    }

    /// Starts over with the code in RAM.
    pub fn forget_ram(&mut self) {
        self.seen[ROM_BYTES / Instruction::BYTES..].fill(false);
        self.patched.fill(false);
        self.instructions = self.addresses().count();
        self.has_news = true;
    }

    /// Tells whether `pc` is new. The ports are left to the interpreter, even as code.
    fn see(&mut self, pc: u16) -> bool {
        let is_new = !self.seen[slot(pc)] && Port::at(pc).is_none();
        if is_new {
            self.seen[slot(pc)] = true;
            self.instructions += 1;
            self.has_news = true;
        }
        is_new
    }

    pub fn instructions(&self) -> usize {
        self.instructions
    }

    /// The address of every instruction seen, in order.
    pub fn addresses(&self) -> impl Iterator<Item = u16> {
        (0..=u16::MAX).step_by(Instruction::BYTES).filter(|pc| self.seen[slot(*pc)])
    }

    pub fn has_landed_at(&self, pc: u16) -> bool {
        self.landed[slot(pc)]
    }

    /// Whether the byte of code at `address` has to be read when it is executed.
    pub fn is_volatile(&self, address: u16) -> bool {
        ram_offset(address).is_some_and(|offset| self.patched[offset])
    }
}
