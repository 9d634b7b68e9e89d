//! All that has been read of a program: its machine, its commands and its user program.

use assemble_runtime::asb::internal::{Model, Operand, Run, Statement, Variable};

use super::forms::{Form, FormId, Identity};
use super::syntax::habits;
use crate::ByteOrder;
use crate::diagnostic::Problem;
use crate::format::Product;
use crate::session::{Session, Work};
use crate::source::Span;
use crate::support::{Map, Name, Names};

/// Reading a byte costs 1, as does trying a candidate for an invocation.
const DEFAULT_MAX_WORK: u64 = 16 << 20;

pub(super) struct Description {
    pub names: Names,
    /// By name.
    meanings: Vec<Meaning>,
    /// Its statements are the user program so far. Until it is linked, calls index `bodies`.
    pub model: Model,
    pub invocations: Vec<Invoked>,
    pub forms: Vec<Form>,
    pub identities: Map<Identity, FormId>,
    pub bodies: Vec<Body>,
    /// The lists of groups that variables have.
    pub groups: Vec<Name>,
    /// In the order of their definitions.
    pub labels: Vec<Label>,
    /// The name and first use of each of the model's labels.
    pub label_uses: Vec<(Name, Span)>,
    /// Each starts a line, as a comment would. They are warned of unless there is an error to tell.
    pub leading_semicolons: Vec<Span>,
    pub rom: Rom,
    /// Whether the user program invokes encodings, in place of what its commands do.
    pub is_for_rom: bool,
    pub work: Work,
}

/// What a name stands for in each name space.
#[derive(Default)]
pub(super) struct Meaning {
    pub register: Option<(Typed, Span)>,
    pub forms: Vec<FormId>,
    /// An index of [`Description::labels`].
    pub label: Option<u32>,
    /// An index of the model's labels.
    pub label_use: Option<u32>,
    /// The number of a define.
    pub number: Option<u32>,
    /// Its definition had an error, so errors about its uses would only mislead.
    pub is_broken: bool,
}

/// A variable or a slice, as overload resolution sees it.
#[derive(Clone, Copy)]
pub(super) struct Typed {
    pub operand: Operand,
    pub lengths: Lengths,
    pub groups: Run,
    /// The number that `.code` gave it.
    pub code: Option<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Lengths {
    pub min: u16,
    pub max: u16,
}

impl Lengths {
    pub const ANY: Self = Self { min: 1, max: assemble_runtime::asb::internal::MAX_BITS };

    pub fn exactly(bits: u16) -> Self {
        Self { min: bits, max: bits }
    }
}

/// An invocation of the user program.
#[derive(Clone, Copy)]
pub(super) struct Invoked {
    pub span: Span,
    pub form: FormId,
    /// The string that it ends in.
    pub text: Option<Span>,
}

pub(super) struct Label {
    pub name: Name,
    pub span: Span,
    /// The number of the next invocation.
    pub invocation: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Rom {
    pub word_bits: u16,
    pub byte_order: ByteOrder,
    pub origin: u64,
}

#[derive(Default)]
pub(super) struct Body {
    /// The parameters, then the locals.
    pub variables: Vec<Variable>,
    pub parameters: u32,
    pub steps: Vec<(Step, Span)>,
    /// The statement that each local label names.
    pub labels: Map<Name, (u32, Span)>,
}

pub(super) enum Step {
    Unresolved { name: Name, name_span: Span, items: Vec<Item>, doubts: Doubts },
    Resolved(Statement),
}

/// What an invocation has that other assemblers read differently.
#[derive(Clone, Copy, Default)]
pub(super) struct Doubts {
    /// Whether a number starts with 0 and another digit.
    pub has_octal: bool,
    /// A `#` after it, with the characters that cling to that.
    pub comment: Option<Span>,
}

/// A symbol or an argument of an invocation.
#[derive(Clone, Copy)]
pub(super) struct Item {
    pub kind: ItemKind,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(super) enum ItemKind {
    Symbol(u8),
    Variable(Name, Typed),
    /// A name that no variable has, with its number if it is a define.
    Word(Name, Option<u32>),
    Slice(Typed),
    /// `None` if it is too large for any length.
    Number(Option<u32>),
    Text(u32),
}

impl Description {
    pub fn new(session: &Session<'_>) -> Self {
        let mut description = Self {
            names: Names::default(),
            meanings: Vec::new(),
            model: Model { pc_bits: 64, ..Model::default() },
            invocations: Vec::new(),
            forms: Vec::new(),
            identities: Map::default(),
            bodies: Vec::new(),
            groups: Vec::new(),
            labels: Vec::new(),
            label_uses: Vec::new(),
            leading_semicolons: Vec::new(),
            rom: Rom { word_bits: 8, byte_order: ByteOrder::Little, origin: 0 },
            is_for_rom: session.product() == Product::Rom,
            work: Work::new(session.options, DEFAULT_MAX_WORK),
        };
        description.define_builtins();
        description
    }

