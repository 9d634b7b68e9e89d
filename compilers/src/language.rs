//! The table of languages. A new language adds a folder, a Cargo feature and a row here.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::format::Product;
use crate::session::Session;
use crate::{Format, Limit, OptionError, Program};

/// A source language. It parses from its [name](Self::name), and displays as its title.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Language {
    /// A macro assembler with no built-in instruction set.
    Fusion,
    /// The macro assembly language of the Masfix virtual machine.
    Masfix,
    /// The assembly language of NFC, a one-instruction computer.
    Fork,
    /// A language that describes a processor, and programs for it.
    Asb,
    /// Scratch as text.
    Fuse,
}

/// A language's whole compiler. It reports an error before it returns `None`.
pub(crate) type Compiler = fn(&mut Session<'_>) -> Option<Program>;

pub(crate) struct Row {
    pub name: &'static str,
    pub title: &'static str,
    pub extension: &'static str,
    /// The first is the default.
    pub products: &'static [Product],
    pub limits: &'static [Limit],
    pub takes_include_dirs: bool,
    pub takes_preludes: bool,
    pub takes_several_files: bool,
    pub takes_index_base: bool,
    /// How each kind of comment and string starts and ends.
    pub prose: &'static [[&'static str; 2]],
    pub ignores_case: bool,
}

const BLOCK_COMMENT: [&str; 2] = ["/*", "*/"];
const STRING: [&str; 2] = ["\"", "\""];
const SINGLE_QUOTED: [&str; 2] = ["'", "'"];

const PLAIN: Row = Row {
    name: "",
    title: "",
    extension: "",
    products: &[Product::Rom],
    limits: &[Limit::Depth, Limit::Expansion, Limit::Output],
    takes_include_dirs: false,
    takes_preludes: false,
    takes_several_files: false,
    takes_index_base: false,
    prose: &[],
    ignores_case: false,
};

/// FUSE projects are found by this name, as YAML is not theirs alone.
const PROJECT_FILE: &str = "project.yaml";

impl Language {
    /// Every language, whether or not its Cargo feature is on.
    pub const ALL: &[Self] = &[Self::Fusion, Self::Masfix, Self::Fork, Self::Asb, Self::Fuse];

    pub(crate) fn row(self) -> Row {
        match self {
            Self::Fusion => Row {
                name: "fusion",
                title: "Fusion",
                extension: "fusion",
                prose: &[[";", "\n"], BLOCK_COMMENT, STRING],
                takes_include_dirs: true,
                ..PLAIN
            },
            Self::Masfix => Row {
                name: "masfix",
                title: "Masfix",
                extension: "mx",
                prose: &[[";", "\n"], STRING, SINGLE_QUOTED],
                products: &[Product::Image],
                limits: Limit::ALL,
                takes_include_dirs: true,
                ..PLAIN
            },
            Self::Fork => Row {
                name: "fork",
                title: "Fork",
                extension: "frk",
                prose: &[["#", "\n"]],
                takes_preludes: true,
                ..PLAIN
            },
            Self::Asb => Row {
                name: "asb",
                title: "ASB",
                extension: "asb",
                prose: &[["#", "\n"], ["//", "\n"], BLOCK_COMMENT, STRING],
                ignores_case: true,
                products: &[Product::Image, Product::Rom],
                limits: Limit::ALL,
                takes_preludes: true,
                takes_several_files: true,
                ..PLAIN
            },
            Self::Fuse => Row {
                name: "fuse",
                title: "FUSE",
                extension: "fuse",
                prose: &[["//", "\n"], BLOCK_COMMENT, STRING, SINGLE_QUOTED],
                products: &[Product::Image, Product::Sb3],
                limits: &[Limit::Output],
                takes_index_base: true,
                ..PLAIN
            },
        }
    }

    pub(crate) fn compiler(self) -> Option<Compiler> {
        match self {
            #[cfg(feature = "fusion")]
            Self::Fusion => Some(crate::fusion::compile),
            #[cfg(feature = "masfix")]
            Self::Masfix => Some(crate::masfix::compile),
            #[cfg(feature = "fork")]
            Self::Fork => Some(crate::fork::compile),
            #[cfg(feature = "asb")]
            Self::Asb => Some(crate::asb::compile),
            #[cfg(feature = "fuse")]
            Self::Fuse => Some(crate::fuse::compile),
            #[allow(unreachable_patterns, reason = "reached when a language's feature is off")]
            _ => None,
        }
    }

    /// The language of a file, by its extension in any letter case, or the name `project.yaml`.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        let path = path.as_ref();
        if path.file_name()?.eq_ignore_ascii_case(PROJECT_FILE) {
            return Some(Self::Fuse);
        }
        let extension = path.extension()?;
        Self::ALL
            .iter()
            .copied()
            .find(|language| extension.eq_ignore_ascii_case(language.extension()))
    }

    /// The lower-case name that its macro, its Cargo feature and `--lang` use.
    pub fn name(self) -> &'static str {
        self.row().name
    }

    /// The extension of its source files, without the dot.
    pub fn extension(self) -> &'static str {
        self.row().extension
    }

    /// What it compiles to when no format is chosen.
    pub fn default_format(self) -> Format {
        self.row().products[0].raw_format()
    }

    /// Whether its programs can be written in `format`.
    pub fn supports(self, format: Format) -> bool {
        self.row().products.contains(&format.product())
    }

    /// Whether its Cargo feature is on.
    pub fn is_enabled(self) -> bool {
        self.compiler().is_some()
    }

    /// Whether several input files form one program.
    #[doc(hidden)]
    pub fn takes_several_files(self) -> bool {
        self.row().takes_several_files
    }
}

impl fmt::Display for Language {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.row().title)
    }
}

impl FromStr for Language {
    type Err = OptionError;

    fn from_str(name: &str) -> Result<Self, OptionError> {
        let names: Vec<&str> = Self::ALL.iter().map(|language| language.name()).collect();
        Ok(Self::ALL[OptionError::find(name, "language", &names)?])
    }
}
