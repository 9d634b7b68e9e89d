//! What a build covers: its trees, their sources and the settings of each. Nothing is compiled here.

mod recipe;
mod walk;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use assemble_compilers::internal::closest;
use assemble_compilers::{Diagnostic, Language, Severity};

pub(crate) use recipe::Recipe;
use walk::{Walk, has_extension, language_of};

use crate::build::Root;
use crate::package::Package;
use crate::report::{error, warning};
use crate::settings::Setting;
use crate::{Build, Error};

pub(crate) struct Plan {
    pub trees: Vec<Tree>,
    /// Sorted by tree, then by path.
    pub sources: Vec<Source>,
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
    pub own_settings: Option<Vec<Setting>>,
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

        let mut plan = Self { trees, sources: Vec::new(), warnings: Vec::new() };
        let mut diagnostics = Vec::new();
        plan.find_sources(build, package, &mut diagnostics);
        // The order of a folder's entries must not show.
        diagnostics.sort_by(|one, other| one.message.cmp(&other.message));
        plan.check_options(build, package, &mut diagnostics);
        (errors, plan.warnings) =
            diagnostics.into_iter().partition(|it| it.severity == Severity::Error);
        if errors.is_empty() { Ok(plan) } else { Err(Error::new(errors)) }
    }

    fn find_sources(
        &mut self,
        build: &Build,
        package: &Package,
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        let shared = Arc::new(Recipe::new(&build.settings, package));
        let own_settings = build.programs.iter().flat_map(|(_, own)| &own.settings);
        let all = Recipe::new(build.settings.iter().chain(own_settings), package);
        for (index, tree) in self.trees.iter().enumerate() {
            let below = |path: &PathBuf| package.below(&tree.root, path);
            let libraries = all.include_dirs.iter().chain(&all.preludes).filter_map(below);
            // A root that is its own include folder still has programs.
            let libraries = libraries.filter(|path| !path.as_os_str().is_empty());
            let skipped = libraries.chain(build.excluded.iter().filter_map(below)).collect();
            let walk = Walk { package, tree, extensions: &build.extensions, skipped };

            let mut found: BTreeMap<PathBuf, (Language, Option<Vec<Setting>>)> = BTreeMap::new();
            found
                .extend(walk.sources(diagnostics).into_iter().map(|(path, it)| (path, (it, None))));
            for (path, own) in &build.programs {
                let Some(below) = below(path) else { continue };
                let language = language_of(&below, &build.extensions);
                if let Some(language) = language.filter(|_| package.dir.join(path).is_file()) {
                    let (_, settings) = found.entry(below).or_insert((language, None));
                    settings.get_or_insert_default().extend_from_slice(&own.settings);
                }
            }
            self.sources.extend(found.into_iter().map(|(below, (language, own_settings))| {
                let recipe = match &own_settings {
                    Some(own) => Arc::new(Recipe::new(build.settings.iter().chain(own), package)),
                    None => Arc::clone(&shared),
                };
                let path = tree.path_of(&below);
                Source { tree: index, path, below, language, recipe, own_settings }
            }));
        }
    }

    fn check_options(&self, build: &Build, package: &Package, diagnostics: &mut Vec<Diagnostic>) {
        diagnostics.extend(build.settings.iter().filter_map(Setting::fault).map(error));
        for (path, own) in &build.programs {
            let shown = package.shorten(path).display().to_string();
            let faults = own.settings.iter().filter_map(Setting::fault);
            diagnostics.extend(faults.map(|fault| error(format!("{shown}: {fault}"))));
            if let Some(reason) = self.why_no_program(path, build, package) {
                let mut error = error(format!("cannot set options for `{shown}`: {reason}"));
                error.suggestion = self.source_like(&shown);
                diagnostics.push(build.about(path, error));
            }
        }
        for path in &build.excluded {
            if !self.holds(path, package) || fs::symlink_metadata(package.dir.join(path)).is_err() {
                let shown = path.display();
                let message = format!(
                    "`{shown}` is excluded, but is not in the tree; paths start at the package"
                );
                diagnostics.push(build.about(path, warning(message)));
            }
        }
        for (extension, _) in &build.extensions {
            if !self.sources.iter().any(|source| has_extension(&source.path, extension)) {
                diagnostics.push(warning(format!("no source has the extension `{extension}`")));
            }
        }
    }

    fn holds(&self, path: &Path, package: &Package) -> bool {
        self.trees.iter().any(|tree| package.below(&tree.root, path).is_some())
    }

    fn why_no_program(
        &self,
        path: &Path,
        build: &Build,
        package: &Package,
    ) -> Option<&'static str> {
        if !package.dir.join(path).is_file() {
            Some("there is no such file in the package")
        } else if !self.holds(path, package) {
            Some("it is not below the root")
        } else if language_of(path, &build.extensions).is_none() {
            Some("no language has its extension")
        } else {
            None
        }
    }

    /// The source that `written` may have meant: the same path from the root, or a near one.
    fn source_like(&self, written: &str) -> Option<String> {
        let shown = |source: &Source| source.path.display().to_string();
        let paths: Vec<String> = self.sources.iter().map(shown).collect();
        let from_root = self.sources.iter().find(|source| source.below == Path::new(written));
        let near = || closest(written, paths.iter().map(String::as_str)).map(str::to_owned);
        from_root.map(shown).or_else(near)
    }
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
