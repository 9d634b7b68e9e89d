//! `.include` and `.include_once`, and the library that they fall back on.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::scanner::Parsed;
use super::{Parser, read_file};
use crate::Limit;
use crate::asb::description::Description;
use crate::diagnostic::Problem;
use crate::session::{MAX_INCLUDE_DEPTH, MAX_NESTING};
use crate::source::{Provenance, Source, Span};
use crate::support::Set;

const RISC_V: &str = "risc-v/risc-v.asb";

const LIBRARY: [(&str, &str); 2] = [
    (RISC_V, include_str!("../library/risc-v.asb")),
    ("risc-v/system.asb", include_str!("../library/system.asb")),
];

/// The file of the library that adds `command` to RV32IM.
pub(in crate::asb) fn library_home(command: &str) -> Option<&'static str> {
    let (name, text) = LIBRARY[1];
    let defines =
        |line: &str| line.strip_prefix(".define ")?.split(' ').next().map(|it| it == command);
    text.lines().any(|line| defines(line) == Some(true)).then_some(name)
}

/// What a byte of a file earns the first time that it is read.
const WORK_PER_BYTE: u64 = 32;

/// What finding a file costs, as it asks the file system.
const WORK_PER_INCLUDE: usize = 512;

#[derive(Default)]
pub(super) struct Reading {
    /// The sources that have been or are being read.
    seen: Set<usize>,
    /// Each source that is being read, and how many had been seen when it began.
    open: Vec<(usize, usize)>,
    has_risc_v: bool,
    /// Set by an error after which others would only mislead.
    pub is_stopped: bool,
    /// Set from an error in a file that is read again, until the reading is back in a new one.
    pub repeat_has_failed: bool,
}

impl Reading {
    /// Tells whether the source has been entered before.
    pub fn enter(&mut self, source: &Source, description: &mut Description) -> bool {
        let is_new = self.seen.add(source.id);
        if is_new {
            description.work.allow(source.text.len() as u64 * WORK_PER_BYTE);
        }
        self.has_risc_v |= source.path.ends_with(RISC_V);
        self.open.push((source.id, self.seen.entries().len()));
        !is_new
    }

    pub fn leave(&mut self) {
        self.open.pop();
    }
}

impl Parser<'_, '_> {
    pub(super) fn include(&mut self, once: bool) -> Parsed<()> {
        if self.scanner.peek() != b'"' {
            return Err(self.scanner.expected("a path in quotes"));
        }
        let (path, span) = self.scanner.string()?;
        self.scanner.end_of_statement()?;
        let source = self.source_to_read(&path, span, once);
        self.reading.is_stopped |= source.is_err();
        if let Some(source) = source? {
            read_file(&source, self.session, self.description, self.reading);
        }
        Ok(())
    }

    fn source_to_read(
        &mut self,
        path: &str,
        span: Span,
        once: bool,
    ) -> Parsed<Option<Arc<Source>>> {
        let is_in_library = self.scanner.source.provenance == Provenance::BuiltIn;
        // The library's second file builds on whichever first one the program chose.
        if is_in_library && self.reading.has_risc_v {
            return Ok(None);
        }
        self.description.spend(WORK_PER_INCLUDE, span)?;
        let candidates = if is_in_library { vec![] } else { vec![self.folder().join(path)] };
        let source = match self.session.find_include(span, &candidates)? {
            Some(source) => source,
            None => self.library_file(path, span, &candidates)?,
        };
        let reading = &self.reading;
        if reading.seen.get(&source.id).is_some() {
            if once {
                return Ok(None);
            }
            if source.provenance == Provenance::BuiltIn {
                let message = format!("`{path}` has been read already, so write `.include_once`");
                return Err(Problem::error(span, message));
            }
            self.description.spend(source.text.len() * 4, span)?;
        }
        // Only an `.include_once` can end a cycle, and only after a new file has been read.
        if reading.open.contains(&(source.id, reading.seen.entries().len())) {
            let message = format!("`{path}` includes itself without end");
            return Err(
                Problem::error(span, message).note("`.include_once` reads a file only once")
            );
        }
        let limit = self.session.options.limit_or(Limit::Depth, MAX_INCLUDE_DEPTH as u64);
        if reading.open.len() as u64 > limit {
            return Err(Problem::too_deep(span, "includes", limit).raised_by(Limit::Depth));
        }
        if reading.open.len() > self.session.stack.levels(MAX_NESTING) {
            return Err(self.session.stack.too_deep(span, "includes", MAX_NESTING));
        }
        Ok(Some(source))
    }

    fn library_file(&mut self, path: &str, span: Span, tried: &[PathBuf]) -> Parsed<Arc<Source>> {
        let is_it = |name: &str| {
            path.strip_suffix(name).is_some_and(|start| start.is_empty() || start.ends_with('/'))
        };
        let Some((name, text)) = LIBRARY.iter().find(|(name, _)| is_it(name)) else {
            let problem = self.session.include_not_found(path, span, tried);
            return Err(problem.suggest(path, LIBRARY.map(|(name, _)| name)));
        };
        let source = self.session.sources.built_in(name, text);
        source.map_err(|error| Problem::error(span, format!("cannot read `{name}`: {error}")))
    }

    /// The folder of this file, or of the file that it is a symbolic link to.
    fn folder(&self) -> PathBuf {
        let (source, files) = (self.scanner.source, self.session.sources.files);
        let name = source.path.file_name().filter(|_| source.provenance == Provenance::File);
        let real = name.map(|name| files.identity(&source.folder.join(name)));
        match real.as_deref().and_then(Path::parent) {
            Some(real) if real != files.identity(&source.folder) => real.to_path_buf(),
            _ => source.folder.clone(),
        }
    }
}
