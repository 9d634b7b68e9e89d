//! The grammar of mnemonics, which also decides the words that are reserved.

use assemble_runtime::masfix::instruction::{
    Action, Condition, Data, Instruction, Operand, Operator, Reading, Register, Writing,
};

/// Why a word is no instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flaw {
    UnknownBase,
    Condition,
    Modifier,
    Suffix,
    /// It fits the grammar, but input can only go to `r` or `m`.
    Destination,
    /// It fits the grammar, but the instruction has no operand.
    Operand,
}

#[derive(Clone, Copy)]
enum Base {
    Set(Register),
    Branch,
    Compare(Data),
    Write(Writing),
    Read(Reading),
    Alone(Action),
}

/// The instruction, with an immediate of 0.
pub(super) fn parse(word: &str) -> Result<Instruction, Flaw> {
    let mut rest = word.as_bytes();
    let mut action = match base(&mut rest).ok_or(Flaw::UnknownBase)? {
        Base::Set(register) => Action::Set(register, operator(&mut rest)),
        Base::Branch => {
            let (tested, condition) = test(&mut rest)?;
            Action::Branch(tested, condition)
        }
        Base::Compare(into) => {
            let (tested, condition) = test(&mut rest)?;
            Action::Compare { into, tested, condition }
        }
        Base::Write(writing) => Action::Write(writing),
        Base::Read(reading) => Action::Read(reading, Data::R),
        Base::Alone(action) => action,
    };
    let mut operand = match one_of(&mut rest, Register::ALL, Register::text) {
        Some(source) => match operator(&mut rest) {
            Some(operator) => Operand::Computed(source, operator),
            None => Operand::Register(source),
        },
        None if !matches!(action, Action::Set(..)) && operator(&mut rest).is_some() => {
            return Err(Flaw::Modifier);
        }
        None => Operand::Immediate,
    };
    if !rest.is_empty() {
        return Err(Flaw::Suffix);
    }
    if !action.takes_operand() {
        match (&mut action, operand) {
            (_, Operand::Immediate) | (Action::Read(..), Operand::Register(Register::R)) => {}
            (Action::Read(_, into), Operand::Register(Register::M)) => *into = Data::M,
            (Action::Read(..), _) => return Err(Flaw::Destination),
            _ => return Err(Flaw::Operand),
        }
        operand = Operand::Immediate;
    }
    Ok(Instruction { action, operand, immediate: 0 })
}

pub(super) fn is_reserved(word: &str) -> bool {
    matches!(parse(word), Ok(_) | Err(Flaw::Destination | Flaw::Operand))
}

/// The mnemonics in letters that a typo is likely to have meant.
pub(super) fn common() -> Vec<String> {
    let mut words = Vec::new();
    let mut add = |start: &str, end: &str| {
        for source in ["", "h", "m", "r"] {
            words.push(format!("{start}{end}{source}"));
        }
    };
    for writing in Writing::ALL {
        add(writing.text(), "");
    }
    for register in Register::ALL {
        for modifier in ["", "a", "s", "t"] {
            add(register.setter(), modifier);
        }
    }
    for condition in Condition::ALL {
        for base in &["b", "bm", "l", "lm", "s", "sm"] {
            add(base, condition.text());
        }
    }
    for word in &["inc", "incm", "ipc", "ipcm", "inu", "inum", "inl", "swap"] {
        words.push((*word).to_owned());
    }
    words
}

/// The longest base that starts the word.
fn base(rest: &mut &[u8]) -> Option<Base> {
    const OTHERS: &[(&str, Base)] = &[
        ("inl", Base::Alone(Action::SkipLine)),
        ("swap", Base::Alone(Action::Swap)),
        ("b", Base::Branch),
        ("l", Base::Compare(Data::R)),
        ("s", Base::Compare(Data::M)),
    ];
    (one_of(rest, Register::ALL, Register::setter).map(Base::Set))
        .or_else(|| one_of(rest, Writing::ALL, Writing::text).map(Base::Write))
        .or_else(|| one_of(rest, Reading::ALL, Reading::text).map(Base::Read))
        .or_else(|| one_of(rest, OTHERS, |(text, _)| text).map(|(_, base)| base))
}

fn test(rest: &mut &[u8]) -> Result<(Data, Condition), Flaw> {
    let tested = one_of(rest, Data::ALL, Data::text).unwrap_or(Data::R);
    Ok((tested, one_of(rest, Condition::ALL, Condition::text).ok_or(Flaw::Condition)?))
}

fn operator(rest: &mut &[u8]) -> Option<Operator> {
    const SIGNS: &[(&str, Operator)] =
        &[("+", Operator::Add), ("-", Operator::Subtract), ("*", Operator::Multiply)];
    one_of(rest, Operator::ALL, Operator::text)
        .or_else(|| one_of(rest, SIGNS, |(sign, _)| sign).map(|(_, operator)| operator))
}

/// Takes the first of `choices` whose text starts `rest`.
fn one_of<T: Copy>(rest: &mut &[u8], mut choices: &[T], text: fn(T) -> &'static str) -> Option<T> {
    let [initial, ..] = **rest else { return None };
    while let [choice, others @ ..] = choices {
        let text = text(*choice).as_bytes();
        if text[0] == initial
            && let Some(after) = rest.strip_prefix(text)
        {
            *rest = after;
            return Some(*choice);
        }
        choices = others;
    }
    None
}
