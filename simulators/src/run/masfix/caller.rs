//! Finds the user's line when the machine stops inside a routine of the library.
//!
//! A routine's code is shared, so the line table cannot tell who called it, and keeping track would
//! slow every run. So the search starts only after the stop, and tries two things:
//!
//! 1. **The frames.** Each holds its return address and its caller's LOCALS. They are followed to the
//!    first return address in the user's code, and believed only if each follows a call.
//! 2. **A replay**, if the program has overwritten its frames. The same input gives the same run, in
//!    whose last steps the latest jump from the user's code into the library is noted.
//!
//! Both work on copies, so the run's own machine and streams are never touched.

use std::iter;

use assemble_compilers::{Call, Diagnostic, Origin, Severity};
use assemble_runtime::Stop;
use assemble_runtime::io::{Incoming, Input, IoError};
use assemble_runtime::masfix::MEMORY_WORDS;
use assemble_runtime::masfix::instruction::{Action, Instruction, Operand, Operator, Register};

use super::{Machine, Run};
use crate::run::streams::Stdin;

/// The word that points at the first local, and how far below that a frame holds its links.
const LOCALS: usize = 2;
const RETURN_ADDRESS_OFFSET: usize = 3;
const CALLERS_LOCALS_OFFSET: usize = 1;

/// `strpa 2`, which comes just before the jump of each call.
const SAVE_RETURN_ADDRESS: Instruction = Instruction {
    action: Action::Set(Register::M, None),
    operand: Operand::Computed(Register::P, Operator::Add),
    immediate: 2,
};

/// A routine makes its frame, or leaves it and returns, in fewer steps.
const FRAME_STEPS: usize = 32;

/// A longer run, or one with more input, is not replayed: the error would be seconds late.
const MAX_REPLAYED_STEPS: u64 = 1 << 30;
const MAX_RECORDED_BYTES: usize = 1 << 20;

/// How many of the last steps are watched one by one. A routine can fill all memory in fewer.
const WATCHED_STEPS: u64 = 1 << 21;

/// Standard input, with a copy of its start.
#[derive(Default)]
pub(super) struct RecordedInput {
    pub stdin: Stdin,
    bytes: Vec<u8>,
}

impl Input for RecordedInput {
    fn read_byte(&mut self) -> Result<Incoming, IoError> {
        let incoming = self.stdin.read_byte()?;
        if let Incoming::Byte(byte) = incoming
            && self.bytes.len() < MAX_RECORDED_BYTES
        {
            self.bytes.push(byte);
        }
        Ok(incoming)
    }
}

impl Run<'_> {
    /// A diagnostic at the instruction that the machine is on, with the calls that led there.
    pub(super) fn diagnostic(&self, severity: Severity, message: impl Into<String>) -> Diagnostic {
        let mut diagnostic = Diagnostic::new(severity, message);
        let Some(origin) = self.origin(self.machine.pc()) else { return diagnostic };
        diagnostic.location = Some(origin.location);
        diagnostic.calls = origin.calls;
        if !self.is_own(self.machine.pc())
            && let Some(call) = self.caller_by_frames().or_else(|| self.caller_by_replay())
            && let Some(origin) = self.origin(call)
        {
            diagnostic.calls.push(Call::new("the library", origin.location, 0));
            diagnostic.calls.extend(origin.calls);
        }
        diagnostic
    }

    fn origin(&self, address: u32) -> Option<Origin> {
        self.job.program.as_ref()?.origin_of(address.into())
    }

    /// Whether the user wrote the instruction, or a macro use that led to it.
    fn is_own(&self, address: u32) -> bool {
        self.origin(address).is_some_and(|origin| {
            let calls = origin.calls.iter().map(|call| &call.location);
            iter::once(&origin.location).chain(calls).any(|place| !place.is_built_in())
        })
    }

    /// The address of the call that returns to `address`, if there is one.
    fn call_before(&self, address: u32) -> Option<u32> {
        let call = address.checked_sub(1)?;
        let saves_address = self.instruction(call.checked_sub(1)?)? == SAVE_RETURN_ADDRESS;
        (saves_address && self.instruction(call)?.action.jumps()).then_some(call)
    }

    /// While a routine is entered or left, LOCALS is its caller's, so this runs on a little.
    fn caller_by_frames(&self) -> Option<u32> {
        let mut machine = self.machine.clone();
        for _ in 0..FRAME_STEPS {
            if self.is_own(machine.pc()) {
                return self.call_before(machine.pc());
            }
            let caller = self.unwind(machine.memory());
            if caller.is_some() || machine.run(1, &mut (), &mut ()) != Stop::BudgetSpent {
                return caller;
            }
        }
        None
    }

    fn unwind(&self, memory: &[u16]) -> Option<u32> {
        let mut locals = usize::from(memory[LOCALS]);
        loop {
            let return_address = memory[locals.checked_sub(RETURN_ADDRESS_OFFSET)?];
            let call = self.call_before(return_address.into())?;
            if self.is_own(call) {
                let jump = self.instruction(call)?;
                let calls_own_routine =
                    jump.operand == Operand::Immediate && self.is_own(jump.immediate.into());
                return (!calls_own_routine).then_some(call);
            }
            let outer = usize::from(memory[locals - CALLERS_LOCALS_OFFSET]);
            // The stack grows upwards.
            if outer >= locals {
                return None;
            }
            locals = outer;
        }
    }

    fn caller_by_replay(&self) -> Option<u32> {
        let steps = self.machine.steps();
        if steps > MAX_REPLAYED_STEPS || self.input.bytes.len() == MAX_RECORDED_BYTES {
            return None;
        }
        let addresses = 0..self.machine.code().len() as u32;
        let own: Vec<bool> = addresses.map(|address| self.is_own(address)).collect();
        let is_own = |address: u32| own.get(address as usize) == Some(&true);

        let mut machine = Machine::new(&self.job.bytes, vec![0; MEMORY_WORDS]).ok()?;
        let mut input = self.input.bytes.as_slice();
        let unwatched = steps.saturating_sub(WATCHED_STEPS);
        let _ = machine.run(unwatched, &mut input, &mut ());
        let mut entry = None;
        for _ in unwatched..steps {
            let from = machine.pc();
            let _ = machine.run(1, &mut input, &mut ());
            // Running on into the start-up code of the next file is no call.
            if is_own(from) {
                entry = (machine.pc() != from + 1).then_some(from);
            }
        }
        entry
    }
}
