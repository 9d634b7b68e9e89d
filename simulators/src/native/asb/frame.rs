//! What native code shares with Rust: its frame, and the functions that it calls back.
//!
//! # Why generated code stays in bounds
//!
//! - A function is translated for a [`Layout`]. The translator refuses a word beyond it and an
//!   access beyond its cell, so nothing rests on the specialiser or on the image being right.
//! - [`Function::run`] enters only a machine that has that layout.
//! - The contract of [`View`] keeps the words in place meanwhile, and describes the page tables.

use std::{mem, slice};

use assemble_runtime::asb::internal::{Geometry, Op, PageTables, Position, View, compute_wide};
use cranelift_codegen::ir::types::{I32, I64};

use super::plan::Plan;
use super::translate::translate;
use crate::native::{Jit, Unavailable};

/// In place of an operation, when native code stops between two invocations.
pub(super) const BETWEEN: u64 = u64::MAX;

/// Likewise, after a jump to an invocation that was computed.
pub(super) const JUMPED: u64 = u64::MAX - 1;

#[repr(C)]
pub(super) struct Frame<'f, 'm> {
    pub words: *mut u64,
    pub budget: u64,
    /// On return, the invocation to run next, or the one that `op` is in.
    pub invocation: u64,
    pub op: u64,
    pub turns: u64,
    pub tables: PageTables,
    word_count: usize,
    view: &'f mut View<'m>,
    work: &'f mut Vec<u64>,
}

impl Frame<'_, '_> {
    fn op(&self, index: u64) -> Op {
        self.view.code().ops()[index as usize]
    }
}

/// A callback takes the index of its operation and two words, and gives a word.
pub(super) type Callback = extern "C" fn(&mut Frame<'_, '_>, u64, u64, u64) -> u64;

pub(super) extern "C" fn load(frame: &mut Frame<'_, '_>, op: u64, address: u64, _: u64) -> u64 {
    let op = frame.op(op);
    let value = frame.view.load(&op, address);
    frame.tables = frame.view.page_tables();
    value
}

/// Gives 0 if the memory limit is reached.
pub(super) extern "C" fn store(
    frame: &mut Frame<'_, '_>,
    op: u64,
    address: u64,
    value: u64,
) -> u64 {
    let op = frame.op(op);
    let is_stored = frame.view.store(&op, address, value);
    frame.tables = frame.view.page_tables();
    is_stored.into()
}

pub(super) extern "C" fn wide(frame: &mut Frame<'_, '_>, op: u64, _: u64, _: u64) -> u64 {
    let op = frame.op(op);
    // SAFETY: these are the words of the borrowed view, and native code waits until this returns.
    let words = unsafe { slice::from_raw_parts_mut(frame.words, frame.word_count) };
    compute_wide(&op, words, frame.work);
    0
}

/// All that decides which addresses generated code may touch.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub word_count: usize,
    pub geometry: Option<Geometry>,
}

impl Layout {
    fn of(view: &View<'_>) -> Self {
        Self { word_count: view.words().len(), geometry: view.geometry() }
    }

    fn fits_in(self, other: Self) -> bool {
        self.word_count <= other.word_count && self.geometry == other.geometry
    }
}

type Entry = unsafe extern "C" fn(frame: &mut Frame<'_, '_>, entry: u32);

/// The native code of a region.
pub(super) struct Function {
    plan: Plan,
    layout: Layout,
    code: Entry,
    /// Room for long products and quotients.
    work: Vec<u64>,
    _owner: Jit,
}

/// One stay in native code.
pub(super) struct Stint {
    pub steps: u64,
    pub has_jumped: bool,
}

impl Function {
    pub fn new(plan: Plan, view: &View<'_>) -> Result<Self, Unavailable> {
        let mut jit = Jit::new()?;
        let signature = jit.signature(&[I64, I32], &[]);
        let callback = jit.signature(&[I64; 4], &[I64]);
        let layout = Layout::of(view);
        let address =
            jit.compile(signature, |builder| translate(builder, callback, &plan, layout, view))?;
        // SAFETY: the code was compiled with this signature, and lives as long as `jit`.
        let code = unsafe { mem::transmute::<*const u8, Entry>(address) };
        Ok(Self { plan, layout, code, work: Vec::new(), _owner: jit })
    }

    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// Runs for at most `budget` steps, if there is an entry where the machine stands. The result
    /// is right only for a machine that has the operations which this was translated from.
    pub fn run(&mut self, view: &mut View<'_>, budget: u64) -> Option<Stint> {
        let entry = self.plan.entry(view.position())?;
        let layout = Layout::of(view);
        assert!(self.layout.fits_in(layout), "the code is of another machine");
        let mut frame = Frame {
            words: view.words_mut().as_mut_ptr(),
            word_count: layout.word_count,
            budget,
            invocation: 0,
            op: BETWEEN,
            turns: view.turns().into(),
            tables: view.page_tables(),
            view,
            work: &mut self.work,
        };
        // SAFETY: the layout has just been checked; the module's comment gives the rest.
        unsafe { (self.code)(&mut frame, entry) };
        let position = match u32::try_from(frame.op) {
            Ok(op) => Position::Inside { invocation: frame.invocation as u32, op },
            Err(_) => Position::Before(frame.invocation),
        };
        let steps = budget - frame.budget;
        frame.view.advance(steps, position, frame.turns as u32);
        Some(Stint { steps, has_jumped: frame.op == JUMPED })
    }
}
