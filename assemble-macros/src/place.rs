//! Where tokens stand in Rust source.

use proc_macro::Span;

/// A point between two characters of a Rust file.
#[derive(Clone)]
pub struct Place {
    /// Empty, at this point.
    pub span: Span,
    pub file: String,
    /// The line and the column in characters, both from 1.
    pub at: (usize, usize),
}

impl Place {
    pub fn before(span: proc_macro2::Span) -> Self {
        Self::of(span.unwrap().start())
    }

    pub fn after(span: proc_macro2::Span) -> Self {
        Self::of(span.unwrap().end())
    }

    fn of(span: Span) -> Self {
        Self { span, file: span.file(), at: (span.line(), span.column()) }
    }

    /// Whether `other` is here, or further on in the same file.
    pub fn precedes(&self, other: &Self) -> bool {
        self.at <= other.at && self.file == other.file
    }
}

impl PartialEq for Place {
    fn eq(&self, other: &Self) -> bool {
        self.at == other.at && self.file == other.file
    }
}

/// Whether the macro runs in an editor that gives no positions, as rust-analyzer does. To rustc a
/// call is never empty, and is always in some file.
pub fn is_in_editor() -> bool {
    let call = Span::call_site();
    let at_origin = |span: Span| span.line() <= 1 && span.column() <= 1;
    at_origin(call)
        && at_origin(call.end())
        && call.local_file().is_none()
        && call.file().is_empty()
}
