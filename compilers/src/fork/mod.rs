//! Fork: the assembly language of NFC, a one-instruction computer.

use crate::Program;
use crate::session::Session;

pub(crate) fn compile(session: &mut Session<'_>) -> Option<Program> {
    session.fail("the Fork compiler is not written yet");
    None
}
