//! Writes outputs into a folder of the user's, where only what an earlier run wrote may be deleted.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Component, Path, PathBuf};

use super::delivery::Delivery;
use super::files::holds;
use super::list;
use crate::Error;
use crate::assembly::{Assembly, Snapshot};
use crate::plan::Plan;

/// In the folder of each tree: the files that the last run wrote there.
const LIST: &str = ".assemble-outputs";

/// Writes the files of each tree to `destination/NAME/`. `destination` is absolute.
pub(crate) fn export(
    destination: &Path,
    plan: &Plan,
    assembly: &Assembly<'_>,
    snapshot: &Snapshot<'_>,
) -> Result<(), Error> {
    fs::create_dir_all(destination)
        .map_err(|cause| Error::cannot("write to", destination, cause))?;
    let read = snapshot.entries().into_iter().filter(|(_, entry)| entry.content.is_ok());
    let sources: BTreeSet<PathBuf> = read.map(|(_, entry)| entry.identity.clone()).collect();
    let is_source = |path: &Path| sources.contains(&snapshot.package.identity(path));

    let mut delivery = Delivery::default();
    let mut written = Vec::new();
    for (index, tree) in plan.trees.iter().enumerate() {
        let (folder, outputs) = (destination.join(&tree.name), assembly.outputs_of(index));
        for (path, content) in &outputs {
            let path = folder.join(path);
            if is_source(&path) {
                return Err(Error::cannot("write", &path, "a program reads it"));
            }
            if !holds(&path, content) {
                let parent = path.parent().unwrap_or(&folder);
                fs::create_dir_all(parent).map_err(|cause| Error::cannot("write", &path, cause))?;
                delivery.add(&path, content).map_err(Error::message)?;
            }
        }
        written.push((folder, outputs));
    }
    // Before the new files arrive, as one may differ from an old one only in letter case.
    for (folder, outputs) in &written {
        let paths: Vec<&Path> = outputs.iter().map(|(path, _)| path.as_path()).collect();
        for stale in list::dropped(&folder.join(LIST), &paths) {
            let stays_inside = stale.components().all(|part| matches!(part, Component::Normal(_)));
            if stays_inside && !is_source(&folder.join(&stale)) {
                remove_with_empty_folders(folder, &stale)?;
            }
        }
        fs::create_dir_all(folder).map_err(|cause| Error::cannot("write to", folder, cause))?;
        list::write(&folder.join(LIST), &paths);
    }
    delivery.commit().map_err(Error::message)
}

fn remove_with_empty_folders(base: &Path, file: &Path) -> Result<(), Error> {
    let path = base.join(file);
    if path.is_file() {
        fs::remove_file(&path).map_err(|cause| Error::cannot("remove", &path, cause))?;
    }
    // This ends at the first folder that still holds something.
    let _ = file.ancestors().skip(1).try_for_each(|folder| fs::remove_dir(base.join(folder)));
    Ok(())
}
