//! Reads the memory images that Logisim saves.

use assemble_compilers::internal::decode_text;
use assemble_runtime::nfc::{RAM_BYTES, ROM_BYTES};

const HEADER: &str = "v2.0 raw";
const MAX_BYTES: usize = ROM_BYTES + RAM_BYTES;

/// The ROM in a Logisim file, or `None` if `file` is not one.
pub(in crate::run) fn read_logisim(file: &[u8]) -> Option<Result<Vec<u8>, String>> {
    let text = decode_text(file);
    if text.starts_with("v3.0 hex") {
        return Some(Err(format!("it is in Logisim's format v3.0; save it as `{HEADER}`")));
    }
    text.strip_prefix(HEADER).map(read_items)
}

fn read_items(text: &str) -> Result<Vec<u8>, String> {
    let mut rom = Vec::new();
    for (number, line) in (1_u64..).zip(text.lines()) {
        let code = line.split('\r').flat_map(|part| part.split('#').next());
        for item in code.flat_map(str::split_whitespace) {
            let refuse = |reason: &str| format!("`{item:.40}` on line {number} {reason}");
            let (count, byte) = read_item(item).map_err(refuse)?;
            if count > MAX_BYTES - rom.len() {
                return Err(refuse(&format!(
                    "ends past the {MAX_BYTES} bytes of NFC's ROM and RAM"
                )));
            }
            rom.resize(rom.len() + count, byte);
        }
    }
    Ok(rom)
}

/// `BYTE`, or `COUNT*BYTE` with the count in decimal.
fn read_item(item: &str) -> Result<(usize, u8), &'static str> {
    let (count, byte) = item.split_once('*').unwrap_or(("1", item));
    let is_number = |digits: &str, radix: u32| {
        !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(radix))
    };
    if !is_number(count, 10) || !is_number(byte, 16) {
        return Err("is neither a hexadecimal byte nor COUNT*BYTE");
    }
    let byte = u8::from_str_radix(byte, 16).map_err(|_| "is above ff, the largest byte")?;
    Ok((count.parse().unwrap_or(usize::MAX), byte))
}
