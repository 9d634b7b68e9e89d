//! The file formats that a compiled program can be written in.

mod digits;
mod layout;

use std::error::Error;
use std::fmt;
use std::str::FromStr;

pub use layout::Layout;

use crate::diagnostic::closest;
use crate::{OptionError, Program};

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
    /// A ROM's cells in binary digits.
    TextBin,
    /// A ROM's cells in decimal digits.
    TextDec,
    /// A ROM's cells in hexadecimal digits.
    TextHex,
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
    pub const ALL: &[Self] =
        &[Self::Image, Self::Rom, Self::Sb3, Self::TextBin, Self::TextDec, Self::TextHex];

    /// The name, the file extension and the product.
    fn row(self) -> (&'static str, &'static str, Product) {
        match self {
            Self::Image => ("image", "img", Product::Image),
            Self::Rom => ("rom", "bin", Product::Rom),
            Self::Sb3 => ("sb3", "sb3", Product::Sb3),
            Self::TextBin => ("text-bin", "bin.txt", Product::Rom),
            Self::TextDec => ("text-dec", "dec.txt", Product::Rom),
            Self::TextHex => ("text-hex", "hex.txt", Product::Rom),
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
        let found = Self::ALL.iter().find(|format| format.name().eq_ignore_ascii_case(name));
        found.copied().ok_or_else(|| {
            let names: Vec<&str> = Self::ALL.iter().map(|format| format.name()).collect();
            OptionError(match closest(name, names.iter().copied()) {
                Some(meant) => format!("there is no format `{name}`; did you mean `{meant}`?"),
                None => {
                    format!("there is no format `{name}`; the formats are {}", names.join(", "))
                }
            })
        })
    }
}

/// Why a program cannot be written in a format.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FormatError(String);

impl fmt::Display for FormatError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl Error for FormatError {}

impl Program {
    /// The content of a file that holds this program in `format`.
    ///
    /// ```
    /// use assemble_compilers::{Format, Input, Language, Layout, MemoryFiles, Options, compile};
    ///
    /// let input = Input::text(Language::Fusion, "inline", "macro main { 10 11 12 }");
    /// let program = compile(&input, &Options::new(), &MemoryFiles::new()).program.unwrap();
    /// assert_eq!(program.encode(Format::TextHex, Layout::new().row_width(2))?, b"0A 0B\n0C");
    /// # Ok::<(), assemble_compilers::FormatError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the program was compiled to something that `format` cannot hold, or `layout` does not fit.
    pub fn encode(&self, format: Format, layout: &Layout) -> Result<Vec<u8>, FormatError> {
        if format.raw() != self.format() {
            let made = self.format();
            return Err(FormatError(format!(
                "a program compiled to `{made}` cannot be written as `{format}`"
            )));
        }
        match format {
            Format::Image | Format::Rom | Format::Sb3 => Ok(self.bytes().to_vec()),
            Format::TextBin => digits::write(self, digits::Radix::Binary, layout),
            Format::TextDec => digits::write(self, digits::Radix::Decimal, layout),
            Format::TextHex => digits::write(self, digits::Radix::Hexadecimal, layout),
        }
    }
}
