//! Where `Cargo.toml` says something.

use std::fmt;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use assemble_compilers::{Diagnostic, Location};

/// A [`Location`] holds a copy of its file, so one is made only for a message.
#[derive(Clone)]
pub(crate) struct Place {
    pub manifest: Arc<str>,
    pub range: Range<usize>,
}

impl fmt::Debug for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.range.fmt(formatter)
    }
}

/// Points `diagnostic` at `place`, if there is one.
pub(crate) fn at(place: Option<&Place>, mut diagnostic: Diagnostic) -> Diagnostic {
    diagnostic.location = place.and_then(|place| {
        Location::in_file(Path::new("Cargo.toml"), &place.manifest, place.range.clone())
    });
    diagnostic
}
