//! `assemble check` and `assemble build` with no file: the trees that `Cargo.toml` names.

use std::env;
use std::path::{Component, Path, PathBuf};

use assemble_build::{Member, Settings};
use assemble_compilers::{Diagnostic, Severity};

use super::{Context, Exit};

/// Compiles what the package's build script does, and writes the outputs below `destination`.
pub(super) fn assemble(destination: Option<&Path>, context: &Context<'_>) -> Result<(), Exit> {
    let reporter = &context.reporter;
    let working_dir = env::current_dir()
        .map_err(|cause| reporter.error(format!("cannot find the working directory: {cause}")))?;
    let members = match Member::find(&working_dir) {
        Ok(members) if !members.is_empty() => members,
        Ok(_) => {
            return Err(reporter.usage(
                "give a FILE, or run this in a package whose Cargo.toml has `[package.metadata.assemble]`",
            ));
        }
        Err(error) => return show(error.errors().iter().cloned(), context),
    };

    if context.args.source.lang.is_some() {
        reporter.warning("`--lang` has no effect without a FILE; set `extensions` in Cargo.toml");
    }
    context.warn_of_contrary_defines();
    let mut outcome = Ok(());
    for mut member in members {
        member.overrule(|settings| add_flags(settings, context, &working_dir));
        if destination.is_some() {
            member.change_layouts(|layout| context.args.layout.apply(layout));
        }
        // Two packages of a workspace may each have a root called `roms`.
        let folder = member.name_in_workspace.as_deref().unwrap_or_default();
        let destination = destination.map(|destination| working_dir.join(destination).join(folder));
        let mut diagnostics = member.assemble(destination.as_deref());
        let package = way_from(&working_dir, &member.folder);
        if !package.as_os_str().is_empty() {
            diagnostics.iter_mut().for_each(|diagnostic| show_from_outside(diagnostic, &package));
        }
        outcome = show(diagnostics, context).and(outcome);
    }
    outcome
}

/// The relative path from one folder to another, both absolute.
fn way_from(start: &Path, end: &Path) -> PathBuf {
    let shared = start.components().zip(end.components()).take_while(|(a, b)| a == b).count();
    let up = start.components().skip(shared).map(|_| Component::ParentDir);
    up.chain(end.components().skip(shared)).collect()
}

/// Makes the places start at the working directory, where an editor looks for them.
fn show_from_outside(diagnostic: &mut Diagnostic, package: &Path) {
    let related = diagnostic.related.iter_mut().map(|related| &mut related.location);
    let calls = diagnostic.calls.iter_mut().map(|call| &mut call.location);
    for location in diagnostic.location.iter_mut().chain(related).chain(calls) {
        location.respell(|path| package.join(path));
    }
    // The paths within its text still start at the package.
    diagnostic.notes.push(format!("in the package at `{}`", package.display()));
}

/// The paths of flags start at the working directory.
fn add_flags(settings: &mut Settings, context: &Context<'_>, working_dir: &Path) {
    let args = &context.args.source;
    // No one language says what `--include` names, so the path does.
    let (folders, preludes) = context.folders_and_preludes(Path::is_file);
    for folder in folders {
        settings.include_dir(working_dir.join(folder));
    }
    for file in preludes {
        settings.prelude(working_dir.join(file));
    }
    for (name, value) in &args.define {
        settings.define(name, value.clone());
    }
    if let Some(format) = args.format {
        settings.format(format);
    }
    if let Some(base) = args.index_base {
        settings.index_base(base);
    }
    for (limit, value) in args.limits() {
        settings.limit(limit, value);
    }
}

fn show(
    diagnostics: impl IntoIterator<Item = Diagnostic>,
    context: &Context<'_>,
) -> Result<(), Exit> {
    let mut outcome = Ok(());
    for diagnostic in diagnostics {
        context.reporter.show(&diagnostic);
        if diagnostic.severity == Severity::Error {
            outcome = Err(Exit::Rejected);
        }
    }
    outcome
}
