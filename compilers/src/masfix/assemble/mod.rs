//! Assembly: turns expanded tokens into instructions, and appends them to the program.

mod instructions;
mod labels;
mod statements;

use assemble_runtime::masfix::instruction::{Encoded, Instruction, MAX_INSTRUCTIONS, field};

use super::Compiler;
use super::token::Token;
use crate::diagnostic::{CallId, Problem};
use crate::session::{Failure, Outcome};
use crate::source::Span;
use crate::support::{Name, Names};
use labels::Labels;

/// The program so far: the files that have ended, and during a compile-time call its body.
pub(super) struct Assembly {
    pub code: Vec<Encoded>,
    /// One for each instruction.
    pub places: Vec<Place>,
    labels: Labels,
    /// The addresses of the instructions that use the label `end`, in order.
    end_uses: Vec<usize>,
    /// By name, the mnemonics that have been parsed.
    mnemonics: Vec<Option<Instruction>>,
    /// Code was lost to an error, so a label may be missing or misnumbered for no fault of its own.
    pub is_incomplete: bool,
}

/// Where an instruction came from.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    pub span: Span,
    pub call: CallId,
    /// The label that gave its immediate.
    pub label: Option<Name>,
}

/// What is being assembled.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unit {
    File,
    Library,
    /// The body of a compile-time call.
    Call,
}

impl Assembly {
    pub fn new(names: &mut Names) -> Self {
        Self {
            code: Vec::new(),
            places: Vec::new(),
            labels: Labels::new(names),
            end_uses: Vec::new(),
            mnemonics: Vec::new(),
            is_incomplete: false,
        }
    }

    /// Removes the instructions from `address` on. Their labels stay.
    pub fn truncate(&mut self, address: usize) {
        self.code.truncate(address);
        self.places.truncate(address);
        while self.end_uses.pop_if(|user| *user >= address).is_some() {}
    }

    pub fn uses_end_from(&self, address: usize) -> bool {
        self.end_uses.last().is_some_and(|user| *user >= address)
    }

    pub fn end_use_count(&self) -> usize {
        self.end_uses.len()
    }
}

impl Compiler<'_, '_> {
    /// Appends the instructions of `tokens`. An error in one is reported, and the rest are read.
    pub(super) fn assemble(&mut self, tokens: &[Token], unit: Unit) -> Outcome {
        let statements = self.read_statements(tokens, unit)?;
        let mut rest = statements.as_slice();
        while let [statement, others @ ..] = rest {
            rest = others;
            if self.assembly.code.len() == MAX_INSTRUCTIONS {
                let message = format!("the program has more than {MAX_INSTRUCTIONS} instructions");
                self.reject(statement, message);
                return Err(Failure::Fatal);
            }
            let (encoded, label) = match self.instruction(statement, unit) {
                Ok((instruction, label)) => (instruction.encode(), label),
                Err(failure) => {
                    self.session.survive(failure).map(|()| (Encoded::default(), None))?
                }
            };
            let (span, call) = (self.extent(statement.tokens), statement.tokens[0].call);
            self.assembly.code.push(encoded);
            self.assembly.places.push(Place { span, call, label });
        }
        Ok(())
    }

    /// Points every use of `end` at the present end of the code.
    pub(super) fn resolve_end(&mut self, is_final: bool) -> Outcome {
        let Assembly { code, end_uses, places, .. } = &mut self.assembly;
        let Some(&first) = end_uses.first() else { return Ok(()) };
        let Ok(end) = u16::try_from(code.len()) else {
            let subject = if is_final { "program" } else { "compile-time call" };
            let message = format!("the {subject} ends at 65536, so `end` does not fit in a word");
            let Place { span, call, .. } = places[first];
            return Err(self.give_up(Problem::error(span, message), call));
        };
        let (code, mut users) = (code.as_mut_slice(), end_uses.as_slice());
        while let [user, others @ ..] = users {
            field::set_immediate(&mut code[*user], end);
            users = others;
        }
        Ok(())
    }
}
