//! Tells Cargo which paths to watch.
//!
//! Cargo compares time stamps. It watches a folder with all that is below it, looks through a link to
//! a file, and reruns the script on every build for a path that is missing. So:
//!
//! | what a build depends on | what Cargo watches |
//! | --- | --- |
//! | a root or an include folder | all of it |
//! | any other file | that file |
//! | a symbolic link on the way to one of those | the names in the link's folder |
//! | a path that is missing | the nearest folder that exists; only its names, if it holds the package or the target folder |

use std::collections::{BTreeMap, BTreeSet};
use std::mem;
use std::path::{Component, Path, PathBuf};

use super::route::Route;
use super::{Syntax, shallow};
use crate::Build;
use crate::assembly::Snapshot;
use crate::output::OutDir;
use crate::package::Package;
use crate::settings::Setting;

pub(crate) fn print_watches(build: &Build, snapshot: &Snapshot<'_>, out_dir: &OutDir) {
    let package = snapshot.package;
    let mut watch = Watch::new(package, &out_dir.path);
    for root in &build.roots {
        watch.add_tree(&package.shorten(&root.path));
    }
    // A file moved into a folder keeps its old time stamp, but the folder gets a new one.
    for setting in build.all_settings() {
        if let Setting::IncludeDir(folder) = setting
            && package.dir.join(folder).is_dir()
            && !watch.is_too_wide(folder)
        {
            watch.add_tree(&package.shorten(folder));
        }
    }
    if build.reads_manifest {
        watch.add(Path::new("Cargo.toml"));
    }
    for (path, entry) in snapshot.entries() {
        if entry.is_missing() {
            watch.add_route(&path);
            continue;
        }
        if entry.identity != path {
            watch.add_route(&path);
        }
        if !watch.is_in_a_tree(&path) && !watch.is_too_wide(&path) {
            watch.add(&path);
        }
    }
    Syntax::of_package().print("rerun-if-changed", watch.finish().iter().map(String::as_str));
}

struct Watch<'a> {
    package: &'a Package,
    out_dir: PathBuf,
    paths: BTreeSet<String>,
    /// The folders among `paths` that are roots or include folders.
    trees: BTreeSet<PathBuf>,
    link_folders: BTreeSet<PathBuf>,
    /// The last place that exists on each missing path, and one such path.
    dead_ends: BTreeMap<PathBuf, PathBuf>,
}

impl<'a> Watch<'a> {
    fn new(package: &'a Package, out_dir: &Path) -> Self {
        Self {
            package,
            out_dir: package.resolve(out_dir),
            paths: BTreeSet::new(),
            trees: BTreeSet::new(),
            link_folders: BTreeSet::new(),
            dead_ends: BTreeMap::new(),
        }
    }

    fn add(&mut self, path: &Path) {
        if self.is_generated(path) {
            return;
        }
        // A directive cannot carry every name, but a folder above stands for all that it holds.
        let spelt = path.ancestors().filter_map(Path::to_str).find(|text| fits_a_directive(text));
        self.paths.insert(spelt.filter(|text| !text.is_empty()).unwrap_or(".").to_owned());
    }

    fn add_tree(&mut self, folder: &Path) {
        if self.trees.insert(folder.to_owned()) {
            self.add(folder);
            self.add_route(folder);
        }
    }

    fn add_route(&mut self, path: &Path) {
        if !self.is_generated(path) {
            let route = Route::of(path, self.package);
            self.link_folders.extend(route.link_folders);
            self.dead_ends.extend(route.dead_end.map(|end| (end, path.to_owned())));
        }
    }

    /// Watches only the names in `folder`. Where that cannot be done, `instead` reruns the script more
    /// often, which is slower but right.
    fn add_names(&mut self, folder: &Path, instead: &Path) {
        let spelt = folder.to_str().filter(|text| fits_a_directive(text));
        match spelt.and_then(|folder| shallow::spelling(&self.package.dir, folder)) {
            Some(shallow) => _ = self.paths.insert(shallow),
            None => self.add(instead),
        }
    }

    fn finish(mut self) -> BTreeSet<String> {
        for folder in mem::take(&mut self.link_folders) {
            if !self.is_in_a_tree(&folder) {
                self.add_names(&folder, &folder);
            }
        }
        for (end, missing) in mem::take(&mut self.dead_ends) {
            if self.is_too_wide(&end) {
                self.add_names(&end, &missing);
            } else if !self.is_in_a_tree(&end) {
                self.add(&end);
            }
        }
        // In a copy of the checkout, an absolute path still names the original. Cargo reruns the script
        // once a path that it knew as the package's own is no longer that.
        if self.paths.iter().any(|path| Path::new(path).is_absolute()) {
            self.add(&self.package.dir.join("Cargo.toml"));
        }
        self.paths
    }

    /// What the script generates is new on every run, and has its own inputs.
    fn is_generated(&self, path: &Path) -> bool {
        self.package.resolve(path).starts_with(&self.out_dir)
    }

    /// Whether watching `path` would rerun the script for edits that have nothing to do with it.
    fn is_too_wide(&self, path: &Path) -> bool {
        let path = self.package.resolve(path);
        self.out_dir.starts_with(&path) || self.package.resolve(Path::new("")).starts_with(&path)
    }

    fn is_in_a_tree(&self, path: &Path) -> bool {
        for above in path.ancestors() {
            if self.trees.contains(above) {
                return true;
            }
            if above.components().next_back() == Some(Component::ParentDir) {
                break;
            }
        }
        false
    }
}

/// Cargo reads lines of UTF-8, and trims them.
fn fits_a_directive(text: &str) -> bool {
    !text.contains(char::is_control) && text.trim() == text
}
