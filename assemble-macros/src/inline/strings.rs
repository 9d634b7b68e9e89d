//! The string form: each literal is a line, or several.

use super::Inline;
use crate::call::Text;

impl Inline {
    pub fn from_strings(strings: &[Text]) -> Self {
        let mut inline = Self::new();
        for (index, string) in strings.iter().enumerate() {
            if index > 0 {
                inline.text.push('\n');
            }
            inline.push(&string.value, string.span, Some(string.token.clone()));
        }
        inline
    }
}

/// The start of the string literal `token` that gives `value`, which is a start of its value.
pub(super) fn written_part<'a>(token: &'a str, value: &str) -> &'a str {
    let opening = token.find('"').map_or(0, |quote| quote + 1);
    if token.starts_with('r') {
        return token.get(..opening + value.len()).unwrap_or(token);
    }
    let mut rest = skip_line_joins(&token[opening..]);
    for character in value.chars() {
        let length = match rest.as_bytes() {
            [b'\\', b'x', ..] => 4,
            [b'\\', b'u', ..] => rest.find('}').map_or(0, |brace| brace + 1),
            [b'\\', ..] => 2,
            _ => character.len_utf8(),
        };
        rest = skip_line_joins(rest.get(length..).unwrap_or_default());
    }
    &token[..token.len() - rest.len()]
}

fn skip_line_joins(mut rest: &str) -> &str {
    while let Some(next_line) = rest.strip_prefix("\\\n") {
        rest = next_line.trim_start_matches([' ', '\t', '\n', '\r']);
    }
    rest
}

#[cfg(test)]
mod tests {
    use super::written_part;

    #[test]
    fn escapes_take_their_written_length() {
        let cases = [
            (r#""ab cd""#, "ab ", r#""ab "#),
            (r#""a\n\x41\u{e9}é!""#, "a\nAéé", r#""a\n\x41\u{e9}é"#),
            ("\"a\\\n   b\"", "a", "\"a\\\n   "),
            (r##"r#"a\n"b"#"##, r#"a\n""#, r##"r#"a\n""##),
            (r#""""#, "", "\""),
        ];
        for (token, value, written) in cases {
            assert_eq!(written_part(token, value), written);
        }
    }
}
