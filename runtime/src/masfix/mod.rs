//! The Masfix machine: a head that moves over up to 65536 words of memory, and one register.
//!
//! It needs no allocator. It runs an image in place, on memory that the caller supplies.
//!
//! ```
//! use assemble_runtime::{Stop, masfix::Machine};
//!
//! // What `masfix!("inu", "ldt 7", "outur")` gives.
//! # let code = [0, 0, 0xb4, 0, 0, 0, 0, 0x23, 7, 0, 0, 0x18, 0xa0, 0, 0];
//! # let header = assemble_runtime::image::header(assemble_runtime::image::Kind::Masfix, &code);
//! # let image = [&header[..], &code].concat();
//! let mut machine = Machine::new(&image, [0; 64])?;
//! let (mut input, mut output) = (&b"6\n"[..], [0; 2]);
//! assert_eq!(machine.run(1000, &mut input, &mut &mut output[..]), Stop::Halted);
//! assert_eq!(&output, b"42");
//! # Ok::<(), assemble_runtime::image::ImageError>(())
//! ```

mod execute;
mod fault;
#[doc(hidden)]
pub mod idioms;
#[doc(hidden)]
#[allow(missing_docs, reason = "only our own crates use it")]
pub mod instruction;
mod outside;
mod plain;
#[cfg(all(feature = "speed", target_pointer_width = "64"))]
mod threaded;

use core::fmt;

pub use fault::{Fault, FaultKind};
use instruction::{Encoded, Instruction, MAX_INSTRUCTIONS};
#[doc(hidden)]
pub use outside::Outside;

use crate::Stop;
use crate::image::{self, ImageError, Kind};
use crate::io::{Input, Output};

/// The words of memory that a program can address.
pub const MEMORY_WORDS: usize = 1 << 16;

/// A Masfix program, and how far it has run.
///
/// `M` is its memory: an array, a `&mut [u16]` or a `Vec<u16>`. A machine that owns its memory can
/// be cloned.
///
/// ```
/// use assemble_runtime::{Stop, masfix::Machine};
///
/// /// Runs a program that takes its argument in `r` and leaves its result in word 0.
/// fn call(image: &[u8], argument: u16) -> Option<u16> {
///     let mut machine = Machine::new(image, [0; 16]).ok()?;
///     machine.state_mut().r = argument;
///     (machine.run(1000, &mut (), &mut ()) == Stop::Halted).then(|| machine.memory()[0])
/// }
/// assert_eq!(call(b"no image", 7), None);
/// ```
#[derive(Clone)]
pub struct Machine<'image, M> {
    code: &'image [Encoded],
    memory: M,
    state: State,
    /// The image's hints are those of this release.
    #[cfg(all(feature = "speed", target_pointer_width = "64"))]
    has_true_hints: bool,
}

/// Everything about a machine that changes, apart from its memory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct State {
    /// The head: the address of the word `m`.
    pub h: u16,
    /// The general register.
    pub r: u16,
    /// The address of the next instruction. At or beyond the program's length, it has halted.
    pub p: u32,
    /// How many instructions have been carried out.
    pub steps: u64,
    /// A byte that was taken from the input for a look, and that the program has yet to consume.
    pub lookahead: Option<u8>,
    /// The value of the digits that an `inu` consumed before it had to wait for more.
    pub partial_number: u16,
}

impl<'image, M: AsRef<[u16]> + AsMut<[u16]>> Machine<'image, M> {
    /// Checks `image`, and clears `memory`.
    ///
    /// The memory may have fewer than [`MEMORY_WORDS`]; using a word beyond it is a fault.
    ///
    /// # Errors
    ///
    /// If `image` is not a whole, undamaged Masfix image that this release can read.
    pub fn new(image: &'image [u8], mut memory: M) -> Result<Self, ImageError> {
        let code = load(image)?;
        memory.as_mut().fill(0);
        Ok(Self {
            code,
            memory,
            state: State::default(),
            #[cfg(all(feature = "speed", target_pointer_width = "64"))]
            has_true_hints: idioms::hints_are_true(code),
        })
    }

    /// Carries out at most `budget` instructions.
    ///
    /// An instruction that faults or waits for input is not counted, and the next run tries it
    /// again. A program that ends with the last step of the budget has [`Stop::Halted`].
    pub fn run(
        &mut self,
        budget: u64,
        input: &mut dyn Input,
        output: &mut dyn Output,
    ) -> Stop<Fault> {
        let memory = self.memory.as_mut();
        #[cfg(all(feature = "speed", target_pointer_width = "64"))]
        if let Some(whole) = memory.first_chunk_mut().filter(|_| self.has_true_hints) {
            return threaded::run(self.code, whole, &mut self.state, budget, input, output);
        }
        plain::run(self.code, memory, &mut self.state, budget, input, output)
    }

    /// How many instructions have been carried out.
    pub fn steps(&self) -> u64 {
        self.state.steps
    }

    /// The address of the next instruction, which is [`State::p`].
    pub fn pc(&self) -> u32 {
        self.state.p
    }

    /// The registers, and the rest of the state that is not memory.
    pub fn state(&self) -> &State {
        &self.state
    }

    /// The same, to change. Any values are safe.
    pub fn state_mut(&mut self) -> &mut State {
        &mut self.state
    }

    /// The memory.
    pub fn memory(&self) -> &[u16] {
        self.memory.as_ref()
    }

    /// The memory, to change.
    pub fn memory_mut(&mut self) -> &mut [u16] {
        self.memory.as_mut()
    }

    #[doc(hidden)]
    pub fn code(&self) -> &'image [Encoded] {
        self.code
    }

    #[doc(hidden)]
    pub fn parts_mut(&mut self) -> (&mut State, &mut [u16]) {
        (&mut self.state, self.memory.as_mut())
    }

    #[doc(hidden)]
    pub fn instruction(&self, address: u32) -> Option<Instruction> {
        self.code.get(address as usize).map(Instruction::decode)
    }
}

impl<M> fmt::Debug for Machine<'_, M> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Machine").field("state", &self.state).finish_non_exhaustive()
    }
}

fn load(image: &[u8]) -> Result<&[Encoded], ImageError> {
    let (code, rest) = image::open(image, Kind::Masfix)?.as_chunks();
    let is_valid =
        rest.is_empty() && code.len() <= MAX_INSTRUCTIONS && code.iter().all(Instruction::is_valid);
    if is_valid { Ok(code) } else { Err(ImageError::Malformed) }
}
