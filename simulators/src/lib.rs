//! The `assemble` command, which checks, builds and runs programs, and its [`native`] engines.

mod cli;
mod debug;
pub mod native;
mod panel;
mod report;
mod run;
mod stage;
mod terminal;

#[doc(hidden)]
pub use cli::main;
