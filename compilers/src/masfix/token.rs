//! Tokens, which lie flat in a slice: the content of a list or block follows its own token.

use crate::diagnostic::CallId;
use crate::source::Span;
use crate::support::{Name, Names};

/// No rule can part glued numbers, words and symbols other than the sigils. So the lexer makes one
/// token of them, whose kind tells how it starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// Digits alone.
    Number,
    /// Digits, and then something else.
    NumberAndMore,
    Word,
    Symbol,
    Percent,
    Bang,
    Colon,
    Comma,
    String,
    Char,
    List,
    /// An expanded macro body, or a namespace's body.
    Block,
    /// What a directive with an error leaves. Whatever holds it is passed over in silence.
    Failed,
}

/// How a token stands to the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Spacing {
    /// It starts a line.
    First,
    Spaced,
    Glued,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub spacing: Spacing,
    /// For a string or char, what is between the quotes.
    pub text: Name,
    /// How many of the following tokens are inside it.
    pub inner: u32,
    pub span: Span,
    /// The macro use whose body it is written in.
    pub call: CallId,
}

// `matches!` costs no call in an unoptimised build, where `==` does.
impl Token {
    #[inline(always)]
    pub fn is_first(&self) -> bool {
        matches!(self.spacing, Spacing::First)
    }

    #[inline(always)]
    pub fn is_glued(&self) -> bool {
        matches!(self.spacing, Spacing::Glued)
    }

    #[inline(always)]
    pub fn is_list(&self) -> bool {
        matches!(self.kind, Kind::List)
    }

    #[inline(always)]
    pub fn is_comma(&self) -> bool {
        matches!(self.kind, Kind::Comma)
    }

    /// Whether it is made of numbers, words and symbols.
    #[inline(always)]
    pub fn is_plain(&self) -> bool {
        matches!(self.kind, Kind::Number | Kind::NumberAndMore | Kind::Word | Kind::Symbol)
    }
}

/// Takes the first token off `tokens`, with what is inside it.
#[inline(always)]
pub(super) fn take<'t>(tokens: &mut &'t [Token]) -> Option<(&'t Token, &'t [Token])> {
    let [token, rest @ ..] = *tokens else { return None };
    if token.inner == 0 {
        *tokens = rest;
        return Some((token, &[]));
    }
    let (inner, rest) = rest.split_at(token.inner as usize);
    *tokens = rest;
    Some((token, inner))
}

/// As [`take`], unless the token starts a new line.
#[inline(always)]
pub(super) fn take_on_line<'t>(tokens: &mut &'t [Token]) -> Option<(&'t Token, &'t [Token])> {
    match *tokens {
        [next, ..] if !next.is_first() => take(tokens),
        _ => None,
    }
}

/// Takes the first token and all that are glued to it.
pub(super) fn take_run<'t>(tokens: &mut &'t [Token]) -> &'t [Token] {
    let mut length = 0;
    while length < tokens.len() && (length == 0 || tokens[length].is_glued()) {
        length += 1 + tokens[length].inner as usize;
    }
    let run;
    (run, *tokens) = tokens.split_at(length);
    run
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Keyword {
    Define,
    Macro,
    Namespace,
    Using,
    Include,
}

/// The text of a token that has none.
pub(super) const NO_TEXT: Name = Name(0);

const KEYWORDS: [(&str, Keyword); 5] = [
    ("define", Keyword::Define),
    ("macro", Keyword::Macro),
    ("namespace", Keyword::Namespace),
    ("using", Keyword::Using),
    ("include", Keyword::Include),
];

/// A table that starts with [`NO_TEXT`] and the keywords.
pub(super) fn predefined_names() -> Names {
    let mut names = Names::default();
    names.intern("");
    for (text, _) in KEYWORDS {
        names.intern(text);
    }
    names
}

impl Keyword {
    pub fn names() -> impl Iterator<Item = Name> {
        (1..=KEYWORDS.len() as u32).map(Name)
    }

    pub fn is_spelt(text: &str) -> bool {
        KEYWORDS.iter().any(|(spelling, _)| *spelling == text)
    }

    #[inline(always)]
    pub fn of(name: Name) -> Option<Self> {
        if let 1..=5 = name.0 { Some(KEYWORDS[name.0 as usize - 1].1) } else { None }
    }
}
