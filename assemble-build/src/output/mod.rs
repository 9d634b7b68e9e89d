//! What the build helper keeps in `OUT_DIR`.
//!
//! | path | holds |
//! | --- | --- |
//! | `NAME.rs` | the index of a tree |
//! | `NAME/` | its output files |
//! | `.assemble/lock` | nothing; one run at a time locks it |
//! | `.assemble/scratch/` | outputs while they are written |
//! | `.assemble/trees/NAME/` | the cache of a tree, and its list of programs |
//! | `.assemble/missing-*/` | links to the paths that were looked for in vain |

mod cache;
mod codec;
#[cfg(feature = "manifest")]
mod export;
mod files;
mod index;
mod list;
mod orphans;

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

pub(crate) use cache::Cache;
#[cfg(feature = "manifest")]
pub(crate) use export::export;
pub(crate) use files::remove;
use files::{Batch, make_folder, sweep};
pub(crate) use index::module_path;

use crate::Error;
use crate::assembly::{Assembly, Snapshot};
use crate::package::Package;
use crate::plan::{Plan, Tree};

pub(crate) const OWN_FOLDER: &str = ".assemble";

/// The root behind each name that this process has used in each `OUT_DIR`, the name in lower case.
static CLAIMS: Mutex<BTreeMap<(PathBuf, String), PathBuf>> = Mutex::new(BTreeMap::new());

/// `OUT_DIR`, locked against other runs. The system drops the lock if the process is killed.
pub(crate) struct OutDir {
    /// Absolute.
    pub path: PathBuf,
    _lock: File,
}

impl OutDir {
    pub fn open(path: &Path) -> Result<Self, Error> {
        Self::lock(path).map_err(|cause| Error::cannot("write to", path, cause))
    }

    fn lock(path: &Path) -> io::Result<Self> {
        let path = std::path::absolute(path)?;
        let own = path.join(OWN_FOLDER);
        make_folder(&own)?;
        let lock = own.join("lock");
        let open = || File::options().write(true).create(true).truncate(false).open(&lock);
        let lock = open().or_else(|_| remove(&lock).and_then(|()| open()))?;
        // Some network file systems have no locks. Cargo then runs unlocked too.
        while lock.lock().is_err_and(|error| error.kind() == ErrorKind::Interrupted) {}
        let out_dir = Self { path, _lock: lock };
        remove(&out_dir.scratch())?;
        make_folder(&out_dir.scratch())?;
        make_folder(&out_dir.trees())?;
        Ok(out_dir)
    }

    /// Takes the names of the plan's trees, unless another build of this script has them.
    pub fn claim(&self, plan: &Plan, package: &Package) -> Result<Cache, Error> {
        let mut claims = CLAIMS.lock().unwrap_or_else(PoisonError::into_inner);
        for tree in &plan.trees {
            let root = package.resolve(&tree.root);
            let key = (self.path.clone(), tree.name.to_lowercase());
            let owner = claims.entry(key).or_insert_with(|| root.clone());
            if *owner != root {
                return Err(Error::message(tree.clash_with(&package.shorten(owner))));
            }
            let state = self.state(&tree.name);
            make_folder(&state).map_err(|cause| Error::cannot("write to", &state, cause))?;
            orphans::adopt(self, &tree.name);
        }
        orphans::set_aside(self, |name| {
            claims.contains_key(&(self.path.clone(), name.to_lowercase()))
        });
        let folders = plan.trees.iter().map(|tree| self.state(&tree.name).join("cache"));
        Ok(Cache::open(folders.collect(), plan))
    }

    /// Makes the outputs those of `assembly`, and returns the programs that are gone.
    pub fn publish(
        &self,
        plan: &Plan,
        assembly: &Assembly<'_>,
        snapshot: &Snapshot<'_>,
    ) -> Result<Vec<PathBuf>, Error> {
        let scratch = self.scratch();
        let mut batch = Batch::new(&scratch);
        let mut lists = Vec::new();
        for (index, tree) in plan.trees.iter().enumerate() {
            self.protect_sources(tree, snapshot)?;
            let programs = assembly.programs_of(index);
            let outputs = assembly.outputs_of(index);
            let folder = self.path.join(&tree.name);
            sweep(&folder, outputs.iter().map(|(path, _)| path.as_path()))
                .map_err(|cause| Error::cannot("remove old outputs from", &folder, cause))?;
            for (path, content) in outputs {
                batch.add(folder.join(path), content)?;
            }
            batch.add(self.index(&tree.name), index::write(programs).as_bytes())?;
            let paths: Vec<&Path> = programs.iter().map(|(source, _)| &*source.path).collect();
            lists.push((self.state(&tree.name).join("programs"), paths));
        }
        batch.commit()?;
        let mut removed = Vec::new();
        for (list, paths) in lists {
            removed.extend(list::dropped(&list, &paths));
            list::write(&list, &paths);
        }
        Ok(removed)
    }

    /// A script may generate sources into `OUT_DIR`, and those must not be swept away as stale.
    fn protect_sources(&self, tree: &Tree, snapshot: &Snapshot<'_>) -> Result<(), Error> {
        let package = snapshot.package;
        let folder = package.shorten(&package.resolve(&self.path).join(&tree.name));
        let prefix = folder.as_os_str().as_encoded_bytes();
        let inside = snapshot.entries().into_iter().find(|(_, entry)| {
            // Comparing bytes first is much the faster.
            entry.identity.as_os_str().as_encoded_bytes().starts_with(prefix)
                && entry.identity.starts_with(&folder)
                && entry.content.is_ok()
        });
        inside.map_or(Ok(()), |(path, _)| {
            let (path, name) = (path.display(), &tree.name);
            Err(Error::message(format!(
                "the source `{path}` is in `OUT_DIR/{name}`, where the outputs go: choose another `name`"
            )))
        })
    }

    /// A folder for links that Cargo watches. `key` tells one set of links from another.
    pub fn links(&self, key: u64) -> PathBuf {
        self.path.join(OWN_FOLDER).join(format!("missing-{key:016x}"))
    }

    fn index(&self, name: &str) -> PathBuf {
        self.path.join(format!("{name}.rs"))
    }

    fn scratch(&self) -> PathBuf {
        self.path.join(OWN_FOLDER).join("scratch")
    }

    fn trees(&self) -> PathBuf {
        self.path.join(OWN_FOLDER).join("trees")
    }

    fn state(&self, name: &str) -> PathBuf {
        self.trees().join(name)
    }
}
