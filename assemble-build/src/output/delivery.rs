//! Writes files of the user's, so that a failure leaves the earlier ones as they were.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::destination::Destination;
use super::files::stage;

/// Outputs that replace no file until all are written in full beside their places. It is no part of
/// the interface. Each error is a whole message.
#[derive(Default)]
pub struct Delivery<'a> {
    /// Each under the name that it was given.
    outputs: Vec<(PathBuf, Ready<'a>)>,
    replaced: BTreeSet<PathBuf>,
}

impl<'a> Delivery<'a> {
    /// Does all for one output that can be undone.
    pub fn add(&mut self, name: &Path, content: &'a [u8]) -> Result<(), String> {
        let output = Ready::new(name, content).map_err(|error| failed(name, &error))?;
        if output.file().is_some_and(|file| !self.replaced.insert(file.to_owned())) {
            return Err(format!("two outputs would both be written to `{}`", name.display()));
        }
        self.outputs.push((name.to_owned(), output));
        Ok(())
    }

    /// Does the rest.
    pub fn commit(mut self) -> Result<(), String> {
        // A rename seldom fails, so those come last.
        self.outputs.sort_by_key(|(_, output)| matches!(output, Ready::Staged { .. }));
        for (name, output) in self.outputs {
            output.deliver().map_err(|error| failed(&name, &error))?;
        }
        Ok(())
    }
}

fn failed(name: &Path, error: &io::Error) -> String {
    format!("cannot write `{}`: {error}", name.display())
}

enum Ready<'a> {
    Stream { path: PathBuf, content: &'a [u8] },
    InPlace { path: PathBuf, content: &'a [u8] },
    Staged { path: PathBuf, copy: TempPath },
}

impl<'a> Ready<'a> {
    fn new(name: &Path, content: &'a [u8]) -> io::Result<Self> {
        Ok(match Destination::of(name)? {
            Destination::Stream(path) => Self::Stream { path, content },
            Destination::SharedFile(path) => Self::InPlace { path, content },
            Destination::File(path) => Self::Staged { copy: stage_beside(&path, content)?, path },
        })
    }

    /// The file whose content it replaces.
    fn file(&self) -> Option<&Path> {
        match self {
            Self::InPlace { path, .. } | Self::Staged { path, .. } => Some(path),
            Self::Stream { .. } => None,
        }
    }

    fn deliver(self) -> io::Result<()> {
        match self {
            Self::Stream { path, content } => {
                // On a block device, appending would write past its end.
                let is_file = path.is_file();
                File::options().write(true).append(is_file).open(path)?.write_all(content)
            }
            Self::InPlace { path, content } => fs::write(path, content),
            Self::Staged { path, copy } => copy.persist(path).map_err(|failure| failure.error),
        }
    }
}

/// A temporary file beside `target`, with its permissions.
fn stage_beside(target: &Path, content: &[u8]) -> io::Result<TempPath> {
    let folder = target.parent().ok_or(ErrorKind::IsADirectory)?;
    let permissions = fs::metadata(target).ok().map(|earlier| earlier.permissions());
    stage(folder, content, permissions)
}
