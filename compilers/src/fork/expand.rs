//! Replaces every call by its macro's body, keeping the tree of expansions that scopes names.

use std::iter;

use super::budget::Budget;
use super::syntax::{Body, Call, Item, Kind, Syntax, Term};
use crate::Limit;
use crate::diagnostic::{Chain, Problem, counted};
use crate::session::{Failure, Outcome};
use crate::source::Span;
use crate::support::Name;

const DEFAULT_MAX_DEPTH: u64 = 256;

/// The name and the parentheses of a call.
const CALL_WORK: u64 = 3;

/// A label is sorted among those of its name.
const LABEL_WORK: u64 = 8;

/// An expansion. They are numbered in the order that they start, so those below one follow it.
pub(super) type Scope = u32;

pub(super) const TOP_LEVEL: Scope = 0;

/// The expanded text.
pub(super) struct Text<'s> {
    /// No line is empty, and the last one ends in a line break.
    pub pieces: Vec<Piece>,
    pub expansions: Vec<Expansion<'s>>,
    /// By name: whether a call that failed might have defined it. Empty if none failed.
    pub in_doubt: Vec<bool>,
}

/// A token of the expanded text.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub kind: Kind,
    pub name: Name,
    /// Where it is written: for an argument, in the call.
    pub span: Span,
    /// The expansion in whose body it is written.
    pub home: Scope,
    /// Where it ended up: for an argument, at the parameter.
    pub place: Span,
    /// The expansion where it ended up. It was passed into those from below `home` down to this.
    pub site: Scope,
}

pub(super) struct Expansion<'s> {
    pub parent: Scope,
    /// The last expansion below it, or itself.
    pub last: Scope,
    /// The macro that was called, which the call may name by a parameter.
    pub name: Name,
    /// The top level has none.
    pub call: Option<&'s Call>,
}

impl Text<'_> {
    /// Whether `inner` is `outer` or below it.
    pub fn contains(&self, outer: Scope, inner: Scope) -> bool {
        outer <= inner && inner <= self.expansions[outer as usize].last
    }

    /// `scope` and the expansions above it, without the top level.
    pub fn chain(&self, scope: Scope) -> impl Iterator<Item = Scope> {
        iter::successors(Some(scope), |scope| Some(self.expansions[*scope as usize].parent))
            .take_while(|scope| *scope != TOP_LEVEL)
    }

    /// Adds the calls that led to `scope`.
    pub fn with_calls(&self, problem: Problem, scope: Scope, syntax: &Syntax) -> Problem {
        let mut chain = Chain::default();
        for scope in self.chain(scope) {
            let Expansion { name, call, .. } = self.expansions[scope as usize];
            if let Some(call) = call {
                chain.push(&syntax.names[name], call.name.token.span);
            }
        }
        problem.inside(chain)
    }
}

pub(super) fn expand<'s>(syntax: &'s Syntax, budget: &mut Budget<'_, '_>) -> Outcome<Text<'s>> {
    let root = Expansion { parent: TOP_LEVEL, last: TOP_LEVEL, name: Name(0), call: None };
    let mut expander = Expander {
        syntax,
        max_depth: budget.session.options.limit_or(Limit::Depth, DEFAULT_MAX_DEPTH),
        budget,
        text: Text { pieces: Vec::new(), expansions: vec![root], in_doubt: Vec::new() },
        frame: Frame { items: &syntax.top_level.items, scope: TOP_LEVEL, arguments: 0 },
        callers: Vec::new(),
        arguments: Vec::new(),
    };
    expander.run()?;
    Ok(expander.text)
}

struct Expander<'s, 'b, 'c, 'a> {
    syntax: &'s Syntax,
    budget: &'b mut Budget<'c, 'a>,
    max_depth: u64,
    text: Text<'s>,
    frame: Frame<'s>,
    callers: Vec<Frame<'s>>,
    /// Those of every open call, end to end.
    arguments: Vec<Piece>,
}

#[derive(Clone, Copy)]
struct Frame<'s> {
    /// What is left of the body.
    items: &'s [Item],
    scope: Scope,
    /// Where its arguments start.
    arguments: usize,
}

