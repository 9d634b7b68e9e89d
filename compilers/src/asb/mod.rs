//! ASB: a language that describes a processor, and programs for it.

use crate::Program;
use crate::session::Session;

pub(crate) fn compile(session: &mut Session<'_>) -> Option<Program> {
    session.fail("the ASB compiler is not written yet");
    None
}
