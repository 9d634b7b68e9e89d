//! Text at compile time. All uses of a constant share one, so nothing may read it again for each.

use std::cell::OnceCell;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::rc::Rc;

use assemble_runtime::fuse::rules::number;

use crate::support::Map;

/// Up to this many units, reading a text again is as quick as remembering it.
const SHORT_UNITS: usize = 32;

/// UTF-16, which may hold half of a pair.
#[derive(Clone, Debug)]
pub(super) struct Text(Rc<Shared>);

#[derive(Debug)]
struct Shared {
    units: Vec<u16>,
    parsed: OnceCell<f64>,
}

impl Text {
    pub fn of(text: &str) -> Self {
        Self::new(text.encode_utf16().collect())
    }

    pub fn new(units: Vec<u16>) -> Self {
        Self(Rc::new(Shared { units, parsed: OnceCell::new() }))
    }

    /// The number that it spells, or else NaN.
    pub fn parse(&self) -> f64 {
        *self.0.parsed.get_or_init(|| number::parse(self))
    }
}

impl Deref for Text {
    type Target = [u16];

    fn deref(&self) -> &[u16] {
        &self.0.units
    }
}

impl PartialEq for Text {
    fn eq(&self, other: &Self) -> bool {
        self.0.units == other.0.units
    }
}

impl Eq for Text {}

impl Hash for Text {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.0.units.hash(hasher);
    }
}

/// What was made of each long text, found without reading the text.
pub(super) struct Memo<T> {
    /// By address. Holding the text keeps any other from getting that address.
    made: Map<usize, (Text, T)>,
}

impl<T: Clone> Memo<T> {
    pub fn new() -> Self {
        Self { made: Map::default() }
    }

    pub fn get_or_make(&mut self, text: &Text, make: impl FnOnce() -> T) -> T {
        if text.len() <= SHORT_UNITS {
            return make();
        }
        let address = Rc::as_ptr(&text.0).addr();
        self.made.get_or_insert_with(address, || (text.clone(), make())).1.clone()
    }
}
