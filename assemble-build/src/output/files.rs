//! Changes files so that nobody sees half of one.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;
use walkdir::WalkDir;

use crate::Error;

/// Files that are written in full before any takes its place, so that a full disk changes nothing.
pub(super) struct Batch<'a> {
    /// On the same file system as the destinations.
    scratch: &'a Path,
    staged: Vec<(TempPath, PathBuf)>,
}

impl<'a> Batch<'a> {
    pub fn new(scratch: &'a Path) -> Self {
        Self { scratch, staged: Vec::new() }
    }

    /// Stages `content` for `path`, unless it is there already.
    pub fn add(&mut self, path: PathBuf, content: &[u8]) -> Result<(), Error> {
        if holds(&path, content) {
            return Ok(());
        }
        let staged = stage(self.scratch, content, None)
            .map_err(|cause| Error::cannot("write", &path, cause))?;
        self.staged.push((staged, path));
        Ok(())
    }

    /// Renames the files into place, in the order that they were added.
    pub fn commit(self) -> Result<(), Error> {
        for (staged, path) in self.staged {
            (path.parent().map_or(Ok(()), fs::create_dir_all))
                .and_then(|()| staged.persist(&path).map_err(|failure| failure.error))
                .map_err(|cause| Error::cannot("write", &path, cause))?;
        }
        Ok(())
    }
}

/// A temporary file in `folder` that holds `content`.
pub(super) fn stage(
    folder: &Path,
    content: &[u8],
    permissions: Option<fs::Permissions>,
) -> io::Result<TempPath> {
    // Opened this way it has the permissions of any new file, and is not private.
    let create = |path: &Path| fs::File::create_new(path);
    let mut file = tempfile::Builder::new().make_in(folder, create)?;
    if let Some(permissions) = permissions {
        file.as_file().set_permissions(permissions)?;
    }
    file.as_file_mut().write_all(content)?;
    Ok(file.into_temp_path())
}

/// Whether the file at `path` has just this content.
pub(super) fn holds(path: &Path, content: &[u8]) -> bool {
    let may_be_equal = |it: fs::Metadata| it.is_file() && it.len() == content.len() as u64;
    fs::metadata(path).is_ok_and(may_be_equal) && fs::read(path).is_ok_and(|old| old == content)
}

/// Deletes all that is in `folder` but the files `wanted`, which start there, and their folders.
pub(super) fn sweep<'a>(folder: &Path, wanted: impl Iterator<Item = &'a Path>) -> io::Result<()> {
    if !fs::symlink_metadata(folder).is_ok_and(|it| it.is_dir()) {
        return remove(folder);
    }
    let (mut files, mut folders): (BTreeSet<&OsStr>, BTreeSet<&OsStr>) = Default::default();
    for path in wanted {
        files.insert(path.as_os_str());
        folders.extend(path.ancestors().skip(1).map(Path::as_os_str));
    }
    for entry in WalkDir::new(folder).min_depth(1).contents_first(true) {
        let entry = entry?;
        let below = entry.path().strip_prefix(folder).unwrap_or(entry.path()).as_os_str();
        let kind = entry.file_type();
        if !(kind.is_dir() && folders.contains(below) || kind.is_file() && files.contains(below)) {
            remove(entry.path())?;
        }
    }
    Ok(())
}

/// Deletes whatever is at `path`, if anything is. A symbolic link is not followed.
pub(super) fn remove(path: &Path) -> io::Result<()> {
    match fs::symlink_metadata(path) {
        Ok(metadata) if metadata.is_dir() => fs::remove_dir_all(path),
        Ok(_) => fs::remove_file(path),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        Err(error) => Err(error),
    }
}

/// Makes `path` a folder, in place of anything else that is there.
pub(super) fn make_folder(path: &Path) -> io::Result<()> {
    if fs::symlink_metadata(path).is_ok_and(|it| !it.is_dir()) {
        remove(path)?;
    }
    fs::create_dir_all(path)
}
