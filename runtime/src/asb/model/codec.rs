//! The numbers that stand for actions and variables in an image, in both directions.

use super::{Action, Comparison, Operator, Query, Style, Variable};

const OPERATORS: [Operator; 10] = [
    Operator::Add,
    Operator::AddCarry,
    Operator::Subtract,
    Operator::SubtractBorrow,
    Operator::Multiply,
    Operator::Divide,
    Operator::Remainder,
    Operator::And,
    Operator::Or,
    Operator::Xor,
];
const QUERIES: [Query; 3] = [Query::WordBits, Query::AddressBits, Query::PcBits];
pub(in crate::asb) const STYLES: [Style; 5] =
    [Style::Decimal, Style::Signed, Style::Hexadecimal, Style::Octal, Style::Binary];

/// The low three bits of an operand say what it is.
pub(super) mod tag {
    pub const REGISTER: u64 = 0;
    pub const LOCAL: u64 = 1;
    pub const SLICE: u64 = 2;
    pub const NUMBER: u64 = 3;
    pub const NEGATIVE: u64 = 4;
    pub const LABEL: u64 = 5;
    pub const TEXT: u64 = 6;
    pub const BIT: u64 = 7;
}

impl Action {
    pub(super) fn code(self) -> u64 {
        let test = |condition: Option<Comparison>| condition.map_or(0, |test| test as u64);
        let flags = |first: bool, second: bool| u64::from(first) << 3 | u64::from(second) << 4;
        let (kind, detail): (u64, u64) = match self {
            Self::Call(body) => (0, body.into()),
            Self::Declare(local) => (1, local.into()),
            Self::Move { condition, to_cell, from_cell } => {
                (2, test(condition) | flags(to_cell, from_cell))
            }
            Self::ZeroExtend => (3, 0),
            Self::SignExtend => (4, 0),
            Self::Normalize => (5, 0),
            Self::Length => (6, 0),
            Self::Binary(operator) => (7, operator as u64),
            Self::Not => (8, 0),
            Self::Jump { condition, target } => (9, test(condition) | u64::from(target) << 3),
            Self::Return => (10, 0),
            Self::Assert(comparison) => (11, comparison as u64),
            Self::GetPc => (12, 0),
            Self::SetPc => (13, 0),
            Self::Halt => (14, 0),
            Self::Query(query) => (15, query as u64),
            Self::Print { style, line, cell } => (16, style as u64 | flags(line, cell)),
            Self::Emit => (17, 0),
            Self::GetAddress => (18, 0),
        };
        detail << 5 | kind
    }

    pub(super) fn from_code(code: u64) -> Option<Self> {
        let detail = u32::try_from(code >> 5).ok()?;
        let low = detail as usize & 7;
        let condition = Comparison::ALL.get(low.wrapping_sub(1)).copied();
        let (first, second) = (detail & 8 != 0, detail & 16 != 0);
        let action = match code & 31 {
            0 => Self::Call(detail),
            1 => Self::Declare(detail),
            2 => Self::Move { condition, to_cell: first, from_cell: second },
            3 => Self::ZeroExtend,
            4 => Self::SignExtend,
            5 => Self::Normalize,
            6 => Self::Length,
            7 => Self::Binary(*OPERATORS.get(detail as usize)?),
            8 => Self::Not,
            9 => Self::Jump { condition, target: detail >> 3 },
            10 => Self::Return,
            11 => Self::Assert(condition?),
            12 => Self::GetPc,
            13 => Self::SetPc,
            14 => Self::Halt,
            15 => Self::Query(*QUERIES.get(low)?),
            16 => Self::Print { style: *STYLES.get(low)?, line: first, cell: second },
            17 => Self::Emit,
            18 => Self::GetAddress,
            _ => return None,
        };
        // Bits that mean nothing today must be 0, so that a later format can use them.
        (action.code() == code).then_some(action)
    }
}

impl Variable {
    pub(super) fn code(self) -> u64 {
        let (kind, bits): (u64, u16) = match self {
            Self::Reference => (0, 0),
            Self::Immediate(bits) | Self::Constant(bits) => (1, bits),
            Self::Label(bits) => (2, bits),
            Self::Local(bits) => (3, bits),
            Self::DynamicLocal => (3, 0),
        };
        u64::from(bits) << 2 | kind
    }

    pub(super) fn from_code(code: u64) -> Option<Self> {
        let bits = u16::try_from(code >> 2).ok().filter(|bits| *bits <= super::MAX_BITS)?;
        match (code & 3, bits) {
            (0, 0) => Some(Self::Reference),
            (1, 1..) => Some(Self::Immediate(bits)),
            (2, 1..) => Some(Self::Label(bits)),
            (3, 1..) => Some(Self::Local(bits)),
            (3, 0) => Some(Self::DynamicLocal),
            _ => None,
        }
    }
}
