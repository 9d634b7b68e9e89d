//! A resolved program: what the compiler makes, an image holds and the machine runs.
//!
//! Everything lies in flat tables that refer to one another by index. The first statements are the
//! user program, so a statement's index is also its address.

#[cfg(feature = "asb")]
mod check;
mod codec;
mod notes;
#[cfg(feature = "asb")]
mod read;
mod write;

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

pub(super) use codec::STYLES;
pub use notes::Notes;

use super::bits::{bit_length, words_for};

/// The most bits that a variable can have.
pub const MAX_BITS: u16 = 8192;

#[derive(Clone, Debug, Default)]
pub struct Model {
    pub pc_bits: u16,
    pub memory: Option<Shape>,
    /// How many of the statements are the user program.
    pub invocations: u32,
    pub registers: Vec<Register>,
    /// How many words the registers take together.
    pub register_words: u32,
    pub aliases: Vec<Alias>,
    /// For each register and then for each alias, the index of the register's next alias, or one
    /// beyond them all. Only a model that was loaded with aliases has it.
    pub alias_links: Vec<u32>,
    pub labels: Vec<u64>,
    pub bodies: Vec<Body>,
    pub variables: Vec<Variable>,
    pub statements: Vec<Statement>,
    pub operands: Vec<Operand>,
    pub slices: Vec<Slice>,
    pub numbers: Vec<Number>,
    pub number_words: Vec<u64>,
    pub texts: Vec<Run>,
    pub text: String,
}

/// A stretch of a table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Run {
    pub start: u32,
    pub end: u32,
}

impl Run {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    #[inline(always)]
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// The lengths of a memory's cells and addresses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    pub word_bits: u16,
    pub address_bits: u16,
}

#[derive(Clone, Copy, Debug)]
pub struct Register {
    /// An index of `texts`. The `store` of a virtual register has an empty name.
    pub name: u32,
    pub bits: u16,
    pub storage: Storage,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    /// The index of its first word.
    Words(u32),
    /// Two bodies, each with one parameter.
    Virtual { getter: u32, setter: u32 },
}

#[derive(Clone, Copy, Debug)]
pub struct Alias {
    pub name: u32,
    pub register: u32,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Body {
    pub statements: Run,
    /// The parameters, then the locals.
    pub variables: Run,
    pub parameters: u32,
    /// Whether it may run a loop, and so repay specialising at its first use.
    pub loops: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variable {
    Reference,
    Immediate(u16),
    Label(u16),
    /// A parameter of an `.encode` body, which takes a number or a label. No image holds one.
    Constant(u16),
    Local(u16),
    DynamicLocal,
}

#[derive(Clone, Copy, Debug)]
pub struct Statement {
    pub action: Action,
    pub operands: Run,
}

/// What a statement does. The two sides of a comparison are its first operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Call(u32),
    /// Creates a local. A dynamic one has its length as the operand.
    Declare(u32),
    /// An operand that stands for a cell is that cell's address.
    Move {
        condition: Option<Comparison>,
        to_cell: bool,
        from_cell: bool,
    },
    ZeroExtend,
    SignExtend,
    Normalize,
    Length,
    Binary(Operator),
    Not,
    /// The target counts from the body's first statement.
    Jump {
        condition: Option<Comparison>,
        target: u32,
    },
    Return,
    /// After the two sides comes the message, or else the source text of each side.
    Assert(Comparison),
    GetPc,
    SetPc,
    Halt,
    Query(Query),
    Print {
        style: Style,
        line: bool,
        cell: bool,
    },
    Emit,
    GetAddress,
}

/// A set of outcomes: 1 for less, 2 for equal and 4 for greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Less = 1,
    Equal = 2,
    LessOrEqual = 3,
    Greater = 4,
    NotEqual = 5,
    GreaterOrEqual = 6,
}

impl Comparison {
    pub const ALL: [Self; 6] = [
        Self::Less,
        Self::Equal,
        Self::LessOrEqual,
        Self::Greater,
        Self::NotEqual,
        Self::GreaterOrEqual,
    ];

    #[inline(always)]
    pub fn holds(self, a: u64, b: u64) -> bool {
        self as u8 >> ((a >= b) as u8 + (a > b) as u8) & 1 == 1
    }

    pub fn negated(self) -> Self {
        Self::ALL[6 - self as usize]
    }

    pub fn symbol(self) -> &'static str {
        ["<", "==", "<=", ">", "!=", ">="][self as usize - 1]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    AddCarry,
    Subtract,
    SubtractBorrow,
    Multiply,
    Divide,
    Remainder,
    And,
    Or,
    Xor,
}

