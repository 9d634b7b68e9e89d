//! The flags that say how a ROM is laid out in its file.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use assemble_compilers::{Addressing, ByteOrder, Format, Layout, Program};
use clap::{Args, ValueEnum};

use crate::report::Reporter;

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
    /// What the addresses of an Intel HEX file count [default: byte]
    #[arg(long, value_enum, value_name = "UNIT")]
    addressing: Option<Unit>,
    /// How many cells a row of the text- formats holds [default: 16]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    row_width: Option<u16>,
    /// What stands between the cells of the text- formats; \t and the like are decoded [default: a space]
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
        let mut layout = Layout::new();
        self.apply(&mut layout);
        let lanes = program.encode_lanes(format, &layout).map_err(|error| error.to_string())?;
        if lanes.len() == 1 {
            return Ok(lanes.into_iter().map(|content| (path.to_owned(), content)).collect());
        }
        if path == Path::new("-") || path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            return Err(format!("each lane needs a file, and `{}` is none", path.display()));
        }
        Ok(lanes.into_iter().enumerate().map(|(lane, it)| (lane_path(path, lane), it)).collect())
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

    /// Warns of each flag that `format` has no use for.
    pub fn warn_of_unused(&self, format: Format, reporter: &Reporter) {
        let is_rom = format.raw() == Format::Rom;
        let is_text = matches!(format, Format::TextBin | Format::TextDec | Format::TextHex);
        let flags = [
            ("size", self.size.is_some(), is_rom),
            ("fill", self.fill.is_some(), is_rom),
            ("byte-order", self.byte_order.is_some(), is_rom),
            ("word-bytes", self.word_bytes.is_some(), is_rom),
            ("lanes", self.lanes.is_some(), is_rom),
            ("base-address", self.base_address.is_some(), format == Format::Ihex),
            ("addressing", self.addressing.is_some(), format == Format::Ihex),
            ("row-width", self.row_width.is_some(), is_text),
            ("separator", self.separator.is_some(), is_text),
        ];
        for (name, ..) in flags.into_iter().filter(|(_, is_given, applies)| *is_given && !applies) {
            reporter.warning(format!("`--{name}` has no effect on the format `{format}`"));
        }
    }
}

fn lane_path(path: &Path, lane: usize) -> PathBuf {
    let mut extension = OsString::from(lane.to_string());
    if let Some(own) = path.extension() {
        extension.extend([".".as_ref(), own]);
    }
    path.with_extension(extension)
}

fn parse_number(text: &str) -> Result<u64, String> {
    let text = text.replace('_', "").to_lowercase();
    let (radix, digits) = [(16, "0x"), (8, "0o"), (2, "0b")]
        .into_iter()
        .find_map(|(radix, prefix)| Some((radix, text.strip_prefix(prefix)?)))
        .unwrap_or((10, &text));
    u64::from_str_radix(digits, radix)
        .map_err(|_| "expected a number of at most 64 bits, in decimal or after 0x".to_owned())
}

fn parse_byte(text: &str) -> Result<u8, String> {
    parse_number(text)?.try_into().map_err(|_| "a byte is at most 0xff".to_owned())
}

fn parse_size(text: &str) -> Result<u64, String> {
    let text = text.to_lowercase();
    let (number, unit) = [("k", 1 << 10), ("kib", 1 << 10), ("m", 1 << 20), ("mib", 1 << 20)]
        .into_iter()
        .find_map(|(suffix, unit)| Some((text.strip_suffix(suffix)?, unit)))
        .unwrap_or((&text, 1));
    let bytes = parse_number(number).ok().and_then(|number| number.checked_mul(unit));
    bytes.ok_or_else(|| "expected a count of bytes, as in 32768, 0x8000, 32K or 1M".to_owned())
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
