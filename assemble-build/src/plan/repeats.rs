//! Warns of an option that is given twice, where the second changes what the first meant.
//!
//! To overrule is no mistake: a program's value goes over the build's, and a script's or a flag's over
//! that of `Cargo.toml`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use assemble_compilers::{Diagnostic, Language, Layout};

use super::Source;
use crate::Build;
use crate::package::Package;
use crate::place::at;
use crate::report::{MAX_REPORTED, warning};
use crate::settings::{Given, Origin, Setting};

pub(super) fn find(build: &Build, sources: &[Source], package: &Package) -> Vec<Diagnostic> {
    let mut warnings = extensions(&build.extensions);
    let mut shared = Earlier::default();
    let repeats = shared.read(&build.settings, package);
    let located = |(given, text): (&Given, String)| at(given.place.as_ref(), warning(text));
    warnings.extend(repeats.into_iter().take(MAX_REPORTED).map(located));

    let own_repeats = sources.iter().flat_map(|source| {
        let mut repeats = Vec::new();
        if let Some(own) = &source.own_settings {
            let mut earlier = shared.clone();
            // `.program()` can name a prelude.
            let is_prelude = !earlier.files.insert(package.identity(&source.path));
            if is_prelude {
                let path = source.path.display();
                repeats.push(warning(format!("`{path}` is its own prelude, and so read twice")));
            }
            let named = |(given, text)| (given, format!("{}: {text}", source.path.display()));
            let found = earlier.read(own, package).into_iter().take(MAX_REPORTED);
            repeats.extend(found.map(named).map(located));
        }
        repeats
    });
    warnings.extend(own_repeats.take(MAX_REPORTED));
    warnings
}

/// What the settings so far have said, that a program's own build on.
#[derive(Clone, Default)]
struct Earlier<'a> {
    /// The identity of each file that is read.
    files: BTreeSet<PathBuf>,
    layout: Option<&'a Layout>,
}

impl<'a> Earlier<'a> {
    /// Takes in the settings of a build or of a program, and returns the message for each repeat.
    fn read(&mut self, settings: &'a [Given], package: &Package) -> Vec<(&'a Given, String)> {
        let mut values: BTreeMap<(Origin, String), &Setting> = BTreeMap::new();
        let mut repeats = Vec::new();
        for given in settings {
            let message = match &given.setting {
                Setting::Prelude(file) => {
                    let is_new = self.files.insert(package.identity(file));
                    (!is_new).then(|| read_twice(file, package))
                }
                Setting::Layout { whole, .. } => {
                    // A table and the flags change a layout key by key.
                    let old = self.layout.replace(whole).filter(|_| given.origin == Origin::Script);
                    old.and_then(|old| lost_keys(old, whole))
                }
                // The command line checks its own flags.
                _ if given.origin == Origin::Flag => None,
                setting => single_valued(setting).and_then(|name| {
                    let old = values.insert((given.origin, name.clone()), setting)?;
                    (old != setting)
                        .then(|| format!("{name} is given two values, and the last one counts"))
                }),
            };
            repeats.extend(message.map(|message| (given, message)));
        }
        repeats
    }
}

/// How a message names `setting`, if it has one value, which decides a ROM's bytes or place.
fn single_valued(setting: &Setting) -> Option<String> {
    match setting {
        Setting::Define(name, _) => Some(format!("the define `{name}`")),
        Setting::IndexBase(_) => Some("the index base".to_owned()),
        Setting::Align(_) => Some("the alignment".to_owned()),
        Setting::LinkSection(_) => Some("the link section".to_owned()),
        _ => None,
    }
}

fn read_twice(prelude: &Path, package: &Package) -> String {
    format!(
        "the prelude `{}` is given twice, and so read twice",
        package.shorten(prelude).display()
    )
}

/// The message for the keys that `old` sets and `new` does not. An empty layout means to drop them.
fn lost_keys(old: &Layout, new: &Layout) -> Option<String> {
    // With no format, every key that is set is unused.
    let kept = new.unused(&[]);
    let mut lost = old.unused(&[]);
    lost.retain(|key| !kept.contains(key));
    (!lost.is_empty() && !kept.is_empty()).then(|| {
        format!(
            "a layout replaces the whole of the one before, so `{}` no longer counts: \
             set it again, or set `Layout::new()` in between",
            lost.join("`, `")
        )
    })
}

fn extensions(mappings: &[(String, Language)]) -> Vec<Diagnostic> {
    let mut languages = BTreeMap::new();
    let mut warnings = Vec::new();
    for (extension, language) in mappings {
        let old = languages.insert(extension.to_ascii_lowercase(), language);
        if let Some(old) = old.filter(|old| *old != language) {
            warnings.push(warning(format!(
                "the extension `{extension}` is mapped to {old} and to {language}, which counts"
            )));
        }
    }
    warnings
}
