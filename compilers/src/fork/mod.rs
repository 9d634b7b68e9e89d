//! Fork: the assembly language of NFC, a one-instruction computer.
//!
//! [`syntax`] lifts the definitions out of the text, [`expand`] replaces every call, and [`place`]
//! gives each statement its address and its bytes. The last two go on after an error, to find more.

mod budget;
mod expand;
mod habits;
mod listing;
mod place;
mod syntax;

use budget::Budget;

use crate::format::Product;
use crate::session::Session;
use crate::{ByteOrder, Language, Program};

pub(crate) fn compile(session: &mut Session<'_>) -> Option<Program> {
    let syntax = syntax::read(session)?;
    let mut budget = Budget::new(session);
    let text = expand::expand(&syntax, &mut budget).ok()?;
    let image = place::place(&syntax, &text, &mut budget).ok()?;
    if session.has_errors() {
        return None;
    }
    let mut program = Program::new(Language::Fork, Product::Rom, Vec::new());
    program.describe(
        session.options,
        |_| listing::listing(&syntax, &text, &image),
        || listing::line_table(&text, &image),
    );
    program.byte_order = ByteOrder::Big;
    program.labels = image.exported;
    program.variables = image.variables;
    program.bytes = image.bytes;
    Some(program)
}
