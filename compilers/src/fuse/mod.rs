//! FUSE: Scratch as text.

use crate::Program;
use crate::session::Session;

pub(crate) fn compile(session: &mut Session<'_>) -> Option<Program> {
    session.fail("the FUSE compiler is not written yet");
    None
}
