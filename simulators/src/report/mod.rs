//! Shows diagnostics on standard error, in the format that was asked for.

mod human;
mod json;
mod progress;

use std::io::Write;

use anstream::{AutoStream, ColorChoice};
use assemble_compilers::{Diagnostic, Severity};
use clap::{Args, ValueEnum};

pub(crate) use progress::Progress;

use crate::cli::Exit;

#[derive(Args, Default)]
#[command(next_help_heading = "Messages")]
pub(crate) struct ReportArgs {
    /// How to show errors, warnings and notes; short and json follow rustc
    #[arg(long, value_enum, value_name = "FORMAT", default_value_t)]
    message_format: MessageFormat,
    /// Use no colour, even on a terminal
    #[arg(short = 'C', long)]
    pub no_color: bool,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum MessageFormat {
    #[default]
    Human,
    Short,
    Json,
}

pub(crate) struct Reporter {
    format: MessageFormat,
    color: ColorChoice,
}

impl Reporter {
    pub fn new(args: &ReportArgs) -> Self {
        let color = if args.no_color { ColorChoice::Never } else { ColorChoice::Auto };
        Self { format: args.message_format, color }
    }

    pub fn show(&self, diagnostic: &Diagnostic) {
        let text = match self.format {
            MessageFormat::Human => human::render(diagnostic),
            MessageFormat::Short => diagnostic.short(),
            MessageFormat::Json => json::render(diagnostic),
        };
        // There is nowhere left to report that standard error failed.
        let _ = AutoStream::new(std::io::stderr().lock(), self.color)
            .write_all((text + "\n").as_bytes());
    }

    pub fn warning(&self, message: impl Into<String>) {
        self.show(&Diagnostic::new(Severity::Warning, message));
    }

    /// Reports that a file could not be read or written, or holds the wrong thing.
    pub fn error(&self, message: impl Into<String>) -> Exit {
        self.show(&Diagnostic::new(Severity::Error, message));
        Exit::Rejected
    }

    /// Reports wrong usage.
    pub fn usage(&self, message: impl Into<String>) -> Exit {
        self.error(message);
        Exit::Usage
    }
}
