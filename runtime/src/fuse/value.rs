//! A value, as the program that embeds the machine sees it.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use super::rules::number;

/// The content of a variable or of a list item. It displays as the program would say it.
///
/// ```
/// use assemble_runtime::fuse::Value;
///
/// assert_eq!(Value::from(1e21).to_string(), "1e+21");
/// assert_eq!(Value::from(" 0x10 ").to_number(), 16.0);
/// ```
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// An IEEE double.
    Number(f64),
    /// A text. Half of a UTF-16 pair reads as U+FFFD.
    Text(String),
    /// `true` or `false`.
    Bool(bool),
}

impl Value {
    /// The number that arithmetic takes it as: 0 for NaN, and for text that spells no number.
    pub fn to_number(&self) -> f64 {
        number::or_zero(match self {
            Self::Number(number) => *number,
            Self::Text(text) => number::parse(&text.encode_utf16().collect::<Vec<u16>>()),
            Self::Bool(truth) => f64::from(*truth),
        })
    }
}

impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => formatter.pad(ryu_js::Buffer::new().format(*number)),
            Self::Text(text) => formatter.pad(text),
            Self::Bool(truth) => truth.fmt(formatter),
        }
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<i32> for Value {
    fn from(number: i32) -> Self {
        Self::Number(number.into())
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        Self::Bool(truth)
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}
