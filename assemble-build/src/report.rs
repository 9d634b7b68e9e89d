//! What a run returns.

use std::fmt;
use std::path::{Path, PathBuf};

use assemble_compilers::{Diagnostic, Severity};

/// How many mistakes of one kind in the settings are reported.
pub(crate) const MAX_REPORTED: usize = 100;

/// What a successful [`Build::try_run`](crate::Build::try_run) did.
///
/// The paths are those of the programs' sources, and start at the package.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The programs that this run compiled.
    pub compiled: Vec<PathBuf>,
    /// The programs that needed no compiling.
    pub fresh: Vec<PathBuf>,
    /// What was a program in the last successful run and is none now. Its outputs are gone.
    pub removed: Vec<PathBuf>,
    /// The warnings and notes of all the programs, fresh ones too. Each may have several lines.
    pub warnings: Vec<String>,
}

/// Why [`Build::try_run`](crate::Build::try_run) failed. It displays as all of its errors.
#[derive(Clone, PartialEq, Eq)]
pub struct Error {
    pub(crate) errors: Vec<Diagnostic>,
    pub(crate) warnings: Vec<String>,
}

impl Error {
    /// The errors, of which there is at least one.
    pub fn errors(&self) -> &[Diagnostic] {
        &self.errors
    }

    /// The warnings and notes, as in [`Report::warnings`].
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub(crate) fn new(errors: Vec<Diagnostic>) -> Self {
        Self { errors, warnings: Vec::new() }
    }

    pub(crate) fn message(message: impl Into<String>) -> Self {
        Self::new(vec![error(message)])
    }

    pub(crate) fn cannot(action: &str, path: &Path, cause: impl fmt::Display) -> Self {
        Self::message(format!("cannot {action} `{}`: {cause}", path.display()))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let errors: Vec<String> = self.errors.iter().map(Diagnostic::to_string).collect();
        formatter.write_str(&errors.join("\n\n"))
    }
}

/// The same as `Display`, since this is what `unwrap` and a failing `main` print.
impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl std::error::Error for Error {}

pub(crate) fn error(message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Severity::Error, message)
}

pub(crate) fn warning(message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Severity::Warning, message)
}
