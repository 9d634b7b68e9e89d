//! The short sequences of instructions that the threaded interpreter runs in one dispatch.
//!
//! An instruction's hint is the number of an idiom that starts with it, or 0. A machine checks the
//! hints when it loads an image, and does without them if one is untrue. So this table is no part
//! of the image format, and a release may change it.

use super::instruction::Register::{H, M, P, R};
use super::instruction::{
    Action, Condition, Data, Encoded, Instruction, Operand, Operator, Register, field,
};

/// The most instructions that an idiom has.
pub const MAX_LENGTH: usize = 4;

/// The size of the table, which is a power of two so that a hint needs no check of its range.
pub const SLOTS: usize = 512;

/// Instructions in a row. Their immediates are free, and a condition stands for its opposite too.
#[derive(Clone, Copy)]
pub struct Idiom {
    instructions: [Encoded; MAX_LENGTH],
    length: usize,
}

impl Idiom {
    /// Its instructions, of which a vacant slot has none.
    pub const fn instructions(&self) -> &[Encoded] {
        self.instructions.split_at(self.length).0
    }

    const fn then(mut self, next: &Self) -> Self {
        let mut index = 0;
        while index < next.length {
            self.instructions[self.length] = next.instructions[index];
            (self.length, index) = (self.length + 1, index + 1);
        }
        self
    }
}

/// Whether every hint is 0, or names an idiom that does start there.
#[inline]
pub fn hints_are_true(code: &[Encoded]) -> bool {
    code.iter().enumerate().all(|(address, first)| {
        IDIOMS.get(field::hint(first)).is_some_and(|idiom| {
            let found = code.iter().skip(address).take(idiom.length);
            found.map(field::form).eq(idiom.instructions().iter().map(field::form))
        })
    })
}

const NOTHING: Idiom = Idiom { instructions: [[0; 5]; MAX_LENGTH], length: 0 };

const IMMEDIATE: Operand = Operand::Immediate;

const fn one(action: Action, operand: Operand) -> Idiom {
    let instruction = Instruction { action, operand, immediate: 0 };
    Idiom { instructions: [instruction.encode(); MAX_LENGTH], length: 1 }
}

const fn set(register: Register, operand: Operand) -> Idiom {
    one(Action::Set(register, None), operand)
}

const fn modify(register: Register, operator: Operator, operand: Operand) -> Idiom {
    one(Action::Set(register, Some(operator)), operand)
}

const fn from(source: Register) -> Operand {
    Operand::Register(source)
}

const fn plus(source: Register) -> Operand {
    Operand::Computed(source, Operator::Add)
}

const fn minus(source: Register) -> Operand {
    Operand::Computed(source, Operator::Subtract)
}

const fn add(register: Register, operand: Operand) -> Idiom {
    modify(register, Operator::Add, operand)
}

const fn subtract(register: Register, operand: Operand) -> Idiom {
    modify(register, Operator::Subtract, operand)
}

const fn if_zero(tested: Data) -> Idiom {
    one(Action::Branch(tested, Condition::Equal), IMMEDIATE)
}

const MOVE: Idiom = set(H, IMMEDIATE);

/// Every word of memory is reached by moving the head first, so these lead most idioms.
const HEAD_MOVES: &[Idiom] = &[NOTHING, MOVE, add(H, IMMEDIATE), subtract(H, IMMEDIATE)];

/// Moving the head through a pointer: to a field, a local or the top of a stack.
const POINTER_MOVES: &[Idiom] = &[MOVE.then(&set(H, from(M))), MOVE.then(&set(H, plus(M)))];

/// What is most often done with a word.
const ACCESSES: &[Idiom] = &[
    set(R, from(M)),
    set(M, from(R)),
    set(M, IMMEDIATE),
    add(M, IMMEDIATE),
    subtract(M, IMMEDIATE),
    add(M, from(R)),
    subtract(M, from(R)),
    add(R, from(M)),
    subtract(R, from(M)),
    set(R, plus(M)),
    set(H, from(M)),
    one(Action::Swap, IMMEDIATE),
    if_zero(Data::M),
];

