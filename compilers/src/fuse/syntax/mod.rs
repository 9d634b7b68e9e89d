//! From the entry files of the targets to syntax trees. Each file is parsed once.

mod expressions;
mod items;
mod lexer;
mod mistakes;
mod parser;
mod statements;
mod stray;
pub(super) mod tree;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(super) use lexer::is_name;

use self::parser::Parser;
use self::tree::Item;
use super::project::Setup;
use crate::diagnostic::Problem;
use crate::session::Session;
use crate::source::{Source, Span, normalize};
use crate::support::{Map, Names, Set};

/// Below the longest path that any system takes.
const LONG_FOLDER_BYTES: usize = 200;

/// Even an empty file is some work for each sprite that uses it.
const LEAST_FILE_BYTES: usize = 16;

pub(super) struct Files {
    pub names: Names,
    /// By the number of their source.
    files: Map<usize, File>,
}

struct File {
    items: Vec<Item>,
    imports: Vec<usize>,
    bytes: usize,
}

impl Files {
    /// The items of `starts` and of all that they import, in script order, but not of those `seen`.
    pub fn reach(&self, starts: &[Arc<Source>], seen: &mut Set<usize>) -> Vec<&Item> {
        let mut pending: Vec<usize> = starts.iter().rev().map(|source| source.id).collect();
        let mut items = Vec::new();
        while let Some(id) = pending.pop() {
            if seen.add(id) {
                items.extend(&self.files[&id].items);
                pending.extend(self.files[&id].imports.iter().rev());
            }
        }
        items
    }

    pub fn total_bytes(&self) -> u64 {
        self.files.entries().iter().map(|(_, file)| file.bytes as u64).sum()
    }

    pub fn bytes_of(&self, chosen: &Set<usize>) -> u64 {
        chosen.entries().iter().map(|(id, ())| self.files[id].bytes as u64).sum()
    }
}

pub(super) fn read(session: &mut Session<'_>, setup: &Setup) -> Option<Files> {
    let mut read = Files { names: Names::default(), files: Map::default() };
    let entries = setup.targets.iter().filter_map(|target| target.entry.as_ref());
    let mut pending: Vec<Arc<Source>> = setup.types.iter().chain(entries).rev().cloned().collect();
    while let Some(source) = pending.pop().filter(|_| !session.is_full()) {
        if read.files.get(&source.id).is_some() {
            continue;
        }
        let tokens = lexer::lex(session, &source, &mut read.names);
        let items = tokens.map(|tokens| Parser::new(session, &read.names, tokens).file());
        let items = items.unwrap_or_default();
        let folder = folder_of(session, &source);
        let mut imported = Vec::new();
        for item in &items {
            if let Item::Import { path, span } = item {
                let found = candidates(path, *span, &folder, setup)
                    .and_then(|candidates| session.include(path, *span, &candidates));
                found.map_or_else(|problem| session.report(problem), |it| imported.push(it));
            }
        }
        let imports = imported.iter().map(|source| source.id).collect();
        pending.extend(imported.into_iter().rev());
        read.files.insert(
            source.id,
            File { items, imports, bytes: source.text.len().max(LEAST_FILE_BYTES) },
        );
    }
    (!session.has_errors()).then_some(read)
}

/// Where the imports of `source` start. Each `../lib/` of a chain of imports adds to its spelling,
/// until the system refuses the path. A `..` can be dropped only if it follows no link.
fn folder_of(session: &Session<'_>, source: &Source) -> PathBuf {
    let written = &source.folder;
    if written.as_os_str().len() < LONG_FOLDER_BYTES {
        return written.clone();
    }
    let real = session.sources.files.identity(written);
    let short = normalize(written);
    if session.sources.files.identity(&short) == real { short } else { real }
}

fn candidates(
    path: &str,
    span: Span,
    folder: &Path,
    setup: &Setup,
) -> Result<Vec<PathBuf>, Problem> {
    if path.starts_with("./") || path.starts_with("../") {
        Ok(vec![folder.join(path)])
    } else if path.starts_with('/') {
        Ok(vec![setup.root.join(path.trim_start_matches('/')), path.into()])
    } else {
        Err(Problem::error(span, format!("the import `{path}` must start with `./`, `../` or `/`"))
            .note(format!("a file beside this one is `./{path}`")))
    }
}
