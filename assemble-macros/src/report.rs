//! Moves the compiler's diagnostics into the Rust file.

use std::iter;
use std::path::Path;

use assemble_compilers::internal::{Position, normalize, printable, render_plain};
use assemble_compilers::{Diagnostic, Location, Severity};
use proc_macro2::Span;

use crate::call::{Call, Text};
use crate::inline::Inline;
use crate::message::{Message, Underline};
use crate::place::{Place, is_in_editor};

/// A program can print thousands, and rustc repeats the whole underlined string with each message.
const MAX_SEPARATE_NOTES: usize = 20;

pub struct Reporter<'a> {
    pub call: &'a Call,
    pub inline: Option<&'a Inline>,
}

impl Reporter<'_> {
    pub fn messages(&self, diagnostics: &[Diagnostic]) -> Vec<Message> {
        let (mut messages, mut notes) = (Vec::new(), 0);
        let mut further_notes: Option<Message> = None;
        for diagnostic in diagnostics {
            let is_note = diagnostic.severity == Severity::Note;
            notes += usize::from(is_note);
            if !is_note || notes <= MAX_SEPARATE_NOTES {
                messages.push(self.message(diagnostic));
                continue;
            }
            let all = further_notes.get_or_insert_with(|| Message {
                severity: Severity::Note,
                underline: self.underline(diagnostic),
                text: "the further notes follow".to_owned(),
            });
            all.text.push('\n');
            all.text.push_str(&printable(&diagnostic.message));
        }
        messages.extend(further_notes);
        messages
    }

    fn message(&self, diagnostic: &Diagnostic) -> Message {
        let mut shown = diagnostic.clone();
        // rustc shows the line of a token itself.
        let are_tokens = self.inline.is_some_and(Inline::is_from_tokens);
        shown.location.take_if(|at| at.is_define() || at.is_inline() && are_tokens);
        let text = render_plain(&shown, &|location| self.position(location));
        Message { severity: diagnostic.severity, underline: self.underline(diagnostic), text }
    }

    /// The fault itself if it is in the call, and otherwise the part of the call that led to it.
    fn underline(&self, diagnostic: &Diagnostic) -> Underline {
        let calls = diagnostic.calls.iter().map(|call| &call.location);
        let chain: Vec<&Location> = diagnostic.location.iter().chain(calls).collect();
        let related = diagnostic.related.iter().map(|related| &related.location);
        let mut own = chain.iter().copied().chain(related);
        own.find_map(|location| self.in_call(location))
            .or_else(|| chain.iter().rev().find_map(|location| self.way_in(location)))
            .or_else(|| self.quoted_path(&diagnostic.message).filter(|_| chain.is_empty()))
            .unwrap_or_else(|| match &self.call.settings.files[..] {
                [only] => only.span.into(),
                _ => Span::call_site().into(),
            })
    }

    fn in_call(&self, location: &Location) -> Option<Underline> {
        if location.is_inline() {
            return self.inline?.underline(location.range());
        }
        if !location.is_define() {
            return None;
        }
        let text = location.file_text();
        let is_named = |name: &str| text.strip_prefix(name).is_some_and(|it| it.starts_with(" = "));
        let define = self.call.settings.defines.iter().rfind(|define| is_named(&define.name))?;
        Some(if location.range().start == 0 { define.name_tokens } else { define.value_tokens })
    }

    /// The include or the option through which the file of `location` was reached.
    fn way_in(&self, location: &Location) -> Option<Underline> {
        let root = iter::successors(Some(location), |inner| inner.included_at()).last()?;
        let is_root = |path: &&Text| normalize(Path::new(&path.value)) == root.path();
        self.in_call(root).or_else(|| Some(self.paths().find(is_root)?.span.into()))
    }

    /// The option that a message with no location is about: a missing file or folder.
    fn quoted_path(&self, message: &str) -> Option<Underline> {
        let found = self.paths().filter_map(|path| {
            message.find(&format!("`{}`", path.value)).map(|offset| (offset, path.span))
        });
        found.min_by_key(|(offset, _)| *offset).map(|(_, span)| span.into())
    }

    fn paths(&self) -> impl Iterator<Item = &Text> {
        self.call.settings.files.iter().chain(&self.call.settings.other_paths)
    }

    fn position(&self, location: &Location) -> Position {
        let place = match self.inline {
            _ if is_in_editor() => None,
            Some(inline) if location.is_inline() => inline.place(location.range().start),
            _ => self.in_call(location).map(|underline| Place::before(underline.first)),
        };
        match place {
            Some(Place { file, at: (line, column), .. }) => Position { path: file, line, column },
            None => Position::of(location),
        }
    }
}
