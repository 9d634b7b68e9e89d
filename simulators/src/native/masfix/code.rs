//! A translated region, and the boundary between it and Rust.

use std::any::Any;
use std::panic::{self, AssertUnwindSafe};

use assemble_runtime::Stop;
use assemble_runtime::io::{Input, Output};
use assemble_runtime::masfix::instruction::{Encoded, Instruction};
use assemble_runtime::masfix::{Fault, MEMORY_WORDS, Outside, State};
use cranelift_codegen::ir::types::{I32, I64};

use super::region::Region;
use super::translate::{Callback, MAX_COPIED_STEPS, translate};
use crate::native::{Jit, Unavailable};

/// What [`communicate`] gives when the instruction could not be carried out.
pub(super) const STOPPED: u32 = u32::MAX;

/// What native code reads when it starts, and writes when it leaves.
#[repr(C)]
pub(super) struct Frame<'a> {
    /// The steps that are left, less the margin.
    pub fuel: i64,
    pub p: u32,
    pub h: u16,
    pub r: u16,
    program: &'a [Encoded],
    outside: Outside<'a>,
    stop: Option<Stop<Fault>>,
    /// Of the caller's input or output. It cannot unwind through generated code.
    panic: Option<Box<dyn Any + Send>>,
}

type Function = unsafe extern "C" fn(frame: *mut Frame<'_>, memory: *mut u16);

pub(super) struct Code {
    function: Function,
    /// For each value of a word, the number of the entry at that address from 1, or else 0.
    /// The function holds a pointer to it.
    entries: Vec<u32>,
    region: Region,
    _jit: Jit,
}

impl Code {
    pub fn new(program: &[Encoded], region: Region) -> Result<Self, Unavailable> {
        let mut entries = vec![0; MEMORY_WORDS];
        for (number, address) in (1..).zip(region.entries()) {
            entries[address] = number;
        }
        let mut jit = Jit::new()?;
        let callback = Callback {
            signature: jit.signature(&[I64, I32, I32], &[I32]),
            address: (communicate as *const ()).expose_provenance(),
        };
        let table = entries.as_ptr().expose_provenance();
        let pointer = jit.compile(jit.signature(&[I64, I64], &[]), |builder| {
            translate(builder, program, &region, table, callback);
        })?;
        // SAFETY: the function was just compiled with this signature.
        let function = unsafe { std::mem::transmute::<*const u8, Function>(pointer) };
        Ok(Self { function, entries, region, _jit: jit })
    }

    /// The most steps that can pass between two checks of the budget: those of copied code, and
    /// then some whose addresses only rise.
    pub fn margin(&self) -> u64 {
        MAX_COPIED_STEPS + self.region.size as u64
    }

    pub fn has_entry(&self, address: u16) -> bool {
        self.entries[usize::from(address)] != 0
    }

    pub fn covers(&self, address: u32) -> bool {
        self.region.place(address as usize).is_covered
    }

    /// Runs from an entry, for at most `budget` steps, which must be above the margin. `None` means
    /// that the next step is the interpreter's.
    pub fn run(
        &self,
        program: &[Encoded],
        state: &mut State,
        memory: &mut [u16],
        budget: u64,
        input: &mut dyn Input,
        output: &mut dyn Output,
    ) -> Option<Stop<Fault>> {
        let memory = memory.first_chunk_mut::<MEMORY_WORDS>()?;
        let fuel = i64::try_from(budget - self.margin()).unwrap_or(i64::MAX);
        let (p, h, r) = (state.p, state.h, state.r);
        let outside = Outside { address: 0, state, input, output };
        let mut frame = Frame { fuel, p, h, r, program, outside, stop: None, panic: None };
        // SAFETY: the code and its table live as long as `self`. It indexes the memory and the
        // table only by 16-bit values, and both have an item for each.
        unsafe { (self.function)(&raw mut frame, memory.as_mut_ptr()) };
        let state = frame.outside.state;
        (state.p, state.h, state.r) = (frame.p, frame.h, frame.r);
        state.steps = state.steps.wrapping_add(fuel.abs_diff(frame.fuel));
        if let Some(payload) = frame.panic {
            panic::resume_unwind(payload);
        }
        frame.stop
    }
}

/// Carries out the input or output of the instruction at `address`, and gives what it read.
extern "C" fn communicate(frame: &mut Frame<'_>, address: u32, operand: u32) -> u32 {
    frame.outside.address = address as u16;
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| {
        let action = Instruction::decode(&frame.program[address as usize]).action;
        frame.outside.communicate(action, operand as u16)
    }));
    match outcome {
        Ok(Ok(read)) => return read.map_or(0, |(_, value)| value.into()),
        Ok(Err(stop)) => frame.stop = Some(stop),
        Err(payload) => frame.panic = Some(payload),
    }
    STOPPED
}
