//! Source text: how it is read and decoded, and how places in it are named.

mod decode;
mod files;
mod loader;
mod location;
mod map;

pub use decode::decode_text;
pub use files::{Dependency, DiskFiles, Files, MemoryFiles, normalize};
pub(crate) use loader::{LoadError, Sources};
pub use location::Location;
pub(crate) use map::{Provenance, Source, SourceMap, Span};
