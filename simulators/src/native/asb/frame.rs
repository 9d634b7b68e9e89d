//! What native code shares with Rust: its frame, and the functions that it calls back.

use std::{mem, slice};

use assemble_runtime::asb::internal::{Code, Memory, Model, Op, Recent, State, compute_wide};
use cranelift_codegen::ir::types::{I32, I64};

use super::plan::Plan;
use super::translate::translate;
use crate::native::{Jit, Unavailable};

/// In place of an operation, when native code stops between two invocations.
pub(super) const BETWEEN: u64 = u64::MAX;

/// Likewise, after a jump to an invocation that was computed.
pub(super) const JUMPED: u64 = u64::MAX - 1;

#[repr(C)]
pub(super) struct Frame {
    pub words: *mut u64,
    pub budget: u64,
    /// On return, the invocation to run next, or the one that `op` is in.
    pub invocation: u64,
    pub op: u64,
    pub turns: u64,
    pub bytes: *mut u8,
    pub cache: *const Recent,
    pub cache_shift: u64,
    word_count: usize,
    memory: *mut Memory,
    work: *mut Vec<u64>,
    ops: *const Op,
}

impl Frame {
    /// Uses the memory, whose tables may move meanwhile.
    fn with_memory<T>(&mut self, action: impl FnOnce(&mut Memory) -> T) -> T {
        // SAFETY: a frame lives only while `Function::run` borrows the state that this points into.
        let memory = unsafe { &mut *self.memory };
        let result = action(memory);
        (self.bytes, self.cache) = (memory.bytes.as_mut_ptr(), memory.cache.as_ptr());
        self.cache_shift = memory.cache_shift.into();
        result
    }

    fn op(&self, index: u64) -> Op {
        // SAFETY: native code passes the index of an operation that it was translated from.
        unsafe { *self.ops.add(index as usize) }
    }
}

/// A callback takes the index of its operation and two words, and gives a word.
pub(super) type Callback = extern "C" fn(&mut Frame, u64, u64, u64) -> u64;

pub(super) extern "C" fn load(frame: &mut Frame, op: u64, address: u64, _: u64) -> u64 {
    let op = frame.op(op);
    frame.with_memory(|memory| memory.load(address, op.c as usize, op.x.into()))
}

/// Gives 0 if the memory limit is reached.
pub(super) extern "C" fn store(frame: &mut Frame, op: u64, address: u64, value: u64) -> u64 {
    let op = frame.op(op);
    frame
        .with_memory(|memory| memory.store(address, op.d as usize, op.x.into(), value))
        .is_ok()
        .into()
}

pub(super) extern "C" fn wide(frame: &mut Frame, op: u64, _: u64, _: u64) -> u64 {
    // SAFETY: both point into the borrowed state, and native code waits until this returns.
    let (words, work) =
        unsafe { (slice::from_raw_parts_mut(frame.words, frame.word_count), &mut *frame.work) };
    compute_wide(&frame.op(op), words, work);
    0
}

/// The native code of a region.
pub(super) struct Function {
    pub plan: Plan,
    code: extern "C" fn(&mut Frame, u32),
    _owner: Jit,
}

/// One stay in native code.
pub(super) struct Stint {
    pub steps: u64,
    pub has_jumped: bool,
}

impl Function {
    pub fn new(plan: Plan, model: &Model, state: &State, code: &Code) -> Result<Self, Unavailable> {
        let mut jit = Jit::new()?;
        let (signature, callback) =
            (jit.signature(&[I64, I32], &[]), jit.signature(&[I64; 4], &[I64]));
        let geometry = state.memory.geometry;
        let address = jit.compile(signature, |builder| {
            translate(builder, callback, &plan, model, geometry, code)
        })?;
        // SAFETY: the code was compiled with this signature, and lives as long as `jit`.
        let code = unsafe { mem::transmute::<*const u8, extern "C" fn(&mut Frame, u32)>(address) };
        Ok(Self { plan, code, _owner: jit })
    }

    /// Runs for at most `budget` steps, if there is an entry where the machine stands.
    ///
    /// # Safety
    ///
    /// The machine must have the operations, words and shape of memory that this was translated from.
    pub unsafe fn run(&self, state: &mut State, code: &Code, budget: u64) -> Option<Stint> {
        let entry = self.plan.entry(state)?;
        let mut frame = Frame {
            words: state.words.as_mut_ptr(),
            word_count: state.words.len(),
            budget,
            invocation: 0,
            op: BETWEEN,
            turns: state.turns.into(),
            bytes: std::ptr::null_mut(),
            cache: std::ptr::null(),
            cache_shift: 0,
            memory: &raw mut state.memory,
            work: &raw mut state.work,
            ops: code.ops().as_ptr(),
        };
        frame.with_memory(|_| ());
        (self.code)(&mut frame, entry);
        state.turns = frame.turns as u32;
        state.paused_at = u32::try_from(frame.op).ok();
        match state.paused_at {
            Some(_) => state.current = frame.invocation as u32,
            None => state.next = frame.invocation,
        }
        Some(Stint { steps: budget - frame.budget, has_jumped: frame.op == JUMPED })
    }
}
