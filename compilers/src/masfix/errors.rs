//! Reporting, with the chain of macro uses that led to a token.

use super::token::{Kind, Token};
use super::{Compiler, habits};
use crate::Severity;
use crate::diagnostic::{CallId, Problem, may_search, stray_character};
use crate::session::Failure;
use crate::source::Span;

/// Searching the library's text costs as much as a look at this many names.
const LIBRARY_SEARCH: usize = 8_000;

/// Whether there is still time to search the library, and `count` names, for what was meant.
pub(super) fn may_suggest(count: usize) -> bool {
    may_search(count + LIBRARY_SEARCH)
}

impl Compiler<'_, '_> {
    /// Reports a problem that arose inside `call`.
    pub(super) fn report(&mut self, problem: Problem, call: CallId) -> Failure {
        let error_span = problem.span().filter(|_| problem.severity() == Severity::Error);
        if let Some(failure) = error_span.and_then(|span| self.report_habit(span)) {
            return failure;
        }
        self.session.report(problem.inside(self.calls.chain(call, &self.session.sources)));
        if self.session.is_full() { Failure::Fatal } else { Failure::Item }
    }

    /// Reports that the line of `span` is written as in another language, if it is. That is one
    /// error, whatever macro uses lead there.
    pub(super) fn report_habit(&mut self, span: Span) -> Option<Failure> {
        let habit = habits::on_line_of(span, &self.session.sources)?;
        self.session.report(habit.problem);
        let is_fatal = habit.spoils_later_lines || self.session.is_full();
        Some(if is_fatal { Failure::Fatal } else { Failure::Item })
    }

    /// Reports an error at `token`.
    pub(super) fn fail(&mut self, token: &Token, message: impl Into<String>) -> Failure {
        let problem = Problem::error(token.span, message);
        self.fail_with(std::slice::from_ref(token), problem, token.call)
    }

    /// Reports `problem` about `tokens`, unless they show a better cause or an earlier error.
    pub(super) fn fail_with(
        &mut self,
        tokens: &[Token],
        problem: Problem,
        call: CallId,
    ) -> Failure {
        if tokens.iter().any(|token| token.kind == Kind::Failed) {
            return Failure::Item;
        }
        match tokens.iter().find_map(|token| Some((self.foreign_character(token)?, token.call))) {
            Some((cause, call)) => self.report(cause, call),
            None => self.report(problem, call),
        }
    }

    /// Reports a limit that was passed inside `call`.
    pub(super) fn give_up(&mut self, problem: Problem, call: CallId) -> Failure {
        self.session.give_up(problem.inside(self.calls.chain(call, &self.session.sources)))
    }

    #[cold]
    pub(super) fn too_much_work(&mut self, token: &Token) -> Failure {
        self.give_up(self.work.exceeded(token.span, None), token.call)
    }

    /// `span`, or if the library holds it the user's innermost macro use around it.
    pub(super) fn own_place(&self, span: Span, call: CallId) -> Span {
        self.calls.own_place(span, call, &self.session.sources)
    }

    pub(super) fn is_built_in(&self, span: Span) -> bool {
        self.session.sources.is_built_in(span)
    }

    /// How a message refers to `token`.
    pub(super) fn describe(&self, token: &Token) -> String {
        let text = &self.names[token.text];
        match token.kind {
            Kind::List => "a list".to_owned(),
            Kind::Block => "the code of a macro".to_owned(),
            Kind::Comma => "`,`".to_owned(),
            Kind::String => format!("the string `\"{text}\"`"),
            Kind::Char => format!("the char `'{text}'`"),
            Kind::Number => format!("the number `{text}`"),
            _ => format!("`{text}`"),
        }
    }

    /// Any character is a symbol, but nothing can be made of a curly quote or a no-break space.
    fn foreign_character(&self, token: &Token) -> Option<Problem> {
        let text = Some(&self.names[token.text]).filter(|_| token.is_plain())?;
        let index = text.find(|character: char| !character.is_ascii_graphic())?;
        let source = self.session.sources.source_of(token.span);
        Some(stray_character(source, (token.span.start - source.base) as usize + index))
    }
}
