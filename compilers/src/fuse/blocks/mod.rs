//! The Scratch blocks that the machine implements. One row of [`ROWS`] gives a block's name in
//! FUSE, its opcode and inputs for the export, and its instruction for the image.

mod table;

use std::cmp::Ordering;

use assemble_runtime::fuse::code::{Hat, Op};

pub(super) use table::ROWS;

use super::checked::Type;

pub(super) struct Row {
    /// `module.name` for a built-in, `text:name`, `variable:name` or `list:name` for a method,
    /// and empty for any other block.
    pub name: &'static str,
    pub result: Type,
    pub opcode: &'static str,
    pub action: Action,
    /// In the order of the call's arguments, which is also that of the instruction's operands.
    pub slots: &'static [Slot],
}

impl Row {
    pub fn gives_value(&self) -> bool {
        matches!(self.result, Type::Any | Type::Bool)
    }

    pub fn slot(&self, name: &str) -> Option<&'static Slot> {
        self.slots.iter().find(|slot| slot.name == name)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Action {
    Run(Op),
    Compare(Ordering),
    Math,
    Translate,
    Gives(Constant),
    Nothing,
    /// `None` for a hat that never starts.
    Starts(Option<Hat>),
    Stop,
    // The checker turns these into statements and expressions of their own.
    And,
    Or,
    Not,
    If,
    While,
    Until,
    Forever,
    Repeat,
    Watch,
    Read,
    Set,
    Change,
    /// It stays a block, which gives this, if no parameter has its name.
    Parameter(Constant),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Constant {
    Number(f64),
    Text(&'static str),
    False,
}

/// An input or a field.
pub(super) struct Slot {
    pub name: &'static str,
    pub kind: SlotKind,
    /// The opcode of its drop-down in Scratch's editor.
    pub drop_down: Option<&'static str>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum SlotKind {
    Number,
    Text,
    /// It is compared.
    Comparand,
    /// A position in a list.
    Index,
    /// It is put in the block's list.
    Item,
    /// A number and its text mean different things here.
    Exact,
    /// A bound of `random`, where the text of a number matters if it has an exponent.
    Bound,
    Message,
    Condition,
    Substack,
    /// The spellings, each as `spelling>value` or just `value`. With none, any is allowed.
    Field(&'static [&'static str]),
    Fixed(&'static str),
    Variable,
    List,
}

impl SlotKind {
    pub fn is_field(self) -> bool {
        matches!(self, Self::Field(_) | Self::Fixed(_) | Self::Variable | Self::List)
    }
}
