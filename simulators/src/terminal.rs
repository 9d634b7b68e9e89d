//! Takes over the terminal, and gives it back on every way out: a return, a panic or a signal.

use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::{io, panic};

use crossterm::terminal::{self, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute};

/// How much of the terminal a program takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    /// Keys arrive at once and are not echoed. Output and Ctrl-C work as ever.
    Keys,
    /// Raw mode on the alternate screen, without a cursor. Ctrl-C is a key.
    Screen,
}

/// The terminal is in a [`Mode`] while this lives. There is one at a time.
#[must_use]
pub(crate) struct Guard(());

/// The mode that the terminal is in. It is locked during every change.
static CURRENT: Mutex<Option<Mode>> = Mutex::new(None);

impl Guard {
    pub fn enter(mode: Mode) -> io::Result<Self> {
        static HOOKS: Once = Once::new();
        let mut installed = Ok(());
        HOOKS.call_once(|| {
            restore_on_panic();
            installed = restore_on_signals();
        });
        installed?;
        let mut current = current();
        if current.is_some() {
            return Err(io::Error::other("the terminal is taken already"));
        }
        take(mode).inspect_err(|_| give_back(mode))?;
        *current = Some(mode);
        Ok(Self(()))
    }

    /// While the result lives, no signal gives the terminal back: it is safe to draw.
    pub fn hold(&self) -> impl Sized + use<> {
        current()
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        restore();
    }
}

/// Gives the terminal back now, for a way out that runs no destructor.
pub(crate) fn restore() {
    let mut current = current();
    if let Some(mode) = current.take() {
        give_back(mode);
    }
}

fn current() -> MutexGuard<'static, Option<Mode>> {
    CURRENT.lock().unwrap_or_else(PoisonError::into_inner)
}

fn take(mode: Mode) -> io::Result<()> {
    terminal::enable_raw_mode()?;
    match mode {
        Mode::Keys => keep_signals_and_line_ends(),
        Mode::Screen => execute!(io::stdout(), EnterAlternateScreen, cursor::Hide),
    }
}

/// A terminal that refuses this is gone, and there is nobody to tell.
fn give_back(mode: Mode) {
    let _ = terminal::disable_raw_mode();
    if mode == Mode::Screen {
        let _ = execute!(io::stdout(), LeaveAlternateScreen, cursor::Show);
    }
}

/// The message of a panic would be lost with the alternate screen, so that goes first.
fn restore_on_panic() {
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        // The panic may have come during a change, on the thread that holds the lock.
        if let Some(mode) = CURRENT.try_lock().ok().and_then(|mut current| current.take()) {
            give_back(mode);
        }
        report(panic);
    }));
}

#[cfg(unix)]
fn keep_signals_and_line_ends() -> io::Result<()> {
    use rustix::termios::{LocalModes, OptionalActions, OutputModes, tcgetattr, tcsetattr};

    let mut settings = tcgetattr(io::stdin())?;
    settings.local_modes |= LocalModes::ISIG;
    settings.output_modes |= OutputModes::OPOST;
    Ok(tcsetattr(io::stdin(), OptionalActions::Now, &settings)?)
}

#[cfg(unix)]
fn restore_on_signals() -> io::Result<()> {
    use signal_hook::consts::{
        SIGALRM, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGUSR1, SIGUSR2,
    };
    use signal_hook::iterator::Signals;
    use signal_hook::low_level::emulate_default_handler;

    let mut signals =
        Signals::new([SIGALRM, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGUSR1, SIGUSR2])?;
    let watch = move || {
        for signal in &mut signals {
            let current = current();
            current.inspect(|mode| give_back(*mode));
            let _ = emulate_default_handler(signal);
            // Only a process that was stopped, and has been continued, comes here.
            let _ = current.map(take);
        }
    };
    std::thread::Builder::new().name("signals".to_owned()).spawn(watch).map(drop)
}

/// Raw mode leaves output alone here, and Ctrl-C arrives as the byte 3.
#[cfg(not(unix))]
fn keep_signals_and_line_ends() -> io::Result<()> {
    Ok(())
}

#[cfg(not(unix))]
fn restore_on_signals() -> io::Result<()> {
    Ok(())
}
