//! Checks each option against the files that are there.

use std::fs;
use std::path::Path;

use assemble_compilers::Diagnostic;
use assemble_compilers::internal::closest;

use super::roots::Roots;
use super::walk::{has_extension, language_of};
use super::{Plan, Source};
use crate::Build;
use crate::package::Package;
use crate::report::{MAX_REPORTED, error, warning};
use crate::settings::Given;

/// Each suggestion takes a look at every source.
const MAX_SUGGESTIONS: usize = 5;

impl Plan {
    pub(super) fn check_options(
        &self,
        build: &Build,
        roots: &Roots<'_>,
        package: &Package,
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        let fault = |given: &Given| given.setting.fault();
        diagnostics.extend(build.settings.iter().filter_map(fault).map(error));
        let mut missing = 0;
        for (path, own) in &build.programs {
            let shown = package.shorten(path).display().to_string();
            let faults = own.settings.iter().filter_map(fault);
            diagnostics.extend(faults.map(|fault| error(format!("{shown}: {fault}"))));
            if missing < MAX_REPORTED
                && let Some(reason) = why_no_program(path, build, roots, package)
            {
                let mut error = error(format!("cannot set options for `{shown}`: {reason}"));
                if missing < MAX_SUGGESTIONS {
                    error.suggestion = self.source_like(&shown);
                }
                diagnostics.push(build.about(path, error));
                missing += 1;
            }
        }
        let is_in_tree = |path: &Path| {
            !roots.holding(path).is_empty() && fs::symlink_metadata(package.dir.join(path)).is_ok()
        };
        for path in build.excluded.iter().filter(|path| !is_in_tree(path)).take(MAX_REPORTED) {
            let shown = path.display();
            let message = format!(
                "`{shown}` is excluded, but is not in the tree; paths start at the package"
            );
            diagnostics.push(build.about(path, warning(message)));
        }
        for (extension, _) in &build.extensions {
            if !self.sources.iter().any(|source| has_extension(&source.path, extension)) {
                diagnostics.push(warning(format!("no source has the extension `{extension}`")));
            }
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

fn why_no_program(
    path: &Path,
    build: &Build,
    roots: &Roots<'_>,
    package: &Package,
) -> Option<&'static str> {
    if !package.dir.join(path).is_file() {
        Some("there is no such file in the package")
    } else if roots.holding(path).is_empty() {
        Some("it is not below the root")
    } else if language_of(path, &build.extensions).is_none() {
        Some("no language has its extension")
    } else {
        None
    }
}
