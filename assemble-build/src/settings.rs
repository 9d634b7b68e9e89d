//! The options that a whole build and a single program have in common.

use std::path::PathBuf;

use assemble_compilers::embed::check_alignment;
use assemble_compilers::{DefineValue, Format, Layout, Limit};

use crate::Build;
use crate::place::Place;

/// The options of one program, as [`Build::program`] hands them out.
///
/// They apply after those of the [`Build`]: a folder, prelude or format is added, and anything else
/// replaces the build's value.
///
/// ```no_run
/// use assemble_build::{Build, Settings};
///
/// fn placed(program: &mut Settings) -> &mut Settings {
///     program.align(256).link_section(".rom")
/// }
///
/// Build::new("roms").program("roms/boot.fusion", placed).program("roms/test.frk", placed).run();
/// ```
#[derive(Clone, Debug)]
pub struct Settings {
    pub(crate) settings: Vec<Given>,
}

/// A setting, and where it comes from.
#[derive(Clone, Debug)]
pub(crate) struct Given {
    pub setting: Setting,
    pub origin: Origin,
    pub place: Option<Place>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(not(feature = "manifest"), allow(dead_code))]
pub(crate) enum Origin {
    Script,
    Table,
    Flag,
}

#[derive(Clone, Debug, PartialEq, Hash)]
pub(crate) enum Setting {
    IncludeDir(PathBuf),
    Prelude(PathBuf),
    Define(String, DefineValue),
    IndexBase(u8),
    Limit(Limit, u64),
    Format(Format),
    Layout {
        whole: Layout,
        /// The same, without the keys that a program's table takes over from the package's.
        own_part: Layout,
    },
    Listing(bool),
    Symbols(bool),
    Cells(bool),
    Align(u64),
    LinkSection(String),
}

impl Given {
    pub fn new(setting: Setting, origin: Origin) -> Self {
        Self { setting, origin, place: None }
    }
}

impl Setting {
    pub fn layout(layout: &Layout) -> Self {
        Self::Layout { whole: layout.clone(), own_part: layout.clone() }
    }

    /// What is wrong with its value, whatever program it is for.
    pub fn fault(&self) -> Option<String> {
        match self {
            Self::IndexBase(base @ 2..) => Some(format!("the index base is 0 or 1, not {base}")),
            Self::Align(bytes) => check_alignment(*bytes).err(),
            Self::LinkSection(name) if name.is_empty() || name.contains('\0') => {
                Some(format!("{name:?} cannot be the name of a link section"))
            }
            _ => None,
        }
    }
}

macro_rules! setters {
    () => {
        /// Adds a folder that Fusion and Masfix search for includes. If it lies below the root, its
        /// files are not programs.
        pub fn include_dir(&mut self, folder: impl Into<PathBuf>) -> &mut Self {
            self.set(Setting::IncludeDir(folder.into()))
        }

        /// Adds a file that Fork and ASB read before the program. It is no program itself.
        pub fn prelude(&mut self, file: impl Into<PathBuf>) -> &mut Self {
            self.set(Setting::Prelude(file.into()))
        }

        /// Defines `name` in every file, in place of a top-level definition in the source. The value
        /// is an integer, or in Fusion and FUSE also a string.
        pub fn define(
            &mut self,
            name: impl Into<String>,
            value: impl Into<DefineValue>,
        ) -> &mut Self {
            self.set(Setting::Define(name.into(), value.into()))
        }

        /// Sets the index of the first item of FUSE's `x[i]`: 1, the default, or 0.
        pub fn index_base(&mut self, base: u8) -> &mut Self {
            self.set(Setting::IndexBase(base))
        }

        /// Replaces the default of a limit.
        pub fn limit(&mut self, limit: Limit, value: u64) -> &mut Self {
            self.set(Setting::Limit(limit, value))
        }

        /// Adds a file in `format`, where the language has that format.
        ///
        /// [`Format::Image`] and [`Format::Rom`] also choose what the module of an ASB program holds.
        pub fn format(&mut self, format: Format) -> &mut Self {
            self.set(Setting::Format(format))
        }

        /// Sets how a ROM is laid out in its files. The module always holds the ROM as compiled.
        ///
        /// It replaces the whole of an earlier layout, with a warning if that loses a key. To mean the
        /// loss, set [`Layout::new`] in between.
        pub fn layout(&mut self, layout: &Layout) -> &mut Self {
            self.set(Setting::layout(layout))
        }

        /// Adds a listing, with the extension `lst`.
        pub fn listing(&mut self, wanted: bool) -> &mut Self {
            self.set(Setting::Listing(wanted))
        }

        /// Adds a symbol file of sorted `NAME = 0xHEX` lines, with the extension `sym`.
        pub fn symbols(&mut self, wanted: bool) -> &mut Self {
            self.set(Setting::Symbols(wanted))
        }

        /// Adds `CELLS` to the module: the ROM as an array of cells of its own width.
        pub fn cells(&mut self, wanted: bool) -> &mut Self {
            self.set(Setting::Cells(wanted))
        }

        /// Aligns the module's `ROM` to `bytes`, a power of two.
        pub fn align(&mut self, bytes: u64) -> &mut Self {
            self.set(Setting::Align(bytes))
        }

        /// Puts the module's `ROM` in a link section, and keeps it though no Rust code reads it.
        pub fn link_section(&mut self, section: impl Into<String>) -> &mut Self {
            self.set(Setting::LinkSection(section.into()))
        }

        fn set(&mut self, setting: Setting) -> &mut Self {
            self.settings.push(Given::new(setting, Origin::Script));
            self
        }
    };
}

impl Settings {
    setters!();
}

/// The options of every program. [`Build::program`] sets the same ones for a single file.
impl Build {
    setters!();
}
