//! The flags that say how a ROM is laid out in its file.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use assemble_compilers::{Addressing, ByteOrder, Format, Layout, Program};
use clap::{Args, ValueEnum};

use super::Context;
use super::numbers::{parse_byte, parse_number, parse_size};

#[derive(Args)]
#[command(next_help_heading = "ROM formats")]
pub(crate) struct LayoutArgs {
    /// Pad the ROM to this many bytes, as in 32768, 0x8000 or 32K; a larger ROM is an error
    #[arg(long, value_name = "BYTES", value_parser = parse_size)]
    size: Option<u64>,
    /// The byte to pad with, as in 0xff [default: 0]
    #[arg(long, value_name = "BYTE", value_parser = parse_byte)]
    fill: Option<u8>,
    /// The order of the bytes in a word [default: the program's own]
    #[arg(long, value_enum, value_name = "ORDER")]
    byte_order: Option<Order>,
    /// The width of the memory [default: a cell of the program, or 1 with --lanes]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=8))]
    word_bytes: Option<u8>,
    /// Split the ROM between N chips: rom.bin becomes rom.0.bin, rom.1.bin and so on
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=64))]
    lanes: Option<u8>,
    /// The first address of an Intel HEX file [default: where the program starts]
    #[arg(long, value_name = "ADDRESS", value_parser = parse_number)]
    base_address: Option<u64>,
    /// What the addresses of ihex count; FPGA tools want --format ihex-words [default: byte]
    #[arg(long, value_enum, value_name = "UNIT")]
    addressing: Option<Unit>,
    /// How many words a row of the text- formats holds [default: 16]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    row_width: Option<u16>,
    /// What stands between the words of the text- formats; \t and the like are decoded [default: a space]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    separator: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Order {
    Little,
    Big,
}

#[derive(Clone, Copy, ValueEnum)]
enum Unit {
    Byte,
    Word,
}

impl LayoutArgs {
    /// The files that hold `program` in `format`, for `-o path`.
    pub fn files(
        &self,
        program: &Program,
        format: Format,
        path: &Path,
    ) -> Result<Vec<(PathBuf, Vec<u8>)>, String> {
        let lanes =
            program.encode_lanes(format, &self.layout()).map_err(|error| error.to_string())?;
        if lanes.len() == 1 {
            return Ok(lanes.into_iter().map(|content| (path.to_owned(), content)).collect());
        }
        if path == Path::new("-") || path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            return Err(format!("each lane needs a file, and `{}` is none", path.display()));
        }
        Ok(lanes.into_iter().enumerate().map(|(lane, it)| (lane_path(path, lane), it)).collect())
    }

    pub fn layout(&self) -> Layout {
        let mut layout = Layout::new();
        self.apply(&mut layout);
        layout
    }

    /// Sets in `layout` what the flags give.
    pub fn apply(&self, layout: &mut Layout) {
        self.size.map(|bytes| layout.size(bytes));
        self.fill.map(|byte| layout.fill(byte));
        self.byte_order.map(|order| match order {
            Order::Little => layout.byte_order(ByteOrder::Little),
            Order::Big => layout.byte_order(ByteOrder::Big),
        });
        self.word_bytes.map(|bytes| layout.word_bytes(bytes.into()));
        self.lanes.map(|lanes| layout.lanes(lanes.into()));
        self.base_address.map(|address| layout.base_address(address));
        self.addressing.map(|unit| match unit {
            Unit::Byte => layout.addressing(Addressing::Byte),
            Unit::Word => layout.addressing(Addressing::Word),
        });
        self.row_width.map(|cells| layout.row_width(cells.into()));
        self.separator.as_ref().map(|separator| layout.separator(unescape(separator)));
    }
}

impl Context<'_> {
    /// Warns of each flag of the layout that leaves the file of `program` as it is.
    pub(super) fn warn_of_idle_layout(&self, program: &Program, format: Format) {
        let layout = self.args.layout.layout();
        for flag in layout.unused(&[format]) {
            self.warn_of_no_effect(flag, &format!("the format `{format}`"));
        }
        for (flag, reason) in layout.idle(format, program.cell_bytes(), program.bytes().len()) {
            self.warn_of_no_effect(flag, &format!("this ROM: {reason}"));
        }
    }
}

/// The files of a build to `path` with more lanes, or with none, which would pass for this one's.
pub(super) fn left_over_files(path: &Path, lanes: usize) -> Vec<PathBuf> {
    if lanes == 1 {
        return Vec::new();
    }
    [path.to_owned(), lane_path(path, lanes)].into_iter().filter(|path| path.is_file()).collect()
}

fn lane_path(path: &Path, lane: usize) -> PathBuf {
    let mut extension = OsString::from(lane.to_string());
    if let Some(own) = path.extension() {
        extension.extend([".".as_ref(), own]);
    }
    path.with_extension(extension)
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
