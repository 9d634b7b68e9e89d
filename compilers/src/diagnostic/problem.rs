//! A diagnostic as a compiler writes it: with spans, which are located only if it is kept.

use super::suggest::closest_in_time;
use super::{Chain, Damage, Diagnostic, Related, Severity};
use crate::Limit;
use crate::source::{SourceMap, Span};

/// A message quotes the user's text, which a program can make as long as it likes.
const MAX_MESSAGE_BYTES: usize = 4096;

/// Boxed, so that a `Result` that carries one stays small.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub(crate) struct Problem(Box<Parts>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Parts {
    severity: Severity,
    message: String,
    span: Option<Span>,
    related: Vec<(Span, String)>,
    notes: Vec<String>,
    chain: Chain,
    suggestion: Option<String>,
    damage: Option<Damage>,
}

impl Problem {
    pub fn new(severity: Severity, span: Option<Span>, message: impl Into<String>) -> Self {
        Self(Box::new(Parts {
            severity,
            message: shorten(message.into()),
            span,
            related: Vec::new(),
            notes: Vec::new(),
            chain: Chain::default(),
            suggestion: None,
            damage: None,
        }))
    }

    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, Some(span), message)
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, Some(span), message)
    }

    /// Something that the program printed.
    pub fn remark(span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Note, Some(span), message)
    }

    /// `subject` is plural, such as "includes".
    pub fn too_deep(span: Span, subject: &str, max: u64) -> Self {
        Self::error(span, format!("{subject} are nested more than {max} deep"))
    }

    /// An error about an option or a whole file.
    pub fn unlocated(message: impl Into<String>) -> Self {
        Self::new(Severity::Error, None, message)
    }

    pub fn related(mut self, span: Span, message: impl Into<String>) -> Self {
        self.0.related.push((span, shorten(message.into())));
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.0.notes.push(shorten(note.into()));
        self
    }

    /// Tells how to raise the limit that was hit.
    pub fn raised_by(self, limit: Limit) -> Self {
        let (name, flag) = (limit.name(), limit.name().replace('_', "-"));
        self.note(format!("if this is intended, raise the limit `{name}` (`--{flag}`)"))
    }

    /// Suggests the one of `known` that `written` is a likely typo of, if there is one.
    pub fn suggest<'a>(self, written: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let mut known = known.into_iter();
        self.suggesting(closest_in_time(written, &mut || known.next()))
    }

    /// Suggests `name`, if there is one, in place of any earlier suggestion.
    pub fn suggesting(mut self, name: Option<&str>) -> Self {
        if let Some(name) = name {
            self.0.suggestion = Some(name.to_owned());
        }
        self
    }

    /// Adds a note, if there is one to give.
    pub fn advise(self, advice: Option<impl Into<String>>) -> Self {
        match advice {
            Some(advice) => self.note(advice),
            None => self,
        }
    }

    /// Adds to the message itself, which is all that the short format shows, if there is a hint.
    pub fn hint(mut self, hint: Option<impl AsRef<str>>) -> Self {
        if let Some(hint) = hint {
            self.0.message = shorten(format!("{}; {}", self.0.message, hint.as_ref()));
        }
        self
    }

    /// Sets the macro calls that led to it.
    pub fn inside(mut self, chain: Chain) -> Self {
        self.0.chain = chain;
        self
    }

    /// Marks it as one sign of what has happened to its whole file.
    pub fn sign_of(mut self, damage: Damage) -> Self {
        self.0.damage = Some(damage);
        self
    }

    pub fn damage(&self) -> Option<Damage> {
        self.0.damage
    }

    pub fn span(&self) -> Option<Span> {
        self.0.span
    }

    pub fn message(&self) -> &str {
        &self.0.message
    }

    pub fn is_in_call(&self) -> bool {
        !self.0.chain.calls.is_empty()
    }

    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    pub fn locate(self, sources: &SourceMap) -> Diagnostic {
        let Parts { severity, message, span, related, notes, chain, suggestion, .. } = *self.0;
        let related = related
            .into_iter()
            .map(|(span, message)| Related { location: sources.locate(span), message })
            .collect();
        let location = span.map(|span| sources.locate(span));
        let calls = chain.locate(sources);
        let mut diagnostic =
            Diagnostic { severity, message, location, related, notes, calls, suggestion };
        diagnostic.move_out_of_library();
        diagnostic
    }
}

/// Cuts out the middle, as the cause can stand before or after the quoted text.
fn shorten(text: String) -> String {
    if text.len() <= MAX_MESSAGE_BYTES {
        return text;
    }
    let head = &text[..text.floor_char_boundary(MAX_MESSAGE_BYTES / 2)];
    let tail = &text[text.ceil_char_boundary(text.len() - MAX_MESSAGE_BYTES / 2)..];
    format!("{head} ... {tail}")
}

/// `1 cell`, `2 cells`.
pub(crate) fn counted(count: impl Into<u64>, noun: &str) -> String {
    let count: u64 = count.into();
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
