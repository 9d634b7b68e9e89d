//! Names that many blocks repeat.

use std::rc::Rc;

/// A name in shared pieces. It is spelt out only when a block is written, which counts against the
/// limit on the output, so a long name takes no memory for each of its uses.
#[derive(Clone)]
pub(super) struct Name(Vec<Rc<str>>);

impl Name {
    pub fn new(text: impl Into<Rc<str>>) -> Self {
        Self(vec![text.into()])
    }

    pub fn then(mut self, rest: &Self) -> Self {
        self.0.extend_from_slice(&rest.0);
        self
    }

    pub fn spelt(&self) -> String {
        self.0.concat()
    }
}
