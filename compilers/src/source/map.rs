//! The sources of one compilation, laid end to end so that a span is two numbers.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};
use std::{fmt, iter};

use super::Location;

/// Characters are counted once for each block of this size, or many errors in one long line would
/// each count from its start.
const BLOCK_BYTES: usize = 1024;

/// A range of bytes in a [`SourceMap`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Provenance {
    File,
    /// The text of an [`Input::text`](crate::Input::text).
    Inline,
    /// A library inside the compiler.
    BuiltIn,
    /// An option, written out so that an error can point at it.
    Option,
}

pub(crate) struct Source {
    /// Sources are numbered from 0, in the order that they were loaded.
    pub id: usize,
    /// The name that diagnostics show.
    pub path: PathBuf,
    /// Where its relative includes start.
    pub folder: PathBuf,
    pub text: String,
    /// The [`Span`] position of its first byte.
    pub base: u32,
    pub provenance: Provenance,
    /// The include that first loaded it, which is always in an earlier source.
    pub included_at: OnceLock<Location>,
    pub(super) undecodable: Vec<(u32, u32)>,
    pub(super) lone_cr_ends_line: bool,
    pub(super) line_starts: OnceLock<Vec<usize>>,
    /// How many characters come before each block.
    pub(super) block_starts: OnceLock<Vec<usize>>,
    pub(super) looks_binary: OnceLock<bool>,
}

impl Source {
    /// The span between two byte offsets of `text`.
    pub fn span(&self, start: usize, end: usize) -> Span {
        Span { start: self.base + start as u32, end: self.base + end as u32 }
    }

    /// The text from the start of `span` to the end of the source.
    pub fn text_from(&self, span: Span) -> &str {
        &self.text[(span.start - self.base) as usize..]
    }

    /// The first thing in `span` that was invalid in the file's encoding, and its value.
    pub fn undecodable_in(&self, span: Span) -> Option<(Span, u32)> {
        let first = self.undecodable.partition_point(|(at, _)| self.base + at < span.start);
        let (offset, value) = *self.undecodable.get(first)?;
        let found = self.span(offset as usize, offset as usize + '\u{fffd}'.len_utf8());
        (found.start < span.end).then_some((found, value))
    }

    /// Whether it has more control characters than any text. Random bytes have one in ten.
    pub fn looks_binary(&self) -> bool {
        const FEWEST: usize = 3;
        const BYTES_FOR_EACH: usize = 50;
        // Colour codes pasted from a terminal are still text.
        let is_control = |byte: &u8| matches!(byte, 0..=8 | 0x0e..=0x1a | 0x1c..=0x1f);
        *self.looks_binary.get_or_init(|| {
            let count = self.text.bytes().filter(is_control).count();
            count >= FEWEST.max(self.text.len() / BYTES_FOR_EACH)
        })
    }

    /// The number, from 1, of the line that holds `offset`, and the offsets of its start and end.
    pub fn line_at(&self, offset: usize) -> (usize, usize, usize) {
        let starts = self.line_starts.get_or_init(|| self.find_line_starts());
        let line = starts.partition_point(|start| *start <= offset);
        let start = starts[line - 1];
        let text = &self.text[start..starts.get(line).copied().unwrap_or(self.text.len())];
        (line, start, start + text.trim_end_matches(['\n', '\r']).len())
    }

    /// How many characters these bytes of `text` hold.
    pub fn characters_in(&self, range: Range<usize>) -> usize {
        if range.len() <= BLOCK_BYTES {
            return self.text[range].chars().count();
        }
        let starts = self.block_starts.get_or_init(|| self.find_block_starts());
        let before = |offset: usize| {
            let block = offset / BLOCK_BYTES;
            starts[block] + self.text[self.start_of_block(block)..offset].chars().count()
        };
        before(range.end) - before(range.start)
    }

    fn start_of_block(&self, block: usize) -> usize {
        self.text.floor_char_boundary(block * BLOCK_BYTES)
    }

    fn find_block_starts(&self) -> Vec<usize> {
        let mut starts = vec![0];
        for block in 0..self.text.len() / BLOCK_BYTES {
            let text = &self.text[self.start_of_block(block)..self.start_of_block(block + 1)];
            starts.push(starts[block] + text.chars().count());
        }
        starts
    }

    fn find_line_starts(&self) -> Vec<usize> {
        let ends: &[char] = if self.lone_cr_ends_line { &['\n', '\r'] } else { &['\n'] };
        let found = self.text.match_indices(ends).map(|(at, _)| at);
        let found = found.filter(|at| !self.text[*at..].starts_with("\r\n"));
        iter::once(0).chain(found.map(|at| at + 1)).collect()
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.path.fmt(formatter)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct SourceMap {
    pub(super) sources: Vec<Arc<Source>>,
}

impl SourceMap {
    pub fn all(&self) -> &[Arc<Source>] {
        &self.sources
    }

    /// The source that `span` starts in.
    pub fn source_of(&self, span: Span) -> &Arc<Source> {
        &self.sources[self.sources.partition_point(|source| source.base <= span.start) - 1]
    }

    pub fn text(&self, span: Span) -> &str {
        let source = self.source_of(span);
        let (start, end) = offsets(source, span);
        &source.text[start..end]
    }

    /// Whether a library inside the compiler holds `span`.
    pub fn is_built_in(&self, span: Span) -> bool {
        self.source_of(span).provenance == Provenance::BuiltIn
    }

    pub fn locate(&self, span: Span) -> Location {
        let source = self.source_of(span);
        let (start, end) = offsets(source, span);
        Location::new(Arc::clone(source), start..end)
    }

    /// The gap of one keeps a span at the very end of a source inside it.
    pub(super) fn next_base(&self) -> u32 {
        self.sources.last().map_or(0, |last| last.base + last.text.len() as u32 + 1)
    }
}

/// A span that runs past its source, as one joined across a macro call can, is cut to fit.
fn offsets(source: &Source, span: Span) -> (usize, usize) {
    let start = source.text.floor_char_boundary((span.start - source.base) as usize);
    let end = source.text.ceil_char_boundary(span.end.saturating_sub(source.base) as usize);
    (start, end.max(start))
}
