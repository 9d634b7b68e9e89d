//! The one table of labels that the whole program shares.

use super::{Assembly, Unit};
use crate::Label;
use crate::diagnostic::{CallId, Problem};
use crate::masfix::errors::may_suggest;
use crate::masfix::token::Token;
use crate::masfix::{Compiler, library};
use crate::session::{Failure, Outcome};
use crate::source::Span;
use crate::support::{Name, Names};

pub(super) struct Labels {
    /// In order of definition, after the predefined ones.
    defined: Vec<Definition>,
    /// By name, an index in `defined`.
    index: Vec<Option<u32>>,
    /// Names whose definition was refused, so that their uses are no news.
    excused: Vec<Name>,
    /// By name, whether a constant or a parameter has it.
    needs_percent: Vec<bool>,
    pub end: Name,
}

#[derive(Clone, Copy)]
struct Definition {
    name: Name,
    address: u32,
    /// `None` for a predefined label.
    written: Option<(Span, Unit)>,
    is_exported: bool,
}

impl Labels {
    pub fn new(names: &mut Names) -> Self {
        let (begin, end) = (names.intern("begin"), names.intern("end"));
        let (defined, index, excused) = Default::default();
        let mut labels = Self { defined, index, excused, needs_percent: Vec::new(), end };
        for name in [begin, end] {
            labels.insert(Definition { name, address: 0, written: None, is_exported: false });
        }
        labels
    }

    pub fn address(&self, name: Name) -> Option<u32> {
        self.get(name).map(|definition| definition.address)
    }

    pub fn excuse(&mut self, name: Name) {
        if !self.excused.contains(&name) {
            self.excused.push(name);
        }
    }

    fn get(&self, name: Name) -> Option<&Definition> {
        Some(&self.defined[(*self.index.get(name.0 as usize)?)? as usize])
    }

    fn insert(&mut self, definition: Definition) {
        let slot = definition.name.0 as usize;
        if self.index.len() <= slot {
            self.index.resize(slot * 2 + 1, None);
        }
        self.index[slot] = Some(self.defined.len() as u32);
        self.defined.push(definition);
    }
}

impl Assembly {
    /// Remembers the name of a constant or a parameter, to explain a use of it as a label.
    pub fn note_substitute(&mut self, name: Name) {
        let (known, slot) = (&mut self.labels.needs_percent, name.0 as usize);
        if known.len() <= slot {
            known.resize(slot * 2 + 1, false);
        }
        known[slot] = true;
    }

    /// The labels of the program's own instructions, in order of address.
    pub fn placed_labels(&self) -> impl Iterator<Item = (Name, u32)> {
        let is_placed =
            |label: &&Definition| matches!(label.written, Some((_, Unit::File | Unit::Library)));
        self.labels.defined.iter().filter(is_placed).map(|label| (label.name, label.address))
    }
}

impl Compiler<'_, '_> {
    /// Defines the label that is written as `colon` and `run`.
    pub(super) fn define_label(
        &mut self,
        name: Name,
        colon: &Token,
        run: &[Token],
        address: usize,
        unit: Unit,
    ) -> Outcome {
        let span = self.extent(run);
        if let Some(earlier) = self.assembly.labels.get(name) {
            return Err(self.repeated_label(*earlier, span, run[0].call, unit));
        }
        // Of the labels that the library's macros place, only those with the user's name in them.
        let is_exported = unit == Unit::File
            && (!self.is_built_in(colon.span)
                || !self.names[name].starts_with("__")
                    && run.iter().any(|token| !self.is_built_in(token.span)));
        let (address, written) = (address as u32, Some((self.own_place(span, run[0].call), unit)));
        self.assembly.labels.insert(Definition { name, address, written, is_exported });
        Ok(())
    }

    pub(in crate::masfix) fn exported_labels(&self) -> Vec<Label> {
        let exported = self.assembly.labels.defined.iter().filter(|label| label.is_exported);
        let export = |label: &Definition| Label {
            name: self.names[label.name].to_owned(),
            address: label.address.into(),
        };
        exported.map(export).collect()
    }

    /// The error for using `name` at `span`, unless an earlier error explains it.
    pub(super) fn unknown_label(&mut self, name: Name, span: Span, unit: Unit) -> Option<Problem> {
        if self.assembly.is_incomplete || self.assembly.labels.excused.contains(&name) {
            return None;
        }
        let problem = Problem::error(span, format!("unknown label `{}`", &self.names[name]));
        if !may_suggest(self.assembly.labels.defined.len()) {
            return Some(problem);
        }
        let (labels, text) = (&self.assembly.labels, &self.names[name]);
        if let Some(file) = library::home_of_routine(text) {
            return Some(problem.note(format!("add `%include \"{file}\"` for this routine")));
        }
        if labels.needs_percent.get(name.0 as usize) == Some(&true) {
            return Some(problem.note(format!("a constant or a parameter is written `%{text}`")));
        }
        if text.starts_with("while_end_") || text.starts_with("while_continue_") {
            return Some(problem.note(
                "inside an `if`, leave a loop by `%loop_break_offset(k)` or \
                 `%loop_continue_offset(k)`, where k counts the constructs in between",
            ));
        }
        let problem = problem.suggest(text, labels.defined.iter().map(|it| &self.names[it.name]));
        Some(if unit == Unit::Call {
            problem
                .note("a compile-time call sees only its own labels, and those of finished files")
        } else {
            problem
        })
    }

    fn repeated_label(
        &mut self,
        earlier: Definition,
        span: Span,
        call: CallId,
        unit: Unit,
    ) -> Failure {
        if self.assembly.is_incomplete {
            return Failure::Item;
        }
        let text = &self.names[earlier.name];
        let Some((first, first_unit)) = earlier.written else {
            return self
                .report(Problem::error(span, format!("the label `{text}` is predefined")), call);
        };
        let mut problem = Problem::error(span, format!("the label `{text}` is defined twice"));
        let second = self.own_place(span, call);
        if first != second {
            problem = problem.related(first, "first defined here");
        }
        if (first_unit == Unit::Library) != (unit == Unit::Library) {
            problem = problem.note("the standard library has a label or routine of this name");
            if self.is_in_copy_of_library(first) || self.is_in_copy_of_library(second) {
                let advice = "a file of the library is loaded both built in and as a copy; to use \
                              only the copy, make each of its folders an include folder";
                self.report(problem.note(advice), call);
                // Each further routine of the file would clash too.
                return Failure::Fatal;
            }
        } else if first == second {
            problem = problem.note("labels have no scope, so each use of a macro needs its own");
        }
        self.report(problem, call)
    }

    /// Whether `span` is in a file of the user's that has the name of one of the library's.
    fn is_in_copy_of_library(&self, span: Span) -> bool {
        let stem = self.session.sources.source_of(span).path.file_stem().unwrap_or_default();
        !self.is_built_in(span) && library::names().any(|name| stem == name)
    }
}
