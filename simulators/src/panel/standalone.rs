//! The panel by itself.

use std::time::Instant;

use assemble_compilers::internal::printable;
use assemble_runtime::Stop;
use crossterm::event::KeyEvent;
use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Size};
use ratatui::style::Stylize;
use ratatui::text::{Line, Text};
use ratatui::widgets::{Block, BorderType, Padding, Paragraph};

use super::controls::{self, Controls, Touch};
use super::screen::{Application, control, grouped, key_rows};
use super::view::{self, View};
use super::{Clock, Hardware, run_for_a_frame};
use crate::run::Job;

const KEYS: [(&str, &str); 4] = [("^C", "quit"), ("^P", "pause"), ("^N", "step"), ("^R", "reset")];

pub(super) struct Panel<'a> {
    title: String,
    hardware: Hardware<'a>,
    at_reset: Hardware<'a>,
    controls: Controls,
    clock: Clock,
    max_steps: u64,
    is_paused: bool,
    has_quit: bool,
}

impl<'a> Panel<'a> {
    pub fn new(job: &Job<'_>, hardware: Hardware<'a>) -> Self {
        let name = job.path.file_name().unwrap_or_default().to_string_lossy();
        Self {
            title: format!(" {} ", printable(&name)),
            at_reset: hardware.clone(),
            hardware,
            controls: Controls::default(),
            clock: Clock::new(job.args.nfc.panel.rate()),
            max_steps: job.steps_left(0),
            is_paused: false,
            has_quit: false,
        }
    }

    /// Returns whether the machine can go on.
    fn run(&mut self, steps: u64) -> bool {
        let steps = steps.min(self.max_steps - self.hardware.computer.steps());
        steps > 0 && self.hardware.run(steps, &mut (), ()) == Stop::BudgetSpent
    }

    /// As on the real board, the switches stay where they are and the flash keeps its content.
    fn reset(&mut self) {
        let mut old = std::mem::replace(&mut self.hardware, self.at_reset.clone());
        self.hardware.computer.set_debug_in(old.switches());
        std::mem::swap(self.hardware.board.flash.storage_mut(), old.board.flash.storage_mut());
    }

    fn why_stopped(&self) -> Option<&'static str> {
        let state = self.hardware.computer.state();
        if state.halted {
            Some("halted")
        } else if state.steps == self.max_steps {
            Some("out of steps")
        } else {
            self.is_paused.then_some("paused")
        }
    }

    fn lines(&self, is_roomy: bool) -> Vec<Line<'static>> {
        let face = self.hardware.face();
        let view = View { face: &face, earlier: &face, chosen_switch: Some(self.controls.switch) };
        let [top, bottom] = View::bezel();
        let spare = |line: Line<'static>| is_roomy.then_some(line);
        let computer = &self.hardware.computer;
        let mut lines = Vec::from_iter(spare(top));
        lines.extend(view.lcd());
        lines.extend([bottom, Line::default(), View::bit_numbers()].into_iter().filter_map(spare));
        lines.extend([view.leds(), view.switches()]);
        lines.extend([Line::default(), view.keyboard()].into_iter().filter_map(spare));
        lines.push(format!("Clock    {}", self.clock.rate).into());
        lines.push(format!("Step     {}", grouped(computer.steps())).into());
        lines.extend(spare(format!("Address  {:04x}", computer.pc()).into()));
        lines
    }
}

impl Application for Panel<'_> {
    const MIN_SIZE: Size = Size::new(view::WIDTH + 4, 12);

    fn draw(&mut self, frame: &mut Frame<'_>) {
        let keys = [&KEYS[..], &controls::KEYS, &[("other keys", "go to the keyboard")]].concat();
        let keys = key_rows(&keys, frame.area().width);
        let rows = [Constraint::Min(10), Constraint::Length(keys.len() as u16)];
        let [body, footer] = Layout::vertical(rows).areas(frame.area());
        let is_roomy = usize::from(body.height) >= self.lines(true).len() + 2;
        let lines = self.lines(is_roomy);
        let state =
            self.why_stopped().map_or(" running ".green(), |why| format!(" {why} ").yellow());
        let case = Block::bordered()
            .border_type(BorderType::Rounded)
            .padding(Padding::left(2))
            .title(self.title.as_str().bold())
            .title_bottom(Line::from(state).right_aligned());
        let (width, height) = (Self::MIN_SIZE.width, lines.len() as u16 + 2);
        let area = body.centered(Constraint::Length(width), Constraint::Length(height));
        frame.render_widget(Paragraph::new(lines).block(case), area);
        frame.render_widget(Text::from(keys).centered(), footer);
    }

    fn press(&mut self, key: KeyEvent) {
        match control(key) {
            Some('c' | 'q') => self.has_quit = true,
            Some('p') => {
                self.is_paused = !self.is_paused;
                self.clock.restart();
            }
            Some('n') => {
                self.is_paused = true;
                self.run(1);
            }
            Some('r') => self.reset(),
            _ => match self.controls.press(key, &mut self.clock) {
                Some(Touch::Flip(bit)) => self.hardware.flip(bit),
                Some(Touch::Type(key)) => self.hardware.type_key(key),
                None => {}
            },
        }
    }

    fn is_busy(&self) -> bool {
        self.why_stopped().is_none()
    }

    fn work(&mut self) {
        if self.is_busy() {
            run_for_a_frame(self.clock.take_steps(Instant::now()), |steps| self.run(steps));
        }
    }

    fn has_quit(&self) -> bool {
        self.has_quit
    }
}
