//! Runs a program on the ASB machine.

use clap::Args;

use super::Job;
use crate::cli::Exit;

#[derive(Args)]
#[command(next_help_heading = "Running ASB")]
pub(crate) struct AsbArgs {}

pub(super) fn run(job: &Job<'_>) -> Result<(), Exit> {
    Err(job.refused("the ASB machine is not written yet"))
}
