//! The instruction set and its encoding, for the compiler, the interpreter and the native engine.

use core::fmt::{self, Write};

/// An instruction as an image holds it: the action, the operand and a little-endian immediate.
pub type Encoded = [u8; 4];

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

            #[inline(always)]
            const fn numbered(number: u8) -> Option<Self> {
                $(if number == Self::$variant as u8 { Some(Self::$variant) } else)* { None }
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
    /// Less and greater are signed; above and below are not.
    Condition {
        Equal "eq", NotEqual "ne", Less "lt", LessOrEqual "le", Greater "gt", GreaterOrEqual "ge",
        Above "ab", AboveOrEqual "ae", Below "bl", BelowOrEqual "be",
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

/// `?` for a `const fn`.
macro_rules! some {
    ($option:expr) => {
        match $option {
            Some(value) => value,
            None => return None,
        }
    };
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
    const fn decode(byte: u8) -> Option<Self> {
        let (group, member) = (byte >> 4, byte & 15);
        let data = some!(Data::numbered(group & 1));
        Some(match (group, member) {
            (0..4, 0) => Self::Set(some!(Register::numbered(group)), None),
            (0..4, _) => Self::Set(
                some!(Register::numbered(group)),
                Some(some!(Operator::numbered(member - 1))),
            ),
            (4..6, _) => Self::Branch(data, some!(Condition::numbered(member))),
            (6..10, _) => Self::Compare {
                into: some!(Data::numbered((group - 6) / 2)),
                tested: data,
                condition: some!(Condition::numbered(member)),
            },
            (10, _) => Self::Write(some!(Writing::numbered(member))),
            (11, _) => {
                Self::Read(some!(Reading::numbered(member / 2)), some!(Data::numbered(member & 1)))
            }
            (12, 0) => Self::SkipLine,
            (12, 1) => Self::Swap,
            _ => return None,
        })
    }
}

impl Operand {
    const fn encode(self) -> u8 {
        match self {
            Self::Immediate => 0,
            Self::Register(register) => (register as u8 + 1) << 4,
            Self::Computed(register, operator) => (register as u8 + 1) << 4 | (operator as u8 + 1),
        }
    }

    #[inline(always)]
    const fn decode(byte: u8) -> Option<Self> {
        Some(match (byte >> 4, byte & 15) {
            (0, 0) => Self::Immediate,
            (0, _) => return None,
            (source, 0) => Self::Register(some!(Register::numbered(source - 1))),
            (source, operator) => Self::Computed(
                some!(Register::numbered(source - 1)),
                some!(Operator::numbered(operator - 1)),
            ),
        })
    }
}

impl Instruction {
    pub const fn encode(self) -> Encoded {
        let [low, high] = self.immediate.to_le_bytes();
        [self.action.encode(), self.operand.encode(), low, high]
    }

    /// `None` if no instruction is encoded so.
    pub const fn decode([action, operand, low, high]: Encoded) -> Option<Self> {
        let instruction = Self {
            action: some!(Action::decode(action)),
            operand: some!(Operand::decode(operand)),
            immediate: low as u16 | (high as u16) << 8,
        };
        let stray_operand = operand != 0 && !instruction.action.takes_operand();
        let stray_immediate = instruction.immediate != 0 && !instruction.takes_immediate();
        if stray_operand || stray_immediate { None } else { Some(instruction) }
    }

    /// Changes the immediate of an encoded instruction that takes one.
    #[inline(always)]
    pub const fn set_immediate(encoded: &mut Encoded, immediate: u16) {
        (encoded[2], encoded[3]) = (immediate as u8, (immediate >> 8) as u8);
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
