//! Characters that start no token.

use crate::diagnostic::{Problem, stray_character};
use crate::fuse::habits;
use crate::source::Source;

/// The error for the character at `start`, and how many bytes to skip. Those are all that it would
/// start in another language, so that a comment or a template is one error.
pub(super) fn stray(source: &Source, start: usize) -> (Problem, usize) {
    let end = source.text.ceil_char_boundary(start + 1);
    let written = &source.text[start..end];
    let rest = &source.text[end..];
    let span = source.span(start, end);
    let (advice, further) = match written {
        "#" if starts_colour(rest) => ("a colour is a string, as in `\"#ff0000\"`", COLOUR_DIGITS),
        "#" => ("a comment starts with `//`", length_of_hash_comments(rest)),
        "`" => {
            let message = "FUSE has no templates: write text in `\"`, and join its parts with `..`";
            return (Problem::error(span, message), rest.find('`').map_or(1, |close| close + 2));
        }
        "&" => ("write `&&`", 0),
        "|" => ("write `||`", 0),
        "?" => ("choose with `if` and `else`", 0),
        "^" => (habits::NO_POWER, 0),
        _ => return (stray_character(source, start), written.len()),
    };
    (habits::not_fuse(span, written, advice), written.len() + further)
}

const COLOUR_DIGITS: usize = 6;

fn starts_colour(text: &str) -> bool {
    text.bytes().take_while(u8::is_ascii_hexdigit).count() == COLOUR_DIGITS
}

/// How far the first line of `text` goes, with the lines straight after it that start with `#`.
fn length_of_hash_comments(text: &str) -> usize {
    let mut lines = text.split_inclusive('\n');
    let first = lines.next().map_or(0, str::len);
    first + lines.take_while(|line| line.trim_start().starts_with('#')).map(str::len).sum::<usize>()
}
