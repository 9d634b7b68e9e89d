//! Where a value stands in `Cargo.toml`. Cargo tells only the values, so the text is parsed again.

use std::ops::Range;
use std::sync::Arc;

use toml::Spanned;
use toml::de::DeValue;

use crate::place::Place;

/// A value as it is written, with its key.
#[derive(Clone)]
pub(super) struct Written<'a> {
    text: &'a Arc<str>,
    /// For an item of a list, the item itself.
    key: Range<usize>,
    value: &'a Spanned<DeValue<'a>>,
}

impl<'a> Written<'a> {
    /// The whole of `text`, which parses to `document`.
    pub fn document(text: &'a Arc<str>, document: &'a Spanned<DeValue<'a>>) -> Self {
        Self { text, key: 0..0, value: document }
    }

    pub fn entry(&self, name: &str) -> Option<Self> {
        let (key, value) = self.value.get_ref().as_table()?.get_key_value(name)?;
        Some(Self { text: self.text, key: key.span(), value })
    }

    pub fn item(&self, index: usize) -> Option<Self> {
        let value = self.value.get_ref().as_array()?.get(index)?;
        Some(Self { text: self.text, key: value.span(), value })
    }

    pub fn key_place(&self) -> Place {
        self.place(self.key.clone())
    }

    /// A table can be spread all over the file, so its key stands for it.
    pub fn value_place(&self) -> Place {
        if self.value.get_ref().is_table() {
            self.key_place()
        } else {
            self.place(self.value.span())
        }
    }

    fn place(&self, range: Range<usize>) -> Place {
        Place { manifest: Arc::clone(self.text), range }
    }
}
