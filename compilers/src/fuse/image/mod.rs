//! From the checked form to an image for the runtime's machine.

mod code;
mod encode;
mod expressions;
mod listing;
mod numerals;
mod statements;

use assemble_runtime::image::{self, HEADER_BYTES, Kind};

use self::code::Generator;
use super::checked::Project;
use super::project::Setup;
use crate::format::Product;
use crate::session::Session;
use crate::{Language, Program};

/// Lengths in an image have 32 bits, and the index of a register 30.
const MAX_PAYLOAD: u64 = 1 << 30;

pub(super) fn write(
    session: &mut Session<'_>,
    setup: &Setup,
    project: &Project,
) -> Option<Program> {
    let code = Generator::new(project).generate();
    let limit = session.max_output().saturating_sub(HEADER_BYTES as u64).min(MAX_PAYLOAD);
    let payload = encode::payload(setup, project, &code, limit as usize)
        .map_err(|span| session.report(session.output_too_large(span)))
        .ok()?;
    let bytes = [&image::header(Kind::Fuse, &payload)[..], &payload].concat();
    let mut program = Program::new(Language::Fuse, Product::Image, bytes);
    program.describe(
        session.options,
        |_| listing::listing(&session.sources, setup, project, &code),
        || listing::line_table(&code),
    );
    Some(program)
}
