//! The instruction set and its encoding, for the compiler, the interpreter and the native engine.

use core::fmt::{self, Write};

/// An instruction as an image holds it. From the lowest bit of the first byte: 10 bits of hint, 6 of
/// operand, 8 of action and 16 of immediate. The hint has no meaning; see [`super::idioms`].
pub type Encoded = [u8; 5];

/// A word addresses this many instructions.
pub const MAX_INSTRUCTIONS: usize = 1 << 16;

/// Declares an enum whose variants are numbered in order, each with its spelling in a mnemonic.
macro_rules! spelled {
    ($(#[$doc:meta])* $name:ident { $($variant:ident $text:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name { $($variant,)* }

        impl $name {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub const fn text(self) -> &'static str {
                match self { $(Self::$variant => $text,)* }
            }

            /// Takes four bits. A number that no variant has gives the first.
            #[inline(always)]
            const fn numbered(number: u8) -> Self {
                static BY_NUMBER: [$name; 16] = {
                    let mut table = [$name::ALL[0]; 16];
                    $(table[$name::$variant as usize] = $name::$variant;)*
                    table
                };
                BY_NUMBER[number as usize & 15]
            }
        }
    };
}

spelled! {
    /// The head, the word under it, the general register and the instruction's own address.
    Register { H "h", M "m", R "r", P "p", }
}

spelled! {
    /// The two registers that can be tested, or take input.
    Data { R "r", M "m", }
}

spelled! {
    Operator {
        Add "a", Subtract "s", Multiply "t", And "&", Or "|", Xor "^",
        ShiftLeft "<", ShiftRight ">", Bit ".",
    }
}

spelled! {
    /// Less and greater are signed; above and below are not. Each odd one is the opposite of the
    /// one before it.
    Condition {
        Equal "eq", NotEqual "ne", Less "lt", GreaterOrEqual "ge", Greater "gt", LessOrEqual "le",
        Below "bl", AboveOrEqual "ae", Above "ab", BelowOrEqual "be",
    }
}

spelled! {
    /// What an instruction takes from the input.
    Reading { Byte "inc", Peek "ipc", Number "inu", }
}

spelled! {
    /// How an instruction writes its operand to the output.
    Writing { Number "outu", Byte "outc", }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// Sets the register to the operand, or to `itself op operand`.
    Set(Register, Option<Operator>),
    /// Jumps to the operand if `tested condition 0`.
    Branch(Data, Condition),
    /// Sets `into` to whether `tested condition operand`.
    Compare {
        into: Data,
        tested: Data,
        condition: Condition,
    },
    Write(Writing),
    Read(Reading, Data),
    SkipLine,
    Swap,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    /// Also stands for no operand, with an immediate of 0.
    Immediate,
    Register(Register),
    /// `register op immediate`.
    Computed(Register, Operator),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instruction {
    pub action: Action,
    pub operand: Operand,
    pub immediate: u16,
}

impl Register {
    /// The base of the mnemonics that set it.
    pub const fn setter(self) -> &'static str {
        match self {
            Self::H => "mov",
            Self::M => "str",
            Self::R => "ld",
            Self::P => "jmp",
        }
    }
}

impl Data {
    #[inline(always)]
    pub const fn register(self) -> Register {
        match self {
            Self::R => Register::R,
            Self::M => Register::M,
        }
    }
}

impl Operator {
    #[inline(always)]
    pub const fn apply(self, x: u16, y: u16) -> u16 {
        let (x, y) = (x as u32, y as u32);
        (match self {
            Self::Add => x + y,
            Self::Subtract => x + 0x1_0000 - y,
            Self::Multiply => x * y,
            Self::And => x & y,
            Self::Or => x | y,
            Self::Xor => x ^ y,
            Self::ShiftLeft => x << (y & 31),
            Self::ShiftRight => x >> (y & 31),
            Self::Bit => x >> (y & 31) & 1,
        }) as u16
    }
}

impl Condition {
    #[inline(always)]
    pub const fn holds(self, x: u16, y: u16) -> bool {
        match self {
            Self::Equal => x == y,
            Self::NotEqual => x != y,
            Self::Less => (x as i16) < y as i16,
            Self::LessOrEqual => x as i16 <= y as i16,
            Self::Greater => x as i16 > y as i16,
            Self::GreaterOrEqual => x as i16 >= y as i16,
            Self::Above => x > y,
            Self::AboveOrEqual => x >= y,
            Self::Below => x < y,
            Self::BelowOrEqual => x <= y,
        }
    }
}

impl Action {
    pub const fn takes_operand(self) -> bool {
        !matches!(self, Self::Read(..) | Self::SkipLine | Self::Swap)
    }

    /// Whether it may go on elsewhere than at the next instruction.
    pub const fn jumps(self) -> bool {
        matches!(self, Self::Set(Register::P, _) | Self::Branch(..))
    }

    const fn encode(self) -> u8 {
        let (group, member) = match self {
            Self::Set(register, None) => (register as u8, 0),
            Self::Set(register, Some(operator)) => (register as u8, operator as u8 + 1),
            Self::Branch(tested, condition) => (4 + tested as u8, condition as u8),
            Self::Compare { into, tested, condition } => {
                (6 + 2 * into as u8 + tested as u8, condition as u8)
            }
            Self::Write(writing) => (10, writing as u8),
            Self::Read(reading, into) => (11, 2 * reading as u8 + into as u8),
            Self::SkipLine => (12, 0),
            Self::Swap => (12, 1),
        };
        group << 4 | member
    }

