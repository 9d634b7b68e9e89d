//! Settings that are the same on every front end.

mod define;
mod limit;

use std::error::Error;
use std::fmt;
use std::path::PathBuf;

pub use define::DefineValue;
pub use limit::Limit;

use crate::language::Row;
use crate::support::Map;
use crate::{Format, Language};

/// How to compile a program. A language ignores the options that do not apply to it.
///
/// ```
/// use assemble_compilers::{Limit, Options};
///
/// let mut options = Options::new();
/// options.include_dir("lib").define("BAUD", 9600).limit(Limit::Output, 32 * 1024);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Options {
    pub(crate) include_dirs: Vec<PathBuf>,
    pub(crate) preludes: Vec<PathBuf>,
    pub(crate) defines: Map<String, DefineValue>,
    pub(crate) format: Option<Format>,
    pub(crate) index_base: Option<u8>,
    limits: [Option<u64>; Limit::ALL.len()],
    pub(crate) listing: bool,
    pub(crate) line_table: bool,
}

impl Options {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a folder that Fusion and Masfix search for includes.
    pub fn include_dir(&mut self, folder: impl Into<PathBuf>) -> &mut Self {
        self.include_dirs.push(folder.into());
        self
    }

    /// Adds a file that Fork and ASB read before the program.
    pub fn prelude(&mut self, file: impl Into<PathBuf>) -> &mut Self {
        self.preludes.push(file.into());
        self
    }

    /// Defines `name` in every file. It replaces a top-level definition in the source, and an
    /// earlier define of the same name.
    pub fn define(&mut self, name: impl Into<String>, value: impl Into<DefineValue>) -> &mut Self {
        self.defines.insert(name.into(), value.into());
        self
    }

    /// Chooses what to compile to. Every ROM format gives the raw ROM, for
    /// [`Program::encode`](crate::Program::encode) to write.
    pub fn format(&mut self, format: Format) -> &mut Self {
        self.format = Some(format);
        self
    }

    /// Sets the index of the first item of FUSE's `x[i]`: 1, the default, or 0.
    pub fn index_base(&mut self, base: u8) -> &mut Self {
        self.index_base = Some(base);
        self
    }

    /// Replaces the default of a limit.
    pub fn limit(&mut self, limit: Limit, value: u64) -> &mut Self {
        self.limits[limit as usize] = Some(value);
        self
    }

    /// Asks for [`Program::listing`](crate::Program::listing).
    #[cfg(feature = "outputs")]
    pub fn listing(&mut self, wanted: bool) -> &mut Self {
        self.listing = wanted;
        self
    }

    /// Asks for the table behind [`Program::origin_of`](crate::Program::origin_of).
    #[cfg(feature = "outputs")]
    pub fn line_table(&mut self, wanted: bool) -> &mut Self {
        self.line_table = wanted;
        self
    }

    pub(crate) fn chosen_limit(&self, limit: Limit) -> Option<u64> {
        self.limits[limit as usize]
    }

    pub(crate) fn limit_or(&self, limit: Limit, default: u64) -> u64 {
        self.chosen_limit(limit).unwrap_or(default)
    }

    /// The names of the options that are set, but apply to none of `languages`.
    #[doc(hidden)]
    pub fn unused(&self, languages: &[Language]) -> Vec<&'static str> {
        let any = |applies: &dyn Fn(Row) -> bool| languages.iter().any(|it| applies(it.row()));
        let mut unused = Vec::new();
        if !self.include_dirs.is_empty() && !any(&|row| row.takes_include_dirs) {
            unused.push("include_dir");
        }
        if !self.preludes.is_empty() && !any(&|row| row.takes_preludes) {
            unused.push("prelude");
        }
        if self.index_base.is_some() && !any(&|row| row.takes_index_base) {
            unused.push("index_base");
        }
        for limit in Limit::ALL {
            if self.limits[*limit as usize].is_some() && !any(&|row| row.limits.contains(limit)) {
                unused.push(limit.name());
            }
        }
        unused
    }
}

/// Why the text of an option was refused.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OptionError(pub(crate) String);

impl OptionError {
    /// The index of `written` among the `names` of all that are a `what`, in any letter case.
    pub(crate) fn find(written: &str, what: &str, names: &[&str]) -> Result<usize, Self> {
        names.iter().position(|name| name.eq_ignore_ascii_case(written)).ok_or_else(|| {
            let advice = match crate::diagnostic::closest(written, names.iter().copied()) {
                Some(meant) => format!("did you mean `{meant}`?"),
                None => format!("the {what}s are {}", names.join(", ")),
            };
            Self(format!("there is no {what} `{written}`; {advice}"))
        })
    }
}

impl fmt::Display for OptionError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&crate::diagnostic::printable(&self.0))
    }
}

impl Error for OptionError {}
