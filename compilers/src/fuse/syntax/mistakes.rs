//! Finds the mistake behind a syntax error: a missing `}`, or a habit from another language.
//!
//! All of this runs only after the parser has failed, so it changes no valid program.

use super::lexer::{Keyword, Kind, Token};
use super::parser::Parser;
use super::tree::Operator;
use crate::diagnostic::{Problem, unclosed_brace};
use crate::fuse::habits;
use crate::source::Span;

/// The `in` of `for (let item in list)` is the fifth token.
const FOR_EACH_TOKENS: usize = 5;

/// Where the parser failed, as indexes of tokens.
#[derive(Clone, Copy)]
pub(super) struct Failure {
    /// The start of the item or statement before the one that failed, in the same block.
    pub previous: Option<usize>,
    pub start: usize,
    /// The token that could not be taken.
    pub at: usize,
}

impl Parser<'_, '_> {
    /// The `{` that lacks its `}`, if the file has one.
    pub fn unclosed(&self) -> Option<Span> {
        *self.unclosed.get_or_init(|| {
            let braces = self.tokens.iter().filter(|it| matches!(it.kind, Kind::Mark(b'{' | b'}')));
            let braces: Vec<Span> = braces.map(|token| token.span).collect();
            unclosed_brace(self.session.sources.source_of(*braces.first()?), &braces)
        })
    }

    /// The error for a missing `}`, if one comes before the failure, which it may have caused.
    pub fn missing_brace(&self, failure: Failure) -> Option<Problem> {
        let Token { kind, span, .. } = self.tokens[failure.at];
        let open = self.unclosed().filter(|open| open.start < span.start)?;
        match kind {
            // The parser's own error is at the very place where something is missing.
            Kind::Mark(b']' | b')') => None,
            Kind::End => Some(never_closed(open)),
            _ => Some(never_closed(open).related(span, "it is still open here")),
        }
    }

    /// The error that says how FUSE writes it, if the failure comes of a habit.
    pub fn habit(&self, failure: Failure) -> Option<Problem> {
        self.foreign_loop(failure)
            .or_else(|| self.foreign_operator(failure))
            .or_else(|| self.foreign_keyword(failure))
            .or_else(|| self.foreign_form(failure))
    }

    fn foreign_loop(&self, Failure { start, .. }: Failure) -> Option<Problem> {
        let first = self.tokens[start];
        let mut head = (start..self.tokens.len()).take(FOR_EACH_TOKENS);
        let is_for_each = first.kind == Kind::Keyword(Keyword::For)
            && head.any(|index| matches!(self.name_at(index), Some("in" | "of")));
        let message = "FUSE has no `for` over items or ranges: \
            write `for (let i = 1; i <= list.length; i++)`";
        is_for_each.then(|| Problem::error(first.span, message))
    }

    /// An operator that FUSE reads as two tokens, of which either can be the one that fails.
    fn foreign_operator(&self, Failure { at, .. }: Failure) -> Option<Problem> {
        use Operator::{Equal, Greater, Less, Multiply, NotEqual};
        self.tokens[at.saturating_sub(1)..].windows(2).take(2).find_map(|pair| {
            let advice = match (pair[0].kind, pair[1].kind) {
                _ if pair[0].span.end != pair[1].span.start => return None,
                (Kind::Operator(Equal), Kind::Assign(None)) => "write `==`",
                (Kind::Operator(NotEqual), Kind::Assign(None))
                | (Kind::Operator(Less), Kind::Operator(Greater)) => "write `!=`",
                (Kind::Operator(Multiply), Kind::Operator(Multiply)) => habits::NO_POWER,
                (Kind::Assign(None), Kind::Operator(Greater)) => {
                    "`>=` compares, and a function is declared with `fn`"
                }
                (Kind::Mark(b':'), Kind::Mark(b':')) => "write `.`",
                _ => return None,
            };
            Some(self.not_fuse(pair[0].span.to(pair[1].span), advice))
        })
    }

    /// A word that FUSE takes for a name, so that the failure is at it or soon after.
    fn foreign_keyword(&self, Failure { previous, start, at }: Failure) -> Option<Problem> {
        let has_operand = |index: &usize| {
            let next = self.tokens[index + 1];
            let is_operand = matches!(
                next.kind,
                Kind::Name(_) | Kind::Keyword(_) | Kind::Number(_) | Kind::Text(_) | Kind::Bool(_)
            );
            is_operand && !next.starts_line
        };
        let is_infix = |index: &usize| matches!(self.name_at(*index), Some("and" | "or"));
        let before = |index: usize| {
            index.checked_sub(1).filter(|it| self.name_at(*it).is_some()).filter(has_operand)
        };
        // `elif (x) { }` reads as a call, and only an `else` after it fails.
        let is_lone_else = self.tokens[start].kind == Kind::Keyword(Keyword::Else);
        let candidates = [
            Some(start).filter(is_infix),
            // In `x = not y`, the statement `x = not` is complete.
            before(start),
            before(at),
            Some(at).filter(is_infix),
            previous.filter(|_| is_lone_else),
        ];
        candidates.into_iter().flatten().find_map(|index| {
            let advice = habits::for_keyword(self.name_at(index)?)?;
            Some(self.not_fuse(self.tokens[index].span, advice))
        })
    }

    fn foreign_form(&self, Failure { start, at, .. }: Failure) -> Option<Problem> {
        let last = at.checked_sub(1).filter(|last| *last >= start)?;
        let token = self.tokens[at];
        let is_declaration = last > start
            && matches!(self.tokens[last - 1].kind, Kind::Keyword(Keyword::Let | Keyword::Global));
        let message = match (self.name_at(last), token.kind) {
            (_, Kind::Mark(b':')) if self.ends_line(at) => {
                "a block of FUSE stands in `{` and `}`, not after `:`"
            }
            (Some(_), Kind::Mark(b':')) if is_declaration => {
                "a variable of FUSE has no type: write `let name = value`"
            }
            (Some("f"), Kind::Text(_)) if self.tokens[last].span.end == token.span.start => {
                "FUSE has no f-strings: join the parts with `..`"
            }
            (Some(name), Kind::Mark(b'!')) => {
                let span = self.tokens[last].span.to(token.span);
                return Some(self.not_fuse(span, habits::for_callee(name)?));
            }
            (Some("import"), Kind::Name(_) | Kind::Mark(b'{') | Kind::Operator(_)) => {
                "an import names a file: write `import \"./file.fuse\"`"
            }
            _ => return None,
        };
        Some(Problem::error(token.span, message))
    }

    fn not_fuse(&self, span: Span, advice: &str) -> Problem {
        habits::not_fuse(span, self.session.sources.text(span), advice)
    }

    fn name_at(&self, index: usize) -> Option<&str> {
        match self.tokens[index].kind {
            Kind::Name(name) => Some(&self.names[name]),
            _ => None,
        }
    }

    fn ends_line(&self, index: usize) -> bool {
        self.tokens.get(index + 1).is_none_or(|next| next.starts_line)
    }

    /// How many blanks start the line of the token at `index`.
    pub fn indent_at(&self, index: usize) -> usize {
        let span = self.tokens[index].span;
        let source = self.session.sources.source_of(span);
        let (_, line_start, line_end) = source.line_at((span.start - source.base) as usize);
        let line = &source.text[line_start..line_end];
        line.len() - line.trim_start().len()
    }
}

pub(super) fn never_closed(open: Span) -> Problem {
    Problem::error(open, "this `{` is never closed")
}
