//! The machine as its users see it.

use alloc::string::String;
use core::error::Error;
use core::fmt;

use super::disassemble::disassemble;
use super::engine::{Engine, Until};
use super::load::load;
use super::program::{Names, Program, Target};
use super::{Fault, Host, List, Sprite, Value};
use crate::Stop;
use crate::image::ImageError;

/// A FUSE program and all of its state. A clone of it goes on exactly as the original would.
///
/// A step is a small piece of work, such as one instruction. How many a program takes does not
/// depend on how its budget is divided, but may change between releases.
///
/// ```
/// use assemble_runtime::fuse::Machine;
///
/// # let image = include_bytes!("sample.image");
/// let mut machine = Machine::new(image, 4096)?;
/// while machine.run_frame(10_000, &mut ()).is_none() {
///     for sprite in machine.sprites().filter(|sprite| sprite.is_visible()) {
///         println!("{} is at {:?}", sprite.name(), sprite.position());
///     }
/// }
/// assert_eq!(machine.frame(), 1);
/// # Ok::<(), assemble_runtime::image::ImageError>(())
/// ```
#[derive(Clone)]
pub struct Machine {
    program: Program,
    program_bytes: usize,
    engine: Engine,
}

impl Machine {
    /// Loads an image. The green flag is clicked when it first runs.
    ///
    /// The decoded program, and its text, lists, variables, calls, threads and clones, may take
    /// `memory_limit` bytes together.
    ///
    /// # Errors
    ///
    /// If the image is damaged, newer than this release, not a FUSE program, or too large for the
    /// limit.
    pub fn new(image: &[u8], memory_limit: usize) -> Result<Self, ImageError> {
        let (program, mut engine) = load(image, memory_limit)?;
        let program_bytes = program.bytes();
        engine.memory.limit = memory_limit.saturating_sub(program_bytes);
        Ok(Self { program, program_bytes, engine })
    }

    /// Chooses the random numbers. Without it, every run gets the same ones.
    pub fn set_seed(&mut self, seed: u64) {
        self.engine.random_state = seed;
    }

    /// Runs for at most `budget` steps. It halts when no thread is left and the host
    /// [expects no keys](Host::expects_keys). While the host has no [answer](Host::answer) to a
    /// question, the clock stands still and the machine needs input. A long wait takes few steps
    /// if the host is [quiet](Host::quiet_until).
    pub fn run(&mut self, budget: u64, host: &mut dyn Host) -> Stop<Fault> {
        self.engine.run(&self.program, host, budget, Until::Halt).unwrap_or(Stop::BudgetSpent)
    }

    /// As [`run`](Self::run), but gives `None` as soon as a frame is complete, and frames go on
    /// while a question has no answer. It passes over no frame.
    #[must_use]
    pub fn run_frame(&mut self, budget: u64, host: &mut dyn Host) -> Option<Stop<Fault>> {
        self.engine.run(&self.program, host, budget, Until::EndOfFrame)
    }

    /// Between two frames, passes over those that [`run`](Self::run) would. If `shows_glides`, it
    /// keeps the frames in which a sprite glides.
    #[doc(hidden)]
    pub fn skip_idle_frames(&mut self, host: &mut dyn Host, shows_glides: bool) {
        self.engine.skip_idle_frames(host, shows_glides);
    }

    /// How many steps it has taken.
    pub fn steps(&self) -> u64 {
        self.engine.steps
    }

    /// How many frames are complete.
    pub fn frame(&self) -> u64 {
        self.engine.frame
    }

