//! Diagnostics as `cargo::error` and `cargo::warning` lines.

use std::io::{self, Write};
use std::process;

use assemble_compilers::internal::{Position, render_plain};
use assemble_compilers::{Diagnostic, Severity};

use super::Syntax;

/// Where no directive can carry an error, this ends the script: only its status can fail the build.
pub(crate) fn print_messages(errors: &[Diagnostic], warnings: &[String]) {
    let syntax = Syntax::of_package();
    syntax.print("warning", warnings.iter().flat_map(|warning| warning.lines()));
    let errors: Vec<String> = errors.iter().map(render).collect();
    if syntax == Syntax::TwoColons {
        syntax.print("error", errors.iter().flat_map(|error| error.lines()));
    } else if !errors.is_empty() {
        for error in errors {
            let _ = writeln!(io::stderr(), "error: {error}");
        }
        process::exit(1);
    }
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
