//! The parser's place in the tokens, and how it recovers from an error.

use std::cell::OnceCell;
use std::mem;

use super::lexer::{Keyword, Kind, Token, Tokens};
use super::mistakes::{Failure, never_closed};
use super::tree::Word;
use crate::diagnostic::Problem;
use crate::fuse::text::Text;
use crate::session::{MAX_NESTING, Session};
use crate::source::Span;
use crate::support::Names;

pub(super) type Parsed<T> = Result<T, Problem>;

pub(super) struct Parser<'a, 's> {
    pub session: &'a mut Session<'s>,
    pub names: &'a Names,
    pub texts: Vec<Text>,
    pub tokens: Vec<Token>,
    at: usize,
    depth: usize,
    /// Whether `return` takes a value from the next line.
    pub returns_value: bool,
    /// After this, errors would only be echoes.
    has_given_up: bool,
    /// Filled by [`Self::unclosed`].
    pub unclosed: OnceCell<Option<Span>>,
}

impl<'a, 's> Parser<'a, 's> {
    pub fn new(
        session: &'a mut Session<'s>,
        names: &'a Names,
        Tokens { tokens, texts }: Tokens,
    ) -> Self {
        Self {
            session,
            names,
            texts,
            tokens,
            at: 0,
            depth: 0,
            returns_value: false,
            has_given_up: false,
            unclosed: OnceCell::new(),
        }
    }

    pub fn token(&self) -> Token {
        self.tokens[self.at]
    }

    pub fn kind(&self) -> Kind {
        self.tokens[self.at].kind
    }

    pub fn kind_after(&self) -> Kind {
        self.tokens.get(self.at + 1).map_or(Kind::End, |token| token.kind)
    }

    /// Takes the token, and gives its span.
    pub fn advance(&mut self) -> Span {
        let span = self.token().span;
        self.at = (self.at + 1).min(self.tokens.len() - 1);
        span
    }

