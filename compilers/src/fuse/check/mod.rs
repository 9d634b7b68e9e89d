//! Resolves names, checks types and computes initial values.
//!
//! Every declaration of every target is entered first, since their order does not matter and
//! globals are shared. Then initialisers and bodies are checked, each in its own target and module.

mod aliases;
mod bindings;
mod blocks;
mod calls;
mod declarations;
mod expressions;
mod index_base;
mod initial;
mod labels;
mod namespaces;
mod repeats;
mod scopes;
mod statements;
mod sums;
mod types;

use self::blocks::Catalogue;
use self::index_base::Counters;
use self::labels::ScratchNames;
use self::repeats::Repeats;
use self::scopes::{Locals, Module, Scopes, Site};
use super::checked::{Project, Type};
use super::project::Setup;
use super::scalar::Scalar;
use super::syntax::{Files, tree};
use crate::Limit;
use crate::diagnostic::Problem;
use crate::session::Session;
use crate::source::Span;
use crate::support::{Map, Name, Names, Set};

/// A file is checked again for each sprite that uses it. The limit on the output, divided by this,
/// bounds the bytes of those repeats.
const REPEATED_SHARE: u64 = 4;

type Checked<T> = Result<T, Problem>;

pub(super) fn check(session: &mut Session<'_>, setup: &Setup, mut files: Files) -> Option<Project> {
    types::notice_lost_items(session, setup, &files);
    let mut names = std::mem::take(&mut files.names);
    let mut checker = Checker {
        repeats: Repeats::new(session.max_output()),
        session,
        scopes: Scopes::new(&mut names),
        names,
        catalogue: Catalogue::new(),
        project: Project::default(),
        scratch_names: ScratchNames::default(),
        defines: Vec::new(),
        tables: Vec::new(),
        pending: Pending::default(),
        has_lost_module: false,
        site: Site { target: 0, module: Module::TOP },
        routine: None,
        parameters: Map::default(),
        locals: Locals::default(),
        counters: Counters::default(),
        warned_sum: None,
    };
    checker.read_defines();
    let mut room = files.total_bytes() + checker.session.max_output() / REPEATED_SHARE;
    for (target, described) in setup.targets.iter().enumerate() {
        if let Some(entry) = &described.entry {
            let mut seen = Set::default();
            let own = files.reach(std::slice::from_ref(entry), &mut seen);
            let shared = files.reach(&setup.types, &mut seen);
            let Some(left) = room.checked_sub(files.bytes_of(&seen)) else {
                let message =
                    format!("with `{}`, the sprites repeat too much source", described.name);
                checker
                    .session
                    .report(Problem::error(entry.span(0, 0), message).raised_by(Limit::Output));
                return None;
            };
            room = left;
            checker.declare_target(target, &shared, &own);
        }
    }
    for (target, described) in setup.targets.iter().enumerate() {
        if described.entry.is_some() && !checker.has_given_up() {
            checker.declare_defines(target);
        }
    }
    checker.resolve_aliases();
    checker.index_scratch_names();
    if checker.session.has_errors() {
        return None;
    }
    checker.compute_initial_values();
    checker.check_bodies();
    (!checker.session.has_errors()).then_some(checker.project)
}

struct Checker<'a, 's, 't> {
    session: &'a mut Session<'s>,
    names: Names,
    scopes: Scopes,
    catalogue: Catalogue,
    project: Project,
    scratch_names: ScratchNames,
    defines: Vec<Define>,
    tables: Vec<Table>,
    repeats: Repeats,
    pending: Pending<'t>,
    /// A module was refused with all that is in it, so one that is missing may be no new mistake.
    has_lost_module: bool,

    /// Where the code that is being checked stands.
    site: Site,
    /// `None` outside bodies.
    routine: Option<Routine>,
    /// The local of each parameter of its function.
    parameters: Map<Name, usize>,
    locals: Locals,
    counters: Counters,
    /// The last sum that got a warning for adding text.
    warned_sum: Option<Span>,
}

struct Define {
    path: Vec<Name>,
    value: Scalar,
    span: Span,
}

/// An array in a namespace. It becomes a list when it is first used.
struct Table {
    name: String,
    items: Vec<Scalar>,
    span: Span,
    list: Option<usize>,
}

/// What the declarations leave to check.
#[derive(Default)]
struct Pending<'t> {
    initialisers: Vec<initial::Initialiser<'t>>,
    /// The variables that take their initial value from a define.
    defined: Vec<(usize, Scalar)>,
    bodies: Vec<(Site, Code<'t>)>,
    aliases: Vec<aliases::Alias<'t>>,
}

#[derive(Clone, Copy)]
enum Code<'t> {
    Function(usize, &'t tree::Function),
    Hat(&'t tree::Call),
}

/// The function or hat that is being checked.
#[derive(Clone, Copy)]
struct Routine {
    function: Option<usize>,
    result: Type,
}

impl Checker<'_, '_, '_> {
    /// Reports the error, if it is one.
    fn attempt<T>(&mut self, checked: Checked<T>) -> Option<T> {
        checked.map_err(|problem| self.session.report(problem)).ok()
    }

    /// Whether to look for no more errors.
    fn has_given_up(&self) -> bool {
        self.session.is_full() || self.repeats.is_over()
    }

    /// The source at `span` on one line, to quote in a message.
    fn quote(&self, span: Span) -> String {
        const MAX_CHARACTERS: usize = 60;
        let (mut text, mut count) = (String::new(), 0);
        for character in self.session.sources.text(span).trim().chars() {
            let character = if character.is_whitespace() { ' ' } else { character };
            if character == ' ' && text.ends_with(' ') {
                continue;
            }
            if count == MAX_CHARACTERS {
                return format!("`{text}...`");
            }
            text.push(character);
            count += 1;
        }
        format!("`{text}`")
    }
}
