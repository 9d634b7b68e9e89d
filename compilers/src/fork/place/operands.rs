//! What an operand means.

use super::Placer;
use crate::diagnostic::Problem;
use crate::fork::expand::Piece;
use crate::fork::habits;
use crate::fork::syntax::{Kind, word};
use crate::session::Outcome;
use crate::support::Name;

/// Each step through a value macro looks a name up anew.
pub(super) const STEP_WORK: u64 = 2;

#[derive(Clone, Copy)]
pub(super) enum Value {
    Next,
    Address(u16),
    /// A label definition, counted in the order of the expanded text.
    Label(u32),
    /// An entry of the literal table.
    Literal(u32),
    /// A hex word.
    Number(Name),
}

/// Finds a cycle in a walk through value macros, by Brent's method.
pub(super) struct Walk {
    marked: Name,
    steps: u32,
}

impl Walk {
    pub fn starting_at(name: Name) -> Self {
        Self { marked: name, steps: 0 }
    }

    /// Steps to `name`, and tells whether the walk has been seen to come round.
    pub fn returns_to(&mut self, name: Name) -> bool {
        let returns = name.0 == self.marked.0;
        self.steps += 1;
        if self.steps & (self.steps - 1) == 0 {
            self.marked = name;
        }
        returns
    }
}

impl Placer<'_, '_, '_> {
    /// As [`Self::resolve`], where a hex word is a number even if it is also a name.
    pub(super) fn resolve_as_data(&mut self, operand: &Piece) -> Outcome<Option<Value>> {
        if matches!(operand.kind, Kind::Word) && self.is_hex(operand.name) {
            return Ok(Some(Value::Number(operand.name)));
        }
        self.resolve(operand)
    }

    /// `None` comes after an error.
    pub(super) fn resolve(&mut self, operand: &Piece) -> Outcome<Option<Value>> {
        self.check_work(operand)?;
        let Piece { mut kind, mut name, .. } = *operand;
        let mut walk = Walk::starting_at(name);
        loop {
            if let Kind::Literal = kind {
                return Ok(self.literal(name, operand));
            }
            if name.0 == word::NEXT.0 {
                return Ok(Some(Value::Next));
            }
            if let Some(address) = self.variable(name, operand) {
                return Ok(Some(Value::Address(address)));
            }
            if self.labels.has(name) {
                return Ok(self.find_label(name, operand));
            }
            let Some(defined) = &self.syntax.values[name.0 as usize] else { break };
            (kind, name) = (defined.value.kind, defined.value.name);
            self.budget.work.spent += STEP_WORK;
            if let Kind::Word = kind {
                if self.is_hex(name) {
                    return Ok(Some(Value::Number(name)));
                }
                if walk.returns_to(name) {
                    self.cycle(name, operand);
                    return Ok(None);
                }
            }
        }
        if self.is_hex(name) && self.variables.last_declared(name).is_none() {
            return Ok(Some(Value::Number(name)));
        }
        self.unknown(name, operand);
        Ok(None)
    }

    #[inline(always)]
    pub(super) fn is_hex(&self, name: Name) -> bool {
        self.syntax.numbers[name.0 as usize].is_some()
    }

    pub(super) fn is_in_doubt(&self, name: Name) -> bool {
        self.text.in_doubt.get(name.0 as usize) == Some(&true)
    }

    pub(super) fn cycle(&mut self, member: Name, operand: &Piece) {
        let syntax = self.syntax;
        self.error(operand.span, operand.home, |at| {
            let (name, looping) = (&syntax.names[operand.name], &syntax.names[member]);
            let problem =
                Problem::error(at, format!("`{name}` has no value: its macros form a cycle"));
            match syntax.values[member.0 as usize] {
                Some(defined) => {
                    problem.related(defined.name, format!("`{looping}` leads back to itself"))
                }
                None => problem,
            }
        });
    }

    /// Whether a word is a name that nothing defines.
    pub(super) fn is_unknown(&self, name: Name) -> bool {
        !self.is_hex(name)
            && self.variables.last_declared(name).is_none()
            && !self.labels.has(name)
            && self.syntax.values[name.0 as usize].is_none()
    }

    /// Reports that `name`, which is `operand` or what that stands for, means nothing there.
    fn unknown(&mut self, name: Name, operand: &Piece) {
        if self.is_in_doubt(name) || !self.budget.wants_error(operand.span) {
            return;
        }
        let (names, at) = (&self.syntax.names, operand.span);
        let text = &names[name];
        let via = if name == operand.name {
            String::new()
        } else {
            format!(", the value of `{}`,", &names[operand.name])
        };
        let mut problem = match self.variables.last_declared(name) {
            Some(declared) if self.variables.is_live(name) => {
                Problem::error(at, format!("`{text}`{via} is not a variable where it is written"))
                    .related(declared, "a macro's own variable never captures an argument")
            }
            Some(declared) => Problem::error(at, format!("`{text}`{via} is used after `free`"))
                .related(declared, "it was declared here"),
            None => {
                let all = (0..names.len() as u32).map(Name);
                let known = all.filter(|name| {
                    *name == word::NEXT
                        || self.variables.is_live(*name)
                        || self.labels.has(*name)
                        || self.syntax.values[name.0 as usize].is_some()
                });
                Problem::error(
                    at,
                    format!("`{text}`{via} is not a variable, a label or a value macro"),
                )
                .suggest(text, known.map(|name| &names[name]))
            }
        };
        if self.is_hex(name) {
            problem = problem.note(format!("for the number, write `0{text}`"));
        } else if let Some(advice) = habits::marked_number(text) {
            problem = problem.hint(Some(advice));
        } else if self.syntax.functions[name.0 as usize].is_some() {
            problem = problem.note(format!("to call the macro, write `{text}(...)`"));
        }
        self.budget.session.report(self.text.with_calls(problem, operand.home, self.syntax));
    }
}
