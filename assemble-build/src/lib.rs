//! Assembles whole source trees from `build.rs`, incrementally.
//!
//! ```no_run
//! // In the `main` of build.rs:
//! assemble_build::Build::new("roms").include_dir("lib").define("BAUD", 9600).run();
//! ```
//!
//! The crate then takes one module for each program, nested like the folders:
//!
//! ```text
//! include!(concat!(env!("OUT_DIR"), "/roms.rs"));
//!
//! static BOOT: &[u8] = &boot::BYTES; // roms/boot.fusion
//! ```
//!
//! Start at [`Build`]. Each language is a Cargo feature, and so are `fuse-project` (for
//! `project.yaml`) and `sb3`. Those are on by default; `manifest`, for `Build::from_manifest`, is not.

mod assembly;
mod build;
mod cargo;
#[cfg(feature = "manifest")]
mod manifest;
mod output;
mod package;
mod place;
mod plan;
mod report;
mod settings;

pub use assemble_compilers::{
    Addressing, ByteOrder, Call, DefineValue, Diagnostic, Format, Language, Layout, Limit,
    Location, OptionError, Related, Severity,
};
pub use build::Build;
pub use report::{Error, Report};
pub use settings::Settings;
#[cfg(feature = "manifest")]
#[doc(hidden)]
pub use {manifest::Member, output::Delivery};

use std::hash::{DefaultHasher, Hash, Hasher};

/// A hash for the cache. Should a release of Rust change it, that costs one recompile.
fn digest(value: &(impl Hash + ?Sized)) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
