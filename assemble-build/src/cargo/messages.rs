//! Diagnostics as `cargo::error` and `cargo::warning` lines.

use std::fmt::Write;

use assemble_compilers::internal::{Position, render_plain};
use assemble_compilers::{Diagnostic, Severity};

pub(crate) fn print_messages(errors: &[Diagnostic], warnings: &[String]) {
    let mut directives = String::new();
    for line in warnings.iter().flat_map(|warning| warning.lines()) {
        let _ = writeln!(directives, "cargo::warning={line}");
    }
    for error in errors {
        for line in render(error).lines() {
            let _ = writeln!(directives, "cargo::error={line}");
        }
    }
    super::print(&directives);
}

/// The text to follow Cargo's own `error:` or `warning:`. Its first line stands by itself, as
/// `path:line:column: message`, and it holds no control character but the line ends.
pub(crate) fn render(diagnostic: &Diagnostic) -> String {
    let plain = render_plain(diagnostic, &Position::of);
    let mut lines: Vec<&str> = plain.split('\n').collect();
    let mut place = String::new();
    if let Some(location) = &diagnostic.location {
        place = format!("{location}: ");
        // These are the arrow to the place, and the gap below it.
        lines.drain(1..3.min(lines.len()));
    }
    let kind = if diagnostic.severity == Severity::Note { "note: " } else { "" };
    format!("{place}{kind}{}", lines.join("\n"))
}
