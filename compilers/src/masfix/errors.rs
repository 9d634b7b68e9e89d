//! Reporting, with the chain of macro uses that led to a token.

use super::Compiler;
use super::token::{Kind, Token};
use crate::diagnostic::{INNER_CALLS, OUTER_CALLS, Problem, stray_character};
use crate::source::Span;

/// Failures that repeat an error, or follow from one, show nothing; but they cannot go on for ever.
const MAX_FAILURES: u32 = 2_000;

/// Comparing this many names takes about a second unoptimised.
const MAX_COMPARED: usize = 300_000;

/// Searching the library's text costs as much as comparing this many names.
const LIBRARY_SEARCH: usize = 500;

/// Why something could not be done. Whatever had to be reported has been.
#[derive(Clone, Copy)]
pub(super) enum Failure {
    /// One directive or statement is lost.
    Item,
    /// What follows could only give false errors, or a limit was passed.
    Fatal,
}

pub(super) type Outcome<T = ()> = Result<T, Failure>;

/// A macro use, with all the uses around it. They are numbered from 1, callers first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct CallId(pub u32);

impl CallId {
    /// Outside all macros.
    pub const NONE: Self = Self(0);
}

#[derive(Clone, Copy, Default)]
pub(super) struct Call {
    /// The macro's name, as written at the use.
    pub name: Span,
    pub caller: CallId,
    depth: u32,
    /// The innermost of the outer uses that a shortened chain shows, to spare the walk there.
    anchor: CallId,
}

pub(super) struct Calls(Vec<Call>);

impl Default for Calls {
    fn default() -> Self {
        Self(vec![Call::default()])
    }
}

impl Calls {
    pub fn add(&mut self, name: Span, caller: CallId) -> CallId {
        let (id, outer) = (self.next(), self.get(caller));
        let anchor = if (outer.depth as usize) < OUTER_CALLS { id } else { outer.anchor };
        self.0.push(Call { name, caller, depth: outer.depth + 1, anchor });
        id
    }

    pub fn get(&self, id: CallId) -> Call {
        self.0.as_slice()[id.0 as usize]
    }

    /// The number that the next use will get.
    pub fn next(&self) -> CallId {
        CallId(self.0.len() as u32)
    }

    /// Forgets `first` and all later uses, to which nothing may refer any more.
    pub fn forget_from(&mut self, first: CallId) {
        self.0.truncate(first.0 as usize);
    }

    /// The use, written outside all macros, that led to `id`.
    pub fn outermost(&self, id: CallId) -> Option<Span> {
        self.shortened(self.get(id).anchor).last().copied()
    }

    /// The uses to show, innermost first.
    fn shortened(&self, mut id: CallId) -> Vec<Span> {
        let mut names = Vec::new();
        while id != CallId::NONE {
            let Call { name, caller, .. } = self.get(id);
            names.push(name);
            id = if names.len() == INNER_CALLS { self.get(caller).anchor } else { caller };
        }
        names
    }
}

impl Compiler<'_, '_> {
    /// Reports a problem that arose inside `call`.
    pub(super) fn report(&mut self, problem: Problem, call: CallId) -> Failure {
        let shown = self.calls.shortened(call);
        let omitted = self.calls.get(call).depth as usize - shown.len();
        let named = shown.into_iter().map(|name| (self.session.sources.text(name), name));
        self.session.report(problem.calls(named).omitting_calls(omitted));
        if self.session.is_full() { Failure::Fatal } else { Failure::Item }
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

    /// Whether to look for more errors after `failure`.
    pub(super) fn survive(&mut self, failure: Failure) -> Outcome {
        self.failures += 1;
        match failure {
            Failure::Item if self.failures < MAX_FAILURES => Ok(()),
            _ => Err(Failure::Fatal),
        }
    }

    /// Whether there is still time to search the library, and `count` names, for what was meant.
    pub(super) fn may_suggest(&mut self, count: usize) -> bool {
        let had_time = self.compared < MAX_COMPARED;
        self.compared += count + LIBRARY_SEARCH;
        had_time
    }

    /// Reports a passed limit, unless the compiler only got this far by going on after an error.
    pub(super) fn give_up(&mut self, problem: Problem, call: CallId) -> Failure {
        if !self.session.has_errors() {
            self.report(problem, call);
        }
        Failure::Fatal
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
