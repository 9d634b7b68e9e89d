//! Guesses what a broken program includes.
//!
//! A compiler may give up before it reaches an include. The file behind it then looks like a program,
//! and fails for lack of what its includer provides. The guess only ever holds back such errors in a
//! build that fails anyway; it never decides what is embedded.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use assemble_compilers::internal::decode_text;

use super::record::Record;
use super::snapshot::Snapshot;
use crate::plan::Source;

/// Anything larger is a picture or a sound.
const MAX_TEXT_BYTES: usize = 4 << 20;

pub(super) struct Mentions<'a> {
    snapshot: &'a Snapshot<'a>,
    /// The paths written in each file, by its identity.
    written: BTreeMap<PathBuf, Vec<String>>,
}

impl<'a> Mentions<'a> {
    pub fn new(snapshot: &'a Snapshot<'a>) -> Self {
        Self { snapshot, written: BTreeMap::new() }
    }

    /// The files that `source` read, and those that it would probably have read.
    pub fn reached_from(&mut self, source: &Source, record: &Record) -> BTreeSet<PathBuf> {
        let read = record.seen.iter().filter(|seen| seen.was_read);
        let mut pending: Vec<PathBuf> = read.map(|seen| seen.path.clone()).collect();
        let mut reached = BTreeSet::new();
        while let Some(path) = pending.pop() {
            let entry = self.snapshot.get(&path);
            let Ok(content) = &entry.content else { continue };
            if !reached.insert(entry.identity.clone()) || content.len() > MAX_TEXT_BYTES {
                continue;
            }
            let written = self.written.entry(entry.identity.clone());
            for written in written.or_insert_with(|| written_paths(&path, content)) {
                for folder in [path.parent(), source.path.parent()].into_iter().flatten() {
                    let mut named = folder.join(&written);
                    if named.extension().is_none() {
                        named.set_extension(source.language.extension());
                    }
                    pending.push(named);
                }
            }
        }
        reached
    }
}

/// The strings after `include` or `import`; in a project file, every word with a dot in it.
fn written_paths(path: &Path, content: &[u8]) -> Vec<String> {
    let text = decode_text(content);
    let is_project = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("yaml"));
    let mut paths: Vec<&str> = Vec::new();
    for line in text.lines() {
        if is_project {
            let words = line.split([':', ',', '"', '\'', '[', ']', '{', '}']);
            let words = words.map(|word| word.trim().trim_start_matches("- "));
            paths.extend(words.filter(|word| word.contains('.')));
        } else {
            let pieces: Vec<&str> = line.split('"').collect();
            let opens = |before: &str| {
                ["include", "include_once", "import"]
                    .iter()
                    .any(|it| before.trim_end().ends_with(it))
            };
            paths.extend(pieces.windows(2).filter(|pair| opens(pair[0])).map(|pair| pair[1]));
        }
    }
    paths.iter().map(|path| path.replace('\\', "/").trim_start_matches('/').to_owned()).collect()
}
