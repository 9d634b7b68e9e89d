//! Finds the sources below a root.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use assemble_compilers::{Diagnostic, Language};
use walkdir::{DirEntry, WalkDir};

use super::Tree;
use crate::package::Package;
use crate::report::{error, warning};

/// A few folders that link to one another have more paths through them than can be walked.
const MAX_LINKED_FOLDERS: usize = 2_000;

pub(super) struct Walk<'a> {
    pub package: &'a Package,
    pub tree: &'a Tree,
    pub extensions: &'a [(String, Language)],
    /// Files and folders that hold no program, as paths below the root.
    pub skipped: BTreeSet<PathBuf>,
}

impl Walk<'_> {
    /// Each source that may be a program, as a path below the root.
    pub fn sources(&self, diagnostics: &mut Vec<Diagnostic>) -> Vec<(PathBuf, Language)> {
        let root = self.package.dir.join(&self.tree.root);
        let mut sources = Vec::new();
        let mut linked_folders = 0;
        let mut entries = WalkDir::new(&root).min_depth(1).follow_links(true).into_iter();
        while let Some(entry) = entries.next() {
            let path = entry.as_ref().map_or_else(walkdir::Error::path, |entry| Some(entry.path()));
            let below =
                path.and_then(|path| path.strip_prefix(&root).ok()).unwrap_or(Path::new(""));
            let folder = entry.as_ref().ok().filter(|entry| entry.file_type().is_dir());
            let shown = || self.tree.path_of(below).display().to_string();
            let is_loop = folder.is_some_and(|folder| leads_back(folder, &root))
                || entry.as_ref().is_err_and(|error| error.loop_ancestor().is_some());

            if self.is_skipped(below) || is_loop || folder.is_some_and(is_build_folder) {
                if is_loop && !self.is_skipped(below) {
                    let link = shown();
                    diagnostics.push(warning(format!(
                        "the symbolic link `{link}` leads back to a folder above it, and is not followed"
                    )));
                }
                if folder.is_some() {
                    entries.skip_current_dir();
                }
            } else if let Some(folder) = folder {
                linked_folders += usize::from(folder.path_is_symlink());
                if linked_folders > MAX_LINKED_FOLDERS {
                    let root = self.tree.root.display();
                    diagnostics.push(error(format!(
                        "`{root}` leads through more than {MAX_LINKED_FOLDERS} symbolic links to folders"
                    )));
                    break;
                }
            } else if let Some(cause) =
                entry.as_ref().err().filter(|_| path.is_none_or(Path::is_dir))
            {
                let cause = cause.io_error().map(ToString::to_string).unwrap_or_default();
                diagnostics.push(error(format!("cannot read the folder `{}`: {cause}", shown())));
            } else if let Some(language) = language_of(below, self.extensions) {
                // A link to nothing counts, so that the compiler says that it cannot be read.
                sources.push((below.to_owned(), language));
            }
        }
        sources
    }

    fn is_skipped(&self, below: &Path) -> bool {
        let name = below.file_name().map_or(&[][..], OsStr::as_encoded_bytes);
        // Editors and systems keep copies and locks under hidden names that end like the source's.
        matches!(name, [b'_' | b'.', ..] | [b'~', b'$', ..])
            || below.ancestors().any(|above| self.skipped.contains(above))
    }
}

/// A later mapping wins over an earlier one, and any over the languages' own extensions.
pub(super) fn language_of(path: &Path, extensions: &[(String, Language)]) -> Option<Language> {
    let mapped = extensions.iter().rfind(|(extension, _)| has_extension(path, extension));
    mapped.map(|(_, language)| *language).or_else(|| Language::from_path(path))
}

pub(super) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// Whether `folder` is a link to above itself or above the root, where `walkdir` sees no loop yet.
fn leads_back(folder: &DirEntry, root: &Path) -> bool {
    let holds = |target: &Path, inner: &Path| {
        fs::canonicalize(inner).is_ok_and(|inner| inner.starts_with(target))
    };
    folder.path_is_symlink()
        && fs::canonicalize(folder.path()).is_ok_and(|target| {
            holds(&target, root) || folder.path().parent().is_some_and(|it| holds(&target, it))
        })
}

/// Cargo tags its target folder, where `cargo package` leaves copies of the sources.
fn is_build_folder(folder: &DirEntry) -> bool {
    folder.path().join("CACHEDIR.TAG").exists()
}
