//! `var` and `free`.

use super::Placer;
use crate::diagnostic::Problem;
use crate::fork::expand::{Piece, Scope};
use crate::fork::syntax::{Kind, Syntax, next_is_taken, word};
use crate::program::Variable;
use crate::session::{Failure, Outcome};
use crate::source::Span;
use crate::support::Name;

const SLOTS: u16 = 0x4000;

/// The address of slot 0. The others lie below it.
const FIRST_ADDRESS: u16 = 0xbfff;

/// Macros can declare variables without end, and these two keep their record small.
const MAX_RECORDED: usize = 1 << 17;
const MAX_RECORDED_NAME: usize = 256;

pub(super) struct Variables {
    /// By name.
    spellings: Vec<Spelling>,
    /// A bit for each slot, set when it is taken.
    taken: [u128; SLOTS as usize / 128],
    /// A bit for each word of `taken`, set when it is full.
    full: u128,
    /// For the debugger: every variable, in the order declared.
    pub record: Vec<Variable>,
    /// By slot, the index in `record` of the variable that has it.
    recorded: Vec<usize>,
}

#[derive(Clone, Default)]
struct Spelling {
    /// The slot and the home of each, oldest first.
    live: Vec<(u16, Scope)>,
    last_declared: Option<Span>,
}

impl Variables {
    pub fn new(syntax: &Syntax) -> Self {
        let spellings = vec![Spelling::default(); syntax.names.len()];
        Self { spellings, taken: [0; _], full: 0, record: Vec::new(), recorded: Vec::new() }
    }

    pub fn last_declared(&self, name: Name) -> Option<Span> {
        self.spellings[name.0 as usize].last_declared
    }

    pub fn is_live(&self, name: Name) -> bool {
        !self.spellings[name.0 as usize].live.is_empty()
    }

    fn take_lowest_slot(&mut self) -> Option<u16> {
        let index = self.full.trailing_ones();
        let word = self.taken.get_mut(index as usize)?;
        let bit = word.trailing_ones();
        *word |= 1 << bit;
        self.full |= ((*word == u128::MAX) as u128) << index;
        Some((index * 128 + bit) as u16)
    }

    fn open_scope(&mut self, name: &str, slot: u16, start: usize) {
        self.recorded.resize(SLOTS.into(), usize::MAX);
        self.recorded[usize::from(slot)] = self.record.len();
        if self.record.len() == MAX_RECORDED {
            return;
        }
        let name = name[..name.floor_char_boundary(MAX_RECORDED_NAME)].to_owned();
        let (address, scope) = ((FIRST_ADDRESS - slot).into(), start as u64..u64::MAX);
        self.record.push(Variable { name, address, scope });
    }

    fn close_scope(&mut self, slot: u16, end: usize) {
        let index = self.recorded.get(usize::from(slot));
        if let Some(variable) = index.and_then(|index| self.record.get_mut(*index)) {
            variable.scope.end = end as u64;
        }
    }

    fn release(&mut self, slot: u16) {
        self.taken[slot as usize / 128] &= !(1 << (slot % 128));
        self.full &= !(1 << (slot / 128));
    }
}

impl Placer<'_, '_, '_> {
    pub(super) fn declare(&mut self, names: &[Piece]) -> Outcome {
        for piece in names {
            if !self.is_variable_name(piece, "var") {
                continue;
            }
            let Some(slot) = self.variables.take_lowest_slot() else {
                let name = &self.syntax.names[piece.name];
                self.error(piece.span, piece.home, |at| {
                    Problem::error(
                        at,
                        format!("no slot is left for `{name}`: {SLOTS} variables are live"),
                    )
                    .note("a variable lasts until `free`, even past the end of its macro")
                });
                return Err(Failure::Fatal);
            };
            if self.budget.session.options.line_table {
                self.variables.open_scope(&self.syntax.names[piece.name], slot, self.bytes.len());
            }
            let spelling = &mut self.variables.spellings[piece.name.0 as usize];
            spelling.live.push((slot, piece.home));
            spelling.last_declared = Some(piece.span);
            if piece.name.0 == word::NEXT.0 {
                self.warning(piece.span, piece.home, |at| next_is_taken(at, "variable"));
            }
        }
        Ok(())
    }

    pub(super) fn free(&mut self, names: &[Piece]) -> Outcome {
        for piece in names {
            self.check_work(piece)?;
            if !self.is_variable_name(piece, "free") {
                continue;
            }
            match self.find_variable(piece.name, piece) {
                Some(index) => {
                    let (slot, _) =
                        self.variables.spellings[piece.name.0 as usize].live.remove(index);
                    self.variables.release(slot);
                    self.variables.close_scope(slot, self.bytes.len());
                }
                None => self.nothing_to_free(piece),
            }
        }
        Ok(())
    }

    /// The address of the variable that `name` means, where `operand` stands.
    pub(super) fn variable(&mut self, name: Name, operand: &Piece) -> Option<u16> {
        let index = self.find_variable(name, operand)?;
        Some(FIRST_ADDRESS - self.variables.spellings[name.0 as usize].live[index].0)
    }

    fn find_variable(&mut self, name: Name, operand: &Piece) -> Option<usize> {
        let live = self.variables.spellings[name.0 as usize].live.as_slice();
        let mut index = live.len();
        while index > 0 {
            index -= 1;
            let home = live[index].1;
            let was_passed_into = home > operand.home && self.text.contains(home, operand.site);
            if !was_passed_into {
                return Some(index);
            }
            self.budget.work.spent += 1;
        }
        None
    }

    fn is_variable_name(&mut self, piece: &Piece, keyword: &str) -> bool {
        let Kind::Literal = piece.kind else { return true };
        let literal = &self.syntax.names[piece.name];
        self.error(piece.span, piece.home, |at| {
            Problem::error(at, format!("`{keyword}` takes names, not the literal `'{literal}`"))
        });
        false
    }

    fn nothing_to_free(&mut self, piece: &Piece) {
        let names = &self.syntax.names;
        let name = &names[piece.name];
        if let Some(declared) = self.variables.last_declared(piece.name) {
            self.warning(piece.span, piece.home, |at| {
                Problem::warning(
                    at,
                    format!("`{name}` is no live variable here, so nothing is freed"),
                )
                .related(declared, "it was last declared here")
            });
        } else if !self.is_in_doubt(piece.name) && self.budget.wants_error(piece.span) {
            let live = (0..names.len() as u32).map(Name).filter(|it| self.variables.is_live(*it));
            let problem =
                Problem::error(piece.span, format!("cannot free `{name}`: no `var` declared it"))
                    .suggest(name, live.map(|name| &names[name]));
            self.budget.session.report(self.text.with_calls(problem, piece.home, self.syntax));
        }
    }
}
