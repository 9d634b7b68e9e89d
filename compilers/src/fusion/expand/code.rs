//! The operations that macros are lowered to. Each works on one accumulator.

use super::lower::Lowering;
use crate::fusion::syntax::{Binary, MacroId, NodeId, Tree, Unary};
use crate::support::Map;

#[derive(Clone, Copy)]
pub(super) enum Op {
    Void,
    Number(i32, NodeId),
    Text(u32),
    Parameter(u32),
    Label(u32, NodeId),
    Push,
    PushNumber(i32, NodeId),
    PushParameter(u32),

    Unary(Unary, NodeId),
    /// The left operand is on the stack.
    Binary(Binary, NodeId),
    /// The right operand is this number.
    BinaryNumber(Binary, i32, NodeId),
    /// The right operand is this parameter.
    BinaryParameter(Binary, u32, NodeId),
    /// Goes to `end` if the left side of `&&` or `||` is `decisive`, or pending.
    ShortCircuit {
        decisive: bool,
        end: u32,
        node: NodeId,
    },
    /// Goes to `otherwise` on zero. A pending condition is handled apart, and returns to `end`.
    Branch {
        mode: Mode,
        otherwise: u32,
        end: u32,
        node: NodeId,
    },
    Jump(u32),
    Call(Mode, MacroId, NodeId),
    Return,

    /// Makes the accumulator the next item.
    Emit(NodeId),
    Place(u32),
    Print(NodeId),
    Error(NodeId),
    /// Starts collecting the items of an operand, at address 0.
    Open,
    /// Makes them a list.
    Close,
    /// Makes a list of the accumulator alone.
    Wrap,

    /// Counts cells, in place of emitting them.
    Advance(u32, NodeId),
    MeasureFirst,
    MeasureSecond,
    /// Checks that both blocks of an `if` measured the same. In [`Mode::Measure`] it counts that
    /// size; otherwise it makes a late `if` of the condition on the stack.
    Agree(Mode, NodeId),

    BeginListed(NodeId),
    EndListed,
}

/// What a block or an expression is evaluated for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Mode {
    /// Its items are emitted at the current address.
    Items,
    /// Its value goes to the accumulator, and it is at address 0.
    Value,
    /// Its size is added to the current address.
    Measure,
}

/// A part of a macro that runs apart from the rest.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Part {
    /// What an `if` does when its condition is pending.
    PendingIf(Mode),
    /// The chosen block of a late `if`.
    LateBlock,
    /// The right side of `&&` or `||`, once the left has settled.
    RightSide,
}

/// Code is lowered when it first runs: most of the ways that a macro could be used never are, and
/// lowering them all ahead would take exponential space in nested `if`s.
pub(super) struct Code {
    pub ops: Vec<Op>,
    /// Where each item of a resumable macro ends, in rising order.
    pub item_ends: Vec<u32>,
    pub is_listed: bool,
    macros: Vec<[Option<u32>; 3]>,
    parts: Map<(u32, Part), u32>,
}

impl Code {
    pub fn new(tree: &Tree, is_listed: bool) -> Self {
        let macros = vec![[None; 3]; tree.macros.len()];
        Self { ops: Vec::new(), item_ends: Vec::new(), is_listed, macros, parts: Map::default() }
    }

    pub fn entry_of_macro(&mut self, tree: &Tree, id: MacroId, mode: Mode) -> u32 {
        if let Some(entry) = self.macros.as_slice()[id.0 as usize][mode as usize] {
            return entry;
        }
        let entry = self.ops.len() as u32;
        Lowering { tree, code: self }.whole_macro(id, mode);
        self.macros[id.0 as usize][mode as usize] = Some(entry);
        entry
    }

    pub fn entry_of_part(&mut self, tree: &Tree, node: NodeId, part: Part) -> u32 {
        let fresh = self.ops.len() as u32;
        let entry = *self.parts.get_or_insert_with((node.0, part), || fresh);
        if entry == fresh {
            Lowering { tree, code: self }.part(node, part);
        }
        entry
    }

    /// Where the next item starts, for the operation before `at` in a resumable macro.
    pub fn next_item(&self, at: u32) -> u32 {
        self.item_ends[self.item_ends.partition_point(|end| *end < at)]
    }
}
