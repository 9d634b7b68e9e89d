//! The folder where relative paths start.

use std::fs;
use std::path::{Path, PathBuf};

use assemble_compilers::internal::normalize;

#[derive(Debug)]
pub(crate) struct Package {
    /// Absolute, and spelt as Cargo spells it.
    pub dir: PathBuf,
    real_dir: PathBuf,
}

impl Package {
    pub fn new(dir: &Path) -> Self {
        let dir = std::path::absolute(dir).unwrap_or_else(|_| dir.to_owned());
        Self { real_dir: fs::canonicalize(&dir).unwrap_or_else(|_| dir.clone()), dir }
    }

    /// `path` without the package's folder in front, so that no output shows where that lies.
    pub fn shorten(&self, path: &Path) -> PathBuf {
        let below = path.strip_prefix(&self.dir).or_else(|_| path.strip_prefix(&self.real_dir));
        let path = below.unwrap_or(path);
        let path = path.strip_prefix(".").unwrap_or(path);
        if path.as_os_str().is_empty() { PathBuf::from(".") } else { path.components().collect() }
    }

    /// The absolute path with every symbolic link resolved, if it exists.
    pub fn resolve(&self, path: &Path) -> PathBuf {
        let path = self.real_dir.join(path);
        fs::canonicalize(&path).unwrap_or_else(|_| normalize(&path))
    }

    /// A path that is equal for all spellings of one file, and for all places of the package.
    pub fn identity(&self, path: &Path) -> PathBuf {
        self.shorten(&self.resolve(path))
    }

    /// The absolute path, with no look at the disk.
    pub fn absolute(&self, path: &Path) -> PathBuf {
        normalize(&self.dir.join(path))
    }
}
