//! Finds the `{` that lacks its `}`, by the indentation.
//!
//! Counting always blames the outermost brace, as each `}` closes the nearest `{`:
//!
//! ```text
//! macro main {      <- left over by counting
//!     if (x) {      <- meant
//!         1
//! }                 <- pairs with the `if`, but stands under `macro`
//! ```
//!
//! So inside the brace that is left over, the first `}` that starts its line under an outer
//! opening line, and left of its partner's, gives that partner away. Indentation only ever moves
//! the error of a file whose braces do not balance.

use crate::source::{Source, Span};

const TAB_COLUMNS: usize = 4;

/// No one indents further, and a line of spaces must not be measured again for each brace on it.
const MAX_INDENT_BYTES: usize = 256;

#[derive(Clone, Copy)]
struct Brace {
    span: Span,
    is_opening: bool,
    line: usize,
    /// That of its line, in columns.
    indent: usize,
    starts_line: bool,
}

/// The `{` that most likely lacks its `}`, or `None` if each has one. `braces` are all the `{` and
/// `}` tokens of `source`, in order. It reads them all, so call it only after an error.
pub(crate) fn unclosed_brace(source: &Source, braces: &[Span]) -> Option<Span> {
    let braces: Vec<Brace> = braces.iter().map(|span| Brace::at(source, *span)).collect();
    let left_over = first_left_over(&braces)?;
    let outermost = braces[left_over];
    let mut open = vec![outermost];
    for &brace in &braces[left_over + 1..] {
        if brace.is_opening {
            let starts_next_item = brace.line > outermost.line && brace.indent <= outermost.indent;
            if starts_next_item {
                break;
            }
            open.push(brace);
        } else if let Some(partner) = open.pop() {
            let is_under_outer = open.last().is_some_and(|outer| brace.indent <= outer.indent);
            if brace.starts_line && is_under_outer && brace.indent < partner.indent {
                return Some(partner.span);
            }
        }
    }
    Some(outermost.span)
}

/// The index of the first `{` that counting finds no `}` for.
fn first_left_over(braces: &[Brace]) -> Option<usize> {
    let mut open = Vec::new();
    for (index, brace) in braces.iter().enumerate() {
        if brace.is_opening {
            open.push(index);
        } else {
            open.pop();
        }
    }
    open.first().copied()
}

impl Brace {
    fn at(source: &Source, span: Span) -> Self {
        let offset = (span.start - source.base) as usize;
        let (line, line_start, _) = source.line_at(offset);
        let before = &source.text.as_bytes()[line_start..offset];
        let mut indent = 0;
        let mut blanks = 0;
        for byte in before.iter().take(MAX_INDENT_BYTES) {
            match byte {
                b' ' => indent += 1,
                b'\t' => indent += TAB_COLUMNS - indent % TAB_COLUMNS,
                _ => break,
            }
            blanks += 1;
        }
        let is_opening = source.text.as_bytes()[offset] == b'{';
        Self { span, is_opening, line, indent, starts_line: blanks == before.len() }
    }
}

#[cfg(test)]
mod tests {
    use super::unclosed_brace;
    use crate::MemoryFiles;
    use crate::source::{Provenance, Sources};

    #[test]
    fn the_indentation_names_the_brace() {
        let cases = [
            ("a {\n  b {\n  }\n}", None),
            ("a {\n  b {\n    c\n}", Some(2)),
            ("a {\n\tb {\n\t\tc {\n\t}\n}\nd {\n}", Some(3)),
            ("a {\n  b {\n  c {\n  }\n}", Some(2)),
            ("a {\n  b { 1\n  2\n}", Some(2)),
            ("a\n{\n  b\n  {\n}", Some(4)),
            ("a {\n  b {\n  }\nc {\n  d x,\n      y {\n  }\n}", Some(1)),
            ("a {\n}\nb {\nc {\n}", Some(3)),
            ("a x,\n    y {\n}\nb {", Some(4)),
        ];
        let files = MemoryFiles::new();
        for (text, line) in cases {
            let mut sources = Sources::new(&files, false);
            let source = sources.add_text("a", text, Provenance::Inline).unwrap();
            let braces = text.match_indices(['{', '}']).map(|(at, _)| source.span(at, at + 1));
            let found = unclosed_brace(&source, &braces.collect::<Vec<_>>());
            assert_eq!(found.map(|span| sources.locate(span).line()), line, "{text}");
        }
    }
}
