//! Where an output that the user has named really goes, and how it must be written.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{self, Path, PathBuf};

/// As many links as Linux follows.
const MAX_LINKS: usize = 40;

pub(super) enum Destination {
    /// The file at this path, which has no links in it, is made or replaced.
    File(PathBuf),
    /// A file with several names. A new one would leave the old content under the others.
    SharedFile(PathBuf),
    /// A device, a pipe or a descriptor that is open already: the output follows what it has had.
    Stream(PathBuf),
}

impl Destination {
    /// Follows symbolic links, even to a file that does not exist yet, and refuses a file that the
    /// user may not write.
    pub fn of(name: &Path) -> io::Result<Self> {
        let mut path = path::absolute(name)?;
        for _ in 0..MAX_LINKS {
            let is_folder = path.is_dir() || path.to_string_lossy().ends_with(path::is_separator);
            let (Some(folder), Some(file), false) = (path.parent(), path.file_name(), is_folder)
            else {
                return Err(ErrorKind::IsADirectory.into());
            };
            let folder = fs::canonicalize(folder).ok().filter(|folder| folder.is_dir());
            let folder = folder.ok_or_else(|| io::Error::other("its folder does not exist"))?;
            path = folder.join(file);
            if holds_descriptors(&folder) {
                return Ok(Self::Stream(path));
            }
            match fs::read_link(&path) {
                Ok(target) => path = folder.join(target),
                Err(_) => return Self::of_unlinked(path),
            }
        }
        Err(io::Error::other("its symbolic links form a loop"))
    }

    fn of_unlinked(path: PathBuf) -> io::Result<Self> {
        let Ok(metadata) = fs::metadata(&path) else { return Ok(Self::File(path)) };
        if !metadata.is_file() {
            return Ok(Self::Stream(path));
        }
        // Replacing a file asks only for the right to its folder.
        File::options().write(true).open(&path)?;
        Ok(if has_other_names(&metadata) { Self::SharedFile(path) } else { Self::File(path) })
    }
}

/// `/dev/fd` leads to the first on Linux, and is a folder of its own elsewhere.
fn holds_descriptors(folder: &Path) -> bool {
    folder.starts_with("/proc") && folder.ends_with("fd") || folder == Path::new("/dev/fd")
}

#[cfg(unix)]
fn has_other_names(metadata: &fs::Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(metadata) > 1
}

#[cfg(not(unix))]
fn has_other_names(_: &fs::Metadata) -> bool {
    false
}
