//! Values as the text of JSON, which is far smaller and quicker to make than a tree of [`Value`].

use std::collections::BTreeMap;
use std::fmt::Write;

use serde_json::{Value, json};

/// A Rust string cannot hold half of a UTF-16 pair. This noncharacter and four hexadecimal digits
/// stand for one until the JSON is text, where it is replaced by `\u`.
pub(super) const ESCAPE: char = '\u{fdd0}';

/// The members of an object: each key, and its value as JSON.
pub(super) type Members = BTreeMap<String, String>;

pub(super) fn object(members: &Members) -> String {
    let mut json = String::from("{");
    for (key, value) in members {
        let comma = if json.len() > 1 { "," } else { "" };
        let _ = write!(json, "{comma}{}:{value}", quoted(key));
    }
    json + "}"
}

/// `text` as a JSON string.
pub(super) fn quoted(text: &str) -> String {
    // Nearly all need no escape, and unoptimised this loop is much the quicker.
    let mut rest = text.as_bytes();
    while let [b' ' | b'!' | b'#'..=b'[' | b']'..=u8::MAX, tail @ ..] = rest {
        rest = tail;
    }
    if rest.is_empty() { format!("\"{text}\"") } else { Value::from(text).to_string() }
}

pub(super) fn escaped(text: &str) -> String {
    text.replace(ESCAPE, "\u{fdd0}fdd0")
}

pub(super) fn escaped_text(units: &[u16]) -> String {
    let mut text = String::new();
    for decoded in char::decode_utf16(units.iter().copied()) {
        let _ = match decoded {
            Ok(ESCAPE) => write!(text, "{ESCAPE}fdd0"),
            Ok(character) => text.write_char(character),
            Err(half) => write!(text, "{ESCAPE}{:04x}", half.unpaired_surrogate()),
        };
    }
    text
}

pub(super) fn json_of_number(number: f64) -> Value {
    if f64::from(number as i32).to_bits() == number.to_bits() {
        json!(number as i32)
    } else {
        json!(number)
    }
}
