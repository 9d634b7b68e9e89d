//! The keys that work the panel. None is a key that the NFC keyboard has, so there are no modes.

use crossterm::event::{KeyCode, KeyEvent};

use super::Clock;
use super::screen::control;

pub(crate) const KEYS: [(&str, &str); 3] =
    [("←→", "choose a switch"), ("↑↓", "flip it"), ("PgUp/PgDn", "clock")];

/// Something done to the machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Touch {
    /// The switch of this bit.
    Flip(u8),
    Type(u8),
}

#[derive(Default)]
pub(crate) struct Controls {
    /// The bit of the chosen switch.
    pub switch: u8,
}

impl Controls {
    pub fn press(&mut self, key: KeyEvent, clock: &mut Clock) -> Option<Touch> {
        match key.code {
            KeyCode::Left => self.switch = (self.switch + 1) % 8,
            KeyCode::Right => self.switch = (self.switch + 7) % 8,
            KeyCode::PageUp => clock.rate = clock.rate.faster(),
            KeyCode::PageDown => clock.rate = clock.rate.slower(),
            KeyCode::Up | KeyCode::Down => return Some(Touch::Flip(self.switch)),
            _ => return byte_of(key).map(Touch::Type),
        }
        None
    }
}

fn byte_of(key: KeyEvent) -> Option<u8> {
    let byte = match key.code {
        KeyCode::Enter => b'\n',
        KeyCode::Backspace => 0x08,
        KeyCode::Tab => b'\t',
        KeyCode::Esc => 0x1b,
        KeyCode::Char(character) if character.is_ascii() => character as u8,
        _ => return None,
    };
    Some(if control(key).is_some() { byte & 0x1f } else { byte })
}
