//! Flat operations on words: the form that the fast interpreter and the native engine both run.

use core::ops::Range;

use crate::asb::bits::mask;

/// `a`, `b` and `d` are indices of the machine's words, and so is `c` in a `Select`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Op {
    pub kind: Kind,
    pub x: u8,
    pub y: u8,
    pub d: u32,
    pub a: u32,
    pub b: u32,
    pub c: u32,
}

/// Those up to `Remainders` only compute `d`. A comparison is `x`, as a set of outcomes. Those that
/// can fail have their site in `c`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Move,
    /// This and the next two keep `y` bits.
    Add,
    Subtract,
    Multiply,
    MultiplyHigh,
    Divide,
    Remainder,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    /// Reverses all 64 bits.
    Mirror,
    /// The `y` bits of `a` from bit `x` up.
    Extract,
    /// `a`, with those bits replaced by `b`.
    Insert,
    /// From `x` bits to `y`.
    SignExtend,
    Test,
    /// `a` if `c` is not 0, else `b`.
    Select,
    /// `x` bytes, from `c` bytes into the cell at `a`.
    Load,
    /// The 64 bits from position `b` up of the `x` words at `a`.
    Peek,
    /// This and the next two take `x` words at `a` and `y` at `b`, and give `x + y`, `x` and `y`.
    Products,
    Quotients,
    Remainders,
    /// `x` bytes of `b`, from `d` bytes into the cell at `a`. Each further cell has the next site.
    Store,
    /// Fails unless the comparison holds.
    Check,
    /// The `b` bits in the `x` words at `a`. `y` is twice the style, plus 1 for a line end.
    Print,
    /// The text `d`, if there is one of that index, and a line end if `y` is 1.
    PrintText,
    /// Goes to the operation `c` if the comparison holds.
    Branch,
    Jump,
    /// A backward jump, which counts a turn.
    Loop,
    ResetTurns,
    /// Ends the invocation. The next is number `c`.
    Next,
    /// Ends the invocation. The number of the next is in `a`.
    Leave,
    /// Marks the target `c`, until the code is linked.
    Label,
}

impl Op {
    pub(super) fn new(kind: Kind) -> Self {
        Self { kind, x: 0, y: 0, d: 0, a: 0, b: 0, c: 0 }
    }

    pub fn is_pure(&self) -> bool {
        self.kind <= Kind::Remainders
    }

    pub fn is_jump(&self) -> bool {
        matches!(self.kind, Kind::Branch | Kind::Jump | Kind::Loop)
    }

    /// How many words it reads at each of `a`, `b` and `c`.
    pub fn source_sizes(&self) -> [u32; 3] {
        use Kind::*;
        match self.kind {
            Move | Mirror | Extract | SignExtend | Load | Leave => [1, 0, 0],
            Select => [1, 1, 1],
            Peek | Print => [self.x.into(), 1, 0],
            Products | Quotients | Remainders => [self.x.into(), self.y.into(), 0],
            PrintText | Jump | Loop | ResetTurns | Next | Label => [0, 0, 0],
            _ => [1, 1, 0],
        }
    }

    pub fn sources(&self) -> impl Iterator<Item = u32> + use<> {
        let [a, b, c] = self.source_sizes();
        (self.a..self.a + a).chain(self.b..self.b + b).chain(self.c..self.c + c)
    }

    pub fn results(&self) -> Range<u32> {
        let count = match self.kind {
            Kind::Products => u32::from(self.x) + u32::from(self.y),
            Kind::Quotients => self.x.into(),
            Kind::Remainders => self.y.into(),
            _ => self.is_pure().into(),
        };
        self.d..self.d + count
    }
}

#[inline(always)]
pub(super) fn holds(outcomes: u8, a: u64, b: u64) -> bool {
    outcomes >> (u8::from(a >= b) + u8::from(a > b)) & 1 == 1
}

/// The result of one of the kinds from `Move` to `Test`.
#[inline(always)]
pub(super) fn evaluate(kind: Kind, x: u8, y: u8, a: u64, b: u64) -> u64 {
    let (shift, kept) = (u32::from(x), mask(y.into()));
    match kind {
        Kind::Add => a.wrapping_add(b) & kept,
        Kind::Subtract => a.wrapping_sub(b) & kept,
        Kind::Multiply => a.wrapping_mul(b) & kept,
        Kind::MultiplyHigh => a.carrying_mul(b, 0).1,
        Kind::Divide => a.checked_div(b).unwrap_or(0),
        Kind::Remainder => a.checked_rem(b).unwrap_or(0),
        Kind::And => a & b,
        Kind::Or => a | b,
        Kind::Xor => a ^ b,
        Kind::ShiftLeft => a.wrapping_shl(b as u32),
        Kind::ShiftRight => a.wrapping_shr(b as u32),
        Kind::Mirror => a.reverse_bits(),
        Kind::Extract => a.wrapping_shr(shift) & kept,
        Kind::Insert => a & !kept.wrapping_shl(shift) | b.wrapping_shl(shift),
        Kind::SignExtend => {
            let unused = 64u32.wrapping_sub(shift);
            a.wrapping_shl(unused).cast_signed().wrapping_shr(unused).cast_unsigned() & kept
        }
        Kind::Test => holds(x, a, b).into(),
        _ => a,
    }
}
