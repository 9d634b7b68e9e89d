//! Files as the command line sees them.

use std::fs::File;
use std::io::{self, BufRead, Read};
use std::path::{Path, PathBuf};

use assemble_compilers::{DiskFiles, Files};

/// Unlike a macro or a build script, a command has a working directory and a standard input.
pub(crate) struct CommandLineFiles(DiskFiles);

impl CommandLineFiles {
    pub fn new() -> Self {
        Self(DiskFiles::new(""))
    }
}

impl Files for CommandLineFiles {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.0.read(path)
    }

    fn list(&self, folder: &Path) -> Option<Vec<String>> {
        self.0.list(folder)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        self.0.identity(path)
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
    let mut content = Vec::new();
    File::open(path)?.take(max + 1).read_to_end(&mut content)?;
    Ok((content.len() as u64 <= max).then_some(content))
}
