//! The four machines behind one trait, which is all that the rest of the debugger knows of them.

mod asb;
mod call_stack;
mod fuse;
mod masfix;
mod nfc;

use std::ops::Range;

use assemble_runtime::Stop;
use assemble_runtime::io::{Input, Output};

pub(super) use asb::Asb;
pub(super) use fuse::{Fuse, Setting};
pub(super) use masfix::Masfix;
pub(super) use nfc::Nfc;

use crate::panel::Face;

/// No more calls than this are listed.
const MAX_SHOWN_CALLS: usize = 100;

pub(super) type AnyMachine<'a> = Box<dyn Debuggee<'a> + 'a>;

/// A machine with its program. Given the same input and events, a copy does exactly as it does.
pub(super) trait Debuggee<'a> {
    fn profile(&self) -> Profile;

    fn duplicate(&self) -> AnyMachine<'a>;

    /// About how many bytes a duplicate takes.
    fn weight(&self) -> usize;

    /// Does the least work that it can: an instruction, or a part of a long one.
    fn tick(&mut self, input: &mut dyn Input, output: &mut dyn Output) -> Tick;

    /// Returns whether the event gives a halted machine something to do.
    fn apply(&mut self, event: Event) -> bool {
        let _ = event;
        false
    }

    /// The count that `--max-steps` limits.
    fn steps(&self) -> u64;

    /// `None` unless the next tick starts an instruction.
    fn position(&self) -> Option<Position>;

    /// What is running, if the next instruction does not say it best.
    fn activity(&self) -> Option<String> {
        None
    }

    /// The addresses of the calls that have not returned, innermost first.
    fn calls(&self) -> Vec<u64>;

    /// The instruction at `address`, as text.
    fn instruction(&self, address: u64) -> String;

    /// The registers, and the variables that are in scope.
    fn variables(&self) -> Vec<Variable>;

    fn probe(&self, name: &str) -> Option<Probe>;

    /// `None` while there is no such variable or cell.
    fn read(&self, probe: &Probe) -> Option<Value>;

    fn regions(&self) -> Vec<Region>;

    /// The cell that the program is working on.
    fn busy_cell(&self) -> Option<Cell> {
        None
    }

    /// Without a busy cell: those among which to look for one that has changed.
    fn occupied_cells(&self) -> Vec<Cell> {
        Vec::new()
    }

    fn panel(&self) -> Option<Face> {
        None
    }
}

/// What never changes about a machine and its program.
#[derive(Clone, Debug)]
pub(super) struct Profile {
    pub name: &'static str,
    /// The addresses that can hold code.
    pub code: Range<u64>,
    /// The distance from one instruction to the next.
    pub stride: u64,
    /// Whether addresses and values are written in hexadecimal, with no prefix.
    pub is_hexadecimal: bool,
    /// Whether a step is a line of source, which has several instructions.
    pub steps_by_line: bool,
    /// Whether it reads a stream, and waits for it.
    pub reads_input: bool,
    pub has_keyboard: bool,
}

impl Profile {
    pub fn address(&self, address: u64) -> String {
        if self.is_hexadecimal { format!("{address:04x}") } else { address.to_string() }
    }

    pub fn parse_number(&self, text: &str) -> Option<u64> {
        match text.strip_prefix("0x") {
            Some(digits) => u64::from_str_radix(digits, 16).ok(),
            None => u64::from_str_radix(text, if self.is_hexadecimal { 16 } else { 10 }).ok(),
        }
    }

    pub fn value(&self, value: Option<&Value>) -> String {
        match value {
            Some(Value::Word(word)) if self.is_hexadecimal => format!("{word:02x}"),
            Some(Value::Word(word)) => word.to_string(),
            Some(Value::Text(text)) => text.clone(),
            Some(Value::List { length: 1, .. }) => "1 item".to_owned(),
            Some(Value::List { length, .. }) => format!("{length} items"),
            None => "nothing".to_owned(),
        }
    }
}

pub(super) enum Tick {
    Done,
    /// Nothing was done, for want of input.
    Blocked,
    Ended(End),
}

impl Tick {
    fn of<F: ToString>(stop: Stop<F>, address_of: impl FnOnce(&F) -> u64) -> Self {
        match stop {
            Stop::BudgetSpent => Self::Done,
            Stop::NeedsInput => Self::Blocked,
            Stop::Fault(fault) => Self::Ended(End::Fault {
                address: address_of(&fault),
                statements: Vec::new(),
                message: fault.to_string(),
            }),
            _ => Self::Ended(End::Halted),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum End {
    Halted,
    Fault {
        address: u64,
        /// Where inside that instruction, innermost first, if it is made of statements.
        statements: Vec<u64>,
        message: String,
    },
}

/// Input whose effect depends on when it comes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Event {
    /// The switch of this bit is flipped.
    Flip(u8),
    Key(char),
    Arrow(Arrow),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Arrow {
    Up,
    Down,
    Left,
    Right,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Position {
    pub address: u64,
    /// How many calls have not returned.
    pub depth: usize,
    pub thread: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Variable {
    pub name: String,
    pub value: String,
    /// The same in another form, or where it is.
    pub note: String,
}

/// Something with a value, in a form that is quick to read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Probe {
    Register(usize),
    Cell(Cell),
    /// The whole of this region.
    List(usize),
    /// Of whichever call is running.
    Local(String),
    /// A variable of a sprite.
    Field {
        owner: usize,
        index: usize,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Cell {
    /// An index into [`Debuggee::regions`].
    pub region: usize,
    pub address: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Value {
    Word(u64),
    Text(String),
    List { length: usize, digest: u64 },
}

/// A memory, or a list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Region {
    pub name: String,
    pub addresses: Range<u64>,
    /// The columns that a cell needs, or `None` if each gets a row.
    pub cell_width: Option<usize>,
}

/// A word in hexadecimal, and as a character if it is one.
fn in_other_forms(word: u64, digits: usize) -> String {
    match u8::try_from(word) {
        Ok(byte @ b' '..=b'~') => format!("0x{word:0digits$x} '{}'", char::from(byte)),
        _ => format!("0x{word:0digits$x}"),
    }
}
