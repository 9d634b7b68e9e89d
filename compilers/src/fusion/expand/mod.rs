//! Expansion: runs the macro `main`, and then settles what waited for a label.
//!
//! Calls may nest a million deep, far more than a native stack holds. So macros are lowered to
//! [`code`] for a small machine that keeps its own frames.

mod code;
mod errors;
mod listing;
mod lower;
mod operators;
mod output;
mod pending;
mod run;
mod trace;
mod value;

use code::{Code, Mode};
use listing::Listing;
use output::Output;
use pending::Pending;
use value::{Heap, Value};

use super::syntax::{NodeId, Tree};
use crate::diagnostic::{CallId, CallTree};
use crate::format::Product;
use crate::session::{Failure, Session, Work};
use crate::{Label, Language, Limit, Program};

const DEFAULT_MAX_DEPTH: u64 = 1_000_000;

/// A unit of work is one operation, or about 6 bytes allocated.
const BASE_MAX_WORK: u64 = 80_000_000;
const MAX_WORK_PER_NODE: u64 = 100;

pub(super) fn expand(session: &mut Session<'_>, tree: &Tree) -> Option<Program> {
    let mut machine = Machine::new(session, tree);
    if machine.expand_main().is_ok() {
        machine.settle();
    }
    if !machine.session.has_errors() {
        machine.report_misfits();
    }
    (!machine.session.has_errors()).then(|| machine.into_program())
}

struct Machine<'m, 's> {
    session: &'m mut Session<'s>,
    tree: &'m Tree,
    code: Code,

    frames: Vec<Frame>,
    /// Arguments, and the left operands that wait for their right ones.
    stack: Vec<Value>,
    /// The address of the next item, which measuring uses as its sum.
    address: u64,
    /// One for each operand or measure under way. With none, items go straight to the output.
    marks: Vec<Mark>,
    /// The items so far of every operand under way.
    items: Vec<Value>,
    measures: u32,
    /// The count of marks at which labels take their address from the position of a late `if`.
    late_marks: Option<usize>,
    /// How many computations of pending values are under way inside one another.
    reentries: usize,
    settling: bool,

    heap: Heap,
    /// Every call's own labels. Those of `main` come first.
    labels: Vec<LabelState>,
    pendings: Vec<Pending>,
    calls: CallTree,
    output: Output,
    listing: Listing,

    work: Work,
    max_depth: u64,
    /// Whether an item was abandoned, so that all later addresses are wrong.
    lost_address: bool,
}

/// The parameters and labels of one call.
#[derive(Clone, Copy)]
struct Scope {
    /// The range of its arguments in [`Machine::stack`].
    arguments: u32,
    arguments_end: u32,
    first_label: u32,
}

#[derive(Clone, Copy)]
struct Frame {
    scope: Scope,
    /// Where the frame below goes on.
    return_to: u32,
    /// The height of [`Machine::stack`] to go back to.
    stack_height: u32,
    /// The call that made it. A frame without one runs a part of a macro that was already called.
    call: Option<NodeId>,
    depth: u32,
    /// Made only when something needs the chain of calls.
    trace: Option<CallId>,
    /// Whether expansion can go on with this frame's next item after an error.
    resumable: bool,
}

/// The beginning of an operand or a measure.
#[derive(Clone, Copy)]
struct Mark {
    outer_address: u64,
    /// The address that it started at.
    start: u64,
    items: usize,
}

#[derive(Clone, Copy)]
enum LabelState {
    Unplaced,
    At(i32),
    /// Placed by a late `if` that is not at address 0, which the original gets wrong.
    Late,
    /// Placed after an error.
    Unknown,
}

impl<'m, 's> Machine<'m, 's> {
    fn new(session: &'m mut Session<'s>, tree: &'m Tree) -> Self {
        let options = session.options;
        let mut work = Work::new(options, BASE_MAX_WORK);
        work.allow(MAX_WORK_PER_NODE * tree.nodes.len() as u64);
        Self {
            tree,
            code: Code::new(tree, options.listing || options.line_table),
            frames: Vec::new(),
            stack: Vec::new(),
            address: 0,
            marks: Vec::new(),
            items: Vec::new(),
            measures: 0,
            late_marks: None,
            reentries: 0,
            settling: false,
            heap: Heap::new(tree),
            labels: Vec::new(),
            pendings: Vec::new(),
            calls: CallTree::default(),
            output: Output::new(tree.cell_bytes, session.max_output()),
            listing: Listing::default(),
            work,
            max_depth: options.limit_or(Limit::Depth, DEFAULT_MAX_DEPTH),
            lost_address: false,
            session,
        }
    }

    /// After an error, goes on with the next item that cannot depend on the failed one.
    fn expand_main(&mut self) -> Result<(), Failure> {
        let main = self.tree.main;
        self.labels.resize(self.tree[main].labels.len(), LabelState::Unplaced);
        self.frames.push(Frame {
            scope: Scope { arguments: 0, arguments_end: 0, first_label: 0 },
            return_to: 0,
            stack_height: 0,
            call: None,
            depth: 0,
            trace: Some(CallId::NONE),
            resumable: true,
        });
        let mut at = self.code.entry_of_macro(self.tree, main, Mode::Items);
        while let Err(failure) = self.run(&mut at, 0) {
            self.session.survive(failure)?;
            self.lost_address = true;
            let resumed = self.frames.iter().rposition(|frame| frame.resumable).unwrap_or(0);
            let failed_at = self.frames.get(resumed + 1).map_or(at, |callee| callee.return_to);
            at = self.code.next_item(failed_at);
            self.unwind_to(resumed + 1);
        }
        Ok(())
    }

    /// Drops all but the lowest `frames`, of which the last has no arguments.
    fn unwind_to(&mut self, frames: usize) {
        self.frames.truncate(frames);
        self.stack.truncate(self.frames.last().map_or(0, |frame| frame.stack_height as usize));
        self.marks.clear();
        self.items.clear();
        (self.measures, self.reentries, self.late_marks) = (0, 0, None);
        self.address = self.output.cells();
    }

    fn into_program(mut self) -> Program {
        let bytes = std::mem::take(&mut self.output.bytes);
        let mut program = Program::new(Language::Fusion, Product::Rom, bytes);
        program.cell_bytes = self.tree.cell_bytes;
        for (name, state) in self.tree[self.tree.main].labels.iter().zip(&self.labels) {
            if let LabelState::At(address) = *state {
                let name = self.session.sources.text(*name).to_owned();
                program.labels.push(Label { name, address: address as u64 });
            }
        }
        program.describe(self.session.options, |it| self.listing_text(it), || self.line_table());
        program
    }
}
