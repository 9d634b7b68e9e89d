//! Hides the outputs of trees that an edited build script no longer builds.
//!
//! Cargo never empties `OUT_DIR`, so after a root is renamed the crate could go on including the old
//! index. A run cannot know which builds follow it in the script. So it moves aside all that an
//! earlier script made, and each build takes its own back, time stamps and all.

use std::fs::{self, File};
use std::io::Read;
use std::path::PathBuf;
use std::time::SystemTime;

use super::OutDir;
use super::files::remove;
use super::index::HEADER;

/// A file in a tree's state with the time stamp of the script that last built it.
const STAMP: &str = "script";

/// Takes back the outputs of the tree `name`, and marks it as this script's.
pub(super) fn adopt(out_dir: &OutDir, name: &str) {
    for (place, aside) in places(out_dir, name) {
        if place.exists() || fs::rename(&aside, place).is_err() {
            let _ = remove(&aside);
        }
    }
    let stamp = out_dir.state(name).join(STAMP);
    if let Some(time) = script_time() {
        let _ = remove(&stamp).and_then(|()| File::create(stamp)?.set_modified(time));
    }
}

/// Moves aside the outputs of each tree that this script has not built.
pub(super) fn set_aside(out_dir: &OutDir, is_claimed: impl Fn(&str) -> bool) {
    for state in fs::read_dir(out_dir.trees()).into_iter().flatten().flatten() {
        let name = state.file_name().to_string_lossy().into_owned();
        let stamp = fs::metadata(state.path().join(STAMP)).and_then(|it| it.modified()).ok();
        if !is_claimed(&name) && stamp != script_time() && is_our_index(out_dir, &name) {
            for (place, aside) in places(out_dir, &name) {
                let _ = remove(&aside).and_then(|()| fs::rename(place, aside));
            }
        }
    }
}

/// Where the folder and the index of a tree belong, and where they wait.
fn places(out_dir: &OutDir, name: &str) -> [(PathBuf, PathBuf); 2] {
    let state = out_dir.state(name);
    [(out_dir.path.join(name), state.join("outputs")), (out_dir.index(name), state.join("index"))]
}

/// The script may have come to write a file of that name by other means.
fn is_our_index(out_dir: &OutDir, name: &str) -> bool {
    let mut start = [0; HEADER.len()];
    File::open(out_dir.index(name)).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == HEADER.as_bytes()
}

fn script_time() -> Option<SystemTime> {
    std::env::current_exe().and_then(fs::metadata).and_then(|it| it.modified()).ok()
}
