//! Has Cargo watch the names in a folder, and nothing that is below it.
//!
//! Cargo takes the latest time stamp of a folder and of all in it, and passes over an entry whose time
//! it cannot read. So the folder is spelt `FOLDER////.`, with as many slashes as the system takes in a
//! path. The path of any entry is then too long, which leaves the folder's own time stamp. That changes
//! when an entry is added, removed or replaced, and not when one is edited.
//!
//! Should Cargo shorten the path, it watches all that is below. Should it find the path too long, it
//! counts it as changed. Both cost a run of the script, and neither can miss one.

use std::path::Path;

/// More than any system takes, unless it drops repeated slashes before it counts.
const TOO_MANY_SLASHES: usize = 8192;

/// That spelling of `folder`, which starts at `package`, if the system has one.
pub(super) fn spelling(package: &Path, folder: &str) -> Option<String> {
    let padded = |slashes: usize| format!("{folder}{}.", "/".repeat(slashes));
    let is_taken = |slashes: usize| package.join(padded(slashes)).is_dir();
    let mut taken = 1;
    let mut refused = TOO_MANY_SLASHES;
    if !is_taken(taken) || is_taken(refused) {
        return None;
    }
    while refused - taken > 1 {
        let middle = taken.midpoint(refused);
        if is_taken(middle) {
            taken = middle;
        } else {
            refused = middle;
        }
    }
    Some(padded(taken))
}
