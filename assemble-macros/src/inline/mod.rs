//! Source that is written in the call: its text, and the way back from the text to the Rust file.

mod points;
mod template;
mod tokens;

use std::cell::OnceCell;
use std::ops::Range;

use proc_macro2::{Literal, Span};

use crate::call::Text;
use crate::message::Underline;
use crate::place::Place;

pub struct Inline {
    pub text: String,
    pub fidelity: Fidelity,
    /// In the order of the text.
    pieces: Vec<Piece>,
}

/// How well the text matches what was written. Tokens from an editor or another procedural macro
/// have no positions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fidelity {
    Exact,
    /// The layout is unknown, and means nothing in this program.
    Respaced,
    /// The layout is unknown, and matters.
    Lost,
}

/// The part of the text that one Rust token gave.
struct Piece {
    range: Range<usize>,
    span: Span,
    /// The token, if the text is its value and not the token itself.
    string: Option<Literal>,
    /// The line and column of each byte, once a message has needed one.
    points: OnceCell<Vec<(usize, usize)>>,
}

impl Inline {
    fn new() -> Self {
        Self { text: String::new(), fidelity: Fidelity::Exact, pieces: Vec::new() }
    }

    /// The string form: each literal is a line, or several.
    pub fn from_strings(strings: &[Text]) -> Self {
        let mut inline = Self::new();
        for (index, string) in strings.iter().enumerate() {
            if index > 0 {
                inline.text.push('\n');
            }
            inline.push(&string.value, string.span, Some(string.token.clone()));
        }
        inline
    }

    fn push(&mut self, text: &str, span: Span, string: Option<Literal>) {
        let start = self.text.len();
        self.text.push_str(text);
        let range = start..self.text.len();
        self.pieces.push(Piece { range, span, string, points: OnceCell::new() });
    }

    pub fn is_from_tokens(&self) -> bool {
        self.pieces.first().is_none_or(|piece| piece.string.is_none())
    }

    /// The tokens that hold these bytes of the text.
    pub fn underline(&self, range: Range<usize>) -> Option<Underline> {
        let first = self.piece_at(range.start)?.span;
        let last = self.piece_at(range.end.saturating_sub(1).max(range.start))?.span;
        // Tokens that a wrapper brought together may stand far apart.
        let (start, end) = (Place::before(first), Place::before(last));
        let is_one_run = start.precedes(&end)
            && end.at.0 - start.at.0 <= self.text[range].matches('\n').count()
            && self.is_from_tokens();
        Some(Underline { first, last: if is_one_run { last } else { first } })
    }

    /// Where this byte of the text stands in the Rust file.
    pub fn place(&self, offset: usize) -> Option<Place> {
        let piece = self.piece_at(offset)?;
        let index = offset.clamp(piece.range.start, piece.range.end) - piece.range.start;
        let mut place = Place::before(piece.span);
        let points = piece.points.get_or_init(|| {
            let text = &self.text[piece.range.clone()];
            let token = piece.string.as_ref().map(Literal::to_string);
            points::locate(text, token.as_deref(), place.at)
        });
        place.at = points[index];
        Some(place)
    }

    /// The piece that holds `offset`, or else the last one before it.
    fn piece_at(&self, offset: usize) -> Option<&Piece> {
        let count = self.pieces.partition_point(|piece| piece.range.start <= offset);
        self.pieces.get(count.saturating_sub(1))
    }
}
