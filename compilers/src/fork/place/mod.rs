//! Turns the lines of the expanded text into the image.

mod labels;
mod literals;
mod operands;
mod statements;
mod variables;

use std::ops::Range;

use labels::Labels;
use literals::Literals;
use operands::Value;
use variables::Variables;

use super::budget::Budget;
use super::expand::{Piece, Scope, TOP_LEVEL, Text};
use super::syntax::{Kind, Syntax, next_is_taken, word};
use crate::Label;
use crate::diagnostic::Problem;
use crate::program::Variable;
use crate::session::{Failure, Outcome};
use crate::source::Span;
use crate::support::Name;

pub(super) const INSTRUCTION_BYTES: usize = 8;

/// What is past the ROM preloads the RAM, and what is past that would land on the ports.
const ROM_BYTES: usize = 0x8000;
const MAX_IMAGE_BYTES: usize = 0xc000;

pub(super) struct Image {
    pub bytes: Vec<u8>,
    pub exported: Vec<Label>,
    /// Kept only for a line table.
    pub variables: Vec<Variable>,
    /// In order. Kept only for a listing or a line table.
    pub rows: Vec<Row>,
    /// Where the literal table starts.
    pub table: usize,
    /// The spelling of each entry, and its first use.
    pub literals: Vec<(Name, Span)>,
}

/// A label definition, or a statement that emits bytes.
pub(super) struct Row {
    pub pieces: Range<usize>,
    pub addresses: Range<usize>,
}

pub(super) fn place(
    syntax: &Syntax,
    text: &Text<'_>,
    budget: &mut Budget<'_, '_>,
) -> Outcome<Image> {
    let options = budget.session.options;
    let mut placer = Placer {
        syntax,
        text,
        budget,
        labels: Labels::new(syntax, text),
        variables: Variables::new(syntax),
        literals: Literals::new(syntax),
        bytes: Vec::new(),
        fields: Vec::new(),
        rows: (options.listing || options.line_table).then(Vec::new),
    };
    placer.lines()?;
    placer.finish()
}

struct Placer<'p, 'c, 'a> {
    syntax: &'p Syntax,
    text: &'p Text<'p>,
    budget: &'p mut Budget<'c, 'a>,
    labels: Labels,
    variables: Variables,
    literals: Literals,
    /// Their count is the current address.
    bytes: Vec<u8>,
    /// The 16-bit fields, which are filled in once every address is known.
    fields: Vec<(usize, Value)>,
    rows: Option<Vec<Row>>,
}

impl Placer<'_, '_, '_> {
    fn lines(&mut self) -> Outcome {
        let pieces = self.text.pieces.as_slice();
        // The statement being read starts at `start`, after the labels of its line.
        let (mut start, mut at) = (0, 0);
        let mut is_sound = true;
        while at < pieces.len() {
            match pieces[at].kind {
                Kind::Label => {
                    self.label(at);
                    if start == at {
                        start += 1;
                    } else if is_sound {
                        is_sound = false;
                        self.late_label(&pieces[at]);
                    }
                }
                Kind::LineBreak => {
                    if is_sound && start < at {
                        let address = self.bytes.len();
                        self.statement(&pieces[start..at])?;
                        if address < self.bytes.len() {
                            self.add_row(start..at, address);
                        }
                    }
                    (start, is_sound) = (at + 1, true);
                }
                Kind::Failed => is_sound = false,
                _ => {}
            }
            at += 1;
        }
        Ok(())
    }

    fn label(&mut self, index: usize) {
        let (piece, address) = (&self.text.pieces[index], self.bytes.len());
        self.labels.addresses.push(address as u16);
        self.add_row(index..index + 1, address);
        if piece.name.0 == word::NEXT.0 {
            self.warning(piece.span, piece.home, |at| next_is_taken(at, "label"));
        }
    }

    fn late_label(&mut self, label: &Piece) {
        let name = &self.syntax.names[label.name];
        self.error(label.span, label.home, |at| {
            Problem::error(
                at,
                format!("the label `{name}` is defined in the middle of a statement"),
            )
            .note("labels come first on their line")
        });
    }

    fn add_row(&mut self, pieces: Range<usize>, address: usize) {
        if let Some(rows) = &mut self.rows {
            rows.push(Row { pieces, addresses: address..self.bytes.len() });
        }
    }

    /// Appends zeros up to the address `end`, for the source at `span`.
    fn grow(&mut self, end: usize, span: Span, scope: Scope) -> Outcome {
        let problem = if end > MAX_IMAGE_BYTES {
            let message =
                format!("the image is over {MAX_IMAGE_BYTES} bytes, the size of ROM and RAM");
            Problem::error(span, message)
        } else if end.next_multiple_of(INSTRUCTION_BYTES) as u64 > self.budget.session.max_output()
        {
            self.budget.session.output_too_large(span)
        } else {
            if self.bytes.len() <= ROM_BYTES && end > ROM_BYTES {
                self.warning(span, scope, |at| {
                    Problem::warning(
                        at,
                        format!("the image is over the {ROM_BYTES} bytes of the ROM"),
                    )
                    .note("the excess preloads RAM, which real hardware cannot do")
                });
            }
            self.bytes.resize(end, 0);
            return Ok(());
        };
        self.budget.session.report(self.text.with_calls(problem, scope, self.syntax));
        Err(Failure::Fatal)
    }

    fn finish(mut self) -> Outcome<Image> {
        let table = self.bytes.len();
        if let Some((_, first)) = self.literals.entries.first() {
            self.grow(table + self.literals.entries.len(), *first, TOP_LEVEL)?;
            self.bytes[table..].copy_from_slice(&self.literals.bytes);
        }
        self.bytes.resize(self.bytes.len().next_multiple_of(INSTRUCTION_BYTES), 0);
        for (at, value) in &self.fields {
            let address = match *value {
                Value::Label(label) => self.labels.addresses[label as usize],
                Value::Literal(entry) => (table + entry as usize) as u16,
                Value::Address(address) => address,
                Value::Next | Value::Number(_) => 0,
            };
            (self.bytes[*at], self.bytes[*at + 1]) = ((address >> 8) as u8, address as u8);
        }
        self.warn_of_duplicates();
        Ok(Image {
            exported: self.labels.exported(self.syntax),
            variables: self.variables.record,
            bytes: self.bytes,
            rows: self.rows.unwrap_or_default(),
            table,
            literals: self.literals.entries,
        })
    }

    fn error(&mut self, span: Span, scope: Scope, problem: impl FnOnce(Span) -> Problem) {
        if self.budget.wants_error(span) {
            self.budget.session.report(self.text.with_calls(problem(span), scope, self.syntax));
        }
    }

    fn warning(&mut self, span: Span, scope: Scope, problem: impl FnOnce(Span) -> Problem) {
        if self.budget.wants_warning(span) {
            self.budget.session.report(self.text.with_calls(problem(span), scope, self.syntax));
        }
    }

    /// Looking a name up can take long, in a program that is made for that.
    #[inline(always)]
    fn check_work(&mut self, piece: &Piece) -> Outcome {
        if !self.budget.work.is_over() {
            return Ok(());
        }
        let problem = self.budget.work.exceeded(piece.span, Some(&self.syntax.names[piece.name]));
        Err(self.budget.session.give_up(self.text.with_calls(problem, piece.home, self.syntax)))
    }
}

/// Where a statement stands: as much of it as is written in the same body as its first word.
pub(super) fn extent(statement: &[Piece]) -> Span {
    let first = &statement[0];
    let last = statement.iter().rfind(|piece| piece.site == first.site).unwrap_or(first);
    first.place.to(last.place)
}
