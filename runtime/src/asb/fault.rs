//! Run-time errors, worded once for both the general and the specialised path.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::error::Error;
use core::fmt;

use super::general::MAX_DEPTH;
use super::model::{Action, MAX_BITS, Model, Operand};

/// How many statements a fault keeps from each end of a long chain of invocations.
const INNER_PLACES: usize = 7;
const OUTER_PLACES: usize = 4;

/// A run-time error. It displays as a sentence that says what went wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: FaultKind,
    message: String,
    address: u64,
    places: Vec<u32>,
    omitted: usize,
}

/// What sort of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FaultKind {
    /// An `&assert` failed.
    Assertion,
    /// A divisor was 0.
    DivisionByZero,
    /// An operand had the wrong length, a number did not fit one, or a dynamic length was bad.
    Length,
    /// A position of a slice was outside its variable.
    Position,
    /// A local variable was used after its definition was jumped over.
    SkippedVariable,
    /// A cell was used, and the machine has no memory.
    NoMemory,
    /// Something that belongs in an encoding was run outside one, or the reverse.
    Encoding,
    /// Calls were nested too deeply.
    TooDeep,
    /// The program needed more than the memory limit.
    OutOfMemory,
    /// The output failed.
    Output,
}

impl Fault {
    /// The number of the invocation of the user program that was running.
    pub fn address(&self) -> u64 {
        self.0.address
    }

    /// What sort of thing went wrong.
    pub fn kind(&self) -> FaultKind {
        self.0.kind
    }

    /// The address of the statement that failed, then of each invocation that led there, each with
    /// the count of those left out after it.
    #[doc(hidden)]
    pub fn places(&self) -> impl Iterator<Item = (u64, usize)> {
        let omitted_after = |index| if index + 1 == INNER_PLACES { self.0.omitted } else { 0 };
        let places = self.0.places.iter().enumerate();
        places.map(move |(index, place)| (u64::from(*place), omitted_after(index)))
    }

    /// `places` come innermost first.
    pub(super) fn new(
        model: &Model,
        trouble: &Trouble,
        address: u32,
        places: impl ExactSizeIterator<Item = u32>,
    ) -> Self {
        let omitted = places.len().saturating_sub(INNER_PLACES + OUTER_PLACES);
        let is_kept = |index: &usize| !(INNER_PLACES..INNER_PLACES + omitted).contains(index);
        let places: Vec<u32> =
            places.enumerate().filter(|(index, _)| is_kept(index)).map(|(_, at)| at).collect();
        let (kind, message) = trouble.describe(model);
        Self(Box::new(Details { kind, message, address: address.into(), places, omitted }))
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0.message)
    }
}

impl Error for Fault {}

/// A requirement that failed. Most come with two numbers, here called `a` and `b`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cause {
    /// The `&assert` at this address, whose sides are `a` and `b`.
    Assertion(u32),
    DivisionByZero,
    /// The operand has `a` bits and must have `b`.
    Length(Role),
    /// A source of `a` bits is extended to `b`.
    Narrowing,
    /// The literal `a` does not fit `b` bits.
    Fit,
    /// A literal needs `a` bits and has `b`. It is shown as [`Self::Fit`].
    FitOf(u32),
    /// The length `a` is too large a number for `b` bits.
    LengthTooLarge,
    /// The label's value `a` needs more than `b` bits.
    LabelTooLarge,
    DynamicLength,
    /// Position `a` is not below `b`.
    Position,
    SkippedVariable,
    NoMemory,
    OutsideEncoding,
    InsideEncoding(&'static str),
    ReadOnly,
    /// `a` bits are emitted as words of `b`.
    EmitLength,
    TooDeep,
    OutOfMemory,
    Output,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Destination,
    Source,
    SecondSource,
    Address,
}

#[derive(Clone, Debug)]
pub(super) struct Trouble {
    pub cause: Cause,
    a: String,
    b: String,
}

