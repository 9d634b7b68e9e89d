//! Tables that are meant for us, but stand where nothing reads them. Cargo checks no metadata.

use assemble_compilers::Diagnostic;
use assemble_compilers::internal::closest;
use cargo_metadata::{Metadata, Package};

use super::table::has_our_keys;
use super::{KEY, TABLE};
use crate::report::warning;

/// The keys of `[package.metadata]` that are nearly ours, and hold what ours would.
pub(super) fn misspelt_keys(package: &Package) -> impl Iterator<Item = &str> {
    let is_near = |key: &str| key != KEY && (key.starts_with(KEY) || closest(key, [KEY]).is_some());
    let tables = package.metadata.as_object().into_iter().flatten();
    tables.filter(move |(key, table)| is_near(key) && has_our_keys(table)).map(|(key, _)| &**key)
}

/// The warning for a misspelt `key` beside the right one.
pub(super) fn not_read(key: &str) -> Diagnostic {
    let mut warning = warning(format!("`[package.metadata.{key}]` is not read"));
    warning.suggestion = Some(KEY.to_owned());
    warning
}

pub(super) fn in_workspace(workspace: &Metadata) -> Option<Diagnostic> {
    workspace.workspace_metadata.get(KEY)?;
    Some(warning(format!(
        "`[workspace.metadata.{KEY}]` is not read: move its keys to each package's `[{TABLE}]`"
    )))
}
