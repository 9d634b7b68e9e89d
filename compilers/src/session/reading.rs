//! Finding the files of a program, with the same errors in every language.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Session;
use crate::diagnostic::Problem;
use crate::source::{LoadError, Provenance, Source, Span, normalize};

impl Session<'_> {
    /// The source that the program starts in. `None` comes after an error.
    pub fn main_source(&mut self) -> Option<Arc<Source>> {
        self.main_sources()?.into_iter().next()
    }

    /// The input's sources, in order. `None` comes after an error.
    pub fn main_sources(&mut self) -> Option<Vec<Arc<Source>>> {
        let input = self.input;
        let Some(text) = &input.text else { return self.load_all(&input.paths) };
        match self.sources.add_text(&input.paths[0], text, Provenance::Inline) {
            Ok(source) => return Some(vec![source]),
            Err(error) => self.fail(format!("cannot take the source: {error}")),
        }
        None
    }

    /// The files to read before the program, in order. `None` comes after an error.
    pub fn preludes(&mut self) -> Option<Vec<Arc<Source>>> {
        self.load_all(&self.options.preludes)
    }

    /// Loads the first of `candidates` that is a file, for the include of `written` at `span`.
    pub fn include(
        &mut self,
        written: &str,
        span: Span,
        candidates: &[PathBuf],
    ) -> Result<Arc<Source>, Problem> {
        let found = self.find_include(span, candidates)?;
        found.ok_or_else(|| self.include_not_found(written, span, candidates))
    }

    /// As [`Self::include`], for a language that has somewhere else to look when no file is found.
    pub fn find_include(
        &mut self,
        span: Span,
        candidates: &[PathBuf],
    ) -> Result<Option<Arc<Source>>, Problem> {
        for path in candidates {
            match self.sources.load_included(path, span) {
                Ok(source) => return Ok(Some(source)),
                Err(LoadError::NotFound | LoadError::Folder) => {}
                Err(error) => return Err(Problem::error(span, cannot_read(path, &error))),
            }
        }
        Ok(None)
    }

    pub fn include_not_found(&self, written: &str, span: Span, candidates: &[PathBuf]) -> Problem {
        let mut tried: Vec<String> = Vec::new();
        for path in candidates {
            let shown = format!("`{}`", normalize(path).display());
            if !tried.contains(&shown) {
                tried.push(shown);
            }
        }
        let hint = candidates.iter().find_map(|path| self.hint(path)).unwrap_or_default();
        Problem::error(span, format!("cannot find the file `{written}`{hint}"))
            .note(format!("looked for {}", tried.join(", ")))
    }

    fn load_all(&mut self, paths: &[PathBuf]) -> Option<Vec<Arc<Source>>> {
        let mut sources = Vec::new();
        for path in paths {
            match self.sources.load(path) {
                Ok(source) => sources.push(source),
                Err(error) => {
                    let hint = self.hint(path).unwrap_or_default();
                    self.fail(format!("{}{hint}", cannot_read(path, &error)));
                }
            }
        }
        (sources.len() == paths.len()).then_some(sources)
    }

    /// The end of a message about a missing `path`, if something like it exists.
    fn hint(&self, path: &Path) -> Option<String> {
        let meant = self.sources.near_miss(path)?.display().to_string();
        Some(if meant.to_lowercase() == normalize(path).display().to_string().to_lowercase() {
            format!("; `{meant}` differs only in letter case")
        } else {
            format!("; did you mean `{meant}`?")
        })
    }
}

fn cannot_read(path: &Path, error: &LoadError) -> String {
    format!("cannot read `{}`: {error}", path.display())
}
