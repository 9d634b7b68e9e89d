//! The keyboard.

use core::error::Error;
use core::fmt;
use core::str::FromStr;

/// A key that a program can notice. It parses from its name.
///
/// ```
/// use assemble_runtime::fuse::Key;
///
/// assert_eq!("left arrow".parse(), Ok(Key::Left));
/// assert_eq!("w".parse(), Ok(Key::Character('w')));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Key {
    /// The space bar.
    Space,
    /// The enter key.
    Enter,
    /// The up arrow.
    Up,
    /// The down arrow.
    Down,
    /// The left arrow.
    Left,
    /// The right arrow.
    Right,
    /// The key of a letter, in either case, a digit or a sign.
    Character(char),
}

/// The keys that Scratch has a word for.
pub(super) const NAMED: [(Key, &str); 6] = [
    (Key::Space, "space"),
    (Key::Enter, "enter"),
    (Key::Up, "up arrow"),
    (Key::Down, "down arrow"),
    (Key::Left, "left arrow"),
    (Key::Right, "right arrow"),
];

impl Key {
    /// The one form of a key that has several.
    pub(super) fn plain(self) -> Self {
        match self {
            Self::Character(' ') => Self::Space,
            Self::Character(letter) => {
                Self::Character(letter.to_lowercase().next().unwrap_or(letter))
            }
            named => named,
        }
    }

    /// Its name in a hat.
    pub(super) fn name(self, buffer: &mut [u8; 4]) -> &str {
        match self {
            Self::Character(character) => character.encode_utf8(buffer),
            _ => NAMED.iter().find(|(key, _)| *key == self).map_or("", |(_, name)| name),
        }
    }
}

impl FromStr for Key {
    type Err = UnknownKey;

    fn from_str(written: &str) -> Result<Self, UnknownKey> {
        let mut characters = written.chars();
        if let (Some(only), None) = (characters.next(), characters.next()) {
            return Ok(Self::Character(only).plain());
        }
        let fits = |name: &str| {
            name.eq_ignore_ascii_case(written)
                || name.strip_suffix(" arrow").is_some_and(|way| way.eq_ignore_ascii_case(written))
        };
        NAMED.iter().find(|(_, name)| fits(name)).map(|(key, _)| *key).ok_or(UnknownKey)
    }
}

/// A text is not the name of a [`Key`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnknownKey;

impl fmt::Display for UnknownKey {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a key is a letter, a digit, space, enter, up, down, left or right")
    }
}

impl Error for UnknownKey {}
