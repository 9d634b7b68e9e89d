//! Tells Cargo which paths to watch.
//!
//! Cargo watches a folder with all that is below it, and reruns the script on every build for a path
//! that is missing. So a missing path is watched through the nearest folder that exists. Where that
//! folder holds the whole package or the target folder, it is watched through a symbolic link instead:
//! Cargo passes over a link to nothing, and sees it once it leads somewhere.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::io;
use std::path::{Component, Path, PathBuf};

use crate::assembly::Snapshot;
use crate::output::OutDir;
use crate::package::Package;
use crate::plan::Recipe;
use crate::{Build, digest};

pub(crate) fn print_watches(build: &Build, snapshot: &Snapshot<'_>, out_dir: &OutDir) {
    let package = snapshot.package;
    let mut watch = Watch {
        package,
        out_dir: package.resolve(&out_dir.path),
        paths: BTreeSet::new(),
        missing: BTreeSet::new(),
    };
    let roots: Vec<PathBuf> = build.roots.iter().map(|root| package.shorten(&root.path)).collect();
    let mut folders = roots.clone();
    for root in &roots {
        watch.add(root);
    }
    // A file moved into a folder keeps its old time stamp, but the folder gets a new one.
    for folder in Recipe::new(&build.settings, package).include_dirs {
        if package.dir.join(&folder).is_dir() && !watch.is_too_wide(&folder) {
            watch.add(&folder);
            folders.push(folder);
        }
    }
    if build.reads_manifest {
        watch.add(Path::new("Cargo.toml"));
    }
    for (path, entry) in snapshot.entries() {
        if folders.iter().any(|folder| is_plainly_below(&path, folder)) {
            continue;
        }
        if entry.is_missing() {
            watch.add_missing(&path);
        } else if !watch.is_too_wide(&path) {
            watch.add(&path);
        }
    }
    watch.link_the_missing(out_dir);

    let mut directives = String::new();
    for path in &watch.paths {
        let _ = writeln!(directives, "cargo::rerun-if-changed={path}");
    }
    super::print(&directives);
}

struct Watch<'a> {
    package: &'a Package,
    out_dir: PathBuf,
    paths: BTreeSet<String>,
    /// Missing paths for which no folder can stand.
    missing: BTreeSet<PathBuf>,
}

impl Watch<'_> {
    fn add(&mut self, path: &Path) {
        // What the script generates is new on every run, and has its own inputs.
        if self.package.resolve(path).starts_with(&self.out_dir) {
            return;
        }
        // A directive cannot carry every name, but a folder above stands for all that it holds.
        let spelt = path.ancestors().filter_map(Path::to_str).find(|text| fits_a_directive(text));
        self.paths.insert(spelt.filter(|text| !text.is_empty()).unwrap_or(".").to_owned());
    }

    fn add_missing(&mut self, path: &Path) {
        let nearest = path.ancestors().find(|above| self.package.dir.join(above).exists());
        match nearest.filter(|nearest| !self.is_too_wide(nearest)) {
            Some(nearest) => self.add(nearest),
            None if self.package.resolve(path).starts_with(&self.out_dir) => {}
            None => _ = self.missing.insert(path.to_owned()),
        }
    }

    /// Whether watching `path` would rerun the script for edits that have nothing to do with it.
    fn is_too_wide(&self, path: &Path) -> bool {
        let path = self.package.resolve(path);
        self.out_dir.starts_with(&path) || self.package.resolve(Path::new("")).starts_with(&path)
    }

    fn link_the_missing(&mut self, out_dir: &OutDir) {
        if self.missing.is_empty() {
            return;
        }
        let folder = out_dir.links(digest(&self.missing));
        let spelt = folder.to_str().filter(|text| fits_a_directive(text));
        let targets = self.missing.iter().map(|path| self.package.dir.join(path));
        match spelt.filter(|_| make_links(&folder, targets).is_ok()) {
            Some(folder) => _ = self.paths.insert(folder.to_owned()),
            // The script then runs on every build, which is slower but right.
            None => std::mem::take(&mut self.missing).iter().for_each(|path| self.add(path)),
        }
    }
}

/// Cargo reads lines of UTF-8, and trims them.
fn fits_a_directive(text: &str) -> bool {
    !text.contains(char::is_control) && text.trim() == text
}

fn is_plainly_below(path: &Path, folder: &Path) -> bool {
    let rest = path.strip_prefix(folder);
    rest.is_ok_and(|rest| rest.components().all(|part| part != Component::ParentDir))
}

#[cfg(unix)]
fn make_links(folder: &Path, targets: impl Iterator<Item = PathBuf>) -> io::Result<()> {
    use std::fs;
    use std::time::{Duration, SystemTime};

    // Cargo takes the later time of a link and its target. These are newer than the start of this
    // run, so even a file that arrives with an old time stamp is noticed.
    crate::output::remove(folder)?;
    fs::create_dir(folder)?;
    for (index, target) in targets.enumerate() {
        std::os::unix::fs::symlink(target, folder.join(index.to_string()))?;
    }
    // The folder itself must not look changed.
    fs::File::open(folder)?.set_modified(SystemTime::UNIX_EPOCH + Duration::from_secs(1))
}

/// On Windows a symbolic link needs a privilege.
#[cfg(not(unix))]
fn make_links(_: &Path, _: impl Iterator<Item = PathBuf>) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
