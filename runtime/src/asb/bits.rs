//! Arithmetic on numbers held as words of 64 bits, the least significant first. Nothing allocates.

/// The words of the longest variable.
pub const MAX_WORDS: usize = 128;

/// Whether common sizes get code of their own, with its loops unrolled. A microcontroller saves the flash.
const UNROLLS: bool = cfg!(target_pointer_width = "64");

#[inline(always)]
pub fn words_for(bits: u16) -> usize {
    (bits as usize + 63) >> 6
}

/// Ones in the low `bits` bits, of which there are 1 to 64.
#[inline(always)]
pub fn mask(bits: usize) -> u64 {
    u64::MAX >> (64usize.wrapping_sub(bits) & 63)
}

pub fn bit_length(words: &[u64]) -> usize {
    match significant(words) {
        0 => 0,
        count => count * 64 - words[count - 1].leading_zeros() as usize,
    }
}

/// How many words are left without the leading zeros.
#[inline]
pub fn significant(words: &[u64]) -> usize {
    let mut count = words.len();
    while count > 0 && words[count - 1] == 0 {
        count -= 1;
    }
    count
}

/// The 1 to 64 bits from `offset` up. Bits past the end are 0.
#[inline(always)]
pub fn field(words: &[u64], offset: usize, bits: usize) -> u64 {
    let (index, shift) = (offset >> 6, offset & 63);
    let mut value = if index < words.len() { words[index] >> shift } else { 0 };
    if shift + bits > 64 && index + 1 < words.len() {
        value |= words[index + 1] << (64 - shift);
    }
    value & mask(bits)
}

/// Replaces 1 to 64 bits from `offset` up with `value`, which has no more.
#[inline(always)]
pub fn set_field(words: &mut [u64], offset: usize, bits: usize, value: u64) {
    let (index, shift) = (offset >> 6, offset & 63);
    words[index] = words[index] & !(mask(bits) << shift) | value << shift;
    if shift + bits > 64 {
        words[index + 1] = words[index + 1] & !(mask(bits) >> (64 - shift)) | value >> (64 - shift);
    }
}

#[inline(always)]
pub fn mirror(value: u64, bits: usize) -> u64 {
    value.reverse_bits() >> (64 - bits)
}

/// Some bits of a number, which count downwards if it is mirrored.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    pub offset: u16,
    pub bits: u16,
    pub mirrored: bool,
}

impl Window {
    #[inline(always)]
    pub fn whole(bits: u16) -> Self {
        Self { offset: 0, bits, mirrored: false }
    }

    /// The window from position `first`, its top bit, to position `last` of this one.
    #[inline(always)]
    pub fn slice(self, first: u16, last: u16) -> Self {
        let (low, high) = if first < last { (first, last) } else { (last, first) };
        Self {
            offset: self.offset + if self.mirrored { self.bits - 1 - high } else { low },
            bits: high - low + 1,
            mirrored: self.mirrored != (first < last),
        }
    }

    /// Where its word number `index` lies, and how many bits that has.
    #[inline(always)]
    fn word(self, index: usize) -> (usize, usize) {
        let left = self.bits as usize - index * 64;
        let bits = if left < 64 { left } else { 64 };
        (self.offset as usize + if self.mirrored { left - bits } else { index * 64 }, bits)
    }

    #[inline(always)]
    pub fn get(self, from: &[u64], index: usize) -> u64 {
        let (offset, bits) = self.word(index);
        let value = field(from, offset, bits);
        if self.mirrored { mirror(value, bits) } else { value }
    }

    #[inline(always)]
    pub fn set(self, to: &mut [u64], index: usize, value: u64) {
        let (offset, bits) = self.word(index);
        set_field(to, offset, bits, if self.mirrored { mirror(value, bits) } else { value });
    }
}

/// Clears what lies above `bits` in the last word.
#[inline(always)]
pub fn trim(words: &mut [u64], bits: u16) {
    words[words_for(bits) - 1] &= mask(bits as usize);
}

/// Sets every bit from `position` up.
pub fn fill_from(words: &mut [u64], position: u16) {
    if let Some([first, rest @ ..]) = words.get_mut(position as usize >> 6..) {
        *first |= u64::MAX << (position & 63);
        rest.fill(u64::MAX);
    }
}

