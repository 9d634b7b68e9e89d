//! Finds the trees that hold a path, however it and their roots are spelt.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::Tree;
use crate::package::Package;

pub(super) struct Roots<'a> {
    package: &'a Package,
    /// The index of each tree, by its root as it is spelt, and with every link resolved.
    spelt: BTreeMap<PathBuf, Vec<usize>>,
    resolved: BTreeMap<PathBuf, Vec<usize>>,
}

impl<'a> Roots<'a> {
    pub fn new(trees: &[Tree], package: &'a Package) -> Self {
        let mut roots = Self { package, spelt: BTreeMap::new(), resolved: BTreeMap::new() };
        for (index, tree) in trees.iter().enumerate() {
            roots.spelt.entry(package.absolute(&tree.root)).or_default().push(index);
            roots.resolved.entry(package.resolve(&tree.root)).or_default().push(index);
        }
        roots
    }

    /// The index of each tree that holds `path`, and what is left of `path` below its root.
    pub fn holding(&self, path: &Path) -> BTreeMap<usize, PathBuf> {
        let mut found = BTreeMap::new();
        // The spelling comes first, as a link in a tree is a source under its own name.
        let ways = [
            (&self.spelt, self.package.absolute(path)),
            (&self.resolved, self.package.resolve(path)),
        ];
        for (roots, path) in ways {
            for root in path.ancestors() {
                for tree in roots.get(root).into_iter().flatten() {
                    let below = || path.strip_prefix(root).unwrap_or(&path).to_owned();
                    found.entry(*tree).or_insert_with(below);
                }
            }
        }
        found
    }
}
