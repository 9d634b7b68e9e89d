//! Small data structures that more than one language needs.

mod hash;
mod names;

pub(crate) use hash::FastMap;
pub(crate) use names::{Name, Names};
