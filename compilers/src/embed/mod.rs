//! A compiled program as Rust source, for the macros and the build helper alike.

mod items;
mod names;

pub use items::{Module, check_alignment, link_section_attributes};
pub use names::{Clash, rust_name};