impl Cause {
    #[cold]
    pub fn with(self, a: impl ToString, b: impl ToString) -> Box<Trouble> {
        Box::new(Trouble { cause: self, a: a.to_string(), b: b.to_string() })
    }

    #[cold]
    pub fn alone(self) -> Box<Trouble> {
        self.with("", "")
    }
}

impl Trouble {
    fn describe(&self, model: &Model) -> (FaultKind, String) {
        use FaultKind as Kind;
        let Self { cause, a, b } = self;
        let bits = |count: &str| format!("{count} bit{}", if count == "1" { "" } else { "s" });
        match *cause {
            Cause::Assertion(address) => (Kind::Assertion, self.assertion(model, address)),
            Cause::DivisionByZero => (Kind::DivisionByZero, "division by zero".into()),
            Cause::Length(role) => {
                let role = match role {
                    Role::Destination => "destination",
                    Role::Source => "source",
                    Role::SecondSource => "second source",
                    Role::Address => "address",
                };
                (Kind::Length, format!("the {role} has {}, but must have {b}", bits(a)))
            }
            Cause::Narrowing => (Kind::Length, format!("cannot extend {} to {b}", bits(a))),
            Cause::Fit => (Kind::Length, format!("the number {a} does not fit {}", bits(b))),
            Cause::FitOf(number) => {
                let number = super::general::literal_text(model, model.numbers[number as usize]);
                Cause::Fit.with(number, b).describe(model)
            }
            Cause::LengthTooLarge => {
                (Kind::Length, format!("the length {a} does not fit the destination's {}", bits(b)))
            }
            Cause::LabelTooLarge => {
                let counter = bits(b);
                (Kind::Length, format!("the label's value {a} does not fit a counter of {counter}"))
            }
            Cause::DynamicLength => {
                (Kind::Length, format!("a variable has 1 to {MAX_BITS} bits, not {a}"))
            }
            Cause::Position => {
                (Kind::Position, format!("position {a} is outside a variable of {}", bits(b)))
            }
            Cause::SkippedVariable => {
                (Kind::SkippedVariable, "the definition of a variable here was jumped over".into())
            }
            Cause::NoMemory => {
                (Kind::NoMemory, "there is no memory: declare it with `.memory`".into())
            }
            Cause::OutsideEncoding => {
                (Kind::Encoding, "`.emit` and `.get_address` work only from an `.encode`".into())
            }
            Cause::InsideEncoding(what) => {
                (Kind::Encoding, format!("an encoding cannot touch {what}"))
            }
            Cause::ReadOnly => (Kind::Encoding, "a parameter of an encoding is read-only".into()),
            Cause::EmitLength => (Kind::Length, format!("cannot emit {} as words of {b}", bits(a))),
            Cause::TooDeep => {
                (Kind::TooDeep, format!("calls are nested too deeply: over {MAX_DEPTH} levels"))
            }
            Cause::OutOfMemory => (Kind::OutOfMemory, "the memory limit is reached".into()),
            Cause::Output => (Kind::Output, "the output failed".into()),
        }
    }

    fn assertion(&self, model: &Model, address: u32) -> String {
        let statement = model.statements[address as usize];
        let mut message = String::from("assertion failed");
        match (statement.action, model.operands_of(statement)) {
            (_, [_, _, Operand::Text(text)]) => message += &format!(": {}", model.text_of(*text)),
            (Action::Assert(test), [a, b, Operand::Text(left), Operand::Text(right)]) => {
                let (left, right) = (model.text_of(*left), model.text_of(*right));
                message += &format!(": `{left} {} {right}`", test.symbol());
                let mut joint = ", where";
                for (operand, name, value) in [(a, left, &self.a), (b, right, &self.b)] {
                    if !matches!(operand, Operand::Number(_)) {
                        message += &format!("{joint} `{name}` is {value}");
                        joint = " and";
                    }
                }
            }
            _ => {}
        }
        message
    }
}
