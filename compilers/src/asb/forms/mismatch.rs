//! Says why an invocation means no form, or several.

use super::resolve::Written;
use super::{FormId, Part};
use crate::asb::description::{Description, Item, ItemKind, Lengths};
use crate::asb::syntax::{habits, library_home};
use crate::diagnostic::{Problem, counted};
use crate::session::Session;
use crate::source::Span;
use crate::support::sort;

const MAX_CANDIDATES_SHOWN: usize = 8;

/// How a candidate fails.
struct Miss {
    form: FormId,
    /// The first place where the invocation departs from it.
    index: usize,
    has_same_symbols: bool,
}

impl Description {
    pub(super) fn no_match(&self, session: &Session<'_>, written: Written<'_>) -> Problem {
        let Written { name, items, .. } = written;
        let mut misses: Vec<Miss> =
            self.meaning(name).forms.iter().map(|form| self.miss(*form, items)).collect();
        sort(&mut misses, &|a, b| (a.has_same_symbols, a.index) > (b.has_same_symbols, b.index));
        let Some(nearest) = misses.first() else { return self.unknown_command(written) };

        let (name, reason) = (&self.names[name], self.reason(session, nearest, items));
        let span = items.get(nearest.index).map_or(written.span(), |item| item.span);
        let mut problem = Problem::error(span, format!("no form of `{name}` fits: {reason}"));
        if let Some(habit) = self.habit(session, written, nearest) {
            problem = problem.hint(Some(habit));
        } else if let Some(Item { kind: ItemKind::Word(word, None), .. }) = items.get(nearest.index)
        {
            let registers = self.names_where(|meaning| meaning.register.is_some());
            problem = problem.suggest(&self.names[*word], registers);
        }
        for miss in misses.iter().take(MAX_CANDIDATES_SHOWN) {
            problem =
                self.candidate(session, problem, miss.form, &self.reason(session, miss, items));
        }
        with_rest(problem, misses.len())
    }

    /// The habit from other assemblers that explains a miss, if one does.
    fn habit(&self, session: &Session<'_>, written: Written<'_>, miss: &Miss) -> Option<String> {
        if written.doubts.comment.is_some() && self.continuations(written).next().is_some() {
            return Some("`#` starts a comment, so write the operand without it".to_owned());
        }
        let item = written.items.get(miss.index)?;
        match item.kind {
            ItemKind::Symbol(_) | ItemKind::Word(_, None) => {
                habits::foreign_notation(session.sources.source_of(item.span).text_from(item.span))
            }
            _ => None,
        }
    }

    pub(super) fn ambiguity(&self, written: Written<'_>, tied: &[FormId]) -> Problem {
        let (name, count) = (&self.names[written.name], tied.len());
        let message = format!("this use of `{name}` is ambiguous: {count} forms fit equally well");
        let mut problem = Problem::error(written.span(), message);
        for form in tied.iter().take(MAX_CANDIDATES_SHOWN) {
            problem = match self.form(*form).head() {
                Some(head) => problem.related(head, "this fits"),
                None => problem.note(format!("the built-in `{}` fits", self.signature(*form))),
            };
        }
        with_rest(problem, count).note("lengths never break a tie, but a group does")
    }

    fn unknown_command(&self, written: Written<'_>) -> Problem {
        let name = &self.names[written.name];
        let kind = if name.starts_with('&') { "function" } else { "command" };
        let place = if written.labels.is_none() { " before this point" } else { "" };
        let problem =
            Problem::error(written.name_span, format!("no {kind} `{name}` is defined{place}"));
        match library_home(name) {
            Some(file) => problem.note(format!("for RISC-V, `.include \"{file}\"` defines it")),
            None => problem
                .advise(habits::directive_without_dot(name))
                .suggest(name, self.names_where(|meaning| !meaning.forms.is_empty())),
        }
    }

    /// The definitions of the library are not the user's to look at, so they get only a note.
    fn candidate(
        &self,
        session: &Session<'_>,
        problem: Problem,
        form: FormId,
        reason: &str,
    ) -> Problem {
        let is_users = |head: &Span| !session.sources.locate(*head).is_built_in();
        let text = format!("candidate `{}`: {reason}", self.signature(form).trim_end());
        match self.form(form).head().filter(is_users) {
            Some(head) => problem.related(head, text),
            None => problem.note(text),
        }
    }

    fn miss(&self, form: FormId, items: &[Item]) -> Miss {
        let parts = &self.form(form).parts;
        let agree = |(part, item): (&Part, &Item)| match (*part, item.kind) {
            (Part::Symbol(wanted), ItemKind::Symbol(symbol)) => wanted == symbol,
            (Part::Symbol(_), _) | (_, ItemKind::Symbol(_)) => false,
            _ => true,
        };
        Miss {
            form,
            index: self.first_unsuited(parts, items, false).unwrap_or(parts.len().min(items.len())),
            has_same_symbols: parts.len() == items.len() && parts.iter().zip(items).all(agree),
        }
    }

    fn reason(&self, session: &Session<'_>, miss: &Miss, items: &[Item]) -> String {
        let part = self.form(miss.form).parts.get(miss.index).copied();
        let Some(item) = items.get(miss.index) else {
            return format!("{} is missing at the end", wanted(part));
        };
        let text = session.sources.text(item.span).to_ascii_lowercase();
        match (part, item.kind) {
            (
                Some(Part::Register { lengths, group }),
                ItemKind::Variable(_, typed) | ItemKind::Slice(typed),
            ) => {
                let own = typed.lengths;
                match group.filter(|_| own.min <= lengths.max && lengths.min <= own.max) {
                    Some(group) => format!("`{text}` is not in the group `{}`", &self.names[group]),
                    None => format!("`{text}` has {}, not {}", bits(own), bits(lengths)),
                }
            }
            (Some(Part::Register { .. }), ItemKind::Word(_, None)) => {
                format!("`{text}` is no known register or variable")
            }
            (Some(Part::Immediate(length)), ItemKind::Number(_) | ItemKind::Word(_, Some(_))) => {
                format!("`{text}` does not fit {}", counted(length, "bit"))
            }
            (Some(Part::Immediate(_)), ItemKind::Variable(..) | ItemKind::Slice(_)) => {
                format!("`{text}` is a variable, and an `/immediate` takes only a literal number")
            }
            (Some(Part::Label), ItemKind::Number(_)) => {
                format!("`{text}` can name a label only if no other argument is a number")
            }
            _ => format!("expected {}, found `{text}`", wanted(part)),
        }
    }
}

fn with_rest(problem: Problem, candidates: usize) -> Problem {
    match candidates.saturating_sub(MAX_CANDIDATES_SHOWN) {
        0 => problem,
        rest => problem.note(format!("and {}", counted(rest as u64, "other form"))),
    }
}

fn wanted(part: Option<Part>) -> String {
    match part {
        None => "the end of the statement".to_owned(),
        Some(Part::Symbol(symbol)) => format!("`{}`", char::from(symbol)),
        Some(Part::Register { .. }) => "a register or variable".to_owned(),
        Some(Part::Immediate(_)) => "a number".to_owned(),
        Some(Part::Label) => "a label".to_owned(),
        Some(Part::Text) => "a string".to_owned(),
    }
}

fn bits(Lengths { min, max }: Lengths) -> String {
    if min == max { counted(min, "bit") } else { format!("{min} to {max} bits") }
}
