//! Makes a program's text and output safe to draw: every control character becomes visible.

use std::fmt::Write;

use assemble_compilers::internal::printable;
use ratatui::text::Span;

const TAB_STOP: usize = 4;

/// No pane shows more of a line than this.
const MAX_LINE_BYTES: usize = 4096;

/// One line of it.
pub(super) fn safe(text: &str) -> String {
    let mut line = String::new();
    append(&mut line, &text[..text.floor_char_boundary(MAX_LINE_BYTES)], 0);
    line
}

/// Appends `bytes`, which start in `column`. Those that are not UTF-8 are shown as `\xNN`.
pub(super) fn append_bytes(line: &mut String, bytes: &[u8]) {
    let mut column = width(line);
    for chunk in bytes.utf8_chunks() {
        column = append(line, chunk.valid(), column);
        for byte in chunk.invalid() {
            let _ = write!(line, "\\x{byte:02x}");
            column += 4;
        }
    }
}

/// Returns the column where `text` ends.
fn append(line: &mut String, text: &str, mut column: usize) -> usize {
    for (index, piece) in text.split('\t').enumerate() {
        let gap = if index == 0 { 0 } else { TAB_STOP - column % TAB_STOP };
        let piece = printable(piece);
        let _ = write!(line, "{:gap$}{piece}", "");
        column += gap + width(&piece);
    }
    column
}

pub(super) fn width(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { Span::raw(text).width() }
}

/// The length in bytes of the longest start of `text` that fits in `columns`.
pub(super) fn fitting(text: &str, columns: usize) -> usize {
    let mut used = 0;
    let overflows = |(_, character): &(usize, char)| {
        used += width(character.encode_utf8(&mut [0; 4]));
        used > columns
    };
    text.char_indices().find(overflows).map_or(text.len(), |(offset, _)| offset)
}

/// `text`, cut to `columns` with an ellipsis or padded to them.
pub(super) fn fit(text: &str, columns: usize) -> String {
    match columns.checked_sub(width(text)) {
        Some(gap) => format!("{text}{:gap$}", ""),
        None => format!("{}…", &text[..fitting(text, columns.saturating_sub(1))]),
    }
}

/// The offsets where the rows of `line` end. A row ends after a space, if it has one.
pub(super) fn wrap(line: &str, columns: usize) -> Vec<usize> {
    let (mut ends, mut start) = (Vec::new(), 0);
    loop {
        let rest = &line[start..];
        let length = fitting(rest, columns).max(rest.ceil_char_boundary(1));
        if length == rest.len() {
            ends.push(line.len());
            return ends;
        }
        start += rest[..length].rfind(' ').map_or(length, |space| space + 1);
        ends.push(start);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_that_a_terminal_obeys_is_left() {
        let mut line = String::new();
        append_bytes(&mut line, b"\x1b[2J\x07\r\xc2\x9b\x9b\xe2\x80\xae\xc3\xa9");
        assert_eq!(line, r"\u{1b}[2J\u{7}\r\u{9b}\x9b\u{202e}é");
        assert_eq!(safe("a\tbc\td\0"), r"a   bc  d\u{0}");
    }

    #[test]
    fn rows_fit_their_pane() {
        assert_eq!(wrap("", 4), [0]);
        assert_eq!(wrap("ab cd efghij", 4), [3, 6, 10, 12]);
        assert_eq!(wrap("漢字漢", 1), [3, 6, 9]);
        assert_eq!(fit("漢字漢", 4), "漢…");
        assert_eq!(fit("é", 3), "é  ");
    }
}
