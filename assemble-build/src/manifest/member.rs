//! What the command line does when it is given no file.

use std::path::{Path, PathBuf};

use assemble_compilers::{Diagnostic, Layout};
use cargo_metadata::{Metadata, Package};

use super::{metadata, package_in, unreadable, wants_assembling};
use crate::assembly::{Assembly, Snapshot};
use crate::build::jobs;
use crate::plan::Plan;
use crate::settings::{Given, Origin, Setting};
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
        if let Some(package) = package_in(&workspace, top).filter(|it| wants_assembling(it)) {
            return Ok(vec![Self::new(package, &workspace, top)]);
        }
        let is_root = workspace.workspace_root.canonicalize().ok() == top.canonicalize().ok();
        let mut members = Vec::new();
        for package in workspace.packages.iter().filter(|it| is_root && wants_assembling(it)) {
            if let Some(folder) = package.manifest_path.parent() {
                let member = Self::new(package, &workspace, folder.as_std_path());
                members.push(Self { name_in_workspace: Some(package.name.to_string()), ..member });
            }
        }
        members.sort_by(|one, other| one.folder.cmp(&other.folder));
        Ok(members)
    }

    fn new(package: &Package, workspace: &Metadata, folder: &Path) -> Self {
        let mut build = Build::from_package(package, workspace, folder);
        build.package_dir = Some(folder.to_owned());
        Self { folder: folder.to_owned(), name_in_workspace: None, build }
    }

    /// Adds settings that win over the table's, even over those of a single program.
    pub fn overrule(&mut self, configure: impl FnOnce(&mut Settings)) {
        let mut flags = Settings { settings: Vec::new() };
        configure(&mut flags);
        let is_replaced =
            |old: &Given| flags.settings.iter().any(|new| replaces(&new.setting, &old.setting));
        for (_, own) in &mut self.build.programs {
            own.settings.retain(|old| !is_replaced(old));
        }
        let flags = flags.settings.into_iter().map(|it| Given::new(it.setting, Origin::Flag));
        self.build.settings.extend(flags);
    }

    /// Makes the same change to the layout of every program.
    pub fn change_layouts(&mut self, change: impl Fn(&mut Layout)) {
        self.build.settings.insert(0, Given::new(Setting::layout(&Layout::new()), Origin::Flag));
        let own = self.build.programs.iter_mut().flat_map(|(_, own)| &mut own.settings);
        for given in self.build.settings.iter_mut().chain(own) {
            if let Setting::Layout { whole, .. } = &mut given.setting {
                change(whole);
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
