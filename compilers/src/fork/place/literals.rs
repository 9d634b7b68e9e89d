//! The literal table, which follows the last statement.

use super::Placer;
use super::operands::{STEP_WORK, Value, Walk};
use super::statements::byte_of;
use crate::diagnostic::Problem;
use crate::fork::expand::Piece;
use crate::fork::habits;
use crate::fork::syntax::{Kind, Syntax};
use crate::source::Span;
use crate::support::Name;

pub(super) struct Literals {
    /// The spelling of each entry, and where it first stands.
    pub entries: Vec<(Name, Span)>,
    pub bytes: Vec<u8>,
    /// By spelling.
    found: Vec<Option<(u32, Reading)>>,
}

/// How the digits of an entry gave its byte.
#[derive(Clone, Copy)]
enum Reading {
    Hexadecimal,
    Decimal,
    TooLarge,
}

impl Literals {
    /// Starts with every spelling of the source as written, used or not, as the original does.
    pub fn new(syntax: &Syntax) -> Self {
        let found = vec![None; syntax.names.len()];
        let mut table = Self { entries: Vec::new(), bytes: Vec::new(), found };
        for (spelling, span) in &syntax.spellings {
            table.entry(*spelling, *span, syntax);
        }
        table
    }

    fn entry(&mut self, spelling: Name, span: Span, syntax: &Syntax) -> (u32, Reading) {
        if let Some(found) = self.found[spelling.0 as usize] {
            return found;
        }
        let digits = syntax.names[spelling].trim_start_matches('0');
        let last_two = byte_of(&digits.as_bytes()[digits.len().saturating_sub(2)..]);
        let (byte, reading) = match digits.parse::<u8>() {
            _ if digits.len() <= 2 => (last_two, Reading::Hexadecimal),
            Ok(decimal) => (decimal, Reading::Decimal),
            Err(_) => (last_two, Reading::TooLarge),
        };
        let found = (self.entries.len() as u32, reading);
        self.found[spelling.0 as usize] = Some(found);
        self.entries.push((spelling, span));
        self.bytes.push(byte);
        found
    }
}

impl Placer<'_, '_, '_> {
    /// The entry for the literal `'word`, which is `operand` or what that stands for.
    pub(super) fn literal(&mut self, word: Name, operand: &Piece) -> Option<Value> {
        let spelling = self.spelling(word, operand)?;
        let (entry, reading) = self.literals.entry(spelling, operand.span, self.syntax);
        let (names, byte) = (&self.syntax.names, self.literals.bytes[entry as usize]);
        let subject = || match operand.name == spelling {
            true => format!("the literal `'{}`", &names[spelling]),
            false => format!("the literal `'{}` from `{}`", &names[spelling], &names[operand.name]),
        };
        match reading {
            Reading::Hexadecimal => {}
            Reading::Decimal => self.warning(operand.span, operand.home, |at| {
                let subject = subject();
                let message =
                    format!("{subject} is above ff, so it is read as decimal; write `'{byte:02x}`");
                Problem::warning(at, message)
            }),
            Reading::TooLarge => self.error(operand.span, operand.home, |at| {
                Problem::error(at, format!("{} is above ff, the largest byte", subject()))
            }),
        }
        Some(Value::Literal(entry))
    }

    /// The hex word that `word` is, or leads to through value macros.
    fn spelling(&mut self, word: Name, operand: &Piece) -> Option<Name> {
        let syntax = self.syntax;
        let (mut name, mut walk) = (word, Walk::starting_at(word));
        while !self.is_hex(name) {
            let defined = syntax.values[name.0 as usize];
            let Some(defined) = defined.filter(|defined| defined.value.kind == Kind::Word) else {
                self.error(operand.span, operand.home, |at| not_a_byte(at, word, name, syntax));
                return None;
            };
            name = defined.value.name;
            self.budget.work.spent += STEP_WORK;
            if walk.returns_to(name) {
                self.cycle(name, operand);
                return None;
            }
        }
        Some(name)
    }
}

/// The error for `'word`, whose value macros lead no further than `last`.
fn not_a_byte(at: Span, word: Name, last: Name, syntax: &Syntax) -> Problem {
    let (word, text) = (&syntax.names[word], &syntax.names[last]);
    let message =
        format!("the literal `'{word}` is neither hex digits nor a value macro that leads to them");
    let problem = Problem::error(at, message).hint(habits::marked_number(text));
    if let Some(defined) = syntax.values[last.0 as usize] {
        return problem.related(defined.value.span, format!("`{text}` is a literal already"));
    }
    let macros = (0..).zip(&syntax.values).filter(|(_, defined)| defined.is_some());
    problem.suggest(text, macros.map(|(name, _)| &syntax.names[Name(name)]))
}
