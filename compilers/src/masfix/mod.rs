//! Masfix: the macro assembly language of the Masfix virtual machine.

use crate::Program;
use crate::session::Session;

pub(crate) fn compile(session: &mut Session<'_>) -> Option<Program> {
    session.fail("the Masfix compiler is not written yet");
    None
}
