//! Bounds what the checker copies or reads again and again.
//!
//! Each declaration holds the path of its module, each call of an extern all that the extern fixes,
//! and each sprite all the defines. Those are products of two parts of the input. Anything of an
//! ordinary size is free, as that only grows with the source, so no real program comes near the limit.

use std::cell::{Cell, OnceCell};

use super::Checked;
use crate::Limit;
use crate::diagnostic::Problem;
use crate::source::Span;

/// The limit on the output can raise this. Set to the size of a small chip, it does not lower it.
const LEAST_BYTES: u64 = 64 << 20;

/// What one name or one call may take for free.
const FREE_BYTES: usize = 1024;

/// About what one more argument of a block, or one more member of a module, takes in memory.
pub(super) const ENTRY_BYTES: usize = 128;

/// Converting one unit of a text, or its letter case, takes as long as copying this many bytes.
pub(super) const BYTES_PER_UNIT: usize = 16;

pub(super) struct Repeats {
    left: Cell<u64>,
    /// Given again for everything after it, so that it is shown once.
    error: OnceCell<Problem>,
}

impl Repeats {
    pub fn new(max_output: u64) -> Self {
        Self { left: Cell::new(max_output.max(LEAST_BYTES)), error: OnceCell::new() }
    }

    pub fn is_over(&self) -> bool {
        self.error.get().is_some()
    }

    /// Fails once the limit has been passed.
    pub fn check(&self) -> Checked<()> {
        self.error.get().map_or(Ok(()), |error| Err(error.clone()))
    }

    /// `subject` is plural, and names what is repeated at `span`.
    pub fn charge(&self, bytes: usize, span: Span, subject: &str) -> Checked<()> {
        match self.left.get().checked_sub(bytes.saturating_sub(FREE_BYTES) as u64) {
            Some(left) => self.left.set(left),
            None => {
                let message = format!("{subject} are too large to be repeated this often");
                let problem = || Problem::error(span, message).raised_by(Limit::Output);
                return Err(self.error.get_or_init(problem).clone());
            }
        }
        Ok(())
    }
}
