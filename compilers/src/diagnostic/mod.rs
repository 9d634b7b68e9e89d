//! Diagnostics are data until a front end renders them.

mod braces;
mod calls;
mod chain;
mod characters;
mod library;
mod problem;
mod render;
mod suggest;

use std::fmt;

pub(crate) use braces::unclosed_brace;
pub(crate) use calls::{CallId, CallTree};
pub(crate) use chain::Chain;
pub(crate) use characters::{Damage, binary_file, stray_character, undecodable_in_string};
pub(crate) use library::LibraryMistakes;
pub(crate) use problem::{Problem, counted};
pub use render::{Excerpt, Position, printable, render_plain};
pub use suggest::closest;
pub(crate) use suggest::{closest_in_time, may_search};

use crate::Location;

/// How much a diagnostic matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// The program is rejected.
    Error,
    /// The program compiles, but may not mean what it seems to.
    Warning,
    /// Something that the program printed while it was compiled.
    Note,
}

impl fmt::Display for Severity {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        })
    }
}

/// An error, a warning or a note.
///
/// It displays in full, with the source line and no colour. The fields hold the user's text as it
/// is, control characters included; displaying escapes them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// How much it matters.
    pub severity: Severity,
    /// What is wrong.
    pub message: String,
    /// What is at fault, unless that is no place in a source, as for a missing main file. If
    /// it shows inside a built-in library, this is the user's own line that led there.
    pub location: Option<Location>,
    /// Other places that explain it.
    pub related: Vec<Related>,
    /// Further explanation and advice.
    pub notes: Vec<String>,
    /// The macro calls that led to `location`, innermost first.
    pub calls: Vec<Call>,
    /// What a misspelt name may have meant.
    pub suggestion: Option<String>,
}

/// A second place that a diagnostic refers to, such as the first of two definitions.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Related {
    /// The place.
    pub location: Location,
    /// What it has to do with the diagnostic.
    pub message: String,
}

/// One link in a chain of macro calls.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Call {
    /// What was called.
    pub name: String,
    /// Where it was called.
    pub location: Location,
    /// How many calls were left out after this one, to shorten a long chain.
    pub omitted_after: usize,
}

impl Call {
    /// A call that was made while a program ran.
    #[doc(hidden)]
    pub fn new(name: impl Into<String>, location: Location, omitted_after: usize) -> Self {
        Self { name: name.into(), location, omitted_after }
    }
}

impl Diagnostic {
    /// A diagnostic of a front end, which has no place in a source.
    #[doc(hidden)]
    pub fn new(severity: Severity, message: impl Into<String>) -> Self {
        Self {
            severity,
            message: message.into(),
            location: None,
            related: Vec::new(),
            notes: Vec::new(),
            calls: Vec::new(),
            suggestion: None,
        }
    }

    /// The diagnostic on one line: `path:line:column: error: message`.
    pub fn short(&self) -> String {
        let place = self.location.as_ref().map(|at| format!("{at}: ")).unwrap_or_default();
        let hint = self.suggestion.as_ref().map(|name| format!("; did you mean `{name}`?"));
        let message = format!("{}{}", self.message, hint.unwrap_or_default());
        format!("{place}{}: {}", self.severity, printable(&message))
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}: {}", self.severity, render_plain(self, &Position::of))
    }
}
