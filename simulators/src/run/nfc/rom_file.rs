//! Tells a raw ROM from a text that describes one.
//!
//! No useful raw ROM is all text: the first field of each instruction would be an address in the
//! ROM, so the program could store nothing and show nothing.

use assemble_compilers::internal::decode_text;

use super::ihex::read_ihex;
use super::logisim::read_logisim;

/// The ROM in a file that the user says is for NFC.
pub(in crate::run) fn read_rom(file: Vec<u8>) -> Result<Vec<u8>, String> {
    if file.starts_with(b"PK\x03\x04") {
        return Err("it is a zip file, as the format `sb3` is, and no ROM".to_owned());
    }
    let text = decode_text(&file);
    let is_text = |it: char| it.is_ascii_graphic() || it.is_ascii_whitespace();
    if text.is_empty() || !text.chars().all(is_text) {
        return Ok(file);
    }
    if text.trim_start().starts_with(':') {
        return read_ihex(&text);
    }
    Err(match format_of(&text) {
        Some(format) => format!(
            "it is text in the format {format}; NFC loads the formats `rom`, `ihex` and `logisim`"
        ),
        None => "it is text, not a raw ROM; give `--lang` if it is source".to_owned(),
    })
}

/// What to call `file`, if it is in one of the formats that cannot be mistaken for other text.
pub(super) fn format_with_header(file: &[u8]) -> Option<&'static str> {
    if read_logisim(file).is_some() {
        return Some("Logisim image");
    }
    let text = decode_text(file);
    if text.starts_with(':') && text.trim_end().ends_with(":00000001FF") {
        return Some("Intel HEX");
    }
    is_mif(&text).then_some("MIF")
}

fn is_mif(text: &str) -> bool {
    text.contains("DEPTH") && text.contains("CONTENT")
}

/// The format of `text`, or the two that it could be in: the digits do not give their radix.
fn format_of(text: &str) -> Option<&'static str> {
    if is_mif(text) {
        return Some("`mif`");
    }
    let words: Vec<&str> =
        text.split(|it: char| !it.is_ascii_alphanumeric()).filter(|it| !it.is_empty()).collect();
    let all_in = |radix: u32| words.iter().all(|word| word.chars().all(|it| it.is_digit(radix)));
    if words.is_empty() || !all_in(16) {
        return None;
    }
    let is_binary = all_in(2) && words.iter().all(|word| word.len().is_multiple_of(8));
    // Only the `text-` formats have no line end after their last word.
    let is_in_rows = !text.ends_with('\n');
    let is_one_a_line = text.lines().count() == words.len();
    Some(match words[0].len() {
        _ if is_in_rows && is_binary => "`text-bin`",
        _ if is_in_rows && all_in(10) => "`text-dec` or `text-hex`",
        _ if is_in_rows => "`text-hex`",
        _ if is_one_a_line && is_binary => "`readmemb`",
        _ if is_one_a_line => "`readmemh`",
        2 => "`bytes`",
        _ => "`words`",
    })
}
