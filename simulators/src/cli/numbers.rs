//! How the values of flags are written.

/// In decimal, or as in Rust after `0x`, `0o` or `0b`.
pub(super) fn parse_number(text: &str) -> Result<u64, String> {
    let text = text.replace('_', "").to_lowercase();
    let (radix, digits) = [(16, "0x"), (8, "0o"), (2, "0b")]
        .into_iter()
        .find_map(|(radix, prefix)| Some((radix, text.strip_prefix(prefix)?)))
        .unwrap_or((10, &text));
    u64::from_str_radix(digits, radix)
        .map_err(|_| "expected a number of at most 64 bits, in decimal or after 0x".to_owned())
}

pub(super) fn parse_byte(text: &str) -> Result<u8, String> {
    parse_number(text)?.try_into().map_err(|_| "a byte is at most 0xff".to_owned())
}

/// The BYTES of every flag that takes them.
pub(crate) fn parse_size(text: &str) -> Result<u64, String> {
    let text = text.to_lowercase();
    let units = [("k", 10), ("kib", 10), ("m", 20), ("mib", 20), ("g", 30), ("gib", 30)];
    let (number, unit) = units
        .into_iter()
        .find_map(|(suffix, power)| Some((text.strip_suffix(suffix)?, 1 << power)))
        .unwrap_or((&text, 1));
    let bytes = parse_number(number).ok().and_then(|number| number.checked_mul(unit));
    bytes.ok_or_else(|| "expected a count of bytes, as in 32768, 0x8000, 32K or 1M".to_owned())
}
