//! What a compiler makes of a valid source.

mod lines;

use std::fmt::Write;

pub(crate) use lines::LineTable;
pub use lines::Origin;

use crate::format::Product;
use crate::{Format, Language, Options};

/// A compiled program: its bytes, its labels and where they came from.
#[derive(Clone, Debug)]
pub struct Program {
    language: Language,
    product: Product,
    pub(crate) bytes: Vec<u8>,
    /// From 1 to 8.
    pub(crate) cell_bytes: usize,
    pub(crate) byte_order: ByteOrder,
    /// The address of the first cell.
    pub(crate) base_address: u64,
    /// A compiler may add them in any order.
    pub(crate) labels: Vec<Label>,
    pub(crate) listing: Option<String>,
    pub(crate) lines: LineTable,
    pub(crate) variables: Vec<Variable>,
    pub(crate) has_encodings: bool,
}

/// A name for a cell of memory, which the debugger shows.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub address: u64,
    /// The addresses of the code where the name means that cell.
    pub scope: std::ops::Range<u64>,
}

/// An exported label.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Label {
    /// Its name in the source.
    pub name: String,
    /// The language's own address: a cell, a byte, an instruction's number or a ROM word.
    pub address: u64,
}

/// The order of the bytes in a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ByteOrder {
    /// The least significant byte comes first.
    Little,
    /// The most significant byte comes first.
    Big,
}

impl Program {
    pub(crate) fn new(language: Language, product: Product, bytes: Vec<u8>) -> Self {
        Self {
            language,
            product,
            bytes,
            cell_bytes: 1,
            byte_order: ByteOrder::Little,
            base_address: 0,
            labels: Vec::new(),
            listing: None,
            lines: LineTable::default(),
            variables: Vec::new(),
            has_encodings: false,
        }
    }

    /// Adds what `options` ask for. Without the feature `outputs`, neither closure is compiled.
    pub(crate) fn describe(
        &mut self,
        options: &Options,
        listing: impl FnOnce(&Self) -> String,
        lines: impl FnOnce() -> LineTable,
    ) {
        if cfg!(feature = "outputs") && options.listing {
            self.listing = Some(listing(self));
        }
        if cfg!(feature = "outputs") && options.line_table {
            self.lines = lines();
        }
    }

    /// The language that it was written in.
    pub fn language(&self) -> Language {
        self.language
    }

    /// What [`bytes`](Self::bytes) holds: [`Format::Image`], [`Format::Rom`] or [`Format::Sb3`].
    pub fn format(&self) -> Format {
        self.product.raw_format()
    }

    /// The raw ROM, the image or the Scratch project.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// How many bytes one cell of the ROM takes; 1 for anything but a ROM.
    pub fn cell_bytes(&self) -> usize {
        self.cell_bytes
    }

    /// The bytes, read as cells.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = u64> {
        let append = |cell: u64, byte: &u8| cell << 8 | u64::from(*byte);
        self.bytes.chunks(self.cell_bytes).map(move |bytes| match self.byte_order {
            ByteOrder::Little => bytes.iter().rfold(0, append),
            ByteOrder::Big => bytes.iter().fold(0, append),
        })
    }

    /// The exported labels, sorted by name.
    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    /// The address of an exported label.
    pub fn label(&self, name: &str) -> Option<u64> {
        let index = self.labels.binary_search_by(|label| label.name.as_str().cmp(name)).ok()?;
        Some(self.labels[index].address)
    }

    /// The text of a symbol file: sorted `NAME = 0xHEX` lines.
    #[cfg(feature = "outputs")]
    pub fn symbols(&self) -> String {
        let mut text = String::new();
        for Label { name, address } in &self.labels {
            let _ = writeln!(text, "{name} = {address:#x}");
        }
        text
    }

    /// The listing, if [`Options::listing`](crate::Options::listing) asked for it.
    #[cfg(feature = "outputs")]
    pub fn listing(&self) -> Option<&str> {
        self.listing.as_deref()
    }

    /// In the order declared, if there is a line table.
    #[doc(hidden)]
    #[cfg(feature = "outputs")]
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// Whether it is an image of a program that has the encodings to be a ROM.
    #[doc(hidden)]
    #[cfg(feature = "outputs")]
    pub fn has_encodings(&self) -> bool {
        self.has_encodings
    }

    /// The source of the code at `address`, if
    /// [`Options::line_table`](crate::Options::line_table) asked for it.
    #[cfg(feature = "outputs")]
    pub fn origin_of(&self, address: u64) -> Option<Origin> {
        self.lines.origin_of(address)
    }
}
