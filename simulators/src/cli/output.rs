//! Writes the command's outputs.

use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use assemble_build::Delivery;

/// Replaces no file until all are written in full beside their places. `-` is standard output.
pub(crate) fn write_all(outputs: &[(PathBuf, Vec<u8>)]) -> Result<(), String> {
    let mut files = Delivery::default();
    for (name, content) in outputs.iter().filter(|(name, _)| !is_stdout(name)) {
        files.add(name, content)?;
    }
    for (name, content) in outputs.iter().filter(|(name, _)| is_stdout(name)) {
        write_stdout(content)
            .map_err(|error| format!("cannot write `{}`: {error}", name.display()))?;
    }
    files.commit()
}

fn is_stdout(name: &Path) -> bool {
    ["-", "/dev/stdout", "/dev/fd/1"].iter().any(|stdout| name == Path::new(stdout))
}

fn write_stdout(content: &[u8]) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(content).and_then(|()| stdout.flush()) {
        // A reader such as `head` has all that it wants.
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome,
    }
}
