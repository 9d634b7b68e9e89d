//! A place in the source, as users see it.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::{Provenance, Source};
use crate::diagnostic::printable;

/// A piece of a source file. It displays as `path:line:column`.
#[derive(Clone)]
pub struct Location {
    source: Arc<Source>,
    range: Range<usize>,
    /// In place of the source's own path.
    renamed: Option<Arc<Path>>,
}

impl Location {
    pub(super) fn new(source: Arc<Source>, range: Range<usize>) -> Self {
        Self { source, range, renamed: None }
    }

    /// A piece of a file that a front end has read by itself, if `text` has that range.
    #[doc(hidden)]
    pub fn in_file(path: &Path, text: &str, range: Range<usize>) -> Option<Self> {
        text.get(range.clone())?;
        let source = Source {
            id: 0,
            path: path.to_owned(),
            folder: PathBuf::new(),
            text: text.to_owned(),
            base: 0,
            provenance: Provenance::File,
            included_at: OnceLock::new(),
            undecodable: Vec::new(),
            lone_cr_ends_line: false,
            line_starts: OnceLock::new(),
            block_starts: OnceLock::new(),
            looks_binary: OnceLock::new(),
        };
        Some(Self::new(Arc::new(source), range))
    }

    /// Gives its file another path, for a reader in another folder. What is no file keeps its name.
    #[doc(hidden)]
    pub fn respell(&mut self, spell: impl FnOnce(&Path) -> PathBuf) {
        if self.source.provenance == Provenance::File {
            self.renamed = Some(spell(self.path()).into());
        }
    }

    /// The file, or the name of a source that is not a file.
    pub fn path(&self) -> &Path {
        self.renamed.as_deref().unwrap_or(&self.source.path)
    }

    /// The line where it starts, counted from 1.
    pub fn line(&self) -> usize {
        self.source.line_at(self.range.start).0
    }

    /// The column where it starts, counted in characters from 1.
    pub fn column(&self) -> usize {
        let (_, line_start, _) = self.source.line_at(self.range.start);
        self.source.characters_in(line_start..self.range.start) + 1
    }

    /// The empty location just after this one.
    pub fn end(&self) -> Self {
        Self { range: self.range.end..self.range.end, ..self.clone() }
    }

    /// Its bytes in [`file_text`](Self::file_text).
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    /// The whole file, decoded.
    pub fn file_text(&self) -> &str {
        &self.source.text
    }

    /// The line where it starts, without the line end.
    pub fn line_text(&self) -> &str {
        &self.source.text[self.line_range()]
    }

    /// Whether it is in a library that is built into the compiler.
    pub fn is_built_in(&self) -> bool {
        self.source.provenance == Provenance::BuiltIn
    }

    /// Whether it is in the text of an [`Input::text`](crate::Input::text).
    #[doc(hidden)]
    pub fn is_inline(&self) -> bool {
        self.source.provenance == Provenance::Inline
    }

    /// Whether it is in a define. The file's text is then `NAME = VALUE`.
    #[doc(hidden)]
    pub fn is_define(&self) -> bool {
        self.source.provenance == Provenance::Option
    }

    /// The include that first loaded its file.
    #[doc(hidden)]
    pub fn included_at(&self) -> Option<&Self> {
        self.source.included_at.get()
    }

    pub(crate) fn line_range(&self) -> Range<usize> {
        let (_, start, end) = self.source.line_at(self.range.start);
        start..end
    }
}

impl PartialEq for Location {
    fn eq(&self, other: &Self) -> bool {
        self.range == other.range && self.path() == other.path()
    }
}

impl Eq for Location {}

impl fmt::Display for Location {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let path = self.path().to_string_lossy();
        write!(formatter, "{}:{}:{}", printable(&path), self.line(), self.column())
    }
}

impl fmt::Debug for Location {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
