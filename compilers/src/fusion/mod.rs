//! Fusion: a macro assembler with no built-in instruction set.

use crate::Program;
use crate::session::Session;

pub(crate) fn compile(session: &mut Session<'_>) -> Option<Program> {
    session.fail("the Fusion compiler is not written yet");
    None
}
