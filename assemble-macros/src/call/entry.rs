//! The tokens between two commas, and the literals that they can be.

use assemble_compilers::internal::printable;
use proc_macro2::{Delimiter, Ident, Literal, Span, TokenStream, TokenTree};
use syn::Lit;

use super::cursor::{Cursor, Tokens, is_punct, stream_of};
use crate::message::{Message, Underline};

/// A string literal.
pub struct Text {
    pub value: String,
    pub token: Literal,
    pub span: Span,
}

/// A run of tokens, without the invisible groups that `macro_rules!` puts around its arguments.
pub struct Entry {
    pub tokens: Vec<TokenTree>,
    pub has_comma: bool,
    /// What to underline if there are no tokens.
    near: Span,
}

/// What follows the name of an option.
pub enum Shape {
    Flag,
    /// `= VALUE`
    Value(Entry),
    /// `(A, B)`
    List(Vec<Entry>),
}

impl Entry {
    /// The tokens up to the next comma, and what follows it.
    pub fn split(mut input: Cursor<'_>) -> (Self, Cursor<'_>) {
        let mut entry = Self { tokens: Vec::new(), has_comma: false, near: input.span() };
        while let Some((token, rest)) = input.token() {
            input = rest;
            if is_punct(token, ',') {
                entry.has_comma = true;
                break;
            }
            entry.tokens.push(token.clone());
        }
        (entry, input)
    }

    /// The entries of a list, which may end in a comma.
    pub fn list(tokens: TokenStream) -> Vec<Self> {
        let tokens = Tokens::new(tokens);
        let (mut entries, mut rest) = (Vec::new(), tokens.begin());
        while !rest.is_at_end() {
            let entry;
            (entry, rest) = Self::split(rest);
            entries.push(entry);
        }
        entries
    }

    /// The tokens before the first `=`, and those after it.
    pub fn assignment(&self) -> Option<(Self, Self)> {
        let index = self.tokens.iter().position(|token| is_punct(token, '='))?;
        let near = self.tokens[index].span();
        let part = |tokens: &[TokenTree]| Self { tokens: tokens.to_vec(), has_comma: false, near };
        Some((part(&self.tokens[..index]), part(&self.tokens[index + 1..])))
    }

    /// The name and the rest, if it has the form of an option or an attribute.
    pub fn shape(&self) -> Option<(&Ident, Shape)> {
        let [TokenTree::Ident(name), rest @ ..] = &self.tokens[..] else { return None };
        let shape = match rest {
            [] => Shape::Flag,
            [TokenTree::Group(list)] if list.delimiter() == Delimiter::Parenthesis => {
                Shape::List(Self::list(list.stream()))
            }
            [equals, ..] if is_punct(equals, '=') => Shape::Value(self.assignment()?.1),
            _ => return None,
        };
        Some((name, shape))
    }

    pub fn stream(&self) -> TokenStream {
        stream_of(&self.tokens)
    }

    pub fn underline(&self) -> Underline {
        match (self.tokens.first(), self.tokens.last()) {
            (Some(first), Some(last)) => Underline { first: first.span(), last: last.span() },
            _ => self.near.into(),
        }
    }

    pub fn string(&self) -> Result<Text, Message> {
        match self.literal("a string")? {
            Lit::Str(string) if string.suffix().is_empty() => {
                Ok(Text { value: string.value(), token: string.token(), span: string.span() })
            }
            _ => Err(self.expected("a string")),
        }
    }

    pub fn integer(&self) -> Result<u64, Message> {
        const WANTED: &str = "an integer from 0 to 2^64 - 1";
        match self.literal(WANTED)? {
            Lit::Int(integer) => integer.base10_parse().map_err(|_| self.expected(WANTED)),
            _ => Err(self.expected(WANTED)),
        }
    }

    /// The only token, if it is a literal.
    pub fn literal(&self, wanted: &str) -> Result<Lit, Message> {
        match &self.tokens[..] {
            [TokenTree::Literal(literal)] => Ok(Lit::new(literal.clone())),
            [TokenTree::Literal(_), next, ..] if !matches!(next, TokenTree::Punct(_)) => {
                Err(Message::error(next.span(), "expected `,` before this"))
            }
            [TokenTree::Literal(_), end] if is_punct(end, ';') => {
                Err(Message::error(end.span(), "expected `,` or the end of the call, not `;`"))
            }
            [.., TokenTree::Ident(name), bang, TokenTree::Group(_)] if is_punct(bang, '!') => {
                let help = if name == "include_str" {
                    "to assemble a file, write `file = \"PATH\"`"
                } else {
                    "write a literal, or assemble the program from `build.rs` with `assemble-build`"
                };
                let text = format!("expected {wanted}: a macro cannot expand `{name}!`");
                Err(Message::error(self.underline(), text).help(help))
            }
            _ => Err(self.expected(wanted)),
        }
    }

    pub fn expected(&self, wanted: &str) -> Message {
        let found = self.stream().to_string();
        let text = match found.len() {
            0 => format!("expected {wanted}"),
            1..=40 => format!("expected {wanted}, not `{}`", printable(&found)),
            _ => format!("expected {wanted} here"),
        };
        Message::error(self.underline(), text)
    }
}
