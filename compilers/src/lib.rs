//! The compilers behind the macros, the build helper and the `assemble` command.
//!
//! Source goes in; bytes, labels, a line table and diagnostics come out. Files are read only through
//! [`Files`], and every path that was read or looked for is reported.
//!
//! ```
//! use assemble_compilers::{Input, Language, MemoryFiles, Options, compile};
//!
//! let mut files = MemoryFiles::new();
//! files.insert("blink.fusion", "macro main { 3 LED end: end }");
//! let mut options = Options::new();
//! options.define("LED", 4);
//!
//! let compilation = compile(&Input::file(Language::Fusion, "blink.fusion"), &options, &files);
//! let program = compilation.program.expect("the source is valid");
//! assert_eq!(program.bytes(), [3, 4, 2]);
//! assert_eq!(program.label("end"), Some(2));
//! ```

// The shared core serves five languages, and a build with fewer leaves part of it unused.
#![cfg_attr(
    not(all(
        feature = "fusion",
        feature = "masfix",
        feature = "fork",
        feature = "asb",
        feature = "fuse-project",
        feature = "sb3",
        feature = "outputs"
    )),
    allow(dead_code, unused_imports)
)]

mod compile;
mod diagnostic;
#[doc(hidden)]
pub mod embed;
#[cfg(feature = "outputs")]
mod encode;
mod format;
mod language;
mod options;
mod program;
mod session;
mod source;
mod support;

#[cfg(feature = "asb")]
mod asb;
#[cfg(feature = "fork")]
mod fork;
#[cfg(feature = "fuse")]
mod fuse;
#[cfg(feature = "fusion")]
mod fusion;
#[cfg(feature = "masfix")]
mod masfix;

pub use compile::{Compilation, Input, compile};
pub use diagnostic::{Call, Diagnostic, Related, Severity};
#[cfg(feature = "outputs")]
pub use encode::{Addressing, FormatError, Layout};
pub use format::Format;
pub use language::Language;
pub use options::{DefineValue, Limit, OptionError, Options};
pub use program::{ByteOrder, Label, Origin, Program};
pub use source::{Dependency, DiskFiles, Files, Location, MemoryFiles};

/// What the front ends share. It is no part of the interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::diagnostic::{Excerpt, Position, closest, printable, render_plain};
    pub use crate::program::Variable;
    pub use crate::session::IdleDefine;
    pub use crate::source::{decode_text, normalize};
    pub use crate::support::{Map, sort};

    /// A hash of the source of each crate that decides what a program compiles to.
    #[cfg(feature = "fingerprint")]
    pub const FINGERPRINTS: &[&str] = &[
        env!("ASSEMBLE_FINGERPRINT"),
        #[cfg(any(feature = "masfix", feature = "asb", feature = "fuse"))]
        assemble_runtime::FINGERPRINT,
    ];
}