    /// The stage, and then every sprite and clone from the back to the front.
    pub fn sprites(&self) -> impl DoubleEndedIterator<Item = Sprite<'_>> {
        self.engine.sprite(&self.program, 0).scene()
    }

    /// Starts the scripts that receive `message`, even after the machine has halted.
    ///
    /// # Errors
    ///
    /// If their threads do not fit in memory.
    pub fn broadcast(&mut self, message: &str) -> Result<(), AccessError> {
        self.engine
            .broadcast_from_host(&self.program, message)
            .map_err(|_| AccessError::OutOfMemory)
    }

    /// The value of a variable, by its declared name (`score`, `m.count`) or its `@export` label.
    ///
    /// The globals are searched first, then each sprite; `Cat/lives` searches only the sprite `Cat`.
    pub fn variable(&self, name: &str) -> Option<Value> {
        let (target, index) = self.find(name, |target| &target.variables)?;
        Some(self.engine.texts.value(self.engine.variables_of(&self.program, target)[index]))
    }

    /// A list, named like a [variable](Self::variable).
    pub fn list(&self, name: &str) -> Option<List<'_>> {
        let (target, index) = self.find(name, |target| &target.lists)?;
        let items = &self.engine.lists_of(&self.program, target)[index];
        Some(List { texts: &self.engine.texts, items })
    }

    /// Sets a [variable](Self::variable).
    ///
    /// # Errors
    ///
    /// If there is none of that name, or the value does not fit in memory.
    pub fn set_variable(&mut self, name: &str, value: impl Into<Value>) -> Result<(), AccessError> {
        let place = self.find(name, |target| &target.variables).ok_or(AccessError::UnknownName)?;
        let outcome = self.engine.set_variable(&self.program, place, &value.into());
        outcome.map_err(|_| AccessError::OutOfMemory)
    }

    /// Replaces the items of a [list](Self::list) by the first 200,000 of `items`.
    ///
    /// # Errors
    ///
    /// If there is none of that name, or the items do not fit in memory. The list is then unchanged.
    pub fn set_list(&mut self, name: &str, items: &[Value]) -> Result<(), AccessError> {
        let place = self.find(name, |target| &target.lists).ok_or(AccessError::UnknownName)?;
        self.engine.set_list(&self.program, place, items).map_err(|_| AccessError::OutOfMemory)
    }

    /// The instruction that the next step runs, as the listing numbers it. There is none if that
    /// step goes to the scheduler, or to the rest of a costly instruction.
    pub fn pc(&self) -> Option<u64> {
        self.engine.next_address().map(u64::from)
    }

    /// The thread whose turn it is: a number that no other thread of this run has, and its sprite.
    pub fn thread(&self) -> Option<(u64, Sprite<'_>)> {
        let turn = self.engine.turn?;
        Some((turn.serial, self.engine.sprite(&self.program, self.engine.me)))
    }

    /// How many calls that thread is inside.
    pub fn call_depth(&self) -> usize {
        self.engine.context.depth as usize
    }

    /// The addresses of those calls, the innermost first.
    pub fn calls(&self) -> impl Iterator<Item = u64> {
        self.engine.context.calls(&self.program).map(|call| u64::from(call.resume) - 1)
    }

    /// The parameters and locals that are in scope in that thread, in the order declared.
    pub fn locals(&self) -> impl Iterator<Item = (&str, Value)> {
        let Self { program, engine, .. } = self;
        let address = engine.context.address;
        let routine = engine.turn.map(|_| &program.routines[program.routine_at(address)]);
        let locals = routine.into_iter().flat_map(|routine| &routine.locals);
        locals.filter(move |local| local.addresses.contains(&address)).map(|local| {
            (local.name.as_str(), engine.texts.value(engine.registers[local.register as usize]))
        })
    }

    /// At least what counts against the memory limit now, in bytes.
    #[doc(hidden)]
    pub fn memory_used(&self) -> usize {
        self.program_bytes + self.engine.memory.counted
    }

    /// How many instructions the program has.
    #[doc(hidden)]
    pub fn code_len(&self) -> u64 {
        self.program.code.len() as u64
    }

    /// An instruction as the listing shows it, but with the address of a callee for its name.
    #[doc(hidden)]
    pub fn instruction(&self, address: u64) -> Option<String> {
        let instruction = self.program.code.get(usize::try_from(address).ok()?)?;
        Some(disassemble(&self.program, &self.engine, *instruction))
    }

    /// The target that has a variable or list called `name`, and its index there.
    fn find(&self, name: &str, of: fn(&Target) -> &[Names]) -> Option<(usize, usize)> {
        let find = |target: &Target, name: &str| {
            let declared = of(target).iter().position(|names| names.declared == name);
            declared.or_else(|| of(target).iter().position(|names| names.in_scratch() == name))
        };
        self.program.targets.iter().enumerate().find_map(|(index, target)| {
            let own = name.strip_prefix(&target.name).and_then(|rest| rest.strip_prefix('/'));
            Some((index, find(target, name).or_else(|| find(target, own?))?))
        })
    }
}

impl fmt::Debug for Machine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Machine");
        fields.field("frame", &self.frame()).field("steps", &self.steps()).finish_non_exhaustive()
    }
}

/// Why a machine's state could not be changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AccessError {
    /// The program has no variable or list of that name.
    UnknownName,
    /// The change would take the machine past its memory limit.
    OutOfMemory,
}

impl fmt::Display for AccessError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::UnknownName => "the program has no variable or list of that name",
            Self::OutOfMemory => "the program is out of memory",
        })
    }
}

impl Error for AccessError {}
