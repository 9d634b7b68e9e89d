//! FUSE: Scratch as text.
//!
//! [`project`] finds the targets, [`syntax`] parses their files, and [`check`] resolves them into
//! the one form, [`checked`], from which [`image`] and `sb3` write. A stage with an error is the last.

mod blocks;
mod check;
mod checked;
mod habits;
mod image;
mod project;
#[cfg(feature = "sb3")]
mod sb3;
mod scalar;
mod syntax;
mod text;

use crate::Program;
use crate::format::Product;
use crate::session::Session;

pub(crate) fn compile(session: &mut Session<'_>) -> Option<Program> {
    let setup = project::read(session)?;
    let files = syntax::read(session, &setup)?;
    let project = check::check(session, &setup, files)?;
    match session.product() {
        #[cfg(feature = "sb3")]
        Product::Sb3 => sb3::write(session, &setup, &project),
        #[cfg(not(feature = "sb3"))]
        Product::Sb3 => {
            session.fail("the Scratch export is not built in: turn on the Cargo feature `sb3`");
            None
        }
        _ => image::write(session, &setup, &project),
    }
}
