//! A list of paths that one run leaves for the next, which learns from it what has gone.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::codec::{Reader, Writer};
use super::files::remove;

/// What the file `list` holds and `paths` does not. A damaged list holds nothing.
pub(super) fn dropped(list: &Path, paths: &[&Path]) -> Vec<PathBuf> {
    let file = fs::read(list).unwrap_or_default();
    let mut old = Reader::new(&file).and_then(|mut it| it.list(Reader::path)).unwrap_or_default();
    let kept: BTreeSet<_> = paths.iter().map(|path| path.as_os_str()).collect();
    old.retain(|path| !kept.contains(path.as_os_str()));
    old
}

/// No ROM depends on the list, so a failure is ignored.
pub(super) fn write(list: &Path, paths: &[&Path]) {
    let mut writer = Writer::default();
    writer.list(paths, |it, path| it.path(path));
    let _ = remove(list).and_then(|()| fs::write(list, writer.finish()));
}