    #[inline(always)]
    pub(super) const fn decode(byte: u8) -> Self {
        let (group, member) = (byte >> 4, byte & 15);
        match group {
            0..4 if member == 0 => Self::Set(Register::numbered(group), None),
            0..4 => Self::Set(Register::numbered(group), Some(Operator::numbered(member - 1))),
            4..6 => Self::Branch(Data::numbered(group & 1), Condition::numbered(member)),
            6..10 => Self::Compare {
                into: Data::numbered(group >> 3),
                tested: Data::numbered(group & 1),
                condition: Condition::numbered(member),
            },
            10 => Self::Write(Writing::numbered(member)),
            11 => Self::Read(Reading::numbered(member >> 1), Data::numbered(member & 1)),
            _ if member == 0 => Self::SkipLine,
            _ => Self::Swap,
        }
    }
}

impl Operand {
    pub(super) const fn encode(self) -> u8 {
        match self {
            Self::Immediate => 0,
            Self::Register(source) => 1 << 2 | source as u8,
            Self::Computed(source, operator) => (operator as u8 + 2) << 2 | source as u8,
        }
    }

    #[inline(always)]
    pub(super) const fn decode(bits: u8) -> Self {
        match bits >> 2 {
            0 => Self::Immediate,
            1 => Self::Register(Register::numbered(bits & 3)),
            kind => Self::Computed(Register::numbered(bits & 3), Operator::numbered(kind - 2)),
        }
    }
}

/// The parts of an encoded instruction, for those who need no more than one.
pub mod field {
    use super::Encoded;

    #[inline(always)]
    pub const fn hint(encoded: &Encoded) -> usize {
        u16::from_le_bytes([encoded[0], encoded[1]]) as usize & 0x3ff
    }

    pub const fn set_hint(encoded: &mut Encoded, hint: u16) {
        (encoded[0], encoded[1]) = (hint as u8, encoded[1] & !3 | (hint >> 8) as u8);
    }

    #[inline(always)]
    pub const fn operand(encoded: &Encoded) -> u8 {
        encoded[1] >> 2
    }

    #[inline(always)]
    pub const fn action(encoded: &Encoded) -> u8 {
        encoded[2]
    }

    #[inline(always)]
    pub const fn immediate(encoded: &Encoded) -> u16 {
        encoded[3] as u16 | (encoded[4] as u16) << 8
    }

    #[inline(always)]
    pub const fn set_immediate(encoded: &mut Encoded, immediate: u16) {
        (encoded[3], encoded[4]) = (immediate as u8, (immediate >> 8) as u8);
    }

    /// The action and the operand as one number, the same for a condition and its opposite.
    #[inline(always)]
    pub const fn form(encoded: &Encoded) -> u16 {
        let action = if let 0x40..0xa0 = encoded[2] { encoded[2] & !1 } else { encoded[2] };
        (action as u16) << 8 | operand(encoded) as u16
    }

    /// Whether the condition, which there must be, is the odd one of its pair.
    #[inline(always)]
    pub const fn is_opposite(encoded: &Encoded) -> bool {
        encoded[2] & 1 == 1
    }
}

impl Instruction {
    /// The hint is 0.
    pub const fn encode(self) -> Encoded {
        let [low, high] = self.immediate.to_le_bytes();
        [0, self.operand.encode() << 2, self.action.encode(), low, high]
    }

    /// Gives some instruction for any bytes.
    #[inline(always)]
    pub const fn decode(encoded: &Encoded) -> Self {
        Self {
            action: Action::decode(field::action(encoded)),
            operand: Operand::decode(field::operand(encoded)),
            immediate: field::immediate(encoded),
        }
    }

    /// Whether some instruction is encoded so, hint aside.
    pub const fn is_valid(encoded: &Encoded) -> bool {
        let instruction = Self::decode(encoded);
        let (action, operand) = (instruction.action, instruction.operand.encode());
        action.encode() == field::action(encoded)
            && operand == field::operand(encoded)
            && (operand == 0 || action.takes_operand())
            && (instruction.immediate == 0 || instruction.takes_immediate())
    }

    pub const fn takes_immediate(self) -> bool {
        self.action.takes_operand() && !matches!(self.operand, Operand::Register(_))
    }

    /// Whether it reads or writes `m`.
    pub const fn uses_memory(self) -> bool {
        matches!(self.operand, Operand::Register(Register::M) | Operand::Computed(Register::M, _))
            || matches!(
                self.action,
                Action::Set(Register::M, _)
                    | Action::Branch(Data::M, _)
                    | Action::Compare { into: Data::M, .. }
                    | Action::Compare { tested: Data::M, .. }
                    | Action::Read(_, Data::M)
                    | Action::Swap
            )
    }
}

/// Writes it as source.
impl fmt::Display for Instruction {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let unless_r = |data: Data| if data == Data::R { "" } else { data.text() };
        let action = match self.action {
            Action::Set(register, operator) => {
                [register.setter(), operator.map_or("", Operator::text), ""]
            }
            Action::Branch(tested, condition) => ["b", unless_r(tested), condition.text()],
            Action::Compare { into, tested, condition } => {
                [if into == Data::R { "l" } else { "s" }, unless_r(tested), condition.text()]
            }
            Action::Write(writing) => [writing.text(), "", ""],
            Action::Read(reading, into) => [reading.text(), unless_r(into), ""],
            Action::SkipLine => ["inl", "", ""],
            Action::Swap => ["swap", "", ""],
        };
        let operand = match self.operand {
            Operand::Immediate => ["", ""],
            Operand::Register(register) => [register.text(), ""],
            Operand::Computed(register, operator) => [register.text(), operator.text()],
        };
        action.iter().chain(&operand).try_for_each(|part| formatter.write_str(part))?;
        if self.takes_immediate() {
            formatter.write_char(' ')?;
            write!(formatter, "{}", self.immediate)?;
        }
        Ok(())
    }
}
