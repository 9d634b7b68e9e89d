//! Each fast engine against the plain interpreter of its machine, for any bytes at all.
//!
//! The bytes are not a program. They are the [`Choices`] from which a valid program is built, and
//! then a session with it: runs of varied budgets, and changes to the machine between them. After
//! each run, everything that can be seen must be equal, or the property panics.
//!
//! The fuzz targets include this folder, so it uses nothing else of the tests.

pub mod asb;
mod choices;
mod devices;
pub mod masfix;
pub mod nfc;

pub use choices::Choices;

/// Gives how many steps the engine under test took, rather than leaving them to the interpreter.
pub type Property = fn(Choices<'_>) -> u64;

/// The properties, by the names of their fuzz targets.
pub const TARGETS: [(&str, Property); 4] = [
    ("masfix-threaded", masfix::threaded),
    ("masfix-native", masfix::native),
    ("nfc-native", nfc::native),
    ("asb-native", asb::native),
];
