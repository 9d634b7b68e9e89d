//! Values are small and `Copy`. Strings and lists live in arenas that the work limit bounds.

use std::ops::Range;

use crate::fusion::syntax::{NodeId, Text, Tree};

#[derive(Clone, Copy)]
pub(super) enum Value {
    /// Also a list with nothing in it.
    Void,
    /// With the literal, label use or operator that made it.
    Number(i32, NodeId),
    Text(u32),
    /// Two values or more, none of them void. A list of one value is that value.
    List(u32),
    Pending(u32),
    /// A list of one pending value, which reading a parameter does not compute.
    Wrapped(u32),
}

impl Value {
    /// The list of this value alone.
    pub fn wrapped(self) -> Self {
        if let Self::Pending(pending) = self { Self::Wrapped(pending) } else { self }
    }

    /// For messages.
    pub fn description(self) -> &'static str {
        match self {
            Self::Void => "nothing",
            Self::Number(..) => "a number",
            Self::Text(_) => "a string",
            Self::List(_) => "several values",
            Self::Pending(_) | Self::Wrapped(_) => "a value that waits for a label",
        }
    }
}

pub(super) struct List {
    pub members: Range<usize>,
    pub size: u64,
}

pub(super) struct Heap {
    pub texts: Vec<Text>,
    pub units: Vec<u16>,
    pub lists: Vec<List>,
    /// The members of lists, and the arguments that pending values keep.
    pub values: Vec<Value>,
}

impl Heap {
    pub fn new(tree: &Tree) -> Self {
        Self {
            texts: tree.texts.clone(),
            units: tree.units.clone(),
            lists: Vec::new(),
            values: Vec::new(),
        }
    }

    pub fn text(&self, text: u32) -> &[u16] {
        &self.units[self.texts[text as usize].range()]
    }

    pub fn keep(&mut self, values: &[Value]) -> Range<usize> {
        self.values.extend_from_slice(values);
        self.values.len() - values.len()..self.values.len()
    }

    /// `items` holds no void, and has `size` cells.
    pub fn list(&mut self, items: &[Value], size: u64) -> Value {
        match *items {
            [] => Value::Void,
            [only] => only.wrapped(),
            _ => {
                let members = self.keep(items);
                self.lists.push(List { members, size });
                Value::List(self.lists.len() as u32 - 1)
            }
        }
    }

    /// The text of a string or a number.
    pub fn text_of(&self, value: Value) -> Vec<u16> {
        match value {
            Value::Text(text) => self.text(text).to_vec(),
            Value::Number(number, _) => format!("{number:X}").encode_utf16().collect(),
            _ => Vec::new(),
        }
    }

    pub fn join(&mut self, left: u32, right: &[u16], maker: NodeId) -> Value {
        let left = self.texts[left as usize].range();
        // The newest string grows in place, so building one piece by piece is linear.
        let start = if left.end == self.units.len() { left.start } else { self.units.len() };
        if start != left.start {
            self.units.extend_from_within(left);
        }
        self.units.extend_from_slice(right);
        self.texts.push(Text { start: start as u32, end: self.units.len() as u32, maker });
        Value::Text(self.texts.len() as u32 - 1)
    }
}
