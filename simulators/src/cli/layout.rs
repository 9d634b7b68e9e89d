//! The flags that say how a ROM is laid out in its file.

use std::path::{Path, PathBuf};

use assemble_compilers::{Format, FormatError, Layout, Program};
use clap::Args;

#[derive(Args)]
#[command(next_help_heading = "ROM formats")]
pub(crate) struct LayoutArgs {
    /// How many cells a row of the text- formats holds [default: 16]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    row_width: Option<u16>,
    /// What stands between the cells of the text- formats; \t and the like are decoded [default: a space]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    separator: Option<String>,
}

impl LayoutArgs {
    /// The files that hold `program` in `format`, for `-o path`.
    pub fn files(
        &self,
        program: &Program,
        format: Format,
        path: &Path,
    ) -> Result<Vec<(PathBuf, Vec<u8>)>, FormatError> {
        let mut layout = Layout::new();
        if let Some(cells) = self.row_width {
            layout.row_width(cells.into());
        }
        if let Some(separator) = &self.separator {
            layout.separator(unescape(separator));
        }
        Ok(vec![(path.to_path_buf(), program.encode(format, &layout)?)])
    }
}

/// Decodes the escapes of a Fusion string. Any other backslash stays.
fn unescape(mut rest: &str) -> String {
    const LETTERS: &str = "\\\"0abtnvfr";
    const MEANINGS: &str = "\\\"\0\x07\x08\t\n\x0b\x0c\r";
    let mut text = String::new();
    while let Some((plain, after)) = rest.split_once('\\') {
        let escape = after.chars().next().and_then(|letter| LETTERS.find(letter));
        text.extend([plain, escape.map_or("\\", |index| &MEANINGS[index..=index])]);
        rest = &after[usize::from(escape.is_some())..];
    }
    text + rest
}
