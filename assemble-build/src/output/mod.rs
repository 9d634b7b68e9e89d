//! What the build helper keeps in `OUT_DIR`.
//!
//! | path | holds |
//! | --- | --- |
//! | `NAME.rs` | the index of a tree |
//! | `NAME/` | its output files |
//! | `.assemble/lock` | nothing; one run at a time locks it |
//! | `.assemble/scratch/` | outputs while they are written |
//! | `.assemble/trees/NAME/` | the cache of a tree, and its list of programs |
//!
//! Anything else in `.assemble/` is deleted.

mod cache;
mod codec;
#[cfg(feature = "manifest")]
mod delivery;
#[cfg(feature = "manifest")]
mod destination;
#[cfg(feature = "manifest")]
mod export;
mod files;
mod index;
mod list;
mod orphans;

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::mem;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use assemble_compilers::Diagnostic;

pub(crate) use cache::Cache;
#[cfg(feature = "manifest")]
pub use delivery::Delivery;
#[cfg(feature = "manifest")]
pub(crate) use export::export;
use files::{Batch, make_folder, remove, sweep};
pub(crate) use index::module_path;

use crate::Error;
use crate::assembly::{Assembly, Snapshot};
use crate::package::Package;
use crate::plan::{Plan, Tree};
use crate::report::warning;

pub(crate) const OWN_FOLDER: &str = ".assemble";
const LOCK: &str = "lock";

/// Each name that this process has used in each `OUT_DIR`, in lower case.
static CLAIMS: Mutex<BTreeMap<(PathBuf, String), Claim>> = Mutex::new(BTreeMap::new());

/// The build that last used a name.
struct Claim {
    root: PathBuf,
    options: u64,
}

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
        let lock = own.join(LOCK);
        let open = || File::options().write(true).create(true).truncate(false).open(&lock);
        let lock = open().or_else(|_| remove(&lock).and_then(|()| open()))?;
        // Some network file systems have no locks. Cargo then runs unlocked too.
        while lock.lock().is_err_and(|error| error.kind() == ErrorKind::Interrupted) {}
        let out_dir = Self { path, _lock: lock };
        let kept = [own.join(LOCK), out_dir.trees()];
        for entry in fs::read_dir(&own)? {
            let path = entry?.path();
            if !kept.contains(&path) {
                remove(&path)?;
            }
        }
        make_folder(&out_dir.scratch())?;
        make_folder(&out_dir.trees())?;
        Ok(out_dir)
    }

    /// Takes the names of the plan's trees, unless this script has used one for another root.
    ///
    /// Each tree that it has built with other `options` gets a warning.
    pub fn claim(
        &self,
        plan: &Plan,
        options: u64,
        package: &Package,
    ) -> Result<(Cache, Vec<Diagnostic>), Error> {
        let mut claims = CLAIMS.lock().unwrap_or_else(PoisonError::into_inner);
        let mut warnings = Vec::new();
        for tree in &plan.trees {
            let root = package.resolve(&tree.root);
            let key = (self.path.clone(), tree.name.to_lowercase());
            let claim = claims.entry(key).or_insert_with(|| Claim { root: root.clone(), options });
            if claim.root != root {
                return Err(Error::message(tree.clash_with(&package.shorten(&claim.root))));
            }
            if mem::replace(&mut claim.options, options) != options {
                warnings.push(warning(format!(
                    "`{}` is built again with other options, which replaces `{}.rs`: \
                     to keep both, give one another `name`",
                    tree.root.display(),
                    tree.name
                )));
            }
            let state = self.state(&tree.name);
            make_folder(&state).map_err(|cause| Error::cannot("write to", &state, cause))?;
            orphans::adopt(self, &tree.name);
        }
        orphans::set_aside(self, |name| {
            claims.contains_key(&(self.path.clone(), name.to_lowercase()))
        });
        let folders = plan.trees.iter().map(|tree| self.state(&tree.name).join("cache"));
        Ok((Cache::open(folders.collect(), plan), warnings))
    }

    /// Makes the outputs those of `assembly`, and returns the programs that are gone.
    pub fn publish(
        &self,
        plan: &Plan,
        assembly: &Assembly<'_>,
        snapshot: &Snapshot<'_>,
    ) -> Result<Vec<PathBuf>, Error> {
        self.protect_sources(plan, snapshot)?;
        let scratch = self.scratch();
        let mut batch = Batch::new(&scratch);
        let mut lists = Vec::new();
        for (index, tree) in plan.trees.iter().enumerate() {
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
    fn protect_sources(&self, plan: &Plan, snapshot: &Snapshot<'_>) -> Result<(), Error> {
        let package = snapshot.package;
        let out_dir = package.resolve(&self.path);
        let folders: BTreeMap<OsString, &Tree> = (plan.trees.iter())
            .map(|tree| (package.shorten(&out_dir.join(&tree.name)).into(), tree))
            .collect();
        for (path, entry) in snapshot.entries().iter().filter(|(_, it)| it.content.is_ok()) {
            let mut above = entry.identity.ancestors();
            if let Some(Tree { name, .. }) = above.find_map(|it| folders.get(it.as_os_str())) {
                let path = path.display();
                return Err(Error::message(format!(
                    "the source `{path}` is in `OUT_DIR/{name}`, where the outputs go: choose another `name`"
                )));
            }
        }
        Ok(())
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