    /// The name for `text` in lower case.
    pub fn name(&mut self, text: &str) -> Name {
        let mut rest = text.as_bytes();
        while let [..b'A' | b'['.., after @ ..] = rest {
            rest = after;
        }
        let name = match rest {
            [] => self.names.intern(text),
            _ => self.names.intern(&text.to_ascii_lowercase()),
        };
        if name.0 as usize == self.meanings.len() {
            self.meanings.push(Meaning::default());
        }
        name
    }

    #[inline(always)]
    pub fn meaning(&self, name: Name) -> &Meaning {
        &self.meanings[name.0 as usize]
    }

    pub fn meaning_mut(&mut self, name: Name) -> &mut Meaning {
        &mut self.meanings[name.0 as usize]
    }

    /// The names whose meanings pass `test`, for a suggestion.
    pub fn names_where(&self, test: impl Fn(&Meaning) -> bool) -> impl Iterator<Item = &str> {
        let passing = (0..).zip(&self.meanings).filter(move |(_, meaning)| test(meaning));
        passing.map(|(name, _)| &self.names[Name(name)])
    }

    pub fn add_groups(&mut self, groups: impl IntoIterator<Item = Name>) -> Run {
        let start = self.groups.len();
        self.groups.extend(groups);
        Run::new(start, self.groups.len())
    }

    /// Counts work, and gives the error for `span` once there has been too much.
    pub fn spend(&mut self, amount: usize, span: Span) -> Result<(), Problem> {
        self.work.spent += amount as u64;
        if self.work.is_over() {
            let note = "each include, and each overload that an invocation tries, is work";
            return Err(self.work.exceeded(span, None).note(note));
        }
        Ok(())
    }

    pub fn define_label(&mut self, name: Name, span: Span) -> Result<(), Problem> {
        if let Some(first) = self.meaning(name).label {
            return Err(self.duplicate("label", name, span, self.labels[first as usize].span));
        }
        self.meaning_mut(name).label = Some(self.labels.len() as u32);
        self.labels.push(Label { name, span, invocation: self.invocations.len() as u32 });
        Ok(())
    }

    pub fn use_label(&mut self, name: Name, span: Span) -> Operand {
        let next = self.label_uses.len() as u32;
        let index = *self.meaning_mut(name).label_use.get_or_insert(next);
        if index == next {
            self.label_uses.push((name, span));
        }
        Operand::Label(index)
    }

    pub fn check_labels(&self, session: &mut Session<'_>) {
        for (name, span) in &self.label_uses {
            if self.meaning(*name).label.is_none() && !session.is_full() {
                let text = &self.names[*name];
                let problem = Problem::error(*span, format!("there is no label `{text}`"))
                    .hint(habits::foreign_notation(session.sources.text(*span)))
                    .suggest(text, self.names_where(|it| it.label.is_some()));
                session.report(habits::after_semicolon(problem, &session.sources));
            }
        }
    }

    /// For each of the model's labels, the number of the invocation that it names.
    pub fn used_labels(&self) -> impl Iterator<Item = u32> {
        let label = |(name, _): &(Name, Span)| self.meaning(*name).label;
        self.label_uses.iter().filter_map(label).map(|label| self.labels[label as usize].invocation)
    }

    pub fn duplicate(&self, what: &str, name: Name, second: Span, first: Span) -> Problem {
        defined_twice(&format!("the {what} `{}`", &self.names[name]), second, first)
    }
}

pub(super) fn defined_twice(subject: &str, second: Span, first: Span) -> Problem {
    let problem = Problem::error(second, format!("{subject} is defined twice"));
    match first == second {
        true => problem.hint(Some("its file is read twice, which `.include_once` avoids")),
        false => problem.related(first, "the first definition"),
    }
}
