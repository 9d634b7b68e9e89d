//! A build configured in `Cargo.toml`, where the command line can read it too.

mod field;
mod member;
mod metadata;
mod strays;
mod table;
mod written;

use std::path::Path;
use std::sync::Arc;
use std::{fs, io};

use assemble_compilers::Diagnostic;
use assemble_compilers::internal::decode_text;
use cargo_metadata::{Metadata, Package};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use field::Field;
pub use member::Member;
use written::Written;

use crate::place::at;
use crate::report::error;
use crate::{Build, Error};

/// Our key in `[package.metadata]`.
const KEY: &str = "assemble";
const TABLE: &str = "package.metadata.assemble";

impl Build {
    /// The build that `[package.metadata.assemble]` describes. It needs the Cargo feature `manifest`.
    ///
    /// ```toml
    /// [package.metadata.assemble]
    /// roots = ["roms"]
    /// include-dirs = ["lib"]
    /// defines = { BAUD = 9600 }
    /// ```
    ///
    /// ```no_run
    /// assemble_build::Build::from_manifest().run();
    /// ```
    ///
    /// Further calls add to what the table says. If the table is bad, the run reports it.
    pub fn from_manifest() -> Self {
        let read = |folder: &Path| {
            let (workspace, package) = read_package(folder)?;
            Ok(Self::from_package(&package, &workspace, folder))
        };
        let build = Self::empty().package().and_then(|package| read(&package.dir));
        let build = build.unwrap_or_else(|error| Self { errors: error.errors, ..Self::empty() });
        Self { reads_manifest: true, ..build }
    }

    /// If the manifest in `folder` cannot be parsed here, messages merely have no line.
    fn from_package(package: &Package, workspace: &Metadata, folder: &Path) -> Self {
        let bytes = fs::read(folder.join("Cargo.toml")).unwrap_or_default();
        let text: Arc<str> = decode_text(&bytes).into();
        let document = DeTable::parse(&text).ok();
        let document = document.map(|it| Spanned::new(it.span(), DeValue::Table(it.into_inner())));
        let metadata = document.as_ref().and_then(|document| {
            Written::document(&text, document).entry("package")?.entry("metadata")
        });
        let written = |key: &str| metadata.as_ref()?.entry(key);
        let place = |key: &str| written(key).as_ref().map(Written::key_place);

        let mut build = Self::empty();
        let Some(table) = package.metadata.get(KEY) else {
            let misspelt = strays::misspelt_keys(package).next();
            build.errors.push(at(misspelt.and_then(place).as_ref(), no_table(misspelt)));
            return build;
        };
        if let Err(error) = table::read(&Field::new(TABLE, table, written(KEY)), &mut build) {
            build.errors = error.errors;
        }
        for key in strays::misspelt_keys(package) {
            build.warnings.push(at(place(key).as_ref(), strays::not_read(key)));
        }
        build.warnings.extend(strays::in_workspace(workspace));
        build
    }
}

/// The package in `folder`, after its workspace.
fn read_package(folder: &Path) -> Result<(Metadata, Package), Error> {
    let (workspace, package) = match metadata::of_workspace(folder) {
        Ok(workspace) => {
            let package = package_in(&workspace, folder).cloned();
            (workspace, package)
        }
        Err(cause) if cause.kind() == io::ErrorKind::TimedOut => return Err(unreadable(&cause)),
        Err(cause) => {
            let mut alone = metadata::of_lone_package(folder).map_err(|_| unreadable(&cause))?;
            let package = alone.packages.pop();
            (alone, package)
        }
    };
    Ok((workspace, package.ok_or_else(|| Error::new(vec![no_table(None)]))?))
}

fn package_in<'a>(workspace: &'a Metadata, folder: &Path) -> Option<&'a Package> {
    let manifest = folder.join("Cargo.toml").canonicalize().ok()?;
    let is_it = |it: &&Package| it.manifest_path.canonicalize().is_ok_and(|path| path == manifest);
    workspace.packages.iter().find(is_it)
}

/// Whether `package` has the table, or one that is meant to be it.
fn wants_assembling(package: &Package) -> bool {
    package.metadata.get(KEY).is_some() || strays::misspelt_keys(package).next().is_some()
}

/// `misspelt` is the key of a table that seems meant.
fn no_table(misspelt: Option<&str>) -> Diagnostic {
    let mut error = error(format!("Cargo.toml has no `[{TABLE}]`"));
    match misspelt {
        Some(_) => error.suggestion = Some(KEY.to_owned()),
        None => error.notes.push("add that table, with `roots = [\"FOLDER\"]`".to_owned()),
    }
    error
}

/// Cargo's own words may take several lines.
fn unreadable(cause: &io::Error) -> Error {
    let said = cause.to_string();
    let mut lines = said.lines().filter(|line| !line.trim().is_empty());
    let first = lines.next().unwrap_or("`cargo metadata` failed");
    let mut error = error(format!("cannot read Cargo.toml: {first}"));
    error.notes.extend(lines.map(str::to_owned));
    Error::new(vec![error])
}
