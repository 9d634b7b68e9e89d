//! How a ROM is laid out in its files.

use crate::ByteOrder;

/// The settings of the ROM formats. A format ignores those that it has no use for.
///
/// They apply in this order: the cells become bytes in the [byte order](Self::byte_order), those are
/// padded to the [size](Self::size), read as [words](Self::word_bytes), and dealt out to the
/// [lanes](Self::lanes).
///
/// ```
/// use assemble_compilers::{ByteOrder, Layout};
///
/// // Two 32 KiB EPROMs on a big-endian 16-bit bus.
/// let mut layout = Layout::new();
/// layout.byte_order(ByteOrder::Big).size(64 * 1024).fill(0xff).lanes(2);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Layout {
    pub(super) byte_order: Option<ByteOrder>,
    pub(super) size: Option<u64>,
    pub(super) fill: u8,
    pub(super) word_bytes: Option<usize>,
    pub(super) lanes: usize,
    pub(super) base_address: Option<u64>,
    pub(super) addressing: Addressing,
    pub(super) row_width: usize,
    pub(super) separator: String,
}

/// What the addresses of an Intel HEX file count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Addressing {
    /// Bytes, as `objcopy` and device programmers expect.
    #[default]
    Byte,
    /// Words, one a record, with their bytes as the ROM has them. FPGA tools want
    /// [`Format::IhexWords`](crate::Format::IhexWords).
    Word,
}

impl Default for Layout {
    fn default() -> Self {
        Self {
            byte_order: None,
            size: None,
            fill: 0,
            word_bytes: None,
            lanes: 1,
            base_address: None,
            addressing: Addressing::Byte,
            row_width: 16,
            separator: " ".to_owned(),
        }
    }
}

impl Layout {
    /// The default layout.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the order of the bytes in a cell and in a word. The default is the program's own.
    pub fn byte_order(&mut self, order: ByteOrder) -> &mut Self {
        self.byte_order = Some(order);
        self
    }

    /// Pads the ROM to this many bytes, all lanes together. A larger ROM is an error.
    pub fn size(&mut self, bytes: u64) -> &mut Self {
        self.size = Some(bytes);
        self
    }

    /// Sets the byte to pad with. The default is 0.
    pub fn fill(&mut self, byte: u8) -> &mut Self {
        self.fill = byte;
        self
    }

    /// Sets the width of the memory that a file is for, from 1 to 8 bytes. The default is one cell
    /// of the program, or one byte when there are several lanes.
    pub fn word_bytes(&mut self, bytes: usize) -> &mut Self {
        self.word_bytes = Some(bytes);
        self
    }

    /// Splits the ROM between this many chips, from 1 to 64: lane `k` has the words `k`,
    /// `k + lanes`, and so on. [`Program::encode_lanes`](crate::Program::encode_lanes) writes them.
    pub fn lanes(&mut self, lanes: usize) -> &mut Self {
        self.lanes = lanes;
        self
    }

    /// Sets the first address of an Intel HEX file. The default is where the program starts.
    pub fn base_address(&mut self, address: u64) -> &mut Self {
        self.base_address = Some(address);
        self
    }

    /// Sets what the addresses of [`Format::Ihex`](crate::Format::Ihex) count. The default is bytes.
    pub fn addressing(&mut self, addressing: Addressing) -> &mut Self {
        self.addressing = addressing;
        self
    }

    /// Sets how many words a row of the `text-` formats holds, from 1 to 4096. The default is 16.
    pub fn row_width(&mut self, words: usize) -> &mut Self {
        self.row_width = words;
        self
    }

    /// Sets what stands between the words of the `text-` formats. The default is one space.
    pub fn separator(&mut self, separator: impl Into<String>) -> &mut Self {
        self.separator = separator.into();
        self
    }

    pub(super) fn word_bytes_for(&self, cell_bytes: usize) -> usize {
        self.word_bytes.unwrap_or(if self.lanes > 1 { 1 } else { cell_bytes })
    }
}
