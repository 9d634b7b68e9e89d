//! Steps through the tokens of a call. The cursor of `syn` would double what that crate costs to build.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};

pub struct Tokens {
    written: Vec<TokenTree>,
    /// Without the invisible groups that `macro_rules!` puts around its arguments.
    visible: Vec<TokenTree>,
    /// For each visible token, the index of the written one that holds it.
    holders: Vec<usize>,
}

/// A place among the visible tokens. Each method gives what it found there, and the place after it.
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    tokens: &'a Tokens,
    at: usize,
}

impl Tokens {
    pub fn new(stream: TokenStream) -> Self {
        let mut tokens = Self { written: Vec::new(), visible: Vec::new(), holders: Vec::new() };
        for token in stream {
            tokens.push_visible(token.clone());
            tokens.written.push(token);
        }
        tokens
    }

    pub fn begin(&self) -> Cursor<'_> {
        Cursor { tokens: self, at: 0 }
    }

    fn push_visible(&mut self, token: TokenTree) {
        match token {
            TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
                for inner in group.stream() {
                    self.push_visible(inner);
                }
            }
            visible => {
                self.visible.push(visible);
                self.holders.push(self.written.len());
            }
        }
    }
}

impl<'a> Cursor<'a> {
    pub fn token(self) -> Option<(&'a TokenTree, Self)> {
        Some((self.tokens.visible.get(self.at)?, Self { at: self.at + 1, ..self }))
    }

    pub fn ident(self) -> Option<(&'a Ident, Self)> {
        let (TokenTree::Ident(ident), rest) = self.token()? else { return None };
        Some((ident, rest))
    }

    pub fn keyword(self, wanted: &str) -> Option<(&'a Ident, Self)> {
        self.ident().filter(|(found, _)| *found == wanted)
    }

    pub fn group(self, delimiter: Delimiter) -> Option<(&'a Group, Self)> {
        let (TokenTree::Group(group), rest) = self.token()? else { return None };
        (group.delimiter() == delimiter).then_some((group, rest))
    }

    pub fn punct(self, wanted: char) -> Option<Self> {
        let (token, rest) = self.token()?;
        is_punct(token, wanted).then_some(rest)
    }

    pub fn end(self) -> Self {
        Self { at: self.tokens.visible.len(), ..self }
    }

    pub fn is_at_end(self) -> bool {
        self.token().is_none()
    }

    /// Of the next token, or else of the call.
    pub fn span(self) -> Span {
        self.token().map_or(Span::call_site(), |(token, _)| token.span())
    }

    pub fn previous_span(self) -> Option<Span> {
        Some(self.tokens.visible[self.at.checked_sub(1)?].span())
    }

    /// The tokens from here on, with their invisible groups.
    pub fn rest(self) -> TokenStream {
        let Tokens { written, visible, holders } = self.tokens;
        let Some(previous) = self.at.checked_sub(1) else { return stream_of(written) };
        let holder = holders[previous];
        let mut rest = stream_of(&visible[self.at..holders.partition_point(|it| *it <= holder)]);
        rest.extend([stream_of(&written[holder + 1..])]);
        rest
    }
}

pub fn is_punct(token: &TokenTree, wanted: char) -> bool {
    matches!(token, TokenTree::Punct(found) if found.as_char() == wanted)
}

pub fn stream_of(tokens: &[TokenTree]) -> TokenStream {
    tokens.iter().cloned().collect()
}
