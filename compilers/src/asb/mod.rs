//! ASB: a language that describes a processor, and programs for it.
//!
//! [`syntax`] reads the files once, top to bottom, into a [`description`]. [`forms`] settles what
//! each invocation means: at once in the user program, and at the end in bodies. [`output`] then
//! writes an image, or runs the encodings into a ROM.

mod description;
mod forms;
mod output;
mod syntax;

use crate::Program;
use crate::session::Session;

pub(crate) fn compile(session: &mut Session<'_>) -> Option<Program> {
    let mut description = syntax::read(session)?;
    description.resolve_bodies(session);
    description.check_labels(session);
    if session.has_errors() {
        return None;
    }
    for semicolon in &description.leading_semicolons {
        session.report(syntax::habits::not_commented_out(*semicolon));
    }
    output::write(session, description)
}
