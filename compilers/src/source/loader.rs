//! Loads each file once, and remembers every path that was tried.

use std::fmt;
use std::io::ErrorKind;
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::decode::{Decoded, decode};
use super::{Dependency, Files, Provenance, Source, SourceMap, Span, normalize};
use crate::diagnostic::closest;
use crate::support::{Map, Set};

/// Keeps every position of a [`Span`] within 32 bits.
const MAX_TOTAL_BYTES: usize = 1 << 30;

pub(crate) struct Sources<'a> {
    pub files: &'a dyn Files,
    map: SourceMap,
    lone_cr_ends_line: bool,
    loaded: Map<PathBuf, Arc<Source>>,
    built_in: Map<PathBuf, Arc<Source>>,
    tried: Set<PathBuf>,
    dependencies: Vec<Dependency>,
}

#[derive(Debug)]
pub(crate) enum LoadError {
    NotFound,
    Folder,
    Unreadable(String),
}

impl fmt::Display for LoadError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::NotFound => "there is no such file",
            Self::Folder => "it is a folder",
            Self::Unreadable(reason) => reason,
        })
    }
}

impl<'a> Sources<'a> {
    pub fn new(files: &'a dyn Files, lone_cr_ends_line: bool) -> Self {
        Self {
            files,
            map: SourceMap::default(),
            lone_cr_ends_line,
            loaded: Map::default(),
            built_in: Map::default(),
            tried: Set::default(),
            dependencies: Vec::new(),
        }
    }

    /// Loads a source file. Every spelling of one file gives the same source.
    pub fn load(&mut self, path: &Path) -> Result<Arc<Source>, LoadError> {
        let identity = self.files.identity(path);
        if let Some(source) = self.loaded.get(&identity).cloned() {
            self.record(path, true);
            return Ok(source);
        }
        let decoded = decode(self.read_bytes(path)?);
        let folder = path.parent().map(Path::to_path_buf).unwrap_or_default();
        let source = self.add(normalize(path), folder, decoded, Provenance::File)?;
        self.loaded.insert(identity, Arc::clone(&source));
        Ok(source)
    }

    /// As [`Self::load`], for the include at `span`.
    pub fn load_included(&mut self, path: &Path, span: Span) -> Result<Arc<Source>, LoadError> {
        let next_id = self.map.sources.len();
        let source = self.load(path)?;
        if source.id == next_id {
            let _ = source.included_at.set(self.map.locate(span));
        }
        Ok(source)
    }

    /// Reads a file that is not text, such as a picture.
    pub fn read_bytes(&mut self, path: &Path) -> Result<Vec<u8>, LoadError> {
        let content = self.files.read(path);
        self.record(path, content.is_ok());
        content.map_err(|error| match error.kind() {
            ErrorKind::NotFound | ErrorKind::NotADirectory => LoadError::NotFound,
            ErrorKind::IsADirectory => LoadError::Folder,
            _ => LoadError::Unreadable(error.to_string()),
        })
    }

    /// Adds a source that is not a file.
    pub fn add_text(
        &mut self,
        name: impl Into<PathBuf>,
        text: &str,
        provenance: Provenance,
    ) -> Result<Arc<Source>, LoadError> {
        let decoded = Decoded { text: text.to_owned(), undecodable: Vec::new() };
        self.add(name.into(), PathBuf::new(), decoded, provenance)
    }

    /// Adds a file of a built-in library, once for each name.
    pub fn built_in(&mut self, name: &str, text: &str) -> Result<Arc<Source>, LoadError> {
        if let Some(source) = self.built_in.get(&PathBuf::from(name)) {
            return Ok(Arc::clone(source));
        }
        let source = self.add_text(name, text, Provenance::BuiltIn)?;
        self.built_in.insert(name.into(), Arc::clone(&source));
        Ok(source)
    }

    /// The path that a missing `path` may have meant: one part differs by letter case or a typo.
    pub fn near_miss(&self, path: &Path) -> Option<PathBuf> {
        let path = normalize(path);
        let mut found = PathBuf::new();
        for part in &path {
            let text = part.to_str()?;
            let names = self.files.list(&found)?;
            if names.iter().any(|name| name == text) || Path::new(text).file_name().is_none() {
                found.push(part);
            } else {
                found.push(closest(text, names.iter().map(String::as_str))?);
            }
        }
        (found != path).then_some(found)
    }

    pub fn finish(self) -> (SourceMap, Vec<Dependency>) {
        (self.map, self.dependencies)
    }

    fn record(&mut self, path: &Path, found: bool) {
        if self.tried.add(path.to_path_buf()) {
            self.dependencies.push(Dependency { path: path.to_path_buf(), found });
        }
    }

    fn add(
        &mut self,
        path: PathBuf,
        folder: PathBuf,
        Decoded { text, undecodable }: Decoded,
        provenance: Provenance,
    ) -> Result<Arc<Source>, LoadError> {
        let base = self.map.next_base();
        if base as usize + text.len() > MAX_TOTAL_BYTES {
            return Err(LoadError::Unreadable("the sources are over 1 GiB together".to_owned()));
        }
        let source = Arc::new(Source {
            id: self.map.sources.len(),
            path,
            folder,
            text,
            base,
            provenance,
            included_at: OnceLock::new(),
            undecodable,
            lone_cr_ends_line: self.lone_cr_ends_line,
            line_starts: OnceLock::new(),
            block_starts: OnceLock::new(),
            looks_binary: OnceLock::new(),
        });
        self.map.sources.push(Arc::clone(&source));
        Ok(source)
    }
}

impl Deref for Sources<'_> {
    type Target = SourceMap;

    fn deref(&self) -> &SourceMap {
        &self.map
    }
}
