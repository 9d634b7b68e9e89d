//! The listing and the line table: which statement produced which bytes.

use std::fmt::Write;

use super::expand::{Scope, TOP_LEVEL, Text};
use super::place::{INSTRUCTION_BYTES, Image, Row, extent};
use super::syntax::{Kind, Syntax, word};
use crate::diagnostic::{CallId, CallTree};
use crate::program::LineTable;
use crate::support::Name;

/// The address, four fields and the gaps after them.
const CODE_COLUMNS: usize = 27;

/// These two keep the listing in proportion to the image, whatever the macros do.
const MAX_SHOWN_DEPTH: usize = 24;
const MAX_SOURCE_COLUMNS: usize = 100;

pub(super) fn listing(syntax: &Syntax, text: &Text<'_>, image: &Image) -> String {
    let mut listing = Listing { syntax, text, image, open: Vec::new(), lines: String::new() };
    for row in &image.rows {
        listing.row(row);
    }
    for (address, (spelling, _)) in (image.table..).zip(&image.literals) {
        let code = format!("{address:04x}  {:02x}", image.bytes[address]);
        listing.line(&code, 0, &listing.source([(Kind::Literal, *spelling)], " "));
    }
    listing.lines
}

struct Listing<'l> {
    syntax: &'l Syntax,
    text: &'l Text<'l>,
    image: &'l Image,
    /// The calls that the last row is in, outermost first.
    open: Vec<Scope>,
    lines: String,
}

impl Listing<'_> {
    fn row(&mut self, Row { pieces, addresses }: &Row) {
        let pieces = &self.text.pieces[pieces.clone()];
        self.enter(pieces[0].site);
        let source = self.source(pieces.iter().map(|piece| (piece.kind, piece.name)), " ");
        let is_fill = pieces[0].kind == Kind::Word && pieces[0].name == word::BUFFER;
        if is_fill || addresses.is_empty() {
            return self.line(&format!("{:04x}", addresses.start), self.open.len(), &source);
        }
        let mut source = source.as_str();
        for start in addresses.clone().step_by(INSTRUCTION_BYTES) {
            let mut code = format!("{start:04x} ");
            let bytes = &self.image.bytes[start..addresses.end.min(start + INSTRUCTION_BYTES)];
            for (index, byte) in bytes.iter().enumerate() {
                let _ = write!(code, "{}{byte:02x}", if index % 2 == 0 { " " } else { "" });
            }
            self.line(&code, self.open.len(), source);
            source = "";
        }
    }

    /// Shows the calls that lead to `site`, and that the last row was not in.
    fn enter(&mut self, site: Scope) {
        while self.open.pop_if(|scope| !self.text.contains(*scope, site)).is_some() {}
        let known = self.open.last().copied().unwrap_or(TOP_LEVEL);
        let entered: Vec<Scope> = self.text.chain(site).take_while(|it| *it != known).collect();
        for scope in entered.into_iter().rev() {
            let expansion = &self.text.expansions[scope as usize];
            if let Some(call) = expansion.call.filter(|_| self.open.len() < MAX_SHOWN_DEPTH) {
                let name = self.source([(Kind::Word, expansion.name)], "");
                let arguments = call.arguments.iter().map(|it| (it.token.kind, it.token.name));
                let source = format!("{name}({})", self.source(arguments, ", "));
                self.line("", self.open.len(), &source);
            }
            self.open.push(scope);
        }
    }

    fn source(&self, tokens: impl IntoIterator<Item = (Kind, Name)>, separator: &str) -> String {
        let mut source = String::new();
        for (kind, name) in tokens {
            let name = &self.syntax.names[name];
            source.push_str(if source.is_empty() { "" } else { separator });
            source.push_str(if kind == Kind::Literal { "'" } else { "" });
            source.push_str(&name[..name.len().min(MAX_SOURCE_COLUMNS + 1)]);
            source.push_str(if kind == Kind::Label { ":" } else { "" });
            if source.len() > MAX_SOURCE_COLUMNS {
                source.truncate(MAX_SOURCE_COLUMNS);
                return source + "...";
            }
        }
        source
    }

    fn line(&mut self, code: &str, depth: usize, source: &str) {
        self.lines.push_str(code);
        if !source.is_empty() {
            let column = CODE_COLUMNS + 2 * depth.min(MAX_SHOWN_DEPTH);
            self.lines.push_str(&" ".repeat(column - code.len()));
            self.lines.push_str(source);
        }
        self.lines.push('\n');
    }
}

pub(super) fn line_table(text: &Text<'_>, image: &Image) -> LineTable {
    // Calls are numbered as the expansions are, with the top level first.
    let mut calls = CallTree::default();
    for expansion in &text.expansions {
        if let Some(call) = expansion.call {
            calls.add(call.name.token.span, CallId(expansion.parent));
        }
    }
    let mut table = LineTable::with_calls(calls);
    for Row { pieces, addresses } in &image.rows {
        let pieces = &text.pieces[pieces.clone()];
        let addresses = addresses.start as u64..addresses.end as u64;
        table.add(addresses, extent(pieces), CallId(pieces[0].site));
    }
    for (address, (_, span)) in (image.table as u64..).zip(&image.literals) {
        table.add(address..address + 1, *span, CallId::NONE);
    }
    table
}
