//! Runs a program on the NFC machine.

use clap::Args;

use super::Job;
use crate::cli::Exit;

#[derive(Args)]
#[command(next_help_heading = "Running NFC")]
pub(crate) struct NfcArgs {}

pub(super) fn run(job: &Job<'_>) -> Result<(), Exit> {
    Err(job.refused("the NFC machine is not written yet"))
}

/// The ROM in a Logisim file, or `None` if `file` is not one.
pub(super) fn read_logisim(file: &[u8]) -> Option<Result<Vec<u8>, String>> {
    file.starts_with(b"v2.0 raw").then(|| Err("Logisim files are not read yet".to_owned()))
}