pub fn negate(words: &mut [u64]) {
    let mut carry = true;
    for word in words {
        (*word, carry) = (!*word).overflowing_add(carry.into());
    }
}

/// The most significant words in which the two differ, or else two equal ones.
#[inline]
pub fn deciding_words(a: &[u64], b: &[u64]) -> (u64, u64) {
    let mut index = if a.len() > b.len() { a.len() } else { b.len() };
    while index > 0 {
        index -= 1;
        let left = if index < a.len() { a[index] } else { 0 };
        let right = if index < b.len() { b[index] } else { 0 };
        if left != right {
            return (left, right);
        }
    }
    (0, 0)
}

/// Adds the sources, or subtracts the second. The result may be longer than they are.
pub fn add(result: &mut [u64], a: &[u64], b: &[u64], subtract: bool) {
    let (flip, mut carry) = if subtract { (u64::MAX, true) } else { (0, false) };
    let mut index = 0;
    while index < result.len() {
        let (left, right) = if index < a.len() { (a[index], b[index]) } else { (0, 0) };
        (result[index], carry) = left.carrying_add(right ^ flip, carry);
        index += 1;
    }
}

/// The product has as many words as the factors together.
pub fn multiply(product: &mut [u64], a: &[u64], b: &[u64]) {
    match (a.len(), b.len()) {
        (2, 2) if UNROLLS => multiply_any(product, &a[..2], &b[..2]),
        (4, 4) if UNROLLS => multiply_any(product, &a[..4], &b[..4]),
        _ => multiply_any(product, a, b),
    }
}

#[inline(always)]
fn multiply_any(product: &mut [u64], a: &[u64], b: &[u64]) {
    product[..b.len()].fill(0);
    for (index, left) in a.iter().enumerate() {
        let (row, mut carry) = (&mut product[index..=index + b.len()], 0);
        for (word, right) in row.iter_mut().zip(b) {
            (*word, carry) = left.carrying_mul_add(*right, *word, carry);
        }
        row[b.len()] = carry;
    }
}

/// Divides in place, and gives the remainder.
pub fn divide_by_word(words: &mut [u64], divisor: u64) -> u64 {
    let mut remainder = 0;
    for word in words.iter_mut().rev() {
        (*word, remainder) = divide_pair(remainder, *word, divisor);
    }
    remainder
}

/// `high` is below `divisor`.
#[inline(always)]
fn divide_pair(high: u64, low: u64, divisor: u64) -> (u64, u64) {
    let quotient = (pair(high, low) / u128::from(divisor)) as u64;
    (quotient, low.wrapping_sub(quotient.wrapping_mul(divisor)))
}

/// Divides by a `b` that is not 0, with Knuth's algorithm D. `work` has one word more than the two
/// sources together. The result is the quotient or the remainder, perhaps without leading zeros.
pub fn divide<'w>(work: &'w mut [u64], a: &[u64], b: &[u64], wants_quotient: bool) -> &'w [u64] {
    let (a, b) = (&a[..significant(a)], &b[..significant(b)]);
    let size = b.len();
    if size < 2 || a.len() < size {
        let result = &mut work[..a.len()];
        result.copy_from_slice(a);
        let [divisor] = *b else { return if wants_quotient { &[] } else { &work[..a.len()] } };
        work[a.len()] = divide_by_word(result, divisor);
        return if wants_quotient { &work[..a.len()] } else { &work[a.len()..=a.len()] };
    }
    match (a.len(), size) {
        (4, 2) if UNROLLS => divide_long(work, &a[..4], &b[..2], wants_quotient),
        (8, 4) if UNROLLS => divide_long(work, &a[..8], &b[..4], wants_quotient),
        (_, 4) if UNROLLS => divide_long(work, a, &b[..4], wants_quotient),
        _ => divide_long(work, a, b, wants_quotient),
    }
}

