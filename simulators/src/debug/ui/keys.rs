//! What each key does.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::panes::Scroll;
use super::prompt::{Prompt, Purpose};
use super::{Debugger, Pane, Reply};
use crate::debug::machines::{Arrow, End, Event};
use crate::debug::session::Motion;
use crate::panel::controls::Touch;
use crate::panel::screen::control;

const NOTHING: Reply = Ok(String::new());

impl Debugger<'_> {
    pub(super) fn handle(&mut self, key: KeyEvent) -> Reply {
        if let Some(prompt) = self.prompt.take() {
            return self.handle_in_prompt(prompt, key);
        }
        if let Some(top) = self.help {
            self.help = Scroll::of(key.code).map(|scroll| scroll.apply(top as u64, 10) as usize);
            return NOTHING;
        }
        if let Some(motion) = function_key(key) {
            return self.start(motion);
        }
        match (key.code, control(key)) {
            (_, Some('c')) if !self.session.is_busy() => self.has_quit = true,
            (_, Some('c')) | (KeyCode::F(6), _) => self.pause(),
            (KeyCode::F(1), _) => self.help = Some(0),
            (KeyCode::F(9), _) => return self.toggle_breakpoint(),
            (KeyCode::Tab, _) => self.move_focus(1),
            (KeyCode::BackTab, _) => self.move_focus(-1),
            (KeyCode::Esc, _) => self.focus = Pane::Source,
            _ if self.focus == Pane::Keyboard => return self.handle_as_keyboard(key),
            (_, Some('d')) => self.has_quit = true,
            (_, Some(_)) => {}
            (code, _) => match (Scroll::of(code), code) {
                (Some(scroll), _) => self.scroll(scroll),
                (_, KeyCode::Backspace) => return self.start(Motion::StepBack(1)),
                (_, KeyCode::Char(letter)) => return self.handle_letter(letter),
                _ => {}
            },
        }
        NOTHING
    }

    fn handle_letter(&mut self, letter: char) -> Reply {
        let profile = &self.session.profile;
        match letter {
            's' => return self.start(Motion::Step(1)),
            'S' => return self.start(Motion::StepBack(1)),
            'n' => return self.start(Motion::Next),
            'N' => return self.start(Motion::NextBack),
            'f' => return self.start(Motion::Finish),
            'c' => return self.start(Motion::Continue),
            'C' => return self.start(Motion::ContinueBack),
            't' => return self.start(Motion::Reach(self.source.site(&self.session)?)),
            ' ' if !self.session.is_busy() => return self.start(Motion::Continue),
            ' ' | 'p' => self.pause(),
            'r' => return self.execute("restart"),
            'u' => return self.execute("up"),
            'd' => return self.execute("down"),
            'b' => return self.toggle_breakpoint(),
            'B' => self.ask("break "),
            'w' => return self.toggle_watchpoint(),
            'x' => self.ask("x "),
            'l' => self.ask("list "),
            ':' => self.ask(""),
            'a' => self.source.toggle_instructions(&self.session),
            '.' => {
                self.memory.unpin();
                self.follow();
            }
            'i' if profile.reads_input => self.prompt = Some(Prompt::new(Purpose::Input, "")),
            'i' | 'K' if profile.has_keyboard => self.focus = Pane::Keyboard,
            'i' => return Err(format!("{} programs have no input", profile.name)),
            '0'..='7' if self.session.now().machine.panel().is_some() => {
                self.session.add_event(Event::Flip(letter as u8 - b'0'));
            }
            '+' | '=' => self.clock.rate = self.clock.rate.faster(),
            '-' => self.clock.rate = self.clock.rate.slower(),
            '?' | 'h' => self.help = Some(0),
            'q' => self.has_quit = true,
            _ => return Err(format!("`{letter}` does nothing; `?` lists the keys")),
        }
        NOTHING
    }

    fn handle_in_prompt(&mut self, mut prompt: Prompt, key: KeyEvent) -> Reply {
        match (key.code, control(key), prompt.purpose) {
            (KeyCode::Esc, ..) | (_, Some('c'), _) if self.session.is_blocked() => self.pause(),
            (KeyCode::Esc, ..) | (_, Some('c'), _) => {}
            (KeyCode::Enter, _, Purpose::Command) => {
                let reply = self.execute(&prompt.text);
                self.history.push(prompt.text);
                return reply;
            }
            (KeyCode::Enter, _, Purpose::Input) => {
                self.session.give_input((prompt.text + "\n").as_bytes(), false)?;
            }
            (_, Some('d'), Purpose::Input) => {
                self.session.give_input(prompt.text.as_bytes(), true)?
            }
            _ => {
                prompt.edit(key, &self.history);
                self.prompt = Some(prompt);
            }
        }
        NOTHING
    }

    fn handle_as_keyboard(&mut self, key: KeyEvent) -> Reply {
        let event = if self.session.now().machine.panel().is_some() {
            self.controls.press(key, &mut self.clock).map(|touch| match touch {
                Touch::Flip(bit) => Event::Flip(bit),
                Touch::Type(byte) => Event::Key(byte.into()),
            })
        } else {
            match key.code {
                KeyCode::Up => Some(Event::Arrow(Arrow::Up)),
                KeyCode::Down => Some(Event::Arrow(Arrow::Down)),
                KeyCode::Left => Some(Event::Arrow(Arrow::Left)),
                KeyCode::Right => Some(Event::Arrow(Arrow::Right)),
                KeyCode::Enter => Some(Event::Key('\n')),
                other => other.as_char().map(Event::Key),
            }
        };
        let had_halted = self.session.now().end == Some(End::Halted);
        event.into_iter().for_each(|event| self.session.add_event(event));
        // A program that had nothing left to do but wait for keys.
        if had_halted && self.session.now().end.is_none() {
            return self.start(Motion::Continue);
        }
        NOTHING
    }

    fn ask(&mut self, command: &str) {
        self.prompt = Some(Prompt::new(Purpose::Command, command));
    }

    fn pause(&mut self) {
        self.session.pause();
        self.pending.clear();
        self.follow();
    }

    fn toggle_watchpoint(&mut self) -> Reply {
        let name = match self.focus {
            Pane::Variables => self.variables.chosen(&self.session),
            Pane::Memory => self.memory.chosen(&self.session),
            _ => None,
        };
        let Some(name) = name else {
            self.ask("watch ");
            return NOTHING;
        };
        let probe = self.session.probe_named(&name)?;
        let known = self.session.points.probes().find(|(_, it)| **it == probe).map(|it| it.0);
        match known {
            Some(number) => self.delete(number),
            None => self.add_watchpoint(&name),
        }
    }

    fn move_focus(&mut self, by: isize) {
        let mut panes = vec![Pane::Source, Pane::Variables, Pane::Memory, Pane::Output];
        panes.extend(self.session.profile.has_keyboard.then_some(Pane::Keyboard));
        let index = panes.iter().position(|pane| *pane == self.focus).unwrap_or(0);
        self.focus = panes[(index + panes.len()).wrapping_add_signed(by) % panes.len()];
    }

    fn scroll(&mut self, scroll: Scroll) {
        match self.focus {
            Pane::Source => self.source.scroll(scroll, &self.session),
            Pane::Variables => self.variables.scroll(scroll),
            Pane::Memory => self.memory.scroll(scroll, &self.session),
            Pane::Output => self.output.scroll(scroll),
            Pane::Keyboard => {}
        }
    }
}

/// The keys of graphical debuggers. They work even while the program has the keyboard.
fn function_key(key: KeyEvent) -> Option<Motion> {
    Some(match (key.code, key.modifiers.contains(KeyModifiers::SHIFT)) {
        (KeyCode::F(5), _) => Motion::Continue,
        (KeyCode::F(10), _) => Motion::Next,
        (KeyCode::F(11), false) => Motion::Step(1),
        (KeyCode::F(11), true) => Motion::Finish,
        _ => return None,
    })
}
