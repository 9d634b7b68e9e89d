//! A macro's body or the top level, with its calls and parameters found once for all expansions.

use super::{Kind, Token};
use crate::source::Span;

#[derive(Default)]
pub(in crate::fork) struct Body {
    pub items: Vec<Item>,
}

/// A mistake is an item too, as it counts only when the body is expanded.
pub(in crate::fork) enum Item {
    LineBreak,
    Term(Term),
    Call(Call),
    /// A call with a bad list: its name, where the list goes wrong, and how.
    Malformed(Term, Span, &'static str),
    StrayParenthesis(Token),
}

/// A word, a literal or a label definition.
pub(in crate::fork) struct Term {
    pub token: Token,
    /// The position of the parameter that its word names.
    pub parameter: Option<u32>,
}

pub(in crate::fork) struct Call {
    pub name: Term,
    pub arguments: Vec<Term>,
}

impl Body {
    /// `parameters` gives, by name, the position of a parameter.
    pub(super) fn append(&mut self, tokens: &[Token], parameters: &[Option<u32>]) {
        let term = |token: Token| Term { token, parameter: parameters[token.name.0 as usize] };
        let mut at = 0;
        while at < tokens.len() {
            let token = tokens[at];
            at += 1;
            while at < tokens.len() && matches!(tokens[at].kind, Kind::Comma) {
                at += 1;
            }
            let item = match token.kind {
                Kind::Word if at < tokens.len() && matches!(tokens[at].kind, Kind::Open) => {
                    let (arguments, after) = list(tokens, at + 1);
                    at = after;
                    match arguments {
                        Ok(arguments) => Item::Call(Call {
                            name: term(token),
                            arguments: arguments.into_iter().map(term).collect(),
                        }),
                        Err((span, reason)) => Item::Malformed(term(token), span, reason),
                    }
                }
                Kind::Word | Kind::Literal | Kind::Label => Item::Term(term(token)),
                Kind::Open | Kind::Close => Item::StrayParenthesis(token),
                Kind::LineBreak if !matches!(self.items.last(), Some(Item::LineBreak)) => {
                    Item::LineBreak
                }
                Kind::LineBreak | Kind::Comma | Kind::Failed => continue,
            };
            self.items.push(item);
        }
    }
}

/// Where a list goes wrong, and how.
type Flaw = (Span, &'static str);

/// Reads the list that starts at `start`, just after its parenthesis. Also returns where to go on.
pub(super) fn list(tokens: &[Token], start: usize) -> (Result<Vec<Token>, Flaw>, usize) {
    const UNCLOSED: &str = "the `)` is missing";
    let mut items = Vec::new();
    let mut is_separated = true;
    let mut first_break = None;
    for at in start..tokens.len() {
        let token = tokens[at];
        let reason = match token.kind {
            Kind::Close => return (Ok(items), at + 1),
            Kind::Comma | Kind::LineBreak => {
                if token.kind == Kind::LineBreak {
                    first_break.get_or_insert(at);
                }
                is_separated = true;
                continue;
            }
            Kind::Word | Kind::Literal if is_separated => {
                items.push(token);
                is_separated = false;
                continue;
            }
            Kind::Word | Kind::Literal => "a comma is missing",
            Kind::Open => "a list holds words and literals, not calls",
            Kind::Label | Kind::Failed => "a list holds words and literals, not label definitions",
        };
        let rest = &tokens[at..];
        let line = rest.iter().position(|it| it.kind == Kind::LineBreak).unwrap_or(rest.len());
        let count = |kind: Kind| rest[..line].iter().filter(|it| it.kind == kind).count();
        return match first_break {
            // The list has most likely run on into the statements below it.
            Some(first) if count(Kind::Close) <= count(Kind::Open) => {
                (Err((tokens[start - 1].span, UNCLOSED)), first)
            }
            _ => (Err((token.span, reason)), at + line),
        };
    }
    (Err((tokens[start - 1].span, UNCLOSED)), tokens.len())
}
