//! Loading a program, and running it for a budget of steps.

// Clones share the program. Where there is no atomic counter, a machine stays on its thread.
#[cfg(not(target_has_atomic = "ptr"))]
use alloc::rc::Rc as Shared;
#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc as Shared;
use core::fmt;

use super::Fault;
use super::general::General;
use super::model::Model;
use super::room::Shares;
use super::state::State;
use crate::Stop;
use crate::image::ImageError;
use crate::io::Output;

/// A program and the processor that it runs on.
#[derive(Clone)]
pub struct Machine {
    pub(super) model: Shared<Model>,
    pub(super) state: State,
    steps: u64,
    fault: Option<Fault>,
}

impl Machine {
    /// Loads an image.
    ///
    /// # Errors
    ///
    /// If `image` is no valid ASB image, or the program alone is too large for the limit.
    pub fn new(image: &[u8], memory_limit: usize) -> Result<Self, ImageError> {
        let (mut model, left) = Model::load(image, memory_limit)?;
        model.find_loops(12);
        let shares = Shares::of(left, model.memory.is_some());
        let state = State::new(&model, shares).ok_or(ImageError::TooLarge)?;
        Ok(Self { model: Shared::new(model), state, steps: 0, fault: None })
    }

    /// Runs for at most `budget` steps.
    pub fn run(&mut self, budget: u64, output: &mut impl Output) -> Stop<Fault> {
        if let Some(fault) = &self.fault {
            return Stop::Fault(fault.clone());
        }
        self.state.budget = budget;
        let outcome = self.advance(output);
        self.steps = self.steps.saturating_add(budget - self.state.budget);
        outcome.unwrap_or_else(|fault| Stop::Fault(self.fault.insert(fault).clone()))
    }

    fn advance(&mut self, output: &mut dyn Output) -> Result<Stop<Fault>, Fault> {
        if !General::new(&self.model, &mut self.state, output, None).resume()? {
            return Ok(Stop::BudgetSpent);
        }
        loop {
            let state = &mut self.state;
            if state.next >= self.model.invocations.into() || !state.next_high.is_empty() {
                return Ok(Stop::Halted);
            }
            if state.budget == 0 {
                return Ok(Stop::BudgetSpent);
            }
            state.budget -= 1;
            state.current = state.next as u32;
            state.next += 1;
            let invocation = state.current;
            if !General::new(&self.model, state, output, None).invoke(invocation)? {
                return Ok(Stop::BudgetSpent);
            }
        }
    }

    /// The steps taken.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// How many invocations the user program has.
    pub fn invocations(&self) -> u64 {
        self.model.invocations.into()
    }

    /// About how many bytes a clone takes.
    #[doc(hidden)]
    pub fn memory_used(&self) -> usize {
        self.state.words.len() * 8 + self.state.memory.bytes.len()
    }

    /// The invocation to run.
    pub fn pc(&self) -> u64 {
        if self.is_inside_invocation() { self.state.current.into() } else { self.state.next }
    }

    /// Whether the last budget ended inside an invocation.
    pub fn is_inside_invocation(&self) -> bool {
        self.state.calls.are_open()
    }
}

impl fmt::Debug for Machine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Machine");
        fields.field("pc", &self.pc()).field("steps", &self.steps).finish_non_exhaustive()
    }
}
