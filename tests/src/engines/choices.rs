//! Turns a fuzzer's bytes, or a seed, into decisions.

/// Takes its decisions from the bytes while they last, and then from a seeded generator.
pub struct Choices<'a> {
    bytes: &'a [u8],
    state: u64,
}

impl<'a> Choices<'a> {
    /// A small change to `bytes` mostly changes one decision.
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, state: bytes.len() as u64 }
    }

    /// The same decisions for the same seed.
    pub fn seeded(seed: u64) -> Self {
        Self { bytes: &[], state: seed }
    }

    /// Any byte.
    pub fn byte(&mut self) -> u8 {
        self.bytes.split_off_first().copied().unwrap_or_else(|| {
            // Knuth's linear congruence, whose top bits are the good ones.
            self.state = self.state.wrapping_add(1).wrapping_mul(6_364_136_223_846_793_005);
            self.state.to_be_bytes()[0]
        })
    }

    /// A number below `end`, from as few bytes as can give them all.
    pub fn below(&mut self, end: usize) -> usize {
        let bits = end.next_power_of_two().ilog2();
        self.number(bits.div_ceil(u8::BITS)) as usize % end
    }

    /// True about once in `times`.
    pub fn one_in(&mut self, times: usize) -> bool {
        self.below(times) == times - 1
    }

    /// One of `items`.
    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    /// One of the words between spaces.
    pub fn one_of<'w>(&mut self, words: &'w str) -> &'w str {
        let words: Vec<&str> = words.split(' ').collect();
        self.pick(&words)
    }

    /// 64 bits, often at an edge.
    pub fn word(&mut self) -> u64 {
        match self.below(4) {
            0 => self.pick(&[0, 1, u64::MAX, u64::MAX - 1, 1 << 63, 1 << 31]),
            1 => self.below(64) as u64,
            _ => self.number(8),
        }
    }

    /// A budget of at most `most` steps, and often of very few.
    pub fn budget(&mut self, most: usize) -> u64 {
        let most = self.pick(&[3, most / 16, most, most]);
        self.below(most + 1) as u64
    }

    fn number(&mut self, bytes: u32) -> u64 {
        (0..bytes).fold(0, |number, _| number << u8::BITS | u64::from(self.byte()))
    }
}