/// `b` has at least two words and no leading zero, and `a` no fewer words.
#[inline(always)]
fn divide_long<'w>(work: &'w mut [u64], a: &[u64], b: &[u64], wants_quotient: bool) -> &'w [u64] {
    let size = b.len();
    let shift = b[size - 1].leading_zeros();
    let (rest, divisor) = work[..a.len() + 1 + size].split_at_mut(a.len() + 1);
    rest[a.len()] = shift_left(rest, a, shift);
    shift_left(divisor, b, shift);
    let top = Reciprocal::of(divisor[size - 1], divisor[size - 2]);
    for index in (0..=a.len() - size).rev() {
        // The word that the step clears is where its digit of the quotient belongs.
        let part = &mut rest[index..=index + size];
        part[size] = divide_step(part, divisor, top);
    }
    if wants_quotient {
        return &rest[size..];
    }
    let mut above = 0;
    for word in rest[..size].iter_mut().rev() {
        (*word, above) = (*word >> shift | above << 1 << (63 - shift), *word);
    }
    &rest[..size]
}

/// Gives the bits that were shifted out.
#[inline(always)]
fn shift_left(to: &mut [u64], from: &[u64], shift: u32) -> u64 {
    let mut carry = 0;
    for (to, from) in to.iter_mut().zip(from) {
        (*to, carry) = (from << shift | carry, from >> 1 >> (63 - shift));
    }
    carry
}

/// Takes the largest multiple of `divisor` from `part`, which has one word more, and gives the factor.
#[inline(always)]
fn divide_step(part: &mut [u64], divisor: &[u64], top: Reciprocal) -> u64 {
    let size = divisor.len();
    if part[size] == 0 && part[size - 1] < divisor[size - 1] {
        return 0;
    }
    let mut digit = top.quotient(pair(part[size], part[size - 1]), part[size - 2]);
    let mut carry = 0;
    for (word, factor) in part.iter_mut().zip(divisor) {
        let (low, high) = digit.carrying_mul(*factor, carry);
        let (difference, borrowed) = word.overflowing_sub(low);
        (*word, carry) = (difference, high + u64::from(borrowed));
    }
    if carry > part[size] {
        digit -= 1;
        let mut carry = false;
        for (word, addend) in part.iter_mut().zip(divisor) {
            (*word, carry) = word.carrying_add(*addend, carry);
        }
    }
    digit
}

#[inline(always)]
fn pair(high: u64, low: u64) -> u128 {
    u128::from(high) << 64 | u128::from(low)
}

/// Divides three words by two with multiplications, after Möller and Granlund.
#[derive(Clone, Copy)]
struct Reciprocal {
    /// Its top bit is set.
    divisor: u128,
    /// (2^192 - 1) / `divisor`, less 2^64.
    inverse: u64,
}

impl Reciprocal {
    #[inline(always)]
    fn of(high: u64, low: u64) -> Self {
        let (divisor, mut inverse) = (pair(high, low), divide_pair(!high, u64::MAX, high).0);
        // The inverse of the high word alone can be a little too large for both.
        let (mut rest, carried) = high.wrapping_mul(inverse).overflowing_add(low);
        if carried {
            let excess = 1 + u64::from(rest >= high);
            (inverse, rest) = (inverse - excess, rest.wrapping_sub(high.wrapping_mul(excess)));
        }
        let (product_low, product_high) = inverse.carrying_mul(low, 0);
        if let (rest, true) = rest.overflowing_add(product_high) {
            inverse -= 1 + u64::from(pair(rest, product_low) >= divisor);
        }
        Self { divisor, inverse }
    }

    /// The quotient, or the largest word if it is more than that.
    #[inline(always)]
    fn quotient(self, high: u128, low: u64) -> u64 {
        if high >= self.divisor {
            return u64::MAX;
        }
        let estimate = (u128::from(self.inverse) * (high >> 64)).wrapping_add(high);
        let digit = (estimate >> 64) as u64;
        let taken = self.divisor.wrapping_mul(digit.into()).wrapping_add(self.divisor);
        let rest = pair(high as u64, low).wrapping_sub(taken);
        let is_over = (rest >> 64) as u64 >= estimate as u64;
        let rest = rest.wrapping_add(core::hint::select_unpredictable(is_over, self.divisor, 0));
        digit.wrapping_add(u64::from(!is_over)).wrapping_add(u64::from(rest >= self.divisor))
    }
}
