//! What a build covers: its trees, their sources and the settings of each. Nothing is compiled here.

mod checks;
mod recipe;
mod repeats;
mod roots;
mod walk;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use assemble_compilers::{Diagnostic, Language, Severity};

pub(crate) use recipe::Recipe;
use roots::Roots;
use walk::{Walk, language_of};

use crate::build::Root;
use crate::package::Package;
use crate::report::error;
use crate::settings::{Given, Setting};
use crate::{Build, Error};

pub(crate) struct Plan {
    pub trees: Vec<Tree>,
    /// Sorted by tree, then by path.
    pub sources: Vec<Source>,
    /// That of every source with no settings of its own.
    pub shared: Arc<Recipe>,
    pub warnings: Vec<Diagnostic>,
}

/// A root, which has an index and a folder of outputs.
pub(crate) struct Tree {
    pub root: PathBuf,
    pub name: String,
}

/// A file that is a program, unless another turns out to include it.
pub(crate) struct Source {
    /// Its place among the plan's trees.
    pub tree: usize,
    /// Its path from the package, as messages show it.
    pub path: PathBuf,
    /// Its path from the root.
    pub below: PathBuf,
    pub language: Language,
    pub recipe: Arc<Recipe>,
    /// The settings given for this file alone. Having any, even none, makes it a program.
    pub own_settings: Option<Vec<Given>>,
}

impl Plan {
    pub fn new(build: &Build, package: &Package) -> Result<Self, Error> {
        let mut errors = build.errors.clone();
        let mut trees = Vec::new();
        for root in &build.roots {
            match Tree::new(root, package, &trees) {
                Ok(tree) => trees.push(tree),
                Err(message) => errors.push(build.about(&root.path, error(message))),
            }
        }
        if !errors.is_empty() {
            return Err(Error::new(errors));
        }

        let shared = Arc::new(Recipe::default().with(&build.settings, package));
        let mut plan = Self { trees, sources: Vec::new(), shared, warnings: Vec::new() };
        let mut diagnostics = Vec::new();
        let roots = Roots::new(&plan.trees, package);
        plan.find_sources(build, &roots, package, &mut diagnostics);
        // The order of a folder's entries must not show.
        diagnostics.sort_by(|one, other| one.message.cmp(&other.message));
        diagnostics.extend_from_slice(&build.warnings);
        plan.check_options(build, &roots, package, &mut diagnostics);
        diagnostics.extend(repeats::find(build, &plan.sources, package));
        (errors, plan.warnings) =
            diagnostics.into_iter().partition(|it| it.severity == Severity::Error);
        if errors.is_empty() { Ok(plan) } else { Err(Error::new(errors)) }
    }

    fn find_sources(
        &mut self,
        build: &Build,
        roots: &Roots<'_>,
        package: &Package,
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        let mut named = vec![Vec::new(); self.trees.len()];
        for (path, own) in build.programs.iter().filter(|(it, _)| package.dir.join(it).is_file()) {
            for (tree, below) in roots.holding(path) {
                named[tree].push((below, own));
            }
        }
        let skipped = skipped_paths(build, roots, self.trees.len());
        for (index, (tree, skipped)) in self.trees.iter().zip(skipped).enumerate() {
            let walk = Walk { package, tree, extensions: &build.extensions, skipped };
            let mut found: BTreeMap<PathBuf, (Language, Option<Vec<Given>>)> = BTreeMap::new();
            found
                .extend(walk.sources(diagnostics).into_iter().map(|(path, it)| (path, (it, None))));
            for (below, own) in &named[index] {
                if let Some(language) = language_of(below, &build.extensions) {
                    let (_, settings) = found.entry(below.clone()).or_insert((language, None));
                    settings.get_or_insert_default().extend_from_slice(&own.settings);
                }
            }
            self.sources.extend(found.into_iter().map(|(below, (language, own_settings))| {
                let recipe = match &own_settings {
                    Some(own) => Arc::new(Recipe::clone(&self.shared).with(own, package)),
                    None => Arc::clone(&self.shared),
                };
                let path = tree.path_of(&below);
                Source { tree: index, path, below, language, recipe, own_settings }
            }));
        }
    }
}

/// For each tree, the paths below its root that hold no program.
fn skipped_paths(build: &Build, roots: &Roots<'_>, trees: usize) -> Vec<BTreeSet<PathBuf>> {
    let mut skipped = vec![BTreeSet::new(); trees];
    for setting in build.all_settings() {
        let (Setting::IncludeDir(library) | Setting::Prelude(library)) = setting else { continue };
        for (tree, below) in roots.holding(library) {
            // A root that is its own include folder still has programs.
            if !below.as_os_str().is_empty() {
                skipped[tree].insert(below);
            }
        }
    }
    for (tree, below) in build.excluded.iter().flat_map(|path| roots.holding(path)) {
        skipped[tree].insert(below);
    }
    skipped
}

impl Tree {
    fn new(root: &Root, package: &Package, earlier: &[Self]) -> Result<Self, String> {
        let path = package.shorten(&root.path);
        let shown = path.display();
        if let Err(cause) = fs::read_dir(package.dir.join(&path)) {
            return Err(format!("cannot read the root folder `{shown}`: {cause}"));
        }
        let last_part = |path: &Path| Some(path.file_name()?.to_string_lossy().into_owned());
        let name = (root.name.clone().or_else(|| last_part(&path)))
            .or_else(|| last_part(&package.resolve(&path)))
            .unwrap_or_default();
        let is_one_part = Path::new(&name).file_name().is_some_and(|part| *part == *name);
        if !is_one_part || name.eq_ignore_ascii_case(crate::output::OWN_FOLDER) {
            return Err(format!(
                "`{name}` cannot name the index of `{shown}`: choose a plain file name"
            ));
        }
        let tree = Self { root: path, name };
        match earlier.iter().find(|other| other.name.to_lowercase() == tree.name.to_lowercase()) {
            Some(other) => Err(tree.clash_with(&other.root)),
            None => Ok(tree),
        }
    }

    /// The error for another root that has this one's name.
    pub fn clash_with(&self, other: &Path) -> String {
        let (other, root, name) = (other.display(), self.root.display(), &self.name);
        format!(
            "`{other}` and `{root}` would both be written to `{name}.rs`: give one another `name`"
        )
    }

    /// The path from the package of what is at `below` from the root.
    pub fn path_of(&self, below: &Path) -> PathBuf {
        if self.root == Path::new(".") { below.to_owned() } else { self.root.join(below) }
    }
}

impl Source {
    /// The path, below the tree's folder of outputs, of its file with `extension`.
    pub fn output(&self, extension: &str) -> PathBuf {
        self.below.with_extension(extension)
    }
}
