//! Diagnostics for people: source lines with carets, in colour.

use std::ops::Range;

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

fn excerpt(location: &Location, kind: AnnotationKind) -> Vec<Element<'static>> {
    let path = printable(&location.path().to_string_lossy()).into_owned();
    let Excerpt { text, range } = Excerpt::of(location);
    let snippet = |text: String, range: Range<usize>| {
        Snippet::source(text).line_start(location.line()).annotation(kind.span(range))
    };
    let line = location.line_text();
    if text.len() >= line.len() && text == line.replace('\t', "    ") {
        let start = line.char_indices().nth(location.column() - 1).map_or(line.len(), |(at, _)| at);
        let end = line.len().min(start + location.range().len());
        // With its line end, an empty line is shown too.
        return vec![snippet(format!("{line}\n"), start..end).path(path).into()];
    }
    // Columns shift where a line is escaped or cut, so the place is given apart from it.
    let origin = Origin::path(path).line(location.line()).char_column(location.column());
    vec![origin.into(), snippet(text, range).into()]
}
