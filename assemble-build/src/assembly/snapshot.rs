//! The disk as one run sees it.
//!
//! Each path is read once. So all the programs see one version of a file, and the digest in the
//! cache is that of the very bytes that were compiled, whatever happens to the file meanwhile.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use assemble_compilers::{DiskFiles, Files};

use crate::digest;
use crate::package::Package;

pub(crate) struct Snapshot<'a> {
    pub package: &'a Package,
    disk: DiskFiles,
    /// Keyed by spelling, which compares far faster than a path does.
    entries: Mutex<BTreeMap<OsString, Arc<Entry>>>,
}

/// What is at a path.
pub(crate) struct Entry {
    /// Equal for all spellings of one file. It starts at the package, if the file is in it.
    pub identity: PathBuf,
    pub content: io::Result<Vec<u8>>,
    /// It covers the identity, as a link to an equal file elsewhere has other neighbours to include.
    pub digest: u64,
}

impl<'a> Snapshot<'a> {
    pub fn new(package: &'a Package) -> Self {
        Self { package, disk: DiskFiles::new(&package.dir), entries: Mutex::default() }
    }

    pub fn get(&self, path: &Path) -> Arc<Entry> {
        if let Some(entry) = lock(&self.entries).get(path.as_os_str()) {
            return Arc::clone(entry);
        }
        let identity = self.package.identity(path);
        let content = self.disk.read(path);
        let digest = digest(&(identity.as_os_str(), content.as_ref().map_err(io::Error::kind)));
        let entry = Arc::new(Entry { identity, content, digest });
        // If another thread was first, what it saw stands.
        Arc::clone(lock(&self.entries).entry(path.into()).or_insert(entry))
    }

    /// Every path that was read or looked for, in sorted order.
    pub fn entries(&self) -> Vec<(PathBuf, Arc<Entry>)> {
        lock(&self.entries).iter().map(|(path, entry)| (path.into(), Arc::clone(entry))).collect()
    }
}

impl Entry {
    pub fn is_missing(&self) -> bool {
        let kind = self.content.as_ref().err().map(io::Error::kind);
        matches!(kind, Some(ErrorKind::NotFound | ErrorKind::NotADirectory))
    }
}

/// A path that a compiler asked about, and the digest of the answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Seen {
    pub path: PathBuf,
    pub digest: u64,
    /// Whether it got the content of a file, rather than just looking.
    pub was_read: bool,
}

/// The files of one program, which notes all that the compiler asks.
pub(super) struct Recorder<'a> {
    snapshot: &'a Snapshot<'a>,
    seen: Mutex<BTreeMap<OsString, Seen>>,
}

impl<'a> Recorder<'a> {
    pub fn new(snapshot: &'a Snapshot<'a>) -> Self {
        Self { snapshot, seen: Mutex::default() }
    }

    pub fn finish(self) -> Vec<Seen> {
        self.seen.into_inner().unwrap_or_else(PoisonError::into_inner).into_values().collect()
    }

    fn look(&self, path: &Path, reads: bool) -> Arc<Entry> {
        let entry = self.snapshot.get(path);
        let first = || Seen { path: path.to_owned(), digest: entry.digest, was_read: false };
        lock(&self.seen).entry(path.into()).or_insert_with(first).was_read |=
            reads && entry.content.is_ok();
        entry
    }
}

impl Files for Recorder<'_> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        match &self.look(path, true).content {
            Ok(content) => Ok(content.clone()),
            Err(error) => Err(io::Error::new(error.kind(), error.to_string())),
        }
    }

    /// Only whether the folder exists is noted. Its names serve the hints of errors, and a program
    /// with errors is always compiled anew.
    fn list(&self, folder: &Path) -> Option<Vec<String>> {
        self.look(folder, false);
        self.snapshot.disk.list(folder)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        self.look(path, false).identity.clone()
    }
}

/// No update of these maps can be left half done, so a panic elsewhere does not spoil them.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
