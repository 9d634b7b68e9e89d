//! The tokens of Fusion.

use super::Binary;
use crate::diagnostic::Problem;
use crate::source::{SourceMap, Span};
use crate::support::Name;

#[derive(Clone, Copy)]
pub(super) struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum TokenKind {
    Name(Name),
    Number(i32),
    /// A number over its limit, with its radix.
    Oversized(u32),
    Text,
    If,
    Else,
    Print,
    Error,
    Operator(Binary),
    Bang,
    Tilde,
    OpenBrace,
    CloseBrace,
    OpenParen,
    CloseParen,
    OpenBracket,
    CloseBracket,
    Comma,
    Colon,
    // Lexical errors stay in the stream, so that they are reported in the order of reading.
    Stray,
    UnclosedText,
    UnclosedComment,
    End,
}

/// Interned first, in this order, so that each has a known [`Name`].
pub(super) const KEYWORDS: [&str; 8] =
    ["if", "else", "print", "error", "macro", "atomic", "binary", "include"];

pub(super) const MACRO: Name = Name(4);
pub(super) const ATOMIC: Name = Name(5);
pub(super) const BINARY: Name = Name(6);
pub(super) const INCLUDE: Name = Name(7);

impl TokenKind {
    pub fn of_word(name: Name) -> Self {
        match name.0 {
            0 => Self::If,
            1 => Self::Else,
            2 => Self::Print,
            3 => Self::Error,
            _ => Self::Name(name),
        }
    }

    pub fn starts_operand(self) -> bool {
        matches!(
            self,
            Self::Name(_)
                | Self::Number(_)
                | Self::Oversized(_)
                | Self::Text
                | Self::If
                | Self::Print
                | Self::Error
                | Self::Operator(Binary::Add | Binary::Subtract)
                | Self::Bang
                | Self::Tilde
                | Self::OpenParen
        )
    }
}

impl Token {
    /// The message for finding this token in place of `wanted`.
    pub fn instead_of(self, wanted: &str, sources: &SourceMap) -> Problem {
        let text = sources.text(self.span);
        let message = match self.kind {
            TokenKind::End => format!("expected {wanted}, found the end of the file"),
            TokenKind::If | TokenKind::Else | TokenKind::Print | TokenKind::Error => {
                format!("expected {wanted}, found the reserved word `{text}`")
            }
            _ => format!("expected {wanted}, found `{text}`"),
        };
        Problem::error(self.span, message)
    }
}
