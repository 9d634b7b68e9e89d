//! Collects the problems of one compilation, within bounds.

use crate::diagnostic::{Damage, LibraryMistakes, Problem, binary_file};
use crate::source::SourceMap;
use crate::support::{Map, Set};
use crate::{Diagnostic, Severity};

/// How many errors, warnings and notes are kept. Notes are output that the program asked for.
const MAX_KEPT: [usize; 3] = [100, 100, MAX_NOTES];
const MAX_NOTES: usize = 10_000;

/// Notes end here too, as that many long ones would take a minute to show.
const MAX_BYTES_OF_NOTES: usize = 1 << 20;

/// A program that runs away may print without end, which would bury the error.
const NOTES_OF_A_RUNAWAY: usize = 10;

const LONE_CARRIAGE_RETURN: &str =
    "a carriage return alone does not end a line: save the file with LF or CRLF line ends";

#[derive(Default)]
pub(super) struct Reports {
    kept: Vec<Problem>,
    seen: Set<Problem>,
    /// How many of each severity are kept, and whether the rest are dropped.
    counts: [usize; 3],
    is_full: [bool; 3],
    bytes_of_notes: usize,
    /// By the id of a source: what has been reported of it, and whether it showed again.
    damage: Map<(usize, Damage), bool>,
    library_mistakes: LibraryMistakes,
}

impl Reports {
    pub fn add(&mut self, mut problem: Problem, sources: &SourceMap) {
        if problem.severity() == Severity::Error
            && let Some(span) = problem.span()
            && sources.source_of(span).looks_binary()
        {
            problem = binary_file(span);
        }
        let severity = problem.severity();
        if self.is_full(severity) || self.is_told_already(&problem, sources) {
            return;
        }
        // A program that prints the same thing twice means to.
        let is_note = severity == Severity::Note;
        if !is_note && !self.seen.add(problem.clone()) {
            return;
        }
        if self.library_mistakes.is_repeat(&problem, sources) {
            return;
        }
        if is_note {
            self.bytes_of_notes += problem.message().len();
        }
        let count = &mut self.counts[severity as usize];
        let has_room = !is_note || self.bytes_of_notes <= MAX_BYTES_OF_NOTES;
        if has_room && *count < MAX_KEPT[severity as usize] {
            *count += 1;
            self.kept.push(problem);
        } else {
            self.is_full[severity as usize] = true;
            self.kept.push(only_the_first(*count, severity));
        }
    }

    /// Whether `problem` only follows from damage to its file that has been reported.
    fn is_told_already(&mut self, problem: &Problem, sources: &SourceMap) -> bool {
        let Some(file) = file_of(problem, sources) else { return false };
        let has = |damage: Damage| self.damage.get(&(file, damage)).is_some();
        if has(Damage::Binary) {
            return true;
        }
        let Some(damage) = problem.damage() else {
            // A line whose words have run together may have defined what this one lacks.
            let is_spoilt = has(Damage::Spaces) || has(Damage::Encoding);
            return is_spoilt && problem.severity() == Severity::Error;
        };
        let is_repeat = has(damage);
        self.damage.insert((file, damage), is_repeat);
        if damage == Damage::Binary {
            // The error that takes their place must find room.
            self.kept.retain(|earlier| {
                let is_dropped = file_of(earlier, sources) == Some(file);
                self.counts[earlier.severity() as usize] -= usize::from(is_dropped);
                !is_dropped
            });
        }
        is_repeat
    }

    /// Drops all but the first few notes.
    pub fn cut_notes(&mut self) {
        let count = self.counts[Severity::Note as usize];
        if count <= NOTES_OF_A_RUNAWAY {
            return;
        }
        let mut notes = 0;
        self.kept.retain(|problem| {
            // A note without a place tells that something else was cut.
            let is_printed = problem.severity() == Severity::Note && problem.span().is_some();
            notes += usize::from(is_printed);
            !is_printed || notes <= NOTES_OF_A_RUNAWAY
        });
        self.kept.retain(|problem| *problem != only_the_first(count, Severity::Note));
        self.kept.push(only_the_first(NOTES_OF_A_RUNAWAY, Severity::Note));
    }

    pub fn has_errors(&self) -> bool {
        self.counts[Severity::Error as usize] > 0
    }

    pub fn is_full(&self, severity: Severity) -> bool {
        self.is_full[severity as usize]
    }

    pub fn locate(self, sources: &SourceMap) -> Vec<Diagnostic> {
        let locate = |problem: Problem| {
            let key = file_of(&problem, sources).zip(problem.damage());
            let has_repeats = key.is_some_and(|key| self.damage.get(&key) == Some(&true));
            let has_joined_lines = is_in_joined_lines(&problem, sources);
            problem
                .advise(has_repeats.then_some("this file has more of them"))
                .advise(has_joined_lines.then_some(LONE_CARRIAGE_RETURN))
                .locate(sources)
        };
        self.kept.into_iter().map(locate).collect()
    }
}

fn file_of(problem: &Problem, sources: &SourceMap) -> Option<usize> {
    Some(sources.source_of(problem.span()?).id)
}

/// Whether it is an error in what an editor may show as several lines.
fn is_in_joined_lines(problem: &Problem, sources: &SourceMap) -> bool {
    let span = problem.span().filter(|_| problem.severity() == Severity::Error);
    let is_joined = |span| sources.locate(span).line_text().contains('\r');
    problem.damage().is_none() && span.is_some_and(is_joined)
}

fn only_the_first(count: usize, severity: Severity) -> Problem {
    Problem::new(Severity::Note, None, format!("only the first {count} {severity}s are shown"))
}
