//! Listings: each invocation with its address, under the labels that name it.

use std::fmt::Write;

use crate::Program;
use crate::asb::description::Description;
use crate::diagnostic::CallId;
use crate::program::LineTable;
use crate::source::{SourceMap, Span};

/// How many bytes of machine code a line shows.
const BYTES_PER_LINE: usize = 8;

pub(super) fn of_image(sources: &SourceMap, description: &Description) -> String {
    list(sources, description, |text, number, source| {
        let _ = writeln!(text, "{number:08x}  {source}");
    })
}

/// `offsets` holds where the bytes of each invocation start, and where the last end.
pub(super) fn of_rom(
    sources: &SourceMap,
    description: &Description,
    program: &Program,
    offsets: &[usize],
) -> String {
    let (mut words, digits) = (program.cells(), program.cell_bytes() * 2);
    let width = BYTES_PER_LINE / program.cell_bytes() * (digits + 1);
    list(sources, description, |text, number, mut source| {
        let (start, end) = (offsets[number], offsets[number + 1]);
        for offset in (start..end.max(start + 1)).step_by(BYTES_PER_LINE) {
            let count = (end - offset).min(BYTES_PER_LINE) / program.cell_bytes();
            let mut code = String::new();
            for word in words.by_ref().take(count) {
                let _ = write!(code, "{word:0digits$x} ");
            }
            let line = format!("{:08x}  {code:width$} {source}", description.rom.address(offset));
            let _ = writeln!(text, "{}", line.trim_end());
            source = "";
        }
    })
}

fn list(
    sources: &SourceMap,
    description: &Description,
    mut line: impl FnMut(&mut String, usize, &str),
) -> String {
    let (mut text, mut labels) = (String::new(), description.labels.iter().peekable());
    for number in 0..=description.invocations.len() {
        while let Some(label) = labels.next_if(|label| label.invocation as usize == number) {
            let _ = writeln!(text, "{}:", &description.names[label.name]);
        }
        if let Some(invoked) = description.invocations.get(number) {
            let source =
                sources.text(invoked.span).replace("\r\n", "\n").replace(['\r', '\n'], "\\n");
            line(&mut text, number, &source);
        }
    }
    text
}

/// `spans` are those of the first statements, each of which ends where the next starts.
pub(super) fn line_table(spans: &[Span], address_of: impl Fn(u32) -> u64) -> LineTable {
    let mut lines = LineTable::default();
    for (number, span) in (0..).zip(spans) {
        lines.add(address_of(number)..address_of(number + 1), *span, CallId::NONE);
    }
    lines
}
