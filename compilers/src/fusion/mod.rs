//! Fusion: a macro assembler with no built-in instruction set.
//!
//! [`syntax`] reads every file into one tree, and [`expand`] runs the macro `main` into cells.
//! A stage with an error is the last.

mod expand;
mod syntax;

use crate::Program;
use crate::session::Session;

pub(crate) fn compile(session: &mut Session<'_>) -> Option<Program> {
    let tree = syntax::read(session)?;
    expand::expand(session, &tree)
}
