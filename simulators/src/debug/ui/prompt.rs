//! The line at the foot of the screen where a command or the program's input is typed.

use crossterm::event::{KeyCode, KeyEvent};

use crate::panel::screen::control;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purpose {
    Command,
    Input,
}

pub(super) struct Prompt {
    pub purpose: Purpose,
    pub text: String,
    /// An offset in `text`.
    pub cursor: usize,
    /// How many commands back the text was recalled from.
    recalled: usize,
}

impl Prompt {
    pub fn new(purpose: Purpose, text: &str) -> Self {
        Self { purpose, text: text.to_owned(), cursor: text.len(), recalled: 0 }
    }

    pub fn edit(&mut self, key: KeyEvent, history: &[String]) {
        let before = self.text.floor_char_boundary(self.cursor.saturating_sub(1));
        let after = self.text.ceil_char_boundary(self.cursor + 1);
        match (key.code, control(key)) {
            (KeyCode::Home, _) | (_, Some('a')) => self.cursor = 0,
            (KeyCode::End, _) | (_, Some('e')) => self.cursor = self.text.len(),
            (_, Some('u')) => self.delete(0, self.cursor),
            (_, Some(_)) => {}
            (KeyCode::Left, _) => self.cursor = before,
            (KeyCode::Right, _) => self.cursor = after,
            (KeyCode::Backspace, _) => self.delete(before, self.cursor),
            (KeyCode::Delete, _) => self.delete(self.cursor, after),
            (KeyCode::Up, _) => self.recall(self.recalled + 1, history),
            (KeyCode::Down, _) => self.recall(self.recalled.saturating_sub(1), history),
            (KeyCode::Tab, _) => self.insert('\t'),
            (KeyCode::Char(character), _) => self.insert(character),
            _ => {}
        }
    }

    fn insert(&mut self, character: char) {
        self.text.insert(self.cursor, character);
        self.cursor += character.len_utf8();
    }

    fn delete(&mut self, start: usize, end: usize) {
        self.text.drain(start..end);
        self.cursor = start;
    }

    fn recall(&mut self, back: usize, history: &[String]) {
        if self.purpose == Purpose::Command && back <= history.len() {
            let text = history.get(history.len() - back).map_or("", String::as_str);
            *self = Self { recalled: back, ..Self::new(self.purpose, text) };
        }
    }
}
