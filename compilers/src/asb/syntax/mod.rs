//! Reads the files of a program into a [`Description`], going on after an error where it can.

mod arguments;
mod bodies;
mod commands;
mod directives;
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
use crate::diagnostic::Problem;
use crate::session::{Define, Session};
use crate::source::Source;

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
    reading.enter(source, description);
    let scanner = Scanner::new(source);
    Parser { scanner, session, description, reading, scope: None, items: Vec::new() }.top_level();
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
        while self.next_statement() != SEPARATOR {
            let (start, mut is_directive) = (self.scanner.at, false);
            let outcome = match self.opening() {
                Ok(Opening::Label(word)) => {
                    let name = self.description.name(word.text);
                    let defined = self.description.define_label(name, word.span);
                    self.report(defined);
                    continue;
                }
                Ok(Opening::Directive(word)) => {
                    is_directive = true;
                    self.directive(word)
                }
                Ok(Opening::Invocation(word)) => self.user_invocation(word),
                Err(problem) => Err(problem),
            };
            if let Err(problem) = outcome {
                self.session.report(problem);
                self.scanner.recover(start, is_directive);
            }
        }
    }

    /// The first byte of the next statement, or a separator if none is to be read.
    fn next_statement(&mut self) -> u8 {
        self.reading.is_stopped |= self.session.is_full() || self.description.work.is_over();
        if self.reading.is_stopped {
            return SEPARATOR;
        }
        self.scanner.skip_separators().unwrap_or_else(|problem| {
            self.session.report(problem);
            SEPARATOR
        })
    }

    fn report(&mut self, outcome: Parsed<()>) {
        if let Err(problem) = outcome {
            self.session.report(problem);
        }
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
            Err(self.scanner.expected("a command, a directive or a label"))
        }
    }

    fn user_invocation(&mut self, word: Word<'_>) -> Parsed<()> {
        let name = self.description.name(word.text);
        self.read_items()?;
        self.description.invoke(self.session, name, word.span, &self.items);
        Ok(())
    }
}
