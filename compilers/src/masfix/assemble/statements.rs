//! The first pass: finds the statements, and gives each label its address.

use assemble_runtime::masfix::instruction::MAX_INSTRUCTIONS;

use super::Unit;
use crate::diagnostic::Problem;
use crate::masfix::Compiler;
use crate::masfix::token::{self, Kind, Token};
use crate::session::{Failure, Outcome};
use crate::support::Name;

/// An instruction whose identifiers have been joined, and no more.
pub(super) struct Statement<'t> {
    pub tokens: &'t [Token],
    pub mnemonic: Name,
    /// The first immediate: its tokens and its text.
    pub immediate: Option<(&'t [Token], Name)>,
    /// The text of a second one.
    pub excess: Option<Name>,
}

impl Compiler<'_, '_> {
    pub(super) fn read_statements<'t>(
        &mut self,
        tokens: &'t [Token],
        unit: Unit,
    ) -> Outcome<Vec<Statement<'t>>> {
        let mut statements = Vec::new();
        // What follows each of the blocks that are being read.
        let mut outer: Vec<&[Token]> = Vec::new();
        let mut rest = tokens;
        let mut line_has_label = false;
        let start = self.assembly.code.len();
        loop {
            let [first, ..] = rest else {
                let Some(after) = outer.pop() else { return Ok(statements) };
                rest = after;
                continue;
            };
            line_has_label &= !first.is_first();
            let outcome = match first.kind {
                Kind::Block => {
                    let content = token::take(&mut rest).map_or(&[][..], |(_, content)| content);
                    outer.push(rest);
                    rest = content;
                    continue;
                }
                Kind::Word => self.read_instruction(&mut rest).map(|it| statements.push(it)),
                Kind::Colon => {
                    token::take(&mut rest);
                    let is_second = std::mem::replace(&mut line_has_label, true);
                    self.read_label(first, &mut rest, is_second, start + statements.len(), unit)
                }
                _ => {
                    token::take(&mut rest);
                    Err(self.not_a_statement(first))
                }
            };
            match outcome {
                // The second pass reports the excess, and needs no more than this.
                Ok(()) if start + statements.len() > MAX_INSTRUCTIONS => {
                    self.assembly.is_incomplete = true;
                    return Ok(statements);
                }
                Ok(()) => {}
                Err(failure) => {
                    self.session.survive(failure)?;
                    while token::take_on_line(&mut rest).is_some() {}
                }
            }
        }
    }

    fn read_instruction<'t>(&mut self, rest: &mut &'t [Token]) -> Outcome<Statement<'t>> {
        let all = *rest;
        let mnemonic = self.identifier(token::take_run(rest))?;
        let (mut immediate, mut excess) = (None, None);
        while let [next, ..] = *rest
            && !next.is_first()
        {
            let run = token::take_run(rest);
            let text = match next.kind {
                Kind::Char | Kind::String => next.text,
                Kind::Comma => {
                    let message = format!(
                        "unexpected `,` after `{}`: an instruction has at most one immediate",
                        &self.names[mnemonic]
                    );
                    return Err(self.fail(next, message));
                }
                _ => self.identifier(run)?,
            };
            match (immediate, excess) {
                (None, _) => immediate = Some((run, text)),
                (_, None) => excess = Some(text),
                _ => {}
            }
        }
        Ok(Statement {
            tokens: all.split_at(all.len() - rest.len()).0,
            mnemonic,
            immediate,
            excess,
        })
    }

    fn read_label(
        &mut self,
        colon: &Token,
        rest: &mut &[Token],
        is_second: bool,
        address: usize,
        unit: Unit,
    ) -> Outcome {
        if rest.first().is_none_or(Token::is_first) {
            return Err(self.fail(colon, "expected the name of a label after `:`"));
        }
        let run = token::take_run(rest);
        let name = self.identifier(run)?;
        let flaw = self.unfit_name(name, "label").or_else(|| {
            is_second.then(|| format!("`{}` is the second label on its line", &self.names[name]))
        });
        if let Some(message) = flaw {
            self.assembly.labels.excuse(name);
            return Err(self.fail_with(
                run,
                Problem::error(self.extent(run), message),
                run[0].call,
            ));
        }
        self.define_label(name, colon, run, address, unit)
    }

    fn not_a_statement(&mut self, token: &Token) -> Failure {
        let message = format!("expected an instruction or a label, found {}", self.describe(token));
        let mut problem = Problem::error(token.span, message);
        if token.kind == Kind::Number && self.session.sources.text(token.span).starts_with('!') {
            problem = problem.note(
                "to make a compile-time call for its effect, pass it to a macro that ignores its \
                 argument, such as `nop` of \"memory\"",
            );
        }
        self.fail_with(std::slice::from_ref(token), problem, token.call)
    }
}
