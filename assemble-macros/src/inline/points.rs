//! Where each byte of a token's text stands in the Rust file.

use std::iter;

/// The line and column of each byte of `text`, and of its end, for a token that starts at `start`.
///
/// `literal` is the token as it was written, if `text` is the value of a string.
pub fn locate(text: &str, literal: Option<&str>, start: (usize, usize)) -> Vec<(usize, usize)> {
    let has_escapes = literal.is_some_and(|literal| !literal.starts_with('r'));
    let mut reader = Reader { rest: literal.unwrap_or(text), at: start };
    reader.skip(literal.and_then(|literal| literal.find('"')).map_or(0, |quote| quote + 1));

    let mut points = Vec::with_capacity(text.len() + 1);
    for character in text.chars() {
        while let Some(next_line) = reader.rest.strip_prefix("\\\n").filter(|_| has_escapes) {
            let joined = next_line.trim_start_matches([' ', '\t', '\n', '\r']);
            reader.skip(reader.rest.len() - joined.len());
        }
        points.extend(iter::repeat_n(reader.at, character.len_utf8()));
        reader.skip(match reader.rest.as_bytes() {
            [b'\\', b'x', ..] if has_escapes => 4,
            [b'\\', b'u', ..] if has_escapes => reader.rest.find('}').map_or(0, |brace| brace + 1),
            [b'\\', ..] if has_escapes => 2,
            _ => character.len_utf8(),
        });
    }
    points.push(reader.at);
    points
}

struct Reader<'a> {
    rest: &'a str,
    at: (usize, usize),
}

impl Reader<'_> {
    fn skip(&mut self, bytes: usize) {
        let (skipped, rest) = self.rest.split_at_checked(bytes).unwrap_or((self.rest, ""));
        for character in skipped.chars() {
            let (line, column) = self.at;
            self.at = if character == '\n' { (line + 1, 1) } else { (line, column + 1) };
        }
        self.rest = rest;
    }
}

#[cfg(test)]
mod tests {
    use super::locate;

    #[test]
    fn escapes_take_their_written_length() {
        let cases = [
            (None, "a\né!", (2, 2)),
            (Some(r#""ab !""#), "ab !", (1, 5)),
            (Some(r#""a\n\x41\u{e9}é!""#), "a\nAéé!", (1, 16)),
            (Some("\"a\\\n   !\""), "a!", (2, 4)),
            (Some(r##"r#"a\n"!"#"##), r#"a\n"!"#, (1, 8)),
        ];
        for (literal, text, mark) in cases {
            assert_eq!(locate(text, literal, (1, 1))[text.find('!').unwrap()], mark, "{text}");
        }
    }
}