impl Operator {
    /// The length of the result for sources of `bits` each.
    pub fn result_bits(self, bits: u16) -> u16 {
        match self {
            Self::AddCarry | Self::SubtractBorrow => bits + 1,
            Self::Multiply => bits * 2,
            _ => bits,
        }
    }

    /// Whether the second source is read before the first.
    pub fn reads_backwards(self) -> bool {
        matches!(self, Self::And | Self::Or | Self::Xor)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Query {
    WordBits,
    AddressBits,
    PcBits,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Decimal,
    Signed,
    Hexadecimal,
    Octal,
    Binary,
}

/// Each holds an index of the table of its kind, but for `Local`, which counts from the first
/// variable of the body, and `Bit`, which is a literal position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    Register(u32),
    Local(u32),
    Slice(u32),
    Number(u32),
    Label(u32),
    Text(u32),
    Bit(u32),
}

#[derive(Clone, Copy, Debug)]
pub struct Slice {
    pub of: Operand,
    /// The position of its most significant bit.
    pub first: Operand,
    pub last: Operand,
}

/// A literal in two's complement. Words past its last repeat the sign.
#[derive(Clone, Copy, Debug)]
pub struct Number {
    pub low: u64,
    high_start: u32,
    high_count: u8,
    pub negative: bool,
    /// The fewest bits that it fits.
    pub fit: u16,
}

impl Model {
    #[inline(always)]
    pub fn operands_of(&self, statement: Statement) -> &[Operand] {
        &self.operands[statement.operands.range()]
    }

    pub fn text_of(&self, text: u32) -> &str {
        &self.text[self.texts[text as usize].range()]
    }

    #[inline(always)]
    pub fn word_of(&self, number: Number, index: usize) -> u64 {
        match index {
            0 => number.low,
            _ if index <= number.high_count as usize => {
                self.number_words[number.high_start as usize + index - 1]
            }
            _ if number.negative => u64::MAX,
            _ => 0,
        }
    }

    /// What a query gives, or `None` for all ones.
    pub fn answer(&self, query: Query) -> Option<u16> {
        match query {
            Query::WordBits => self.memory.map(|shape| shape.word_bits),
            Query::AddressBits => self.memory.map(|shape| shape.address_bits),
            Query::PcBits => Some(self.pc_bits),
        }
    }

    pub fn add_text(&mut self, text: &str) -> u32 {
        self.texts.push(Run::new(self.text.len(), self.text.len() + text.len()));
        self.text.push_str(text);
        self.texts.len() as u32 - 1
    }

    /// Adds a number of 1 to 128 words, in two's complement.
    pub fn add_number(&mut self, negative: bool, words: &[u64]) -> u32 {
        let high_start = self.number_words.len() as u32;
        if words.len() > 1 {
            self.number_words.extend_from_slice(&words[1..]);
        }
        let (low, high_count) = (words[0], (words.len() - 1) as u8);
        let fit = fit_of(negative, words) as u16;
        self.numbers.push(Number { low, high_start, high_count, negative, fit });
        self.numbers.len() as u32 - 1
    }

    /// Adds a register, which is virtual if it has a getter and a setter.
    pub fn add_register(&mut self, name: u32, bits: u16, bodies: Option<[u32; 2]>) -> u32 {
        let storage = match bodies {
            Some([getter, setter]) => Storage::Virtual { getter, setter },
            None => {
                let at = self.register_words;
                self.register_words = at.saturating_add(words_for(bits) as u32);
                Storage::Words(at)
            }
        };
        self.registers.push(Register { name, bits, storage });
        self.registers.len() as u32 - 1
    }

    /// Sets [`Body::loops`], looking `depth` calls deep.
    pub(super) fn find_loops(&mut self, depth: usize) {
        for _ in 0..depth {
            let mut changed = false;
            for index in 0..self.bodies.len() {
                let Body { statements, loops, .. } = self.bodies[index];
                let leads_to_loop = |(at, statement): (usize, &Statement)| match statement.action {
                    Action::Jump { target, .. } => target as usize <= at,
                    Action::Call(body) => self.bodies[body as usize].loops,
                    _ => false,
                };
                if !loops
                    && self.statements[statements.range()].iter().enumerate().any(leads_to_loop)
                {
                    self.bodies[index].loops = true;
                    changed = true;
                }
            }
            if !changed {
                break;
            }
        }
    }
}

/// The fewest bits that a number in two's complement fits.
pub fn fit_of(negative: bool, words: &[u64]) -> usize {
    if !negative {
        return bit_length(words).max(1);
    }
    let top = words.iter().rposition(|word| *word != u64::MAX);
    top.map_or(0, |top| top * 64 + 64 - words[top].leading_ones() as usize) + 1
}
