//! The whole terminal, for the front panel and the debugger.

use std::io::{self, BufWriter, IsTerminal, Stdout};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crossterm::event::{self, Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};
use ratatui::backend::CrosstermBackend;
use ratatui::layout::{Rect, Size};
use ratatui::style::{Color, Stylize};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Wrap};
use ratatui::{Frame, Terminal};

use super::clock::FRAME;
use crate::cli::{Context, Exit};
use crate::terminal::{Guard, Mode};

/// How often an idle screen looks whether the process has been stopped and continued.
const IDLE: Duration = Duration::from_millis(250);

/// What fills the screen.
pub(crate) trait Application {
    /// The smallest window that it can be drawn in.
    const MIN_SIZE: Size;

    fn draw(&mut self, frame: &mut Frame<'_>);

    fn press(&mut self, key: KeyEvent);

    /// Whether it has work to do without a key being pressed.
    fn is_busy(&self) -> bool;

    /// Works for about a [`FRAME`] at most.
    fn work(&mut self);

    fn has_quit(&self) -> bool;
}

/// Fails unless both the keys and the screen are a terminal's. `subject` is what needs them.
pub(crate) fn require_terminal(context: &Context<'_>, subject: &str) -> Result<(), Exit> {
    let reason = if !io::stdin().is_terminal() {
        "standard input is not one"
    } else if !io::stdout().is_terminal() {
        "standard output is not one"
    } else if std::env::var_os("TERM").is_some_and(|name| name == "dumb") {
        "TERM=dumb names one that cannot draw"
    } else {
        return Ok(());
    };
    Err(context.reporter.usage(format!("{subject} needs a terminal, and {reason}")))
}

/// Shows `application` until it quits.
pub(crate) fn show(application: &mut impl Application, context: &Context<'_>) -> Result<(), Exit> {
    let has_color = !context.args.report.no_color
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let outcome = Screen::enter(has_color).and_then(|mut screen| screen.show(application));
    outcome.map_err(|error| context.reporter.error(format!("cannot use the terminal: {error}")))
}

struct Screen {
    terminal: Terminal<CrosstermBackend<BufWriter<Stdout>>>,
    guard: Guard,
    has_color: bool,
    /// Whether the terminal may no longer show what was drawn.
    is_spoilt: Arc<AtomicBool>,
}

impl Screen {
    fn enter(has_color: bool) -> io::Result<Self> {
        let is_spoilt = Arc::default();
        #[cfg(unix)]
        signal_hook::flag::register(signal_hook::consts::SIGCONT, Arc::clone(&is_spoilt))?;
        let guard = Guard::enter(Mode::Screen)?;
        let writer = BufWriter::with_capacity(1 << 16, io::stdout());
        let terminal = Terminal::new(CrosstermBackend::new(writer))?;
        Ok(Self { terminal, guard, has_color, is_spoilt })
    }

    fn show(&mut self, application: &mut impl Application) -> io::Result<()> {
        while !application.has_quit() {
            let next_frame = Instant::now() + FRAME;
            application.work();
            self.draw(application)?;
            if application.is_busy() {
                event::poll(next_frame.saturating_duration_since(Instant::now()))?;
            } else {
                while !event::poll(IDLE)? && !self.is_spoilt.load(Ordering::Relaxed) {}
            }
            self.read_keys(application)?;
        }
        Ok(())
    }

    /// Takes the keys that have come, up to one that starts some work: the next may depend on that.
    fn read_keys(&mut self, application: &mut impl Application) -> io::Result<()> {
        let was_busy = application.is_busy();
        while !application.has_quit()
            && (was_busy || !application.is_busy())
            && event::poll(Duration::ZERO)?
        {
            match event::read()? {
                Event::Key(key) if key.kind == KeyEventKind::Release => {}
                Event::Key(key) => match control(key) {
                    Some('l') => self.is_spoilt.store(true, Ordering::Relaxed),
                    #[cfg(unix)]
                    Some('z') => signal_hook::low_level::raise(signal_hook::consts::SIGTSTP)?,
                    // A line that is pasted may end in a line feed.
                    Some('j') => application.press(KeyCode::Enter.into()),
                    Some('h') => application.press(KeyCode::Backspace.into()),
                    _ => application.press(key),
                },
                // Some terminals rewrap their lines, even if the size ends up as it was.
                Event::Resize(..) => self.is_spoilt.store(true, Ordering::Relaxed),
                _ => {}
            }
        }
        Ok(())
    }

    fn draw<A: Application>(&mut self, application: &mut A) -> io::Result<()> {
        let _hold = self.guard.hold();
        if self.is_spoilt.swap(false, Ordering::Relaxed) {
            let size = self.terminal.size()?;
            self.terminal.resize(Rect::new(0, 0, size.width, size.height))?;
        }
        self.terminal.draw(|frame| {
            let (area, Size { width, height }) = (frame.area(), A::MIN_SIZE);
            if area.width < width || area.height < height {
                let text = format!("The window is too small: {width} by {height} is the least.");
                frame.render_widget(Paragraph::new(text).wrap(Wrap { trim: true }), area);
            } else {
                application.draw(frame);
            }
            if !self.has_color {
                for cell in &mut frame.buffer_mut().content {
                    cell.set_fg(Color::Reset).set_bg(Color::Reset);
                }
            }
        })?;
        Ok(())
    }
}

/// The letter of a key that was pressed with Ctrl. With Alt as well it is AltGr, which types.
pub(crate) fn control(key: KeyEvent) -> Option<char> {
    key.code.as_char().filter(|_| key.modifiers - KeyModifiers::SHIFT == KeyModifiers::CONTROL)
}

/// Keys and what they do, in as many rows as they need.
pub(crate) fn key_rows(keys: &[(&'static str, &'static str)], width: u16) -> Vec<Line<'static>> {
    let mut rows: Vec<Line<'_>> = Vec::new();
    for (key, action) in keys {
        let hint = [" ".into(), key.cyan().bold(), Span::raw(format!(" {action} "))];
        let needed = hint.iter().map(Span::width).sum::<usize>() - 1;
        match rows.last_mut().filter(|row| row.width() + needed <= width.into()) {
            Some(row) => row.spans.extend(hint),
            None => rows.push(Line::from_iter(hint)),
        }
    }
    rows
}

/// `1234567` as `1,234,567`.
pub(crate) fn grouped(number: u64) -> String {
    match number / 1000 {
        0 => number.to_string(),
        thousands => format!("{},{:03}", grouped(thousands), number % 1000),
    }
}
