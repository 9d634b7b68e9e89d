//! Literal numbers, of any size.

use assemble_runtime::asb::internal::{MAX_BITS, MAX_WORDS, Model, fit_of, negate};

/// What a word is as a number.
pub(super) enum Literal {
    /// An index of the model's numbers.
    Number(u32),
    /// It fits no length.
    TooLarge,
    NotANumber,
}

/// The radix and the digits, with any `_`, if the whole of `text` is a number without a sign.
pub(super) fn digits_of(text: &[u8]) -> Option<(u64, &[u8])> {
    let (radix, digits) = match text {
        [b'1'..=b'9', ..] => (10, text),
        [b'0', letter @ (b'x' | b'X' | b'b' | b'B'), rest @ ..] => {
            let digits = if let [b'_', digits @ ..] = rest { digits } else { rest };
            digits.first().filter(|first| **first != b'_')?;
            (if matches!(letter, b'x' | b'X') { 16 } else { 2 }, digits)
        }
        [b'0', ..] => (8, text),
        _ => return None,
    };
    let mut rest = digits;
    while let [digit, after @ ..] = rest {
        if *digit != b'_' && value_of(*digit) >= radix {
            return None;
        }
        rest = after;
    }
    Some((radix, digits))
}

#[inline(always)]
fn value_of(digit: u8) -> u64 {
    match digit {
        b'0'..=b'9' => (digit - b'0') as u64,
        b'a'..=b'f' | b'A'..=b'F' => ((digit | 0x20) - b'a') as u64 + 10,
        _ => u64::MAX,
    }
}

pub(super) fn parse(text: &str, model: &mut Model) -> Literal {
    let (negative, unsigned) = match text.as_bytes() {
        [b'-', rest @ ..] => (true, rest),
        all => (false, all),
    };
    let (radix, mut digits) = match digits_of(unsigned) {
        Some((radix, digits)) if radix == 10 || !negative => (radix, digits),
        _ => return Literal::NotANumber,
    };
    let mut low = 0_u64;
    while low < 1 << 59
        && let [digit, rest @ ..] = digits
    {
        if *digit != b'_' {
            low = low * radix + value_of(*digit);
        }
        digits = rest;
    }
    if digits.is_empty() {
        let low = if negative { low.wrapping_neg() } else { low };
        return Literal::Number(model.add_number(negative, &[low]));
    }
    let mut words = vec![low];
    for digit in digits.iter().filter(|digit| **digit != b'_') {
        let mut carry = value_of(*digit);
        for word in &mut words {
            (*word, carry) = word.carrying_mul(radix, carry);
        }
        words.extend((carry > 0).then_some(carry));
        if words.len() > MAX_WORDS {
            return Literal::TooLarge;
        }
    }
    add(negative, words, model).map_or(Literal::TooLarge, Literal::Number)
}

/// Adds the number with this sign and magnitude, if it fits any length.
pub(super) fn add(negative: bool, mut words: Vec<u64>, model: &mut Model) -> Option<u32> {
    if negative {
        negate(&mut words);
    }
    (fit_of(negative, &words) <= usize::from(MAX_BITS)).then(|| model.add_number(negative, &words))
}
