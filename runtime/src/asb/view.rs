//! What a native engine may see and change of a machine.

use super::lowered::{Code, Identity, Op};
use super::memory::{Geometry, PageTables};
use super::model::Model;
use super::state::{State, TURNS_PER_STEP};

/// A machine that stands between two invocations, or in specialised code.
///
/// # Contract
///
/// Generated code checks no index, so it relies on the following. It all holds whatever safe code
/// does with a view, as nothing here can resize or replace a table.
///
/// - The [words](Self::words) keep their place and their count while the view lives. So do the
///   operations of the [code](Self::code), and the [geometry](Self::geometry) never changes.
/// - The [page tables](Self::page_tables) are as [`PageTables`] describes, until the next
///   [`load`](Self::load) or [`store`](Self::store). Either may move them.
///
/// Nothing is promised of what the words and the cells hold, or of the position. Values that the
/// program cannot make give wrong results or a panic in the interpreter, and must do no worse in
/// generated code.
///
/// The tables themselves are out of reach:
///
/// ```compile_fail,E0616
/// fn spoil(view: assemble_runtime::asb::internal::View<'_>) {
///     view.state.words.clear();
/// }
/// ```
pub struct View<'a> {
    pub(super) model: &'a Model,
    pub(super) state: &'a mut State,
    pub(super) code: &'a mut Code,
    pub(super) steps: &'a mut u64,
}

/// Where a machine goes on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Position {
    /// At the start of the invocation of this number.
    Before(u64),
    /// At an operation of an invocation that has begun.
    Inside { invocation: u32, op: u32 },
}

impl View<'_> {
    pub fn model(&self) -> &Model {
        self.model
    }

    pub fn code(&self) -> &Code {
        self.code
    }

    /// While this stays the same, code and words are only added to.
    pub fn identity(&self) -> Identity {
        self.code.identity()
    }

    /// Sets after how many runs an invocation is specialised, if ever.
    pub fn set_patience(&mut self, runs: Option<u8>) {
        self.code.set_patience(runs);
    }

    /// The registers, and then the variables and constants of the specialised code.
    pub fn words(&self) -> &[u64] {
        &self.state.words
    }

    pub fn words_mut(&mut self) -> &mut [u64] {
        &mut self.state.words
    }

    /// `None` if the program declares no memory.
    pub fn geometry(&self) -> Option<Geometry> {
        self.model.memory.map(|_| self.state.memory.geometry())
    }

    /// They are empty if there is no [geometry](Self::geometry).
    #[inline]
    pub fn page_tables(&mut self) -> PageTables {
        self.state.memory.page_tables()
    }

    /// Carries out a `Load`.
    #[inline]
    pub fn load(&mut self, op: &Op, address: u64) -> u64 {
        self.state.memory.load(address, op.c as usize, op.x.into())
    }

    /// Carries out a `Store`, and says whether the memory limit allowed all of it.
    #[inline]
    pub fn store(&mut self, op: &Op, address: u64, value: u64) -> bool {
        self.state.memory.store(address, op.d as usize, op.x.into(), value).is_ok()
    }

    pub fn position(&self) -> Position {
        match self.state.paused_at {
            Some(op) => Position::Inside { invocation: self.state.current, op },
            None => Position::Before(self.state.next),
        }
    }

    /// The backward jumps since a step was last charged.
    pub fn turns(&self) -> u32 {
        self.state.turns
    }

    /// Records that an engine took `steps`, and where that ended.
    pub fn advance(&mut self, steps: u64, position: Position, turns: u32) {
        *self.steps = self.steps.saturating_add(steps);
        self.state.turns = turns % TURNS_PER_STEP;
        match position {
            Position::Before(next) => {
                self.state.next = next;
                self.state.paused_at = None;
            }
            Position::Inside { invocation, op } => {
                self.state.current = invocation;
                self.state.paused_at = Some(op);
            }
        }
    }
}
