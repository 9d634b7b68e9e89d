//! The `assemble` command, which checks, builds and runs programs, and its [`native`] engines.

mod cli;
pub mod native;
mod report;
mod run;
mod terminal;

#[doc(hidden)]
pub use cli::main;
