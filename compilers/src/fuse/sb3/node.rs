//! Trees of Scratch blocks.
//!
//! A tree shares its literals and names, so its size does not depend on how long they are.

use super::name::Name;
use crate::fuse::scalar::Scalar;

#[derive(Clone, Default)]
pub(super) struct Node {
    pub opcode: String,
    pub inputs: Vec<(String, Input)>,
    pub fields: Vec<(String, Field)>,
    /// What its mutation holds besides what every one does.
    pub mutation: Vec<(&'static str, Name)>,
}

#[derive(Clone)]
pub(super) enum Input {
    Literal(Scalar),
    Reporter(Node),
    Condition(Node),
    Stack(Vec<Node>),
    Message(Scalar),
    Shadow(Node),
}

#[derive(Clone)]
pub(super) enum Field {
    Plain(Scalar),
    Message(Scalar),
    Stored(Store),
}

/// A variable or a list.
#[derive(Clone)]
pub(super) struct Store {
    pub name: Name,
    pub id: Name,
    pub is_list: bool,
    /// The exporter made it, so it is declared where it is first used.
    pub is_hidden: bool,
}

impl Node {
    pub fn new(opcode: &str) -> Self {
        Self { opcode: opcode.to_owned(), ..Self::default() }
    }

    pub fn input(mut self, name: &str, input: Input) -> Self {
        self.inputs.push((name.to_owned(), input));
        self
    }

    pub fn field(mut self, name: &str, field: Field) -> Self {
        self.fields.push((name.to_owned(), field));
        self
    }

    /// A block that works on a variable or a list.
    pub fn on(opcode: &str, store: &Store) -> Self {
        Self::new(opcode)
            .field(if store.is_list { "LIST" } else { "VARIABLE" }, Field::Stored(store.clone()))
    }

    pub fn set(variable: &Store, value: Input) -> Self {
        Self::on("data_setvariableto", variable).input("VALUE", value)
    }

    pub fn truth(truth: bool) -> Self {
        let always = Self::new("operator_not");
        if truth { always } else { always.not() }
    }

    pub fn not(self) -> Self {
        Self::new("operator_not").input("OPERAND", Input::Condition(self))
    }

    pub fn equals(self, text: &str) -> Self {
        Self::new("operator_equals")
            .input("OPERAND1", Input::Reporter(self))
            .input("OPERAND2", Input::text(text))
    }

    pub fn when(condition: Self, then: Vec<Self>) -> Self {
        Self::new("control_if")
            .input("CONDITION", Input::Condition(condition))
            .input("SUBSTACK", Input::Stack(then))
    }

    pub fn either(condition: Self, then: Vec<Self>, otherwise: Vec<Self>) -> Self {
        let both = Self::when(condition, then).input("SUBSTACK2", Input::Stack(otherwise));
        Self { opcode: "control_if_else".to_owned(), ..both }
    }

    /// Leaves the function, or ends the script.
    pub fn leave() -> Self {
        Self::new("control_stop").field("STOP_OPTION", Field::Plain(Scalar::of("this script")))
    }

    /// Whether its shape lets no block follow it.
    pub fn is_cap(&self) -> bool {
        let stops_others = |(_, field): &(String, Field)| match field {
            Field::Plain(option) => option.string().starts_with("other"),
            _ => false,
        };
        match self.opcode.as_str() {
            "control_stop" => !self.fields.iter().any(stops_others),
            opcode => opcode == "control_forever" || opcode == "control_delete_this_clone",
        }
    }
}

impl Input {
    pub fn text(text: &str) -> Self {
        Self::Literal(Scalar::of(text))
    }
}

/// Sorted, these keep the order of their numbers.
pub(super) fn id(kind: &str, number: usize) -> String {
    format!("{kind}-{number:07}")
}
