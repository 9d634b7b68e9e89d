//! Trees of Scratch blocks, and values as JSON.

use std::fmt::Write;

use serde_json::{Value, json};

use crate::fuse::scalar::Scalar;

/// A Rust string cannot hold half of a UTF-16 pair. This noncharacter and four hexadecimal digits
/// stand for one until the JSON is text, where it is replaced by `\u`.
pub(super) const ESCAPE: char = '\u{fdd0}';

#[derive(Clone, Default)]
pub(super) struct Node {
    pub opcode: String,
    pub inputs: Vec<(String, Input)>,
    pub fields: Vec<(String, Field)>,
    /// What its mutation holds besides what every one does.
    pub mutation: Vec<(&'static str, String)>,
}

#[derive(Clone)]
pub(super) enum Input {
    Literal(String),
    Reporter(Node),
    Condition(Node),
    Stack(Vec<Node>),
    Message(String),
    Shadow(Node),
}

#[derive(Clone)]
pub(super) enum Field {
    Plain(String),
    Message(String),
    Stored(Store),
}

/// A variable or a list.
#[derive(Clone)]
pub(super) struct Store {
    pub name: String,
    pub id: String,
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
        Self::new("control_stop").field("STOP_OPTION", Field::Plain("this script".to_owned()))
    }

    /// Whether its shape lets no block follow it.
    pub fn is_cap(&self) -> bool {
        let stops_others = |(_, field): &(String, Field)| matches!(field, Field::Plain(it) if it.starts_with("other"));
        match self.opcode.as_str() {
            "control_stop" => !self.fields.iter().any(stops_others),
            opcode => opcode == "control_forever" || opcode == "control_delete_this_clone",
        }
    }
}

impl Input {
    pub fn text(text: &str) -> Self {
        Self::Literal(text.to_owned())
    }
}

/// Sorted, these keep the order of their numbers.
pub(super) fn id(kind: &str, number: usize) -> String {
    format!("{kind}-{number:07}")
}

pub(super) fn escaped(text: &str) -> String {
    text.replace(ESCAPE, "\u{fdd0}fdd0")
}

pub(super) fn escaped_text(value: &Scalar) -> String {
    let mut text = String::new();
    for decoded in char::decode_utf16(value.text().iter().copied()) {
        let _ = match decoded {
            Ok(ESCAPE) => write!(text, "{ESCAPE}fdd0"),
            Ok(character) => text.write_char(character),
            Err(half) => write!(text, "{ESCAPE}{:04x}", half.unpaired_surrogate()),
        };
    }
    text
}

pub(super) fn json_of(value: &Scalar) -> Value {
    match value {
        Scalar::Number(number) if number.is_finite() => json_of_number(*number),
        Scalar::Bool(truth) => json!(truth),
        _ => json!(escaped_text(value)),
    }
}

pub(super) fn json_of_number(number: f64) -> Value {
    if f64::from(number as i32).to_bits() == number.to_bits() {
        json!(number as i32)
    } else {
        json!(number)
    }
}
