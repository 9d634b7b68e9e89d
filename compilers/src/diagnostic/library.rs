//! Mistakes that show inside a built-in library, where the user can change nothing.
//!
//! The diagnostic moves to the innermost call that the user wrote. If there is none, as when the
//! library defines a name that is taken, it moves to the include that brought the library in:
//!
//! ```text
//! before                                  after
//! location  memory.mx  `str %value`       location  main.mx:3  `stack:push`
//! calls     main.mx:3  `stack:push`       related   memory.mx  `str %value`
//!           main.mx:5  `twice`            calls     main.mx:5  `twice`
//! ```
//!
//! A library may trip over one mistake several times, so [`LibraryMistakes`] passes only the first.

use std::iter;

use super::{Diagnostic, Problem, Related, Severity};
use crate::Location;
use crate::source::SourceMap;
use crate::support::Set;

impl Diagnostic {
    /// If its location is in a built-in library, puts the user's own line in its place. The place
    /// in the library becomes the last related one.
    #[doc(hidden)]
    pub fn move_out_of_library(&mut self) {
        let Some(inner) = self.location.clone().filter(Location::is_built_in) else { return };
        if let Some(index) = self.calls.iter().position(|call| !call.location.is_built_in()) {
            self.location = Some(self.calls[index].location.clone());
            self.calls.drain(..=index);
        } else {
            let outermost = self.calls.last().map_or(&inner, |call| &call.location);
            let mut includes = iter::successors(Some(outermost), |at| at.included_at());
            let Some(include) = includes.find(|at| !at.is_built_in()) else { return };
            self.location = Some(include.clone());
            self.calls.clear();
        }
        let message = "the place in the built-in library".to_owned();
        self.related.push(Related { location: inner, message });
    }
}

/// The mistakes that have shown inside a library so far, each as the user's places that led there.
#[derive(Default)]
pub(crate) struct LibraryMistakes(Set<String>);

impl LibraryMistakes {
    /// Whether `problem` is inside a library, and only shows a mistake that is known.
    pub fn is_repeat(&mut self, problem: &Problem, sources: &SourceMap) -> bool {
        let is_in_library = problem.span().is_some_and(|span| sources.is_built_in(span));
        if !is_in_library || problem.severity() == Severity::Note {
            return false;
        }
        let moved = problem.clone().locate(sources);
        let related = moved.related.iter().map(|related| &related.location);
        let own_places = key(moved.location.iter().chain(related));

        // A line in a macro of the user's says the same at each use of that macro.
        let is_same_message = !self.0.add(format!("{own_places}{}", moved.message));
        if is_same_message || moved.severity != Severity::Error {
            return is_same_message;
        }
        let callers = key(moved.calls.iter().map(|call| &call.location));
        let is_same_use = !self.0.add(format!("{own_places}from {callers}"));
        // After one of its definitions has failed, the library's own lines fail with no further cause.
        if !problem.is_in_call() {
            self.0.add(format!("{}from ", key(moved.location.iter())));
        }
        is_same_use
    }
}

/// The same text for the same places outside the library.
fn key<'l>(locations: impl Iterator<Item = &'l Location>) -> String {
    let own = locations.filter(|at| !at.is_built_in());
    own.map(|at| format!("{}@{} ", at.path().display(), at.range().start)).collect()
}
