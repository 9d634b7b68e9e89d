//! A build configured in `Cargo.toml`, where the command line can read it too.

mod field;
mod member;
mod metadata;
mod table;
mod written;

use std::path::Path;
use std::{fs, io};

use assemble_compilers::internal::decode_text;
use cargo_metadata::{Metadata, Package};
use serde_json::Value;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use field::Field;
pub use member::Member;
use written::Written;

use crate::report::error;
use crate::{Build, Error};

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
        let read = |folder: &Path| Ok(Self::from_table(&table_in(folder)?, folder));
        let build = Self::empty().package().and_then(|package| read(&package.dir));
        let build = build.unwrap_or_else(|error| Self { errors: error.errors, ..Self::empty() });
        Self { reads_manifest: true, ..build }
    }

    /// If the manifest in `folder` cannot be parsed here, errors merely have no line.
    fn from_table(table: &Value, folder: &Path) -> Self {
        let bytes = fs::read(folder.join("Cargo.toml")).unwrap_or_default();
        let text = decode_text(&bytes);
        let document = DeTable::parse(&text).ok();
        let document = document.map(|it| Spanned::new(it.span(), DeValue::Table(it.into_inner())));
        let written = document.as_ref().and_then(|document| {
            TABLE.split('.').try_fold(Written::document(&text, document), |it, key| it.entry(key))
        });
        let mut build = Self::empty();
        if let Err(error) = table::read(&Field::new(TABLE, table, written), &mut build) {
            build.errors = error.errors;
        }
        build
    }
}

/// The table of the package in `folder`.
fn table_in(folder: &Path) -> Result<Value, Error> {
    let package = match metadata::of_workspace(folder) {
        Ok(workspace) => package_in(&workspace, folder).cloned(),
        Err(cause) if cause.kind() == io::ErrorKind::TimedOut => return Err(unreadable(&cause)),
        Err(cause) => {
            metadata::of_lone_package(folder).map_err(|_| unreadable(&cause))?.packages.pop()
        }
    };
    package.as_ref().and_then(table_of).cloned().ok_or_else(no_table)
}

fn package_in<'a>(workspace: &'a Metadata, folder: &Path) -> Option<&'a Package> {
    let manifest = folder.join("Cargo.toml").canonicalize().ok()?;
    let is_it = |it: &&Package| it.manifest_path.canonicalize().is_ok_and(|path| path == manifest);
    workspace.packages.iter().find(is_it)
}

fn table_of(package: &Package) -> Option<&Value> {
    package.metadata.get("assemble")
}

fn no_table() -> Error {
    let mut error = error(format!("Cargo.toml has no `[{TABLE}]`"));
    error.notes.push("add that table, with `roots = [\"FOLDER\"]`".to_owned());
    Error::new(vec![error])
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
