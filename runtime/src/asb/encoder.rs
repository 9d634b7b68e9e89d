//! Runs the `.encode` bodies of a program, for the compiler.

use alloc::vec::Vec;

use super::fault::Fault;
use super::general::General;
use super::model::Model;
use super::room::Shares;
use super::state::State;

/// What the variables of an encoding may take.
const CALL_BYTES: usize = 256 << 20;

/// How many failed assertions of one invocation are kept, as a loop can repeat them.
const MAX_FAILURES: usize = 8;

/// A ROM while it is written.
#[derive(Debug, Default)]
pub struct Emission {
    /// 8, 16 or 32.
    pub word_bits: u16,
    pub big_endian: bool,
    /// The address of the first word.
    pub origin: u64,
    pub bytes: Vec<u8>,
    pub max_bytes: usize,
    /// Set when an emission was refused for the sake of `max_bytes`.
    pub overflowed: bool,
    /// Set when a label or an address is read, on which the bytes may then depend.
    pub used_addresses: bool,
    /// How many more statements may run. One on long values counts as several.
    pub steps_left: u64,
    pub faults: Vec<Fault>,
    pub printed: Vec<u8>,
}

impl Emission {
    /// The address of the next word.
    pub fn next_address(&self) -> u64 {
        self.origin.wrapping_add((self.bytes.len() / (self.word_bits as usize / 8)) as u64)
    }

    #[inline(always)]
    pub(super) fn spend(&mut self, steps: u64) {
        self.steps_left = self.steps_left.saturating_sub(steps);
    }

    pub(super) fn address(&mut self) -> u64 {
        self.used_addresses = true;
        self.next_address()
    }

    pub(super) fn append(&mut self, value: &[u64], count: usize) -> Option<()> {
        if self.bytes.len() + count > self.max_bytes {
            self.overflowed = true;
            return None;
        }
        let mut index = 0;
        while index < count {
            let byte = if self.big_endian { count - 1 - index } else { index };
            self.bytes.push((value[byte / 8] >> (byte % 8 * 8)) as u8);
            index += 1;
        }
        Some(())
    }

    pub(super) fn note_failure(&mut self, fault: Fault) {
        if self.faults.len() < MAX_FAILURES && !self.faults.contains(&fault) {
            self.faults.push(fault);
        }
    }
}

/// How an encoding ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoded {
    /// At its end, though assertions may have failed.
    Whole,
    /// At the last of the emission's faults.
    Faulted,
    OutOfSteps,
}

/// The user program of its model invokes `.encode` bodies.
pub struct Encoder {
    pub model: Model,
    state: State,
    printed: Bounded,
}

impl Encoder {
    pub fn new(model: Model) -> Option<Self> {
        let shares = Shares { memory: 0, calls: CALL_BYTES, code: 0 };
        let state = State { budget: u64::MAX, ..State::new(&Model::default(), shares)? };
        Some(Self { model, state, printed: Bounded(Vec::new()) })
    }

    pub fn encode(&mut self, invocation: u32, emission: &mut Emission) -> Encoded {
        self.state.current = invocation;
        let mut general =
            General::new(&self.model, &mut self.state, &mut self.printed, Some(emission));
        let outcome = general.invoke(invocation);
        general.close_all();
        if !self.printed.0.is_empty() {
            emission.printed.append(&mut self.printed.0);
        }
        match outcome {
            Ok(true) => Encoded::Whole,
            Ok(false) => Encoded::OutOfSteps,
            Err(fault) => {
                emission.faults.push(fault);
                Encoded::Faulted
            }
        }
    }
}

/// Keeps the start of what one invocation prints.
struct Bounded(Vec<u8>);

impl crate::io::Output for Bounded {
    fn write_bytes(&mut self, bytes: &[u8]) -> Result<(), crate::io::IoError> {
        const MAX_BYTES: usize = 4096;
        self.0.extend_from_slice(&bytes[..bytes.len().min(MAX_BYTES - self.0.len())]);
        Ok(())
    }
}
