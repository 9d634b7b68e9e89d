//! Writes files so that a failure leaves the earlier ones as they were.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::{Builder, NamedTempFile};

use super::destination::Destination;

/// Replaces no file until all are written in full beside their places. `-` is standard output.
pub(crate) fn write_all(outputs: &[(PathBuf, Vec<u8>)]) -> Result<(), String> {
    let failed =
        |name: &Path, error: io::Error| format!("cannot write `{}`: {error}", name.display());
    let mut ready: Vec<(&Path, Ready<'_>)> = Vec::new();
    for (name, content) in outputs {
        let output = Ready::new(name, content).map_err(|error| failed(name, error))?;
        if output.file().is_some() && ready.iter().any(|(_, other)| other.file() == output.file()) {
            return Err(format!("two outputs would both be written to `{}`", name.display()));
        }
        ready.push((name, output));
    }
    // A rename seldom fails, so those come last.
    ready.sort_by_key(|(_, output)| matches!(output, Ready::Staged { .. }));
    for (name, output) in ready {
        output.deliver().map_err(|error| failed(name, error))?;
    }
    Ok(())
}

/// An output for which all has been done that can be undone.
enum Ready<'a> {
    Stdout { content: &'a [u8] },
    Stream { path: PathBuf, content: &'a [u8] },
    InPlace { path: PathBuf, content: &'a [u8] },
    Staged { path: PathBuf, copy: NamedTempFile },
}

impl<'a> Ready<'a> {
    fn new(name: &Path, content: &'a [u8]) -> io::Result<Self> {
        if ["-", "/dev/stdout", "/dev/fd/1"].iter().any(|stdout| name == Path::new(stdout)) {
            return Ok(Self::Stdout { content });
        }
        Ok(match Destination::of(name)? {
            Destination::Stream(path) => Self::Stream { path, content },
            Destination::SharedFile(path) => Self::InPlace { path, content },
            Destination::File(path) => Self::Staged { copy: stage(&path, content)?, path },
        })
    }

    /// The file whose content it replaces.
    fn file(&self) -> Option<&Path> {
        match self {
            Self::InPlace { path, .. } | Self::Staged { path, .. } => Some(path),
            Self::Stdout { .. } | Self::Stream { .. } => None,
        }
    }

    fn deliver(self) -> io::Result<()> {
        match self {
            Self::Stdout { content } => write_stdout(content),
            Self::Stream { path, content } => {
                // On a block device, appending would write past its end.
                let is_file = path.is_file();
                File::options().write(true).append(is_file).open(path)?.write_all(content)
            }
            Self::InPlace { path, content } => fs::write(path, content),
            Self::Staged { path, copy } => copy.persist(path).map(drop).map_err(|it| it.error),
        }
    }
}

fn write_stdout(content: &[u8]) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(content).and_then(|()| stdout.flush()) {
        // A reader such as `head` has all that it wants.
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome,
    }
}

/// A temporary file beside `target`, with its permissions.
fn stage(target: &Path, content: &[u8]) -> io::Result<NamedTempFile> {
    let folder = target.parent().ok_or(ErrorKind::IsADirectory)?;
    // `create_new` gives the permissions of any new file, where a temporary one is private.
    let mut file = Builder::new().make_in(folder, |path| File::create_new(path))?;
    if let Ok(earlier) = fs::metadata(target) {
        file.as_file().set_permissions(earlier.permissions())?;
    }
    file.write_all(content)?;
    Ok(file)
}
