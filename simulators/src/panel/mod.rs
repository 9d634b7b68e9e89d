//! The NFC front panel: `assemble run --panel`, and the parts of it that the debugger shares.

mod clock;
pub(crate) mod controls;
mod hardware;
pub(crate) mod screen;
mod standalone;
pub(crate) mod view;

use clap::Args;

pub(crate) use clock::{Clock, Rate, run_for_a_frame};
pub(crate) use hardware::{Face, Hardware};

use crate::cli::Exit;
use crate::run::{Job, nfc};
use standalone::Panel;

#[derive(Args)]
pub(crate) struct PanelArgs {
    /// Show the front panel: the LCD, the LEDs, the switches and the keyboard
    #[arg(long = "panel")]
    pub has_panel: bool,
    /// Steps a second on the panel and in the debugger, such as 50, 2.5k or max [default: 1M]
    #[arg(long, value_name = "RATE")]
    pub clock: Option<Rate>,
}

impl PanelArgs {
    pub fn rate(&self) -> Rate {
        self.clock.unwrap_or(Rate::Hertz(1_000_000))
    }
}

pub(crate) fn run(job: &Job<'_>) -> Result<(), Exit> {
    screen::require_terminal(job.context, "`--panel`")?;
    job.context.warn_of_unused_among(&["trace", "engine"], "the panel");
    screen::show(&mut Panel::new(job, load(job)?), job.context)
}

/// The machine of `job`, with its devices.
pub(crate) fn load<'j>(job: &'j Job<'_>) -> Result<Hardware<'j>, Exit> {
    let (computer, board) = nfc::load(job)?;
    Ok(Hardware::new(computer, board))
}
