//! A value at compile time.

use std::cmp::Ordering;

use assemble_runtime::fuse::rules::{number, text};

use super::text::Text;

#[derive(Clone, Debug)]
pub(super) enum Scalar {
    Number(f64),
    /// A number literal in a body, which is the text of this number.
    Numeral(f64),
    Text(Text),
    Bool(bool),
}

impl Scalar {
    pub fn of(text: &str) -> Self {
        Self::Text(Text::of(text))
    }

    pub fn text(&self) -> Text {
        match self {
            Self::Number(value) | Self::Numeral(value) => {
                Text::new(number::to_text(*value, &mut { number::BUFFER }).to_vec())
            }
            Self::Text(text) => text.clone(),
            Self::Bool(truth) => Text::of(&truth.to_string()),
        }
    }

    pub fn string(&self) -> String {
        String::from_utf16_lossy(&self.text())
    }

    pub fn number(&self) -> f64 {
        number::or_zero(self.parse())
    }

    pub fn is_true(&self) -> bool {
        match self {
            Self::Number(value) => number::or_zero(*value) != 0.0,
            _ => text::is_true(&self.text()),
        }
    }

    pub fn compare(&self, other: &Self) -> Ordering {
        let as_numbers = self.parse().partial_cmp(&other.parse());
        as_numbers.unwrap_or_else(|| text::compare(&self.text(), &other.text()))
    }

    fn parse(&self) -> f64 {
        match self {
            Self::Number(value) | Self::Numeral(value) => *value,
            Self::Text(text) => text.parse(),
            Self::Bool(truth) => f64::from(*truth),
        }
    }
}
