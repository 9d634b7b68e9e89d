//! The debugger's screen and keys.

mod commands;
mod help;
mod keys;
mod layout;
mod panes;
mod prompt;
mod status;
#[cfg(test)]
mod tests;
mod text;

use std::collections::VecDeque;
use std::path::Path;
use std::time::Instant;

use crossterm::event::KeyEvent;
use ratatui::Frame;
use ratatui::layout::Size;

use super::session::{Motion, Session};
use crate::panel::controls::Controls;
use crate::panel::screen::Application;
use crate::panel::{Clock, Rate, run_for_a_frame};
use panes::{MemoryPane, OutputPane, SourcePane, VariablesPane};
use prompt::{Prompt, Purpose};

/// A key that is held down must not go on stepping long after it is let go.
const MAX_PENDING: usize = 8;

pub(super) struct Debugger<'a> {
    session: Session<'a>,
    title: String,
    /// The file that was named on the command line, if any code comes from it.
    main_file: Option<usize>,
    clock: Clock,
    /// The motions that were asked for while a step was still under way.
    pending: VecDeque<Motion>,
    focus: Pane,
    source: SourcePane,
    variables: VariablesPane,
    memory: MemoryPane,
    output: OutputPane,
    controls: Controls,
    prompt: Option<Prompt>,
    /// The commands that have been entered, oldest first.
    history: Vec<String>,
    /// The answer to the last key, which hides why the program stopped.
    reply: Option<Reply>,
    /// How far the help is scrolled, while it is shown.
    help: Option<usize>,
    has_quit: bool,
}

/// What a command has to say, or why it failed.
type Reply = Result<String, String>;

/// What the arrow keys work on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Pane {
    Source,
    Variables,
    Memory,
    Output,
    /// The program's own keyboard, which takes the letters too.
    Keyboard,
}

impl<'a> Debugger<'a> {
    pub fn new(session: Session<'a>, path: &Path, rate: Rate) -> Self {
        let mut debugger = Self {
            title: path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            main_file: session.sources().file_named(&path.to_string_lossy()),
            session,
            clock: Clock::new(rate),
            pending: VecDeque::new(),
            focus: Pane::Source,
            source: SourcePane::default(),
            variables: VariablesPane::default(),
            memory: MemoryPane::default(),
            output: OutputPane::default(),
            controls: Controls::default(),
            prompt: None,
            history: Vec::new(),
            reply: None,
            help: None,
            has_quit: false,
        };
        debugger.follow();
        debugger
    }

    /// Adds a breakpoint from the command line, where a bare line is one of the main file.
    pub fn add_first_breakpoint(&mut self, place: &str) -> Result<(), String> {
        self.add_breakpoint(place, self.main_file.or(self.source.file())).map(drop)
    }

    fn start(&mut self, motion: Motion) -> Reply {
        if self.session.is_busy() && !self.session.is_running_free() {
            self.pending.extend((self.pending.len() < MAX_PENDING).then_some(motion));
            return Ok(String::new());
        }
        self.session.start(motion)?;
        self.clock.restart();
        Ok(String::new())
    }

    /// Brings into view where the program is.
    fn follow(&mut self) {
        self.source.follow(&self.session);
        self.memory.follow(&self.session);
    }
}

impl Application for Debugger<'_> {
    const MIN_SIZE: Size = Size::new(40, 12);

    fn draw(&mut self, frame: &mut Frame<'_>) {
        self.draw_all(frame);
    }

    fn press(&mut self, key: KeyEvent) {
        self.reply = Some(self.handle(key)).filter(|reply| reply.as_deref() != Ok(""));
    }

    fn is_busy(&self) -> bool {
        self.session.is_busy()
    }

    fn work(&mut self) {
        if !self.session.is_busy() {
            return;
        }
        let is_paced = self.session.is_running_free();
        let ticks = if is_paced { self.clock.take_steps(Instant::now()) } else { u64::MAX };
        run_for_a_frame(ticks, |budget| self.session.run(budget));
        if self.session.is_busy() {
            self.session.select_outermost();
            // The cursor stays where it is put, so that a breakpoint can be set while it runs.
            if self.source.is_following() {
                self.follow();
            }
            return;
        }
        self.reply = None;
        self.output = OutputPane::default();
        self.follow();
        if self.session.is_blocked() {
            self.prompt = Some(Prompt::new(Purpose::Input, ""));
            self.pending.clear();
        } else if self.pending.pop_front().is_some_and(|motion| self.start(motion).is_err()) {
            self.pending.clear();
        }
    }

    fn has_quit(&self) -> bool {
        self.has_quit
    }
}
