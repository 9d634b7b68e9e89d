//! Writes files so that a failure leaves the earlier ones as they were.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{self, Path, PathBuf};

use assemble_compilers::internal::normalize;
use tempfile::{Builder, NamedTempFile};

/// Replaces no file until all are written in full beside their places. `-` is standard output.
pub(crate) fn write_all(outputs: &[(PathBuf, Vec<u8>)]) -> Result<(), String> {
    let failed =
        |path: &Path, error: io::Error| format!("cannot write `{}`: {error}", path.display());
    let mut staged: Vec<(&Path, NamedTempFile, PathBuf)> = Vec::new();
    let mut streams = Vec::new();
    for (path, content) in outputs {
        if is_stream(path) {
            streams.push((path, content));
            continue;
        }
        let (file, target) = stage(path, content).map_err(|error| failed(path, error))?;
        if staged.iter().any(|(_, _, earlier)| normalize(earlier) == normalize(&target)) {
            return Err(format!("two outputs would both be written to `{}`", path.display()));
        }
        staged.push((path, file, target));
    }
    for (path, content) in streams {
        write_stream(path, content).map_err(|error| failed(path, error))?;
    }
    for (path, file, target) in staged {
        file.persist(target).map_err(|error| failed(path, error.error))?;
    }
    Ok(())
}

/// A device or a pipe is written to, never replaced.
fn is_stream(path: &Path) -> bool {
    is_stdout(path)
        || fs::metadata(path).is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}

fn is_stdout(path: &Path) -> bool {
    path == Path::new("-") || path == Path::new("/dev/stdout")
}

fn write_stream(path: &Path, content: &[u8]) -> io::Result<()> {
    if !is_stdout(path) {
        return fs::write(path, content);
    }
    let mut stdout = io::stdout().lock();
    match stdout.write_all(content).and_then(|()| stdout.flush()) {
        // A reader such as `head` has all that it wants.
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome,
    }
}

/// The temporary file, and the place that it is for. A symbolic link keeps pointing there.
fn stage(path: &Path, content: &[u8]) -> io::Result<(NamedTempFile, PathBuf)> {
    let target = fs::canonicalize(path).or_else(|_| path::absolute(path))?;
    let folder = target.parent().filter(|_| !target.is_dir()).ok_or(ErrorKind::IsADirectory)?;
    if !folder.is_dir() {
        return Err(io::Error::other("its folder does not exist"));
    }
    // `create_new` gives the permissions of any new file, where a temporary one is private.
    let mut file = Builder::new().make_in(folder, |path| fs::File::create_new(path))?;
    if let Ok(earlier) = fs::metadata(&target) {
        file.as_file().set_permissions(earlier.permissions())?;
    }
    file.write_all(content)?;
    Ok((file, target))
}
