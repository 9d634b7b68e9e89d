//! Warns of the options that have no effect. It needs nothing that the cache does not keep.

use std::collections::{BTreeMap, BTreeSet};
use std::slice;

use assemble_compilers::internal::IdleDefine;
use assemble_compilers::{Diagnostic, Language, Layout};

use super::Assembly;
use super::record::Record;
use crate::Build;
use crate::package::Package;
use crate::place::at;
use crate::plan::{Plan, Recipe, Source};
use crate::report::{MAX_REPORTED, warning};
use crate::settings::{Given, Setting};

pub(super) fn find(
    build: &Build,
    plan: &Plan,
    assembly: &Assembly<'_>,
    package: &Package,
) -> Vec<Diagnostic> {
    let mut messages = Vec::new();
    for (index, tree) in plan.trees.iter().enumerate() {
        if assembly.programs_of(index).is_empty() {
            messages.push(format!("there is no program in `{}`", tree.root.display()));
        }
    }
    for program in &assembly.programs {
        messages.extend(of_program(program, package));
    }
    messages.extend(of_build(&plan.shared, &assembly.programs));

    let shared_defines = idle_defines(&build.settings, &assembly.programs, None);
    let own_defines = assembly.programs.chunks(1).flat_map(|program| {
        let (source, _) = program[0];
        idle_defines(source.own_settings.as_deref().unwrap_or_default(), program, Some(source))
    });
    let defines = shared_defines.into_iter().chain(own_defines).take(MAX_REPORTED);
    messages.into_iter().map(warning).chain(defines).collect()
}

fn of_program(program: &(&Source, Record), package: &Package) -> Vec<String> {
    let (source, _) = program;
    let Some(own) = &source.own_settings else { return Vec::new() };
    let language = source.language;
    let mut messages = Vec::new();
    for option in Recipe::default().with(own, package).unused(&[language]) {
        messages.push(format!("{option} does not apply to {language}"));
    }
    let layout = own.iter().rev().find_map(|given| match &given.setting {
        Setting::Layout { own_part, .. } => Some(own_part),
        _ => None,
    });
    if let Some(layout) = layout {
        messages.extend(of_layout(layout, slice::from_ref(program), "its formats"));
    }
    messages.iter().map(|message| format!("{}: {message}", source.path.display())).collect()
}

fn of_build(shared: &Recipe, programs: &[(&Source, Record)]) -> Vec<String> {
    if programs.is_empty() {
        return Vec::new();
    }
    let languages: BTreeSet<Language> =
        programs.iter().map(|(source, _)| source.language).collect();
    let options = shared.unused(&Vec::from_iter(languages)).into_iter();
    let options = options.map(|option| format!("{option} applies to none of the programs"));
    options.chain(of_layout(&shared.layout, programs, "the programs")).collect()
}

/// A message for each key of `given` that changes no file of `programs`, which it calls `users`.
fn of_layout(given: &Layout, programs: &[(&Source, Record)], users: &str) -> Vec<String> {
    // With no format, every key that is set is unused.
    let mut keys = given.unused(&[]);
    let mut reasons = BTreeMap::new();
    for (source, record) in programs {
        if keys.is_empty() {
            break;
        }
        let layout = &source.recipe.layout;
        let set = layout.unused(&[]);
        for format in source.recipe.formats(source.language) {
            let mut without_effect = layout.unused(&[format]);
            let idle = record.rom.map(|rom| layout.idle(format, rom.cell_bytes, rom.length));
            for (key, reason) in idle.unwrap_or_default() {
                without_effect.push(key);
                reasons.insert(key, reason);
            }
            keys.retain(|key| !set.contains(key) || without_effect.contains(key));
        }
    }
    let message = |key: &str| match reasons.get(key) {
        Some(reason) => format!("the layout's `{key}` changes no ROM: {reason}"),
        None => format!("the layout's `{key}` applies to none of {users}"),
    };
    keys.into_iter().map(message).collect()
}

/// A warning for each define of `settings` that none of `programs` mentions. A program that failed
/// has no idle defines, and so counts as mentioning them all.
fn idle_defines(
    settings: &[Given],
    programs: &[(&Source, Record)],
    owner: Option<&Source>,
) -> Vec<Diagnostic> {
    if !settings.iter().any(|given| matches!(given.setting, Setting::Define(..))) {
        return Vec::new();
    }
    let lists: Vec<_> = programs.iter().map(|(_, record)| record.idle_defines.as_slice()).collect();
    let idle = IdleDefine::in_all(&lists);
    let mut by_name: BTreeMap<&str, &IdleDefine> =
        idle.iter().map(|define| (define.name.as_str(), define)).collect();
    let warn = |given: &Given| {
        let Setting::Define(name, _) = &given.setting else { return None };
        let mut warning = by_name.remove(name.as_str())?.warning();
        if let Some(source) = owner {
            warning.message = format!("{}: {}", source.path.display(), warning.message);
        }
        Some(at(given.place.as_ref(), warning))
    };
    settings.iter().filter_map(warn).take(MAX_REPORTED).collect()
}
