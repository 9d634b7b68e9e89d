//! All that is said to Cargo. A directive is one line, and no text of the user's can start another.

mod messages;
mod watch;

use std::io::{self, Write};

pub(crate) use messages::{print_messages, render};
pub(crate) use watch::print_watches;

fn print(directives: &str) {
    // If Cargo has stopped listening, there is nobody to tell.
    let _ = io::stdout().lock().write_all(directives.as_bytes());
}
