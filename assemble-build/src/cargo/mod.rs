//! All that is said to Cargo. A directive is one line, and no text of the user's can start another.

mod messages;
mod route;
mod shallow;
mod watch;

use std::env;
use std::io::{self, Write};

pub(crate) use messages::{print_messages, render};
pub(crate) use watch::print_watches;

/// Cargo refuses `cargo::` from a package whose `rust-version` is below this.
const FIRST_WITH_TWO_COLONS: [u32; 2] = [1, 77];

/// How the calling package may write a directive.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Syntax {
    /// `cargo:KEY=VALUE`, which has no `error`.
    OneColon,
    TwoColons,
}

impl Syntax {
    fn of_package() -> Self {
        let version = env::var("CARGO_PKG_RUST_VERSION").unwrap_or_default();
        let parts: Vec<u32> = version.split('.').map_while(|part| part.parse().ok()).collect();
        let is_old = !parts.is_empty() && parts[..] < FIRST_WITH_TWO_COLONS[..];
        if is_old { Self::OneColon } else { Self::TwoColons }
    }

    /// Prints a directive for each of `values`.
    fn print<'a>(self, key: &str, values: impl Iterator<Item = &'a str>) {
        let prefix = if self == Self::OneColon { "cargo:" } else { "cargo::" };
        let directives: String = values.map(|value| format!("{prefix}{key}={value}\n")).collect();
        // If Cargo has stopped listening, there is nobody to tell.
        let _ = io::stdout().lock().write_all(directives.as_bytes());
    }
}
