//! Text as UTF-16 units, which Scratch compares without regard to case.

use alloc::string::String;
use core::cmp::Ordering;

const SIGMA: char = '\u{3a3}';

/// How many units on each side decide whether a sigma ends a word.
const SIGMA_CONTEXT: usize = 16;

/// Trying every position is the quickest search while it compares no more units than this.
const PLAIN_SEARCH: usize = 1024;

pub fn is(text: &[u16], other: &str) -> bool {
    text.iter().copied().eq(other.encode_utf16())
}

#[inline]
pub fn is_ascii(text: &[u16]) -> bool {
    text.iter().all(|unit| *unit < 0x80)
}

/// Without the white space that JavaScript trims.
pub fn trim(mut text: &[u16]) -> &[u16] {
    let is_space = |unit: &u16| {
        matches!(unit, 0x9..=0xd | 0x20 | 0xa0 | 0x1680 | 0x2000..=0x200a)
            || matches!(unit, 0x2028 | 0x2029 | 0x202f | 0x205f | 0x3000 | 0xfeff)
    };
    while let [first, rest @ ..] = text
        && is_space(first)
    {
        text = rest;
    }
    while let [rest @ .., last] = text
        && is_space(last)
    {
        text = rest;
    }
    text
}

pub fn is_true(text: &[u16]) -> bool {
    let is_false =
        text.len() == 5 && text.iter().map(|unit| lower_ascii(*unit)).eq("false".encode_utf16());
    !(text.is_empty() || is(text, "0") || is_false)
}

/// The unit at `position`, which counts from 1.
#[inline]
pub fn letter(text: &[u16], position: f64) -> Option<u16> {
    if position >= 1.0 { text.get((position - 1.0) as u32 as usize).copied() } else { None }
}

#[inline]
pub fn lower_ascii(unit: u16) -> u16 {
    if matches!(unit, 0x41..=0x5a) { unit | 0x20 } else { unit }
}

/// Orders two texts as if both were in lower case.
pub fn compare(left: &[u16], right: &[u16]) -> Ordering {
    for (a, b) in left.iter().zip(right) {
        if a | b >= 0x80 {
            return lower(left).cmp(lower(right));
        }
        if lower_ascii(*a) != lower_ascii(*b) {
            return lower_ascii(*a).cmp(&lower_ascii(*b));
        }
    }
    left.len().cmp(&right.len())
}

/// Whether `part` occurs in `text`, if that can be told without memory.
pub fn contains_short(text: &[u16], part: &[u16]) -> Option<bool> {
    let is_cheap = part.len() <= 8 || text.len().saturating_mul(part.len()) <= PLAIN_SEARCH;
    let same = |(a, b): (&u16, &u16)| lower_ascii(*a) == lower_ascii(*b);
    (is_cheap && is_ascii(text) && is_ascii(part)).then(|| {
        part.is_empty() || text.windows(part.len()).any(|window| window.iter().zip(part).all(same))
    })
}

/// Whether `part` occurs in `text`, in linear time and up to four bytes a unit.
pub fn contains(text: &[u16], part: &[u16]) -> bool {
    // Each unit becomes one character, so that half of a pair can be found too.
    let spread = |text: &[u16]| -> String {
        let beyond = |unit: u16| char::from_u32(0x1_0000 + u32::from(unit));
        let character = |unit: u16| char::from_u32(u32::from(unit)).or(beyond(unit));
        let length = lower(text).filter_map(character).map(char::len_utf8).sum();
        let mut spread = String::with_capacity(length);
        spread.extend(lower(text).filter_map(character));
        spread
    };
    spread(text).contains(&spread(part))
}

/// The units of `text` in lower case. Half of a pair stays as it is.
pub fn lower(text: &[u16]) -> impl Iterator<Item = u16> {
    let mut at = 0;
    char::decode_utf16(text.iter().copied()).flat_map(move |decoded| {
        let (mut units, mut count) = ([0; 6], 0);
        match decoded {
            Ok(SIGMA) => (units[0], count) = (lower_sigma(text, at), 1),
            Ok(character) => {
                for lower in character.to_lowercase() {
                    count += lower.encode_utf16(&mut units[count..]).len();
                }
            }
            Err(_) => (units[0], count) = (text[at], 1),
        }
        at += decoded.map_or(1, char::len_utf16);
        units.into_iter().take(count)
    })
}

/// Only `str::to_lowercase` knows which of its two forms a sigma takes.
fn lower_sigma(text: &[u16], at: usize) -> u16 {
    let mut context = String::from_utf16_lossy(&text[at.saturating_sub(SIGMA_CONTEXT)..at]);
    let before = context.to_lowercase().len();
    context += &String::from_utf16_lossy(&text[at..text.len().min(at + SIGMA_CONTEXT)]);
    let is_final = context.to_lowercase().get(before..).is_some_and(|rest| rest.starts_with('ς'));
    if is_final { 0x3c2 } else { 0x3c3 }
}
