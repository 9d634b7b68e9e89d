//! Reads the files of a program into a [`Description`], going on after an error where it can.

mod arguments;
mod bodies;
mod braces;
mod commands;
mod directives;
pub(super) mod habits;
mod includes;
mod lengths;
mod numbers;
mod registers;
mod scanner;

pub(super) use includes::library_home;

use std::sync::Arc;

use bodies::Scope;
use includes::Reading;
use scanner::{Parsed, SEPARATOR, Scanner, Word, is_word_byte, starts_name};

use super::description::{Description, Item};
use super::forms::Written;
use crate::diagnostic::Problem;
use crate::session::{Define, Session};
use crate::source::{Provenance, Source, Span};

/// `None` comes after an error that leaves too little to go on with.
pub(super) fn read(session: &mut Session<'_>) -> Option<Description> {
    let mut description = Description::new(session);
    for define in session.defines() {
        if let Err(problem) = add_define(&define, &mut description) {
            session.report(problem);
        }
    }
    let (preludes, main) = (session.preludes(), session.main_sources());
    let mut reading = Reading::default();
    for source in preludes?.iter().chain(&main?) {
        read_file(source, session, &mut description, &mut reading);
    }
    (!reading.is_stopped).then_some(description)
}

fn add_define(define: &Define<'_>, description: &mut Description) -> Parsed<()> {
    let Define { name, value, name_span, value_span } = *define;
    if !name.bytes().next().is_some_and(starts_name) || !name.bytes().all(is_word_byte) {
        return Err(Problem::error(name_span, format!("`{name}` is not a name in ASB")));
    }
    let Some(integer) = value.as_integer() else {
        return Err(Problem::error(value_span, format!("the value of `{name}` must be a number")));
    };
    let words = vec![integer.magnitude as u64, (integer.magnitude >> 64) as u64];
    let name = description.name(name);
    description.meaning_mut(name).number =
        numbers::add(integer.negative, words, &mut description.model);
    Ok(())
}

fn read_file(
    source: &Arc<Source>,
    session: &mut Session<'_>,
    description: &mut Description,
    reading: &mut Reading,
) {
    let is_repeat = reading.enter(source, description);
    let mut parser = Parser {
        scanner: Scanner::new(source),
        session,
        description,
        reading,
        scope: None,
        items: Vec::new(),
        is_repeat,
        statement_start: 0,
        unclosed_brace: None,
    };
    parser.top_level();
    reading.leave();
}

struct Parser<'p, 's> {
    scanner: Scanner<'p>,
    session: &'p mut Session<'s>,
    description: &'p mut Description,
    reading: &'p mut Reading,
    /// There inside a body.
    scope: Option<Scope>,
    /// The items of the invocation that was read last.
    items: Vec<Item>,
    /// Whether the file has been read before.
    is_repeat: bool,
    /// Where the current statement of the top level starts.
    statement_start: usize,
    /// Once it has been looked for: the file's `{` without a `}`, if it has one.
    unclosed_brace: Option<Option<Span>>,
}

/// What a statement starts with.
enum Opening<'t> {
    Label(Word<'t>),
    Directive(Word<'t>),
    /// The name of a command, or of a function with its `&`.
    Invocation(Word<'t>),
}

impl<'p> Parser<'p, '_> {
    fn top_level(&mut self) {
        while self.goes_on() && self.next_statement() != SEPARATOR {
            self.statement_start = self.scanner.at;
            let mut is_directive = false;
            let outcome = match self.opening() {
                Ok(Opening::Label(word)) => {
                    let name = self.description.name(word.text);
                    let defined = self.description.define_label(name, word.span);
                    self.report(defined);
                    continue;
                }
                Ok(Opening::Directive(word)) => {
                    is_directive = true;
                    self.directive(word).map_err(|problem| self.blame_open_brace(problem))
                }
                Ok(Opening::Invocation(word)) => self.user_invocation(word),
                Err(problem) => Err(problem),
            };
            if outcome.is_err() {
                self.report(outcome);
                self.scanner.recover(self.statement_start, is_directive);
            }
        }
    }

    /// A file that is read twice by mistake defines everything twice, and one error tells that.
    fn goes_on(&mut self) -> bool {
        self.reading.repeat_has_failed &= self.is_repeat;
        !self.reading.repeat_has_failed
    }

    /// The first byte of the next statement, or a separator if none is to be read.
    fn next_statement(&mut self) -> u8 {
        self.reading.is_stopped |= self.session.is_full() || self.description.work.is_over();
        if self.reading.is_stopped {
            return SEPARATOR;
        }
        let next = self.scanner.skip_separators().unwrap_or_else(|problem| {
            self.session.report(problem);
            SEPARATOR
        });
        if let Some(comment) = self.scanner.skipped_include {
            self.scanner.skipped_include = None;
            self.session.report(habits::nothing_included(comment));
        }
        if !matches!(next, SEPARATOR | b'}')
            && let Some(semicolon) = habits::leading_semicolon(&self.scanner)
        {
            self.description.leading_semicolons.push(semicolon);
        }
        next
    }

    fn report(&mut self, outcome: Parsed<()>) {
        let Err(problem) = outcome else { return };
        self.session.report(habits::after_semicolon(problem, &self.session.sources));
        self.reading.repeat_has_failed |= self.is_repeat;
        // The library is right, so it has only been included in the wrong place.
        self.reading.is_stopped |= self.scanner.source.provenance == Provenance::BuiltIn;
    }

    fn opening(&mut self) -> Parsed<Opening<'p>> {
        let before = self.scanner;
        if self.scanner.byte(0) == b'&' && starts_name(self.scanner.byte(1)) {
            return Ok(Opening::Invocation(self.scanner.word(1)));
        }
        let word = self.scanner.word(0);
        if !word.text.is_empty() && self.scanner.byte(0) == b':' {
            self.scanner.at += 1;
            Ok(Opening::Label(word))
        } else if word.is_name() {
            Ok(Opening::Invocation(word))
        } else if word.is_directive() {
            Ok(Opening::Directive(word))
        } else {
            self.scanner = before;
            let problem = self.scanner.expected("a command, a directive or a label");
            let is_comment_elsewhere = matches!(self.scanner.byte(0), b'*' | b'%' | b'!' | b'\'')
                && self.scanner.byte(1) == b' ';
            Err(problem.hint(is_comment_elsewhere.then_some(habits::COMMENTS)))
        }
    }

    fn user_invocation(&mut self, word: Word<'_>) -> Parsed<()> {
        let name = self.description.name(word.text);
        let doubts = self.read_items()?;
        let written =
            Written { name, name_span: word.span, items: &self.items, doubts, labels: None };
        self.description.invoke(self.session, written);
        Ok(())
    }
}
