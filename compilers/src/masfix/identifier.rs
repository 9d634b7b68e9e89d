//! Complex identifiers, which join the texts of glued tokens, and the rules for names.

use super::token::{self, Keyword, Kind, Token};
use super::{Compiler, mnemonic};
use crate::diagnostic::Problem;
use crate::session::{Failure, Outcome};
use crate::source::Span;
use crate::support::Name;

/// Macros can double an identifier again and again, and each one is kept.
const MAX_IDENTIFIER_BYTES: usize = 1024;

/// The work of its tokens pays for this much of a joined identifier, and a unit for so many more.
const FREE_BYTES: usize = 64;
const BYTES_PER_WORK: usize = 4;

/// A macro's every use would search a longer gap again.
const MAX_GAP_BYTES: u32 = 100;

pub(super) fn is_name(text: &str) -> bool {
    let mut rest = text.as_bytes();
    if let [] | [b'0'..=b'9', ..] = rest {
        return false;
    }
    while let [b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_', others @ ..] = rest {
        rest = others;
    }
    rest.is_empty()
}

impl Compiler<'_, '_> {
    /// The text of a run, which must not be empty. A string or char is taken only in a field.
    pub(super) fn identifier(&mut self, run: &[Token]) -> Outcome<Name> {
        if let [only] = run
            && only.is_plain()
        {
            return Ok(only.text);
        }
        let mut text = String::new();
        let mut rest = run;
        while let Some((token, content)) = token::take(&mut rest) {
            match token.kind {
                Kind::List => self.append_field(token, content, &mut text)?,
                Kind::String | Kind::Char | Kind::Comma | Kind::Block | Kind::Failed => {
                    let found = self.describe(token);
                    return Err(self.fail(token, format!("expected an identifier, found {found}")));
                }
                _ => self.append(token, &mut text)?,
            }
        }
        if text.len() > FREE_BYTES {
            self.work.spent += ((text.len() - FREE_BYTES) / BYTES_PER_WORK) as u64;
            if self.work.is_over() {
                return Err(self.too_much_work(&run[0]));
            }
        }
        Ok(self.names.intern(&text))
    }

    fn append_field(&mut self, field: &Token, content: &[Token], text: &mut String) -> Outcome {
        let length = text.len();
        let mut flaw = None;
        let mut index = 0;
        while index < content.len() && flaw.is_none() {
            let token = &content[index];
            flaw = match token.kind {
                Kind::Failed => return Err(Failure::Item),
                Kind::List | Kind::Block => Some("cannot hold a list or the code of a macro"),
                Kind::Comma => Some("cannot hold a comma"),
                _ if index == 0 && token.is_first() => Some("must start on its bracket's line"),
                _ if index > 0 && !token.is_glued() => Some("holds one word, with no space in it"),
                _ => self.append(token, text).map(|()| None)?,
            };
            index += 1;
        }
        match flaw.or((text.len() == length).then_some("cannot be empty")) {
            Some(flaw) => {
                let problem =
                    Problem::error(field.span, format!("a field of an identifier {flaw}"));
                Err(self.fail_with(content, problem, field.call))
            }
            None => Ok(()),
        }
    }

    fn append(&mut self, token: &Token, text: &mut String) -> Outcome {
        let part = &self.names[token.text];
        if text.len() + part.len() > MAX_IDENTIFIER_BYTES {
            let message =
                format!("a joined identifier is longer than {MAX_IDENTIFIER_BYTES} bytes");
            return Err(self.fail(token, message));
        }
        text.push_str(part);
        Ok(())
    }

    /// Why nothing can be defined as `name`, if that is so.
    pub(super) fn unfit_name(&self, name: Name, noun: &str) -> Option<String> {
        let text = &self.names[name];
        let reason = if !is_name(text) {
            "a name is letters, digits and `_`, and starts with no digit"
        } else if Keyword::of(name).is_some() {
            "it is a keyword"
        } else if mnemonic::is_reserved(text) {
            "it is reserved, as it has the form of an instruction"
        } else {
            return None;
        };
        Some(format!("`{text}` cannot be the name of a {noun}: {reason}"))
    }

    /// From the first of `tokens` to the last that is written close after it, on its line.
    pub(super) fn extent(&self, mut tokens: &[Token]) -> Span {
        let Some((first, _)) = token::take(&mut tokens) else { return Span::default() };
        let mut span = first.span;
        while let Some((next, _)) = token::take(&mut tokens) {
            if next.call.0 != first.call.0 || next.span.start < span.end {
                break;
            }
            // Of the same use and only a byte apart, the two cannot be parted by a token.
            let gap = Span { start: span.end, end: next.span.start };
            let width = gap.end - gap.start;
            if width > MAX_GAP_BYTES || width > 1 && !self.is_blank(gap) {
                break;
            }
            span.end = next.span.end;
        }
        span
    }

    fn is_blank(&self, gap: Span) -> bool {
        let mut text = self.session.sources.text(gap).bytes();
        text.len() == (gap.end - gap.start) as usize
            && text.all(|byte| matches!(byte, b' ' | b'\t'))
    }
}
