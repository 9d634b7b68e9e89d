//! A line that shows that long work goes on. Only a terminal ever gets it.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use assemble_compilers::internal::printable;

/// Work that ends sooner shows nothing.
const QUIET_TIME: Duration = Duration::from_millis(700);
const REDRAW_TIME: Duration = Duration::from_millis(100);
const ERASE_LINE: &str = "\r\x1b[K";

/// Shows its text and the time taken on standard error, and erases them when it is dropped.
pub(crate) struct Progress(Option<(Sender<String>, JoinHandle<()>)>);

impl Progress {
    pub fn start(text: impl Into<String>) -> Self {
        if !io::stderr().is_terminal()
            || std::env::var_os("TERM").is_some_and(|term| term == "dumb")
        {
            return Self(None);
        }
        let (sender, receiver) = mpsc::channel();
        let (mut text, start) = (text.into(), Instant::now());
        let painter = thread::Builder::new().spawn(move || {
            let mut next_draw = QUIET_TIME;
            loop {
                match receiver.recv_timeout(next_draw.saturating_sub(start.elapsed())) {
                    Ok(newer) => text = newer,
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => break,
                }
                if start.elapsed() >= next_draw {
                    draw(&format!("{:.1} s: {text}", start.elapsed().as_secs_f64()));
                    next_draw = start.elapsed() + REDRAW_TIME;
                }
            }
            if next_draw != QUIET_TIME {
                draw("");
            }
        });
        Self(painter.ok().map(|painter| (sender, painter)))
    }

    /// Replaces the text.
    pub fn set(&self, text: impl Into<String>) {
        if let Some((sender, _)) = &self.0 {
            let _ = sender.send(text.into());
        }
    }
}

/// A line that wraps could not be erased.
fn draw(line: &str) {
    // A serial line says that it has no columns.
    let size = crossterm::terminal::size().ok().filter(|(columns, _)| *columns > 0);
    let columns = size.map_or(80, |(columns, _)| usize::from(columns));
    let line: String = printable(line).chars().take(columns.saturating_sub(1)).collect();
    let _ = write!(io::stderr(), "{ERASE_LINE}{line}");
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((sender, painter)) = self.0.take() {
            drop(sender);
            let _ = painter.join();
        }
    }
}
