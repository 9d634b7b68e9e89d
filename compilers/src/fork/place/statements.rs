//! Instructions, `dat` and `buffer`.

use super::operands::Value;
use super::{INSTRUCTION_BYTES, Placer, extent};
use crate::diagnostic::Problem;
use crate::fork::expand::Piece;
use crate::fork::habits;
use crate::fork::syntax::{Kind, word};
use crate::session::Outcome;
use crate::support::Name;

impl Placer<'_, '_, '_> {
    pub(super) fn statement(&mut self, statement: &[Piece]) -> Outcome {
        let [first, operands @ ..] = statement else { return Ok(()) };
        match (first.kind, first.name) {
            (Kind::Word, word::VAR) => self.declare(operands),
            (Kind::Word, word::FREE) => self.free(operands),
            (Kind::Word, word::DAT) if operands.is_empty() => Ok(()),
            (Kind::Word, word::DAT) => self.data(statement),
            (Kind::Word, word::BUFFER) => self.buffer(statement),
            _ => self.instruction(statement),
        }
    }

    fn instruction(&mut self, fields: &[Piece]) -> Outcome {
        let (span, site) = (extent(fields), fields[0].site);
        let address = self.bytes.len();
        if !address.is_multiple_of(INSTRUCTION_BYTES) {
            let message =
                format!("an instruction cannot start at {address:x}: it is no multiple of 8");
            self.error(span, site, |at| Problem::error(at, message));
        }
        let start = address.next_multiple_of(INSTRUCTION_BYTES);
        let next = Value::Address((start + INSTRUCTION_BYTES) as u16);
        self.grow(start + INSTRUCTION_BYTES, span, site)?;
        if self.is_foreign_statement(&fields[0]) {
            return Ok(());
        }
        if !matches!(fields.len(), 2 | 4) {
            self.wrong_field_count(fields);
            return Ok(());
        }
        for index in 0..4 {
            let value = match fields.get(index) {
                Some(field) => match self.resolve(field)? {
                    Some(Value::Next) => next,
                    Some(Value::Number(digits)) => {
                        if index == 0 && digits == field.name {
                            self.warn_if_no_address(field);
                        }
                        self.address(digits, field)
                    }
                    Some(value) => value,
                    None => continue,
                },
                None => next,
            };
            self.fields.push((start + 2 * index, value));
        }
        Ok(())
    }

    /// Reports a first word that means nothing here, and is a directive in other assemblers.
    fn is_foreign_statement(&mut self, first: &Piece) -> bool {
        if first.kind != Kind::Word
            || !self.is_unknown(first.name)
            || self.is_in_doubt(first.name)
            || self.syntax.functions[first.name.0 as usize].is_some()
        {
            return false;
        }
        let name = &self.syntax.names[first.name];
        let Some(advice) = habits::statement(name) else { return false };
        self.error(first.span, first.home, |at| {
            Problem::error(at, format!("`{name}` starts no statement")).hint(Some(advice))
        });
        true
    }

    /// `add 8000` and `db 41` are instructions, as their first words are numbers too.
    fn warn_if_no_address(&mut self, first: &Piece) {
        let name = &self.syntax.names[first.name];
        let advice = match habits::statement(name) {
            _ if self.syntax.functions[first.name.0 as usize].is_some() => {
                "a call of the macro needs parentheses"
            }
            Some(advice) => advice,
            None => return,
        };
        self.warning(first.span, first.home, |at| {
            Problem::warning(
                at,
                format!("`{name}` is read as the address of an instruction's first field"),
            )
            .hint(Some(advice))
            .note(format!("if the address is meant, write `0{name}`"))
        });
    }

    fn wrong_field_count(&mut self, fields: &[Piece]) {
        let (syntax, first) = (self.syntax, &fields[0]);
        let span = extent(fields);
        let source = self.budget.session.sources.source_of(span).clone();
        self.error(span, first.site, |at| {
            let message = format!("an instruction has 2 or 4 fields, not {}", fields.len());
            let (problem, name) = (Problem::error(at, message), &syntax.names[first.name]);
            let rest =
                source.text.get((span.end.saturating_sub(source.base)) as usize..).unwrap_or("");
            let advice = habits::lost_operand(rest).or(habits::statement(name));
            if syntax.functions[first.name.0 as usize].is_some() {
                problem.note(format!("to call the macro, write `{name}(...)`"))
            } else if first.name == word::END {
                problem.note("this `end` closes no `def`: a body stops at its first word `end`")
            } else if advice.is_some() {
                problem.hint(advice)
            } else if syntax.numbers[first.name.0 as usize].is_none() {
                problem.suggest(name, ["def", "var", "free", "dat", "buffer"])
            } else {
                problem
            }
        });
    }

    fn address(&mut self, digits: Name, field: &Piece) -> Value {
        let address = u16::try_from(self.number(digits));
        if address.is_err() {
            let (number, name) = (&self.syntax.names[digits], &self.syntax.names[field.name]);
            self.error(field.span, field.home, |at| {
                let via = if number == name { String::new() } else { format!(" of `{name}`") };
                Problem::error(
                    at,
                    format!("the number `{number}`{via} is above ffff, the last address"),
                )
            });
        }
        Value::Address(address.unwrap_or(0))
    }

    fn data(&mut self, statement: &[Piece]) -> Outcome {
        let (span, site) = (extent(statement), statement[0].site);
        let first_field = self.fields.len();
        for operand in &statement[1..] {
            let start = self.bytes.len();
            match self.resolve_as_data(operand)? {
                Some(Value::Number(digits)) => {
                    let digits = self.syntax.names[digits].as_bytes();
                    self.grow(start + digits.len().div_ceil(2), span, site)?;
                    for (byte, pair) in self.bytes[start..].iter_mut().rev().zip(digits.rchunks(2))
                    {
                        *byte = byte_of(pair);
                    }
                }
                value => {
                    self.grow(start + 2, span, site)?;
                    self.fields.extend(value.map(|value| (start, value)));
                }
            }
        }
        let end = self.bytes.len().next_multiple_of(INSTRUCTION_BYTES);
        for (_, value) in &mut self.fields[first_field..] {
            if let Value::Next = value {
                *value = Value::Address(end as u16);
            }
        }
        self.grow(end, span, site)
    }

    fn buffer(&mut self, statement: &[Piece]) -> Outcome {
        let (span, site) = (extent(statement), statement[0].site);
        let [_, operand] = statement else {
            let message = format!("`buffer` takes one address, not {}", statement.len() - 1);
            self.error(span, site, |at| Problem::error(at, message));
            return Ok(());
        };
        let names = &self.syntax.names;
        match self.resolve_as_data(operand)? {
            Some(Value::Number(digits)) => {
                let (target, address) = (self.number(digits) as usize, self.bytes.len());
                if target >= address {
                    return self.grow(target, span, site);
                }
                self.error(span, site, |at| {
                    let target = &names[digits];
                    Problem::error(
                        at,
                        format!("cannot fill up to `{target}`: the address is {address:x} already"),
                    )
                });
            }
            Some(_) => self.error(operand.span, operand.home, |at| {
                let quote = if operand.kind == Kind::Literal { "'" } else { "" };
                let name = &names[operand.name];
                Problem::error(
                    at,
                    format!("`buffer` needs a number, and `{quote}{name}` is not one"),
                )
            }),
            None => {}
        }
        Ok(())
    }

    fn number(&self, digits: Name) -> u32 {
        self.syntax.numbers[digits.0 as usize].unwrap_or(0)
    }
}

/// The value of one or two hex digits.
pub(super) fn byte_of(digits: &[u8]) -> u8 {
    digits
        .iter()
        .fold(0, |byte, digit| byte << 4 | char::from(*digit).to_digit(16).unwrap_or(0) as u8)
}
