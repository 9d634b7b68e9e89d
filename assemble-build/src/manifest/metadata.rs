//! Asks Cargo what a manifest says, with no network and no way to hang.

use std::fs::{self, File};
use std::io::{self, Read, Seek};
use std::path::Path;
use std::process::{Child, ExitStatus, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use cargo_metadata::{Metadata, MetadataCommand};

/// With `--no-deps` Cargo resolves nothing and takes no lock, so it answers in milliseconds.
const PATIENCE: Duration = Duration::from_secs(60);

/// The workspace of the package in `folder`. The error is what Cargo said.
pub(super) fn of_workspace(folder: &Path) -> io::Result<Metadata> {
    let mut command = MetadataCommand::new()
        .current_dir(folder)
        .manifest_path("Cargo.toml")
        .no_deps()
        .other_options(["--offline", "--color=never"].map(str::to_owned))
        .cargo_command();
    // Files, since a full pipe would block Cargo while this thread waits for it.
    let (stdout, stderr) = (tempfile::tempfile()?, tempfile::tempfile()?);
    command.stdin(Stdio::null()).stdout(stdout.try_clone()?).stderr(stderr.try_clone()?);
    let child = command.spawn().map_err(|cause| {
        io::Error::other(format!("cannot run `{}`: {cause}", command.get_program().display()))
    })?;
    if !wait(child)?.success() {
        let said = text_of(stderr)?;
        return Err(io::Error::other(said.trim().trim_start_matches("error: ").to_owned()));
    }
    let text = text_of(stdout)?;
    // A wrapper around Cargo may print lines of its own.
    let json = text.lines().find(|line| line.starts_with('{')).unwrap_or_default();
    MetadataCommand::parse(json).map_err(io::Error::other)
}

/// The package in `folder`, apart from any workspace.
///
/// Cargo refuses a vendored package that lies inside a workspace without being a member. It looks
/// for no workspace above `target/package`, so it is shown a copy of the manifest there.
pub(super) fn of_lone_package(folder: &Path) -> io::Result<Metadata> {
    let scratch = tempfile::tempdir()?;
    let copy = scratch.path().join("target/package/copy");
    fs::create_dir_all(copy.join("src"))?;
    fs::write(copy.join("src/lib.rs"), "")?;
    fs::copy(folder.join("Cargo.toml"), copy.join("Cargo.toml"))?;
    of_workspace(&copy)
}

fn wait(mut child: Child) -> io::Result<ExitStatus> {
    let start = Instant::now();
    while start.elapsed() < PATIENCE {
        if let Some(status) = child.try_wait()? {
            return Ok(status);
        }
        thread::sleep(Duration::from_millis(2));
    }
    child.kill()?;
    child.wait()?;
    let message = format!("`cargo metadata` gave no answer in {} s", PATIENCE.as_secs());
    Err(io::Error::new(io::ErrorKind::TimedOut, message))
}

fn text_of(mut file: File) -> io::Result<String> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
