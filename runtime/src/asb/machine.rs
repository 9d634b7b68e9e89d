//! Loading a program, and running it for a budget of steps.

use core::fmt;

use super::general::General;
use super::lowered::{Code, MAX_INLINED_DEPTH};
use super::model::Model;
use super::room::Shares;
use super::state::State;
use super::view::View;
use super::{Fault, Shared};
use crate::Stop;
use crate::image::ImageError;
use crate::io::Output;

/// A program and the processor that it runs on. A clone goes on from the same point by itself.
///
/// ```
/// use assemble_runtime::Stop;
/// use assemble_runtime::asb::{Machine, Value};
///
/// /// Runs a program that leaves the square of its register `n` there.
/// fn square(image: &[u8], n: u32) -> Option<Value> {
///     let mut machine = Machine::new(image, 64 << 10).ok()?;
///     machine.set_register("n", n).ok()?;
///     (machine.run(10_000, &mut ()) == Stop::Halted).then(|| machine.register("n").ok())?
/// }
/// assert_eq!(square(b"no image", 7), None);
/// ```
#[derive(Clone)]
pub struct Machine {
    /// Clones share it.
    pub(super) model: Shared<Model>,
    pub(super) state: State,
    code: Code,
    steps: u64,
    fault: Option<Fault>,
}

impl Machine {
    /// Loads an image. The machine then allocates at most `memory_limit` bytes, and 8 KiB more at
    /// times for the digits of long numbers and for messages.
    ///
    /// Of what the unpacked program leaves, five eighths are for memory cells, two for open calls and
    /// one for specialised code. Without `.memory`, the calls get the cells' share too.
    ///
    /// # Errors
    ///
    /// If `image` is no valid ASB image, or the program alone is too large for the limit.
    pub fn new(image: &[u8], memory_limit: usize) -> Result<Self, ImageError> {
        let (mut model, left) = Model::load(image, memory_limit)?;
        model.find_loops(MAX_INLINED_DEPTH);
        let shares = Shares::of(left, model.memory.is_some());
        let state = State::new(&model, shares).ok_or(ImageError::TooLarge)?;
        let code = Code::new(&model, shares.code);
        Ok(Self { model: Shared::new(model), state, code, steps: 0, fault: None })
    }

    /// Runs for at most `budget` steps.
    ///
    /// A step is one invocation of the user program. One that loops or recurses for long costs further
    /// steps, in units that may change between releases, so a budget can end inside it. After a fault,
    /// running gives the same fault until [`set_pc`](Self::set_pc) is called.
    pub fn run(&mut self, budget: u64, output: &mut dyn Output) -> Stop<Fault> {
        if let Some(fault) = &self.fault {
            return Stop::Fault(fault.clone());
        }
        self.state.budget = budget;
        let outcome = self.advance(output);
        self.steps = self.steps.saturating_add(budget - self.state.budget);
        outcome.unwrap_or_else(|fault| {
            self.state.jump(fault.address() + 1);
            Stop::Fault(self.fault.insert(fault).clone())
        })
    }

    fn advance(&mut self, output: &mut dyn Output) -> Result<Stop<Fault>, Fault> {
        let (model, state, code) = (&*self.model, &mut self.state, &mut self.code);
        let mut is_between = match state.paused_at.take() {
            Some(op) => code.run(model, state, output, op)?,
            None => General::new(model, state, output, None).resume()?,
        };
        while is_between {
            if state.next >= model.invocations.into() || !state.next_high.is_empty() {
                return Ok(Stop::Halted);
            }
            if state.budget == 0 {
                break;
            }
            let invocation = state.next as u32;
            (state.budget, state.current, state.next) =
                (state.budget - 1, invocation, state.next + 1);
            is_between = match code.prepare(model, state, invocation) {
                Some(op) => code.run(model, state, output, op)?,
                None => General::new(model, state, output, None).invoke(invocation)?,
            };
        }
        Ok(Stop::BudgetSpent)
    }

    /// The steps that all runs have taken.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// How many invocations the user program has.
    pub fn invocations(&self) -> u64 {
        self.model.invocations.into()
    }

    /// The number of the invocation that runs next, is partly run, or has faulted. Once the program
    /// has ended, it is the count of [`invocations`](Self::invocations).
    pub fn pc(&self) -> u64 {
        if self.is_inside_invocation() || self.fault.is_some() {
            return self.state.current.into();
        }
        let next = if self.state.next_high.is_empty() { self.state.next } else { u64::MAX };
        next.min(self.invocations())
    }

    /// Goes on at this invocation, such as a label's. It drops a partly run invocation and a fault.
    pub fn set_pc(&mut self, invocation: u64) {
        if self.state.calls.are_open() {
            General::new(&self.model, &mut self.state, &mut (), None).close_all();
        }
        (self.state.paused_at, self.fault) = (None, None);
        self.state.jump(invocation);
    }

    /// Whether the last budget ended inside an invocation, which the next run will finish.
    pub fn is_inside_invocation(&self) -> bool {
        self.state.calls.are_open() || self.state.paused_at.is_some()
    }

    /// About how many bytes a clone takes.
    #[doc(hidden)]
    pub fn memory_used(&self) -> usize {
        self.state.words.len() * 8 + self.state.memory.size() + size_of_val(self.code.ops()) * 2
    }

    /// What an engine works on, unless the machine has faulted or is inside the general path.
    #[doc(hidden)]
    pub fn view(&mut self) -> Option<View<'_>> {
        let Self { model, state, code, steps, fault } = self;
        let is_ready = fault.is_none() && !state.calls.are_open() && state.next_high.is_empty();
        is_ready.then_some(View { model, state, code, steps })
    }
}

impl fmt::Debug for Machine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Machine");
        fields.field("pc", &self.pc()).field("steps", &self.steps).finish_non_exhaustive()
    }
}