    /// From `start` to the end of the last token taken.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.at.saturating_sub(1)].span)
    }

    pub fn is_at(&self, mark: u8) -> bool {
        matches!(self.kind(), Kind::Mark(found) if found == mark)
    }

    pub fn eat(&mut self, kind: Kind) -> bool {
        let is_there = self.kind() == kind;
        if is_there {
            self.advance();
        }
        is_there
    }

    pub fn eat_mark(&mut self, mark: u8) -> bool {
        self.is_at(mark) && self.eat(Kind::Mark(mark))
    }

    pub fn expect(&mut self, kind: Kind, wanted: &str) -> Parsed<()> {
        if self.eat(kind) { Ok(()) } else { Err(self.expected(wanted)) }
    }

    pub fn expect_mark(&mut self, mark: u8) -> Parsed<Span> {
        if self.is_at(mark) {
            Ok(self.advance())
        } else {
            Err(self.expected(&format!("`{}`", char::from(mark))))
        }
    }

    pub fn word(&mut self, wanted: &str) -> Parsed<Word> {
        match self.kind() {
            Kind::Name(name) => Ok(Word { name, span: self.advance() }),
            Kind::Keyword(_) | Kind::Bool(_) => {
                Err(self.expected(wanted).note("this word is reserved"))
            }
            _ => Err(self.expected(wanted)),
        }
    }

    pub fn expected(&self, wanted: &str) -> Problem {
        let Token { kind, span, .. } = self.token();
        match kind {
            Kind::End => {
                let last = self.tokens[self.at.saturating_sub(1)].span;
                Problem::error(last, format!("expected {wanted} after this, but the file ends"))
            }
            Kind::Text(_) => Problem::error(span, format!("expected {wanted}, found a string")),
            _ => Problem::error(
                span,
                format!("expected {wanted}, found `{}`", self.session.sources.text(span)),
            ),
        }
    }

    /// Items with commas between them, up to and including `close`.
    pub fn separated<T>(&mut self, close: u8, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        if self.eat_mark(close) {
            return Ok(items);
        }
        loop {
            items.push(item(self)?);
            if self.eat_mark(close) {
                return Ok(items);
            }
            if !self.eat_mark(b',') {
                return Err(self.expected(&format!("`,` or `{}`", char::from(close))));
            }
        }
    }

    /// Parses something one level deeper.
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.check_nesting(1, self.token().span)?;
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    pub fn check_nesting(&mut self, height: usize, span: Span) -> Parsed<()> {
        let stack = self.session.stack;
        if self.depth + height <= stack.levels(MAX_NESTING) {
            return Ok(());
        }
        Err(self.give_up(stack.too_deep(span, "expressions and blocks", MAX_NESTING)))
    }

    /// Reports `problem` as the file's last.
    pub fn give_up(&mut self, problem: Problem) -> Problem {
        self.report(problem.clone());
        (self.has_given_up, self.at) = (true, self.tokens.len() - 1);
        problem
    }

    /// Items or statements up to the `}` that closes `open`, or else to the end of the file.
    pub fn sequence<T>(
        &mut self,
        open: Option<Span>,
        item: fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        let mut previous = None;
        loop {
            match (self.kind(), open) {
                (Kind::End, Some(open)) => {
                    return Err(self.give_up(never_closed(self.unclosed().unwrap_or(open))));
                }
                (Kind::End, None) | (Kind::Mark(b'}'), Some(_)) => return Ok(items),
                (Kind::Mark(b';'), _) => _ = self.advance(),
                _ => {
                    let start = self.at;
                    match item(self) {
                        Ok(item) => items.push(item),
                        Err(problem) => {
                            self.recover(problem, Failure { previous, start, at: self.at })
                        }
                    }
                    previous = Some(start);
                }
            }
        }
    }

    /// Reports the mistake behind `problem`, and goes on after it if it can.
    fn recover(&mut self, problem: Problem, failure: Failure) {
        if self.has_given_up {
            return;
        }
        if let Some(problem) = self.missing_brace(failure) {
            let _ = self.give_up(problem);
            return;
        }
        let problem = self.habit(failure).unwrap_or(problem);
        if self.session.is_full() || self.kind() == Kind::End {
            let _ = self.give_up(problem);
            return;
        }
        self.report(problem);
        self.skip_rest(failure.start);
    }

    /// Skips the rest of what began at token `start`: to the next line outside its braces, and
    /// outside any block that is indented after a `:`.
    fn skip_rest(&mut self, start: usize) {
        let failed = mem::replace(&mut self.at, start);
        let mut block_indent = None;
        let (mut braces, mut brackets) = (0_usize, 0_usize);
        loop {
            let token = self.token();
            let is_past = self.at > failed || self.at == failed && failed > start && brackets == 0;
            let is_fresh =
                matches!(token.kind, Kind::Name(_) | Kind::Keyword(_) | Kind::Mark(b'@'));
            if token.starts_line
                && self.at > start
                && self.tokens[self.at - 1].kind == Kind::Mark(b':')
            {
                block_indent.get_or_insert_with(|| self.indent_at(start));
            }
            let is_outside =
                || braces == 0 && block_indent.is_none_or(|it| self.indent_at(self.at) <= it);
            match token.kind {
                Kind::End => return self.has_given_up = true,
                Kind::Mark(b'}') if braces == 0 && self.at > start => return,
                Kind::Keyword(Keyword::Else) => {}
                _ if is_past && is_fresh && token.starts_line && is_outside() => return,
                Kind::Mark(b'{') => braces += 1,
                Kind::Mark(b'}') => braces = braces.saturating_sub(1),
                Kind::Mark(b'(' | b'[') => brackets += 1,
                Kind::Mark(b')' | b']') => brackets = brackets.saturating_sub(1),
                _ => {}
            }
            self.advance();
        }
    }

    fn report(&mut self, problem: Problem) {
        if !self.has_given_up {
            self.session.report(problem);
        }
    }
}
