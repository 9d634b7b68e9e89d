//! Diagnostics as plain text, for rustc and Cargo to pass on.

use std::borrow::Cow;
use std::fmt::{self, Write};
use std::ops::Range;

use super::Diagnostic;
use crate::Location;

/// How many bytes of a long line are shown before a location, and from it on.
const CONTEXT_BEFORE: usize = 80;
const CONTEXT_AFTER: usize = 120;

/// The place to show for a location. A macro moves those of inline source into the Rust file.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Position {
    pub path: String,
    pub line: usize,
    pub column: usize,
}

impl Position {
    /// Where `location` says that it is.
    pub fn of(location: &Location) -> Self {
        let path = location.path().to_string_lossy().into_owned();
        Self { path, line: location.line(), column: location.column() }
    }
}

impl fmt::Display for Position {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}:{}", printable(&self.path), self.line, self.column)
    }
}

/// The line of a location, cut to a readable length and safe to print.
#[derive(Clone, Debug)]
pub struct Excerpt {
    /// The line.
    pub text: String,
    /// The bytes of `text` that the location covers.
    pub range: Range<usize>,
}

impl Excerpt {
    /// The excerpt of the line where `location` starts.
    pub fn of(location: &Location) -> Self {
        let (file, line, range) = (location.file_text(), location.line_range(), location.range());
        let start = range.start.min(line.end);
        let first = file.floor_char_boundary(start.saturating_sub(CONTEXT_BEFORE)).max(line.start);
        let last = file.floor_char_boundary(start + CONTEXT_AFTER).min(line.end);
        let end = range.end.min(last);
        let shown =
            |range: Range<usize>| printable(&file[range].replace('\t', "    ")).into_owned();
        let cut = |is_cut: bool| if is_cut { "..." } else { "" };

        let before = format!("{}{}", cut(first > line.start), shown(first..start));
        let marked = shown(start..end);
        let range = before.len()..before.len() + marked.len();
        Self {
            text: format!("{before}{marked}{}{}", shown(end..last), cut(last < line.end)),
            range,
        }
    }
}

/// Escapes whatever could move a terminal's cursor, end a line or reorder the text.
pub fn printable(text: &str) -> Cow<'_, str> {
    let is_unsafe = |character: char| {
        character.is_control()
            || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    if !text.contains(is_unsafe) {
        return Cow::Borrowed(text);
    }
    let mut escaped = String::new();
    for character in text.chars() {
        if is_unsafe(character) {
            escaped.extend(character.escape_default());
        } else {
            escaped.push(character);
        }
    }
    Cow::Owned(escaped)
}

/// Everything of a diagnostic but its severity, with no colour and no final line end.
pub fn render_plain(
    diagnostic: &Diagnostic,
    position_of: &dyn Fn(&Location) -> Position,
) -> String {
    let mut text = printable(&diagnostic.message).into_owned();
    let mut gutter = " ".to_owned();
    if let Some(location) = &diagnostic.location {
        let position = position_of(location);
        let Excerpt { text: line, range } = Excerpt::of(location);
        gutter = " ".repeat(position.line.to_string().len());
        let indent = " ".repeat(line[..range.start].chars().count());
        let carets = "^".repeat(line[range].chars().count().max(1));
        let _ = write!(text, "\n{gutter}--> {position}\n{gutter} |");
        let _ = write!(text, "\n{} | {line}\n{gutter} | {indent}{carets}", position.line);
    }
    let mut footer = |kind: &str, line: &str| {
        let _ = write!(text, "\n{gutter} = {kind}: {}", printable(line));
    };
    if let Some(name) = &diagnostic.suggestion {
        footer("help", &format!("did you mean `{name}`?"));
    }
    for related in &diagnostic.related {
        footer("note", &format!("{}: {}", position_of(&related.location), related.message));
    }
    for call in &diagnostic.calls {
        footer("note", &format!("in `{}`, called at {}", call.name, position_of(&call.location)));
        if call.omitted_after > 0 {
            footer("note", &format!("... {} more calls ...", call.omitted_after));
        }
    }
    for note in &diagnostic.notes {
        footer("note", note);
    }
    text
}