/// What else often follows a move of the head.
const FOLLOWERS: &[Idiom] = &[
    set(R, from(H)),
    set(R, IMMEDIATE),
    set(R, minus(M)),
    set(H, plus(M)),
    set(H, minus(M)),
    modify(M, Operator::Multiply, IMMEDIATE),
    modify(M, Operator::Xor, from(R)),
    modify(R, Operator::Multiply, from(M)),
    set(P, IMMEDIATE),
    set(P, from(M)),
    set(M, plus(P)).then(&set(P, IMMEDIATE)),
];

/// Pushing on a stack whose pointer is a word, and popping from it.
const PUSH: Idiom = MOVE.then(&add(M, IMMEDIATE)).then(&set(H, from(M)));
const POP: Idiom = MOVE.then(&subtract(M, IMMEDIATE)).then(&set(H, plus(M)));

const OTHERS: &[Idiom] = &[
    PUSH,
    PUSH.then(&set(M, from(R))),
    PUSH.then(&set(M, IMMEDIATE)),
    POP,
    POP.then(&set(R, from(M))),
    POP.then(&set(P, from(M))),
    MOVE.then(&set(R, from(M))).then(&MOVE).then(&set(M, from(R))),
    MOVE.then(&set(R, from(M))).then(&if_zero(Data::R)),
    set(R, from(M)).then(&if_zero(Data::R)),
    set(H, from(R)).then(&set(R, from(M))),
    set(H, from(R)).then(&set(M, IMMEDIATE)),
    MOVE,
    set(H, from(R)),
    set(H, plus(R)),
    set(H, minus(R)),
    add(H, from(R)),
    add(H, from(M)),
    subtract(H, from(R)),
    set(R, plus(H)),
    set(R, minus(H)),
    set(M, from(H)),
    set(M, plus(R)),
    set(M, minus(R)),
    set(M, plus(P)),
    set(P, from(R)),
    add(P, IMMEDIATE),
    if_zero(Data::R),
];

/// Each a destination, a tested register and an operand.
const COMPARISONS: &[(Data, Data, Operand)] = &[
    (Data::R, Data::R, IMMEDIATE),
    (Data::R, Data::M, IMMEDIATE),
    (Data::R, Data::R, from(M)),
    (Data::R, Data::M, from(R)),
    (Data::M, Data::R, IMMEDIATE),
    (Data::M, Data::M, from(R)),
];

/// By hint. The first slot and the last ones are vacant.
pub const IDIOMS: &[Idiom; SLOTS] = &{
    let (mut table, mut count) = ([NOTHING; SLOTS], 1);
    macro_rules! push {
        ($($idiom:expr),*) => {{ $(table[count] = $idiom; count += 1;)* }};
    }
    // A constant can have no `for`.
    macro_rules! each {
        ($item:pat in $items:expr, $body:expr) => {{
            let mut items = $items;
            while let [$item, rest @ ..] = items {
                $body;
                items = rest;
            }
        }};
    }

    each!(idiom in OTHERS, push!(*idiom));
    each!(access in ACCESSES, each!(lead in POINTER_MOVES, push!(lead.then(access))));
    each!(lead in HEAD_MOVES, {
        each!(access in ACCESSES, push!(lead.then(access)));
        each!(follower in FOLLOWERS, push!(lead.then(follower)));
    });
    each!(operator in Operator::ALL, {
        push!(modify(H, *operator, IMMEDIATE), modify(R, *operator, IMMEDIATE));
        push!(modify(R, *operator, from(M)), modify(R, *operator, from(R)));
        push!(modify(M, *operator, IMMEDIATE), modify(M, *operator, from(R)));
        push!(set(R, Operand::Computed(M, *operator)), set(M, Operand::Computed(R, *operator)));
    });
    each!([condition, _] in Condition::ALL.as_chunks::<2>().0, {
        push!(one(Action::Branch(Data::R, *condition), IMMEDIATE));
        push!(one(Action::Branch(Data::M, *condition), IMMEDIATE));
        each!((into, tested, operand) in COMPARISONS, {
            let action = Action::Compare { into: *into, tested: *tested, condition: *condition };
            let decision = one(action, *operand).then(&if_zero(*into));
            push!(one(action, *operand), POINTER_MOVES[1].then(&decision));
            each!(lead in HEAD_MOVES, push!(lead.then(&decision)));
        });
    });
    table
};
