//! Writes a program in a format.

mod chip;
mod digits;
mod idle;
mod ihex;
mod layout;
mod logisim;
mod mif;

use std::error::Error;
use std::fmt;

use chip::{Chip, chips};
use digits::Radix;
pub use layout::{Addressing, Layout};

use crate::{Format, Program};

impl Program {
    /// The content of a file that holds this program in `format`.
    ///
    /// ```
    /// use assemble_compilers::{Format, Input, Language, Layout, MemoryFiles, Options, compile};
    ///
    /// let input = Input::text(Language::Fusion, "inline", "macro main { 10 11 12 }");
    /// let program = compile(&input, &Options::new(), &MemoryFiles::new()).program.unwrap();
    /// let file = program.encode(Format::Readmemh, Layout::new().size(4).fill(0xff))?;
    /// assert_eq!(file, b"0a\n0b\n0c\nff\n");
    /// # Ok::<(), assemble_compilers::FormatError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the program was compiled to something that `format` cannot hold, or `layout` does not fit
    /// it or has several lanes.
    pub fn encode(&self, format: Format, layout: &Layout) -> Result<Vec<u8>, FormatError> {
        match <[Vec<u8>; 1]>::try_from(self.encode_lanes(format, layout)?) {
            Ok([file]) => Ok(file),
            Err(_) => {
                Err(FormatError("several lanes need a file each: use `encode_lanes`".to_owned()))
            }
        }
    }

    /// The content of one file for each [lane](Layout::lanes). What is not a ROM has one file.
    ///
    /// ```
    /// use assemble_compilers::{Format, Input, Language, Layout, MemoryFiles, Options, compile};
    ///
    /// let input = Input::text(Language::Fusion, "inline", "macro main { 1 2 3 4 }");
    /// let program = compile(&input, &Options::new(), &MemoryFiles::new()).program.unwrap();
    /// assert_eq!(program.encode_lanes(Format::Rom, Layout::new().lanes(2))?, [[1, 3], [2, 4]]);
    /// # Ok::<(), assemble_compilers::FormatError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the program was compiled to something that `format` cannot hold, or `layout` does not fit.
    pub fn encode_lanes(
        &self,
        format: Format,
        layout: &Layout,
    ) -> Result<Vec<Vec<u8>>, FormatError> {
        let made = self.format();
        if format.raw() != made {
            let message = format!("a program compiled to `{made}` cannot be written as `{format}`");
            return Err(FormatError(message));
        }
        if made != Format::Rom {
            return Ok(vec![self.bytes.clone()]);
        }
        chips(self, layout)?
            .into_iter()
            .map(|chip| self.encode_chip(chip, format, layout))
            .collect()
    }

    /// The extension and the content of each file. A lane's number leads its extension: `0.hex`.
    #[doc(hidden)]
    pub fn encode_files(
        &self,
        format: Format,
        layout: &Layout,
    ) -> Result<Vec<(String, Vec<u8>)>, FormatError> {
        let lanes = self.encode_lanes(format, layout)?;
        let (extension, is_split) = (format.extension(), lanes.len() > 1);
        let name = |lane: usize| match is_split {
            true => format!("{lane}.{extension}"),
            false => extension.to_owned(),
        };
        Ok(lanes.into_iter().enumerate().map(|(lane, content)| (name(lane), content)).collect())
    }

    fn encode_chip(
        &self,
        chip: Chip,
        format: Format,
        layout: &Layout,
    ) -> Result<Vec<u8>, FormatError> {
        match format {
            Format::Image | Format::Rom | Format::Sb3 => Ok(chip.bytes),
            Format::Ihex => ihex::write(&chip, layout.addressing, self, layout),
            Format::IhexWords => {
                ihex::write(&chip.with_high_bytes_first(), Addressing::Word, self, layout)
            }
            Format::Readmemh => Ok(digits::readmem(&chip, Radix::LowerHex)),
            Format::Readmemb => Ok(digits::readmem(&chip, Radix::Binary)),
            Format::Mif => mif::write(&chip),
            Format::Logisim => Ok(logisim::write(&chip)),
            Format::Words => Ok(digits::dump(&chip, 2, layout.fill)),
            Format::Bytes => Ok(digits::dump(&chip, 1, layout.fill)),
            Format::TextBin => digits::text(&chip, Radix::Binary, layout),
            Format::TextDec => digits::text(&chip, Radix::Decimal, layout),
            Format::TextHex => digits::text(&chip, Radix::UpperHex, layout),
        }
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
