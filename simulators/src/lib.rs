//! The `assemble` command, which checks, builds and runs programs.

mod cli;
mod report;
mod run;

#[doc(hidden)]
pub use cli::main;