impl<'s> Expander<'s, '_, '_, '_> {
    fn run(&mut self) -> Outcome {
        let mut line_is_empty = true;
        loop {
            let [item, rest @ ..] = self.frame.items else {
                self.text.expansions[self.frame.scope as usize].last =
                    self.text.expansions.len() as Scope - 1;
                self.arguments.truncate(self.frame.arguments);
                let Some(caller) = self.callers.pop() else { return Ok(()) };
                self.frame = caller;
                continue;
            };
            self.frame.items = rest;
            self.budget.work.spent += 1;
            let piece = match item {
                Item::LineBreak if line_is_empty => continue,
                Item::LineBreak => self.marker(Kind::LineBreak),
                Item::Term(term) => self.substitute(term),
                Item::Call(call) if self.call(call)? => continue,
                Item::Call(call) => self.failed_call(&call.arguments),
                Item::Malformed(name, span, reason) => {
                    let called = &self.syntax.names[self.substitute(name).name];
                    self.error(name.token.span, self.frame.scope, |at| {
                        Problem::error(at, format!("the call of `{called}` is malformed: {reason}"))
                            .related(*span, "here")
                    });
                    self.failed_call(&[])
                }
                Item::StrayParenthesis(token) => {
                    let message = match token.kind {
                        Kind::Open => "this `(` follows no macro's name",
                        _ => "this `)` closes nothing",
                    };
                    self.error(token.span, self.frame.scope, |at| Problem::error(at, message));
                    self.marker(Kind::Failed)
                }
            };
            if let Kind::Label = piece.kind {
                self.budget.work.spent += LABEL_WORK;
            }
            line_is_empty = matches!(piece.kind, Kind::LineBreak);
            self.text.pieces.push(piece);
        }
    }

    #[inline(always)]
    fn marker(&self, kind: Kind) -> Piece {
        let (span, scope) = (Span { start: 0, end: 0 }, self.frame.scope);
        Piece { kind, name: Name(0), span, home: scope, place: span, site: scope }
    }

    fn substitute(&mut self, term: &Term) -> Piece {
        let Term { token, parameter } = *term;
        let (place, site) = (token.span, self.frame.scope);
        let Some(position) = parameter else {
            return Piece {
                kind: token.kind,
                name: token.name,
                span: place,
                home: site,
                place,
                site,
            };
        };
        let argument = self.arguments[self.frame.arguments + position as usize];
        let kind = match (token.kind, argument.kind) {
            (Kind::Word, kind) | (kind, Kind::Word) => kind,
            (_, Kind::Literal) => self.literal_for_word(argument, place),
            _ => Kind::Failed,
        };
        Piece { kind, place, site, ..argument }
    }

    fn literal_for_word(&mut self, argument: Piece, place: Span) -> Kind {
        let literal = &self.syntax.names[argument.name];
        self.error(argument.span, argument.home, |at| {
            Problem::error(
                at,
                format!("this argument must be a word, not the literal `'{literal}`"),
            )
            .related(place, "it is used here")
        });
        Kind::Failed
    }

    /// Enters the macro's body, if the call is right.
    fn call(&mut self, call: &'s Call) -> Outcome<bool> {
        let name = self.substitute(&call.name);
        self.budget.work.spent += CALL_WORK + call.arguments.len() as u64;
        if self.budget.work.is_over() || self.callers.len() as u64 >= self.max_depth {
            return Err(self.over_limit(name));
        }
        let Some(body) = self.body_for(name, call.arguments.len()) else { return Ok(false) };
        let arguments = self.arguments.len();
        let mut rest = call.arguments.as_slice();
        while let [term, others @ ..] = rest {
            let argument = self.substitute(term);
            self.arguments.push(argument);
            rest = others;
        }
        let (parent, scope) = (self.frame.scope, self.text.expansions.len() as Scope);
        self.text.expansions.push(Expansion {
            parent,
            last: scope,
            name: name.name,
            call: Some(call),
        });
        self.callers.push(self.frame);
        self.frame = Frame { items: &body.items, scope, arguments };
        Ok(true)
    }

    fn body_for(&mut self, name: Piece, given: usize) -> Option<&'s Body> {
        let syntax = self.syntax;
        match (name.kind, &syntax.functions[name.name.0 as usize]) {
            (Kind::Word, Some(function)) if function.parameters == given => {
                return Some(&function.body);
            }
            (Kind::Word, Some(function)) => self.error(name.place, name.site, |at| {
                let (text, wanted) = (&syntax.names[name.name], function.parameters as u64);
                let message =
                    format!("`{text}` takes {}, not {given}", counted(wanted, "argument"));
                Problem::error(at, message).related(function.name, "it is defined here")
            }),
            (Kind::Word, None) => self.error(name.span, name.home, |at| {
                let text = &syntax.names[name.name];
                let problem = Problem::error(at, format!("there is no macro `{text}`"));
                if let Some(value) = syntax.values[name.name.0 as usize] {
                    return problem.related(value.name, "this is a value, which cannot be called");
                }
                let defined = (0..).zip(&syntax.functions).filter(|(_, it)| it.is_some());
                problem.suggest(text, defined.map(|(name, _)| &syntax.names[Name(name)]))
            }),
            (Kind::Literal, _) => _ = self.literal_for_word(name, name.place),
            _ => {}
        }
        None
    }

    fn failed_call(&mut self, arguments: &[Term]) -> Piece {
        if self.text.in_doubt.is_empty() {
            self.text.in_doubt = vec![false; self.syntax.names.len()];
            for name in &self.syntax.label_names {
                self.text.in_doubt[name.0 as usize] = true;
            }
        }
        for term in arguments {
            let name = self.substitute(term).name;
            self.text.in_doubt[name.0 as usize] = true;
        }
        self.marker(Kind::Failed)
    }

    fn error(&mut self, span: Span, scope: Scope, problem: impl FnOnce(Span) -> Problem) {
        if self.budget.wants_error(span) {
            self.budget.session.report(self.text.with_calls(problem(span), scope, self.syntax));
        }
    }

    fn over_limit(&mut self, call: Piece) -> Failure {
        let name = &self.syntax.names[call.name];
        let locate = |problem: Problem| self.text.with_calls(problem, call.site, self.syntax);
        if self.budget.work.is_over() {
            let problem = locate(self.budget.work.exceeded(call.place, Some(name)));
            return self.budget.session.give_up(problem);
        }
        let message = format!("calls are nested more than {} deep, at `{name}`", self.max_depth);
        let problem = locate(Problem::error(call.place, message));
        let mut open = self.text.chain(call.site);
        let recurs = open.any(|scope| self.text.expansions[scope as usize].name == call.name);
        self.budget.session.report(if recurs {
            problem.note("the macro calls itself, and Fork has no condition that could end that")
        } else {
            problem.raised_by(Limit::Depth)
        });
        Failure::Fatal
    }
}
