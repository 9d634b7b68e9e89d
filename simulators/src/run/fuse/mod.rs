//! Runs a program on the FUSE machine.

use clap::Args;

use super::Job;
use crate::cli::Exit;

#[derive(Args)]
#[command(next_help_heading = "Running FUSE")]
pub(crate) struct FuseArgs {}

pub(super) fn run(job: &Job<'_>) -> Result<(), Exit> {
    Err(job.refused("the FUSE machine is not written yet"))
}
