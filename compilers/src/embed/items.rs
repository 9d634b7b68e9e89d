//! The items in a program's module.

use std::fmt::Write;

use super::names::{Clash, name_labels};
use crate::Program;

/// The most that `repr(align)` takes.
const MAX_ALIGNMENT: u64 = 1 << 29;

/// A user need not use, or export, every item.
const MAY_BE_UNUSED: &str = "dead_code, unreachable_pub";

/// What shapes a program's module. The text fields are Rust source, and are copied as they are.
#[derive(Clone, Copy, Debug, Default)]
pub struct Module<'a> {
    /// An expression of the type `[u8; LEN]`, such as `*include_bytes!("boot.bin")`.
    pub bytes: &'a str,
    /// The attributes of `ROM`.
    pub rom_attributes: &'a str,
    /// The alignment of `ROM`, which has passed [`check_alignment`].
    pub align: Option<u64>,
    /// Whether there is a `CELLS`.
    pub cells: bool,
    /// Whether to leave out every `allow`, which would be an error under a `forbid`. A macro needs
    /// none, as rustc does not report those lints in its expansion.
    pub is_unlinted: bool,
}

impl Module<'_> {
    /// What goes between the module's braces, and the labels that had to be left out.
    ///
    /// The module must hold no other type or module, as these items name `u8` and `usize` plainly.
    pub fn items(&self, program: &Program) -> (String, Vec<Clash>) {
        let Self { bytes, rom_attributes, align, .. } = *self;
        let length = program.bytes().len();
        let align = align.map(|align| format!(", align({align})")).unwrap_or_default();
        // Clippy warns of an empty line after an attribute.
        let after_attributes = if rom_attributes.is_empty() { "" } else { "\n" };
        let allow_number = self.allow(&["clippy::unreadable_literal"]);
        let allow_array = self.allow(&["clippy::large_const_arrays"]);
        let allow_unused = self.allow(&[]);
        // No one path to `core` works in edition 2015 and under `no_implicit_prelude` alike.
        let mut text = format!(
            "\
extern crate core as rust_core;
/// How many bytes the program has.
{allow_number}pub const LEN: usize = {length};
/// The bytes of the program. To read some at run time, index [`ROM`]: unoptimised, each
/// `BYTES[i]` first copies the whole constant onto the stack.
{allow_array}pub const BYTES: [u8; LEN] = {bytes};
/// The type of [`ROM`], which dereferences to the bytes.
{allow_number}#[derive(Clone, Copy, Debug)]
#[repr(C{align})]
pub struct Rom(
    /// The bytes, for a `const` or a `static`, where `*` cannot be used.
    pub [u8; LEN],
);
impl rust_core::ops::Deref for Rom {{
    type Target = [u8; LEN];
    #[inline]
    fn deref(&self) -> &[u8; LEN] {{
        &self.0
    }}
}}
/// The bytes of the program, at one address.
{allow_unused}{rom_attributes}{after_attributes}pub static ROM: Rom = Rom(BYTES);
"
        );
        if self.cells {
            self.write_cells(&mut text, program);
        }
        let (labels, clashes) = name_labels(program.labels());
        self.write_labels(&mut text, &labels);
        (text, clashes)
    }

    /// The line that allows `lints` on an item, and lets it go unused.
    fn allow(&self, lints: &[&str]) -> String {
        if self.is_unlinted {
            return String::new();
        }
        let mut line = format!("#[allow({MAY_BE_UNUSED}");
        for lint in lints {
            let _ = write!(line, ", {lint}");
        }
        line + ")]\n"
    }

    fn write_cells(&self, text: &mut String, program: &Program) {
        let bits = program.cell_bytes().next_power_of_two() * 8;
        let cells = program.cells();
        let allow = self.allow(&["clippy::large_const_arrays", "clippy::unreadable_literal"]);
        let _ = write!(
            text,
            "\
/// The program, as cells of its own width. To read some at run time, put it in a `static`.
{allow}pub const CELLS: [u{bits}; {}] = ",
            cells.len()
        );
        if bits == 8 {
            text.push_str("BYTES;\n");
            return;
        }
        text.push('[');
        for (index, cell) in cells.enumerate() {
            let _ = write!(text, "{}{cell},", if index % 16 == 0 { "\n    " } else { " " });
        }
        text.push_str("\n];\n");
    }

    fn write_labels(&self, text: &mut String, labels: &[(String, u64)]) {
        let lints =
            ["non_upper_case_globals", "clippy::module_inception", "clippy::unreadable_literal"];
        text.push_str("/// The addresses of the program's labels.\n");
        text.push_str(&self.allow(&lints));
        text.push_str("pub mod labels {\n");
        for (name, address) in labels {
            // Where `usize` is too narrow, a label is missing rather than wrong.
            let condition = match address {
                0..=0xffff => "",
                0x1_0000..=0xffff_ffff => "#[cfg(not(target_pointer_width = \"16\"))]\n    ",
                _ => "#[cfg(target_pointer_width = \"64\")]\n    ",
            };
            let _ = writeln!(
                text,
                "    /// Address {address}.\n    {condition}pub const {name}: usize = {address:#x};"
            );
        }
        text.push_str("}\n");
    }
}

/// Checks that `ROM` can be aligned to `bytes`.
///
/// # Errors
///
/// The message for the user.
pub fn check_alignment(bytes: u64) -> Result<u64, String> {
    if bytes.is_power_of_two() && bytes <= MAX_ALIGNMENT {
        return Ok(bytes);
    }
    Err(format!("an alignment must be a power of two from 1 to {MAX_ALIGNMENT}, not {bytes}"))
}

/// The attributes that put `ROM` in `section`, and keep it there though no Rust code reads it.
pub fn link_section_attributes(section: &str) -> String {
    format!("#[used]\n#[unsafe(link_section = {section:?})]")
}
