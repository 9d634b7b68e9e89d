//! The listing and the line table: which source produced which instruction.

use std::fmt::Write;

use assemble_runtime::masfix::instruction::Instruction;

use super::assemble::Place;
use super::{Compiler, library};
use crate::diagnostic::printable;
use crate::program::LineTable;

/// A line or a label is shown again whenever the code comes back to it, so a long one is cut.
const MAX_SHOWN_BYTES: usize = 120;

impl Compiler<'_, '_> {
    /// Each instruction stands below the line, outside all macros, that led to it.
    pub(super) fn listing(&self) -> String {
        let mut text = String::new();
        let mut labels = self.assembly.placed_labels().peekable();
        let mut shown_line = None;
        for (address, (encoded, place)) in
            self.assembly.code.iter().zip(&self.assembly.places).enumerate()
        {
            while let Some((name, _)) = labels.next_if(|(_, at)| *at as usize == address) {
                let _ = writeln!(text, ":{}", &self.names[name]);
            }
            let span = self.calls.outermost(place.call).unwrap_or(place.span);
            let source = self.session.sources.source_of(span);
            let (line, start, end) = source.line_at((span.start - source.base) as usize);
            if shown_line.replace((source.id, line)) != Some((source.id, line)) {
                let file = source.path.file_name().unwrap_or_default().display();
                let end = source.text.floor_char_boundary(end.min(start + MAX_SHOWN_BYTES));
                let heading = format!("{file}:{line}: {}", source.text[start..end].trim());
                let _ = writeln!(text, "; {}", printable(&heading.replace('\t', " ")));
            }
            let _ = write!(text, "{address:>7}  {}", Instruction::decode(encoded));
            if let Some(label) = place.label {
                let label = &self.names[label];
                let _ =
                    write!(text, "  ; {}", &label[..label.floor_char_boundary(MAX_SHOWN_BYTES)]);
            }
            text.push('\n');
        }
        for (name, _) in labels {
            let _ = writeln!(text, ":{}", &self.names[name]);
        }
        text
    }

    pub(super) fn line_table(&self) -> LineTable {
        let mut table = LineTable::with_calls(self.calls.clone());
        for (address, place) in (0..).zip(&self.assembly.places) {
            table.add(address..address + 1, place.span, place.call);
            if self.is_failure_jump(place) {
                table.failure_jumps.push(address);
            }
        }
        table
    }

    /// Whether it is the branch of an `assert`, or the end of an `error` in a library routine.
    fn is_failure_jump(&self, place: &Place) -> bool {
        match place.label.map(|label| &self.names[label]) {
            Some(library::ASSERT_FAILED) => self.is_built_in(place.span),
            Some("end") => self.is_built_in(self.own_place(place.span, place.call)),
            _ => false,
        }
    }
}
