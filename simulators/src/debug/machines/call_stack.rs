//! The open calls of a machine that has only jumps, as far as its jumps give them away.

use std::collections::VecDeque;

use super::MAX_SHOWN_CALLS;

/// A jump that is taken for a call may never return, so the oldest calls are forgotten.
const MAX_CALLS: usize = 1 << 16;

/// A return may skip this many calls, as when an exception is thrown.
const MAX_SKIPPED: usize = 64;

#[derive(Clone, Default)]
pub(super) struct CallStack {
    /// The address of each call, outermost first.
    calls: VecDeque<u32>,
    forgotten: usize,
}

impl CallStack {
    pub fn enter(&mut self, call: u32) {
        if self.calls.len() == MAX_CALLS {
            self.calls.pop_front();
            self.forgotten += 1;
        }
        self.calls.push_back(call);
    }

    /// Notes a jump to the instruction after `call`, which returns from it if it is open.
    pub fn return_from(&mut self, call: u32) -> bool {
        let inner = self.calls.iter().rev().take(MAX_SKIPPED).position(|open| *open == call);
        inner.map(|inner| self.calls.truncate(self.calls.len() - inner - 1)).is_some()
    }

    pub fn depth(&self) -> usize {
        self.forgotten + self.calls.len()
    }

    pub fn innermost(&self) -> Vec<u64> {
        self.calls.iter().rev().take(MAX_SHOWN_CALLS).map(|call| u64::from(*call)).collect()
    }

    pub fn weight(&self) -> usize {
        self.calls.len() * size_of::<u32>()
    }
}

/// Whether a macro or command of this name is taken to call a subroutine.
pub(super) fn names_a_call(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    name.contains("call") || ["jsr", "bsr", "gosub"].contains(&name.as_str())
}
