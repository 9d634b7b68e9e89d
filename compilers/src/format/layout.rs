//! How a ROM is laid out in a file.

/// The settings of the output formats. A format ignores those that it has no use for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Layout {
    pub(super) row_width: usize,
    pub(super) separator: String,
}

impl Default for Layout {
    fn default() -> Self {
        Self { row_width: 16, separator: " ".to_owned() }
    }
}

impl Layout {
    /// The default layout.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets how many cells a row of the `text-` formats holds, from 1 to 4096. The default is 16.
    pub fn row_width(&mut self, cells: usize) -> &mut Self {
        self.row_width = cells;
        self
    }

    /// Sets what stands between the cells of the `text-` formats. The default is one space.
    pub fn separator(&mut self, separator: impl Into<String>) -> &mut Self {
        self.separator = separator.into();
        self
    }
}
