//! The macros on input that cannot stand in a test's own source: odd files, and runaway programs.

mod lints;
mod runaway;
mod saved;
mod surroundings;
mod text;
