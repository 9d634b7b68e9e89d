//! Runs a program on the Masfix machine.

use clap::Args;

use super::Job;
use crate::cli::Exit;

#[derive(Args)]
#[command(next_help_heading = "Running Masfix")]
pub(crate) struct MasfixArgs {}

pub(super) fn run(job: &Job<'_>) -> Result<(), Exit> {
    Err(job.refused("the Masfix machine is not written yet"))
}
