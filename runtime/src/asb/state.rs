//! Everything about a machine that running changes.

use alloc::vec::Vec;

use super::digits::Digits;
use super::general::Calls;
#[cfg(feature = "asb")]
use super::memory::Memory;
use super::model::Model;
use super::room::Shares;

/// An invocation costs one more step for each this many backward jumps.
pub const TURNS_PER_STEP: u32 = 32;

/// It also costs one for each this many calls with no backward jump among them. Specialised code
/// holds fewer calls than this, so it need not count them.
pub(super) const CALLS_PER_STEP: u32 = 256;

#[derive(Clone, Debug)]
pub(super) struct State {
    /// The registers, then what specialised code keeps, then the variables of the open calls.
    pub words: Vec<u64>,
    #[cfg(feature = "asb")]
    pub memory: Memory,
    /// The low word of the number of the next invocation.
    pub next: u64,
    /// Its other words; empty unless one of them is not 0.
    pub next_high: Vec<u64>,
    /// The invocation that is running, or ran last.
    pub current: u32,
    /// The steps left to this run.
    pub budget: u64,
    /// The backward jumps since a step was last charged.
    pub turns: u32,
    /// The operation of specialised code at which the running invocation goes on.
    pub paused_at: Option<u32>,
    /// Room for long products and quotients.
    pub work: Vec<u64>,
    pub calls: Calls,
    pub shares: Shares,
    pub digits: Digits,
}

impl State {
    /// `None` if the allocator or the shares cannot hold even the start.
    pub fn new(model: &Model, shares: Shares) -> Option<Self> {
        let mut words = Vec::new();
        words.try_reserve_exact(model.register_words as usize).ok()?;
        words.resize(model.register_words as usize, 0);
        Some(Self {
            words,
            #[cfg(feature = "asb")]
            memory: match model.memory {
                Some(shape) => Memory::new(shape, shares.memory)?,
                None => Memory::default(),
            },
            next: 0,
            next_high: Vec::new(),
            current: 0,
            budget: 0,
            turns: 0,
            paused_at: None,
            work: Vec::new(),
            calls: Calls::default(),
            shares,
            digits: Digits::default(),
        })
    }

    pub fn jump(&mut self, next: u64) {
        self.next = next;
        self.next_high.clear();
    }
}
