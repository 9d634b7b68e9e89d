//! Diagnostics for people: source lines with carets, in colour.

use annotate_snippets::{AnnotationKind, Element, Group, Level, Origin, Renderer, Snippet};
use assemble_compilers::internal::{Excerpt, printable};
use assemble_compilers::{Diagnostic, Location, Severity};

/// An excerpt is already cut to length, and must not be cut again.
const UNLIMITED_WIDTH: usize = 4096;

pub(super) fn render(diagnostic: &Diagnostic) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        _ => Level::NOTE,
    };
    let mut main = Group::with_title(level.primary_title(printable(&diagnostic.message)));
    if let Some(location) = &diagnostic.location {
        main = main.elements(excerpt(location, AnnotationKind::Primary));
    }
    if let Some(name) = &diagnostic.suggestion {
        main = main.element(Level::HELP.message(format!("did you mean `{}`?", printable(name))));
    }
    main = main.elements(diagnostic.notes.iter().map(|note| Level::NOTE.message(printable(note))));

    let mut groups = vec![main];
    let note = |title: String, location: &Location| {
        let title = Level::NOTE.secondary_title(printable(&title).into_owned());
        title.elements(excerpt(location, AnnotationKind::Context))
    };
    groups.extend(
        diagnostic.related.iter().map(|related| note(related.message.clone(), &related.location)),
    );
    for call in &diagnostic.calls {
        groups.push(note(format!("in `{}`, called here", call.name), &call.location));
        if call.omitted_after > 0 {
            let title = format!("... {} more calls ...", call.omitted_after);
            groups.push(Group::with_title(Level::NOTE.secondary_title(title)));
        }
    }
    Renderer::styled().term_width(UNLIMITED_WIDTH).render(&groups) + "\n"
}

/// The place is given apart from the line, whose columns shift where it is escaped or cut.
fn excerpt(location: &Location, kind: AnnotationKind) -> [Element<'static>; 2] {
    let path = printable(&location.path().to_string_lossy()).into_owned();
    let Excerpt { text, range } = Excerpt::of(location);
    let origin = Origin::path(path).line(location.line()).char_column(location.column());
    let snippet = Snippet::source(text).line_start(location.line()).annotation(kind.span(range));
    [origin.into(), snippet.into()]
}
