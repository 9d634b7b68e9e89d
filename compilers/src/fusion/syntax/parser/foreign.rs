//! The habits from other assemblers that are made of Fusion's own tokens.

use super::{Abandon, Parser};
use crate::diagnostic::Problem;
use crate::fusion::syntax::habits::{prefixed_number, suffixed_number, word_length};
use crate::fusion::syntax::token::TokenKind;
use crate::source::Span;

impl<'p> Parser<'p, '_> {
    /// Looks for `0FFh` or `101b` at the number that was just read. That is a number and then a
    /// name, and so is valid where the name is known, as `h` is for a Z80.
    pub(super) fn check_suffix(&mut self, number: Span) {
        let starts_word = self.tokens[self.at - 2].span.end != number.start
            || !matches!(self.tokens[self.at - 2].kind, TokenKind::Number(_));
        if !starts_word
            || !matches!(self.tokens[self.at].kind, TokenKind::Name(_) | TokenKind::Number(_))
        {
            return;
        }
        let Some((written, meant)) = suffixed_number(self.text_from(number)) else { return };
        let span = Span { start: number.start, end: number.start + written.len() as u32 };
        let rest = self.tokens[self.at..].iter().take_while(|token| token.span.start < span.end);
        let end = self.at + rest.count();
        let TokenKind::Name(name) = self.tokens[end - 1].kind else { return };
        if self.locals[name.0 as usize].is_some() || self.declarations.overloads.of(name).is_some()
        {
            let name = &self.declarations.names[name];
            let message = format!(
                "`{written}` is a number and then `{name}`; Fusion writes one number as `{meant}`"
            );
            return self.session.report(Problem::warning(span, message));
        }
        self.at = end;
        let message = format!("`{written}` is no number; Fusion writes `{meant}`");
        self.report_and_quieten(Problem::error(span, message));
    }

    /// Fusion's form of the `%101` that comes next, if one does.
    pub(super) fn foreign_binary_number(&self) -> Option<String> {
        let rest = self.text_from(self.tokens[self.at].span);
        let digits = word_length(rest.strip_prefix('%')?);
        prefixed_number(&rest[..=digits])
    }

    /// Fails if the token `open`, a `(`, follows the name of a macro, as in `mov(1, 2)`.
    pub(super) fn refuse_parenthesised_call(&mut self, open: usize) -> Result<(), Abandon> {
        let callee = self.tokens[open - 1];
        let TokenKind::Name(name) = callee.kind else { return Ok(()) };
        if self.declarations.overloads.of(name).is_none() {
            return Ok(());
        }
        let name = &self.declarations.names[name];
        let has_arguments = self.at > open + 1;
        let meant = format!("{name}{}", if has_arguments { " a, b" } else { "" });
        let span = self.tokens[self.at].span;
        let found = self.session.sources.text(span);
        let message =
            format!("unexpected `{found}`; a call has no parentheses: Fusion writes `{meant}`");
        Err(self.syntax_error(span, Problem::error(span, message)))
    }

    fn text_from(&self, span: Span) -> &'p str {
        self.header.file.source.text_from(span)
    }
}
