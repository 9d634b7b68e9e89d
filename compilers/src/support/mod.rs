//! Small data structures that more than one language needs.

mod map;
mod names;
mod sort;
mod table;

pub use map::Map;
pub(crate) use map::Set;
pub(crate) use names::{Name, Names};
pub use sort::sort;
pub(crate) use sort::sorted_order;
