//! The file formats that a compiled program can be written in.

use std::fmt;
use std::str::FromStr;

use crate::OptionError;

/// An output format. It parses from, and displays as, the name that `--format` takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Format {
    /// An image for a machine of `assemble-runtime`.
    Image,
    /// The raw bytes of a ROM.
    Rom,
    /// A Scratch project.
    Sb3,
    /// A ROM in Intel HEX.
    Ihex,
    /// A ROM for Verilog's `$readmemh`.
    Readmemh,
    /// A ROM for Verilog's `$readmemb`.
    Readmemb,
    /// A ROM as a Memory Initialization File.
    Mif,
    /// A ROM as a Logisim memory image.
    Logisim,
    /// A ROM's bytes in hexadecimal, eight a line, in pairs.
    Words,
    /// A ROM's bytes in hexadecimal, eight a line.
    Bytes,
    /// A ROM's cells in binary digits.
    TextBin,
    /// A ROM's cells in decimal digits.
    TextDec,
    /// A ROM's cells in hexadecimal digits.
    TextHex,
    /// A ROM in Intel HEX as FPGA tools read it: a word a record, high byte first, at word
    /// addresses.
    IhexWords,
}

/// What a compiler makes. Every format is a way to write one of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Product {
    Image,
    Rom,
    Sb3,
}

impl Product {
    pub fn raw_format(self) -> Format {
        match self {
            Self::Image => Format::Image,
            Self::Rom => Format::Rom,
            Self::Sb3 => Format::Sb3,
        }
    }
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Image,
        Self::Rom,
        Self::Sb3,
        Self::Ihex,
        Self::Readmemh,
        Self::Readmemb,
        Self::Mif,
        Self::Logisim,
        Self::Words,
        Self::Bytes,
        Self::TextBin,
        Self::TextDec,
        Self::TextHex,
        Self::IhexWords,
    ];

    /// The name, the file extension and the product.
    fn row(self) -> (&'static str, &'static str, Product) {
        match self {
            Self::Image => ("image", "img", Product::Image),
            Self::Rom => ("rom", "bin", Product::Rom),
            Self::Sb3 => ("sb3", "sb3", Product::Sb3),
            Self::Ihex => ("ihex", "hex", Product::Rom),
            Self::Readmemh => ("readmemh", "memh", Product::Rom),
            Self::Readmemb => ("readmemb", "memb", Product::Rom),
            Self::Mif => ("mif", "mif", Product::Rom),
            Self::Logisim => ("logisim", "logisim", Product::Rom),
            Self::Words => ("words", "words.txt", Product::Rom),
            Self::Bytes => ("bytes", "bytes.txt", Product::Rom),
            Self::TextBin => ("text-bin", "bin.txt", Product::Rom),
            Self::TextDec => ("text-dec", "dec.txt", Product::Rom),
            Self::TextHex => ("text-hex", "hex.txt", Product::Rom),
            Self::IhexWords => ("ihex-words", "words.hex", Product::Rom),
        }
    }

    /// The name that `--format` takes.
    pub fn name(self) -> &'static str {
        self.row().0
    }

    /// The extension of the files that the build helper writes, without the first dot.
    pub fn extension(self) -> &'static str {
        self.row().1
    }

    pub(crate) fn product(self) -> Product {
        self.row().2
    }

    /// The format of [`Program::bytes`] when compiling for this one: `image`, `rom` or `sb3`.
    #[doc(hidden)]
    pub fn raw(self) -> Self {
        self.product().raw_format()
    }
}

impl fmt::Display for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

impl FromStr for Format {
    type Err = OptionError;

    fn from_str(name: &str) -> Result<Self, OptionError> {
        let names: Vec<&str> = Self::ALL.iter().map(|format| format.name()).collect();
        Ok(Self::ALL[OptionError::find(name, "format", &names)?])
    }
}
