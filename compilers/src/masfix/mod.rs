//! Masfix: the macro assembly language of the Masfix virtual machine.
//!
//! Each file is cut into tokens by [`lexer`], rewritten by [`expand`] and turned into instructions
//! by [`assemble`]. The stages nest: an include takes another file through all three in the middle
//! of the second, and a compile-time call assembles a macro's body and runs it.

mod assemble;
mod brackets;
mod errors;
mod expand;
mod habits;
mod hints;
mod identifier;
mod lexer;
mod library;
mod listing;
mod mnemonic;
mod token;

use assemble_runtime::image::{self, HEADER_BYTES, Kind};
use assemble_runtime::masfix::instruction::Encoded;

use crate::diagnostic::CallTree;
use crate::format::Product;
use crate::session::{Session, Work};
use crate::support::Names;
use crate::{Language, Program};
use assemble::Assembly;

pub(crate) fn compile(session: &mut Session<'_>) -> Option<Program> {
    let main = session.main_source()?;
    let mut names = token::predefined_names();
    let assembly = Assembly::new(&mut names);
    let work = Work::new(session.options, expand::BASE_MAX_WORK);
    let mut compiler = Compiler { session, names, calls: CallTree::default(), assembly, work };
    expand::expand_program(&mut compiler, &main).ok()?;
    compiler.into_program()
}

/// What the stages share.
struct Compiler<'c, 's> {
    session: &'c mut Session<'s>,
    /// The text of every token and identifier.
    names: Names,
    calls: CallTree,
    assembly: Assembly,
    work: Work,
}

impl Compiler<'_, '_> {
    fn into_program(mut self) -> Option<Program> {
        self.resolve_end(true).ok()?;
        hints::add_hints(&mut self.assembly.code);
        let room = self.session.max_output().saturating_sub(HEADER_BYTES as u64);
        let code = self.assembly.code.as_flattened();
        if (HEADER_BYTES + code.len()) as u64 > self.session.max_output() {
            let place = self
                .assembly
                .places
                .get(room as usize / size_of::<Encoded>())
                .copied()
                .unwrap_or_default();
            self.report(self.session.output_too_large(place.span), place.call);
            return None;
        }
        let bytes = [&image::header(Kind::Masfix, code)[..], code].concat();
        let mut program = Program::new(Language::Masfix, Product::Image, bytes);
        program.labels = self.exported_labels();
        program.describe(self.session.options, |_| self.listing(), || self.line_table());
        Some(program)
    }
}
