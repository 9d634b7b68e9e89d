//! What the command line does when it is given no file.

use std::path::{Path, PathBuf};

use assemble_compilers::{Diagnostic, Layout};

use super::{metadata, package_in, table_of, unreadable};
use crate::assembly::{Assembly, Snapshot};
use crate::build::jobs;
use crate::plan::Plan;
use crate::settings::Setting;
use crate::{Build, Error, Settings, output};

/// A package that has `[package.metadata.assemble]`. It is no part of the interface.
#[derive(Debug)]
pub struct Member {
    /// Its folder, where the paths of its diagnostics start.
    pub folder: PathBuf,
    /// Its name, if it was found from a workspace above it.
    pub name_in_workspace: Option<String>,
    build: Build,
}

impl Member {
    /// The package around `working_dir` if that has the table, or else, at the root of a workspace,
    /// each member that has.
    ///
    /// # Errors
    ///
    /// If Cargo cannot read a manifest.
    pub fn find(working_dir: &Path) -> Result<Vec<Self>, Error> {
        let top = working_dir.ancestors().find(|folder| folder.join("Cargo.toml").is_file());
        let Some(top) = top else { return Ok(Vec::new()) };
        let workspace = metadata::of_workspace(top).map_err(|cause| unreadable(&cause))?;
        if let Some(table) = package_in(&workspace, top).and_then(table_of) {
            return Ok(vec![Self::new(top, None, table)]);
        }
        let is_root = workspace.workspace_root.canonicalize().ok() == top.canonicalize().ok();
        let mut members = Vec::new();
        for package in workspace.packages.iter().filter(|_| is_root) {
            if let (Some(folder), Some(table)) = (package.manifest_path.parent(), table_of(package))
            {
                members.push(Self::new(
                    folder.as_std_path(),
                    Some(package.name.to_string()),
                    table,
                ));
            }
        }
        members.sort_by(|one, other| one.folder.cmp(&other.folder));
        Ok(members)
    }

    fn new(folder: &Path, name_in_workspace: Option<String>, table: &serde_json::Value) -> Self {
        let mut build = Build::from_table(table, folder);
        build.package_dir = Some(folder.to_owned());
        Self { folder: folder.to_owned(), name_in_workspace, build }
    }

    /// Adds settings that win over the table's, even over those of a single program.
    pub fn overrule(&mut self, configure: impl FnOnce(&mut Settings)) {
        let mut flags = Settings { settings: Vec::new() };
        configure(&mut flags);
        for (_, own) in &mut self.build.programs {
            own.settings.retain(|old| !flags.settings.iter().any(|new| replaces(new, old)));
        }
        self.build.settings.extend(flags.settings);
    }

    /// Makes the same change to the layout of every program.
    pub fn change_layouts(&mut self, change: impl Fn(&mut Layout)) {
        self.build.settings.insert(0, Setting::Layout(Layout::new()));
        let own = self.build.programs.iter_mut().flat_map(|(_, own)| &mut own.settings);
        for setting in self.build.settings.iter_mut().chain(own) {
            if let Setting::Layout(layout) = setting {
                change(layout);
            }
        }
    }

    /// Compiles every program, with no cache. If none has an error, writes their files to
    /// `destination/NAME/`, which is absolute.
    pub fn assemble(&self, destination: Option<&Path>) -> Vec<Diagnostic> {
        self.try_assemble(destination).unwrap_or_else(|error| error.errors)
    }

    fn try_assemble(&self, destination: Option<&Path>) -> Result<Vec<Diagnostic>, Error> {
        let package = self.build.package()?;
        let snapshot = Snapshot::new(&package);
        let plan = Plan::new(&self.build, &package)?;
        let assembly = Assembly::new(&self.build, &plan, &snapshot, None, jobs());
        let mut diagnostics = assembly.diagnostics();
        if let Some(destination) = destination.filter(|_| assembly.errors().is_empty())
            && let Err(error) = output::export(destination, &plan, &assembly, &snapshot)
        {
            diagnostics.extend(error.errors);
        }
        Ok(diagnostics)
    }
}

fn replaces(new: &Setting, old: &Setting) -> bool {
    match (new, old) {
        (Setting::Define(new, _), Setting::Define(old, _)) => new == old,
        (Setting::Limit(new, _), Setting::Limit(old, _)) => new == old,
        (Setting::IndexBase(_), Setting::IndexBase(_)) => true,
        _ => false,
    }
}
