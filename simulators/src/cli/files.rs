//! Files as the command line sees them.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufRead, Read};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use assemble_compilers::{DiskFiles, Files};

/// What messages call the file `-`.
const STDIN_NAME: &str = "<stdin>";

/// As for a file on disk. A device may never end.
const MAX_STREAM_BYTES: u64 = 256 << 20;

/// Unlike a macro or a build script, a command has a working directory and a standard input.
pub(crate) struct CommandLineFiles {
    disk: DiskFiles,
    /// What came through each pipe or device, which can be read only once; or why nothing did.
    streams: Mutex<Streams>,
}

type Streams = BTreeMap<PathBuf, Result<Vec<u8>, String>>;

impl CommandLineFiles {
    pub fn new() -> Self {
        Self { disk: DiskFiles::new(""), streams: Mutex::default() }
    }

    /// Lets a path that the user has typed be `-`, a pipe or a device, and gives its name. A path
    /// in a source may be none of them, as waiting for one would look like a hang.
    pub fn admit(&self, path: &Path) -> PathBuf {
        let is_stdin = path == Path::new("-");
        let name = if is_stdin { Path::new(STDIN_NAME) } else { path };
        if is_stdin || path.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir()) {
            self.streams().entry(name.to_owned()).or_insert_with(|| {
                let content = match is_stdin {
                    true => take_at_most(io::stdin(), MAX_STREAM_BYTES),
                    false => read_at_most(path, MAX_STREAM_BYTES),
                };
                let content = content.map_err(|error| error.to_string())?;
                content.ok_or_else(|| format!("it is over {} MiB", MAX_STREAM_BYTES >> 20))
            });
        }
        name.to_owned()
    }

    fn streams(&self) -> MutexGuard<'_, Streams> {
        self.streams.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Files for CommandLineFiles {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        match self.streams().get(path) {
            Some(content) => content.clone().map_err(io::Error::other),
            None => self.disk.read(path),
        }
    }

    fn list(&self, folder: &Path) -> Option<Vec<String>> {
        self.disk.list(folder)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        self.disk.identity(path)
    }

    fn searches_working_dir(&self) -> bool {
        true
    }

    fn input_byte(&self) -> Option<u8> {
        let mut byte = [0];
        io::stdin().read_exact(&mut byte).ok().map(|()| byte[0])
    }

    fn peek_input_byte(&self) -> Option<u8> {
        io::stdin().lock().fill_buf().ok()?.first().copied()
    }
}

/// The content of a file, or `None` if it has more than `max` bytes. A device may never end.
pub(crate) fn read_at_most(path: &Path, max: u64) -> io::Result<Option<Vec<u8>>> {
    take_at_most(File::open(path)?, max)
}

fn take_at_most(reader: impl Read, max: u64) -> io::Result<Option<Vec<u8>>> {
    let mut content = Vec::new();
    reader.take(max + 1).read_to_end(&mut content)?;
    Ok((content.len() as u64 <= max).then_some(content))
}
