//! Follows a path as the system does, to find the folders that decide where it leads.

use std::fs;
use std::path::{Path, PathBuf};

use assemble_compilers::internal::normalize;

use crate::package::Package;

/// The system gives up on a path with more links than this.
const MAX_LINKS: usize = 40;

/// The paths here pass through no link, and start at the package unless something absolute led there.
#[derive(Default)]
pub(super) struct Route {
    /// The folder of each symbolic link on the way.
    pub link_folders: Vec<PathBuf>,
    /// The last place that exists, if the way ends early.
    pub dead_end: Option<PathBuf>,
}

impl Route {
    pub fn of(path: &Path, package: &Package) -> Self {
        let mut route = Self::default();
        let mut reached = PathBuf::new();
        let mut ahead = parts_from_last(&package.shorten(path));
        while let Some(part) = ahead.pop() {
            let next = normalize(&reached.join(part));
            let on_disk = package.dir.join(&next);
            if let Ok(target) = fs::read_link(&on_disk) {
                route.link_folders.push(package.shorten(&reached));
                if route.link_folders.len() > MAX_LINKS {
                    break;
                }
                ahead.extend(parts_from_last(&target));
            } else if on_disk.exists() {
                reached = next;
            } else {
                route.dead_end = Some(package.shorten(&reached));
                break;
            }
        }
        route
    }
}

fn parts_from_last(path: &Path) -> Vec<PathBuf> {
    path.iter().rev().map(PathBuf::from).collect()
}
