//! Between numbers and text, as JavaScript does it.

use alloc::string::String;

use super::text::trim;

/// Holds the text of any number or boolean.
pub type Buffer = [u16; 28];

pub const BUFFER: Buffer = [0; 28];

/// Whole numbers of this many digits are exact as doubles.
const EXACT_DIGITS: usize = 15;

/// The shortest text that reads back as `number`.
pub fn to_text(number: f64, buffer: &mut Buffer) -> &[u16] {
    let whole = number as i32;
    if f64::from(whole) != number {
        return widen(ryu_js::Buffer::new().format(number), buffer);
    }
    let (mut rest, mut start) = (whole.unsigned_abs(), buffer.len());
    loop {
        start -= 1;
        buffer[start] = u16::from(b'0') + (rest % 10) as u16;
        rest /= 10;
        if rest == 0 {
            break;
        }
    }
    if whole < 0 {
        start -= 1;
        buffer[start] = u16::from(b'-');
    }
    &buffer[start..]
}

/// A short ASCII text as UTF-16.
pub fn widen<'a>(ascii: &str, buffer: &'a mut Buffer) -> &'a [u16] {
    for (unit, byte) in buffer.iter_mut().zip(ascii.bytes()) {
        *unit = u16::from(byte);
    }
    &buffer[..ascii.len()]
}

/// The number that `text` spells. Blank text, like any other that spells none, gives NaN.
#[inline]
pub fn parse(text: &[u16]) -> f64 {
    // Most text that is no number starts with a letter.
    match text.first() {
        Some(0x3a..=0x48 | 0x4a..=0x7f) | None => f64::NAN,
        Some(_) => parse_trimmed(trim(text)).unwrap_or(f64::NAN),
    }
}

fn parse_trimmed(text: &[u16]) -> Option<f64> {
    let ascii = |at: usize| text.get(at).and_then(|unit| u8::try_from(*unit).ok());
    let (sign, unsigned) = match (ascii(0)?, ascii(1)) {
        (b'0', Some(b'x' | b'X')) => return parse_bits(&text[2..], 4),
        (b'0', Some(b'o' | b'O')) => return parse_bits(&text[2..], 3),
        (b'0', Some(b'b' | b'B')) => return parse_bits(&text[2..], 1),
        (b'-', _) => (-1.0, &text[1..]),
        (b'+', _) => (1.0, &text[1..]),
        _ => (1.0, text),
    };
    let is_digit = |unit: &u16| matches!(unit, 0x30..=0x39);
    if (1..=EXACT_DIGITS).contains(&unsigned.len()) && unsigned.iter().all(is_digit) {
        let whole = unsigned.iter().fold(0, |whole, unit| whole * 10 + i64::from(unit - 0x30));
        return Some(sign * whole as f64);
    }
    if super::text::is(unsigned, "Infinity") {
        return Some(sign * f64::INFINITY);
    }
    // What is left of Rust's grammar without `inf` and `nan` is JavaScript's.
    let is_decimal =
        |unit: &u16| is_digit(unit) || matches!(unit, 0x2b | 0x2d | 0x2e | 0x45 | 0x65);
    if !text.iter().all(is_decimal) {
        return None;
    }
    let mut digits = String::new();
    digits.try_reserve_exact(text.len()).ok()?;
    digits.extend(text.iter().map(|unit| char::from(*unit as u8)));
    digits.parse().ok()
}

/// Digits of `bits` bits each, rounded once.
fn parse_bits(digits: &[u16], bits: u32) -> Option<f64> {
    let (mut leading, mut scale) = (0_u64, 1.0_f64);
    for unit in digits {
        let digit = u64::from(char::from_u32(u32::from(*unit))?.to_digit(1 << bits)?);
        if leading >> (64 - bits) == 0 {
            leading = leading << bits | digit;
        } else {
            // The lowest bit is far below a double's last, and only breaks ties.
            leading |= u64::from(digit != 0);
            scale *= f64::from(1 << bits);
        }
    }
    (!digits.is_empty()).then_some(leading as f64 * scale)
}

/// Scratch takes NaN as 0 wherever it wants a number.
#[inline]
pub fn or_zero(number: f64) -> f64 {
    if number.is_nan() { 0.0 } else { number }
}
