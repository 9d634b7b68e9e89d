//! Finds the module that each alias stands for.
//!
//! A path may go through other aliases, declared in any order, and through the modules of any
//! target's globals. So aliases are resolved after all other declarations, in two steps:
//!
//! 1. Each is tried once, in the order of the source. That settles nearly all of them.
//! 2. The rest are walked depth first. A walk that meets an unsettled alias waits on a stack for the
//!    walk of that one, and then goes on from where it stood.
//!
//! With `module a = b.inner` and `module b = c`, the walk of `a` stops at `b`, that of `b` reaches
//! `c`, and `a` goes on to `c.inner`. No walk starts twice, so a chain of any length takes linear time.
//! Meeting an alias that is on the stack is a cycle. A walk that fails takes those that wait for it
//! along, and they get no errors of their own.

use std::mem;

use super::Checker;
use super::scopes::{Module, Site};
use crate::diagnostic::Problem;
use crate::fuse::syntax::tree::Word;
use crate::support::{Map, Name};

/// How many aliases of a cycle its error shows.
const MAX_SHOWN: usize = 5;

#[derive(Clone, Copy)]
pub(super) struct Alias<'t> {
    pub site: Site,
    pub word: Word,
    pub path: &'t [Word],
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Waiting,
    OnStack,
    Resolved,
    Failed,
}

/// The aliases that the first step left.
struct Unsettled<'t> {
    aliases: Vec<Alias<'t>>,
    states: Vec<State>,
    /// By the target and the module that declare them, and their name.
    numbers: Map<(usize, Module, Name), usize>,
}

/// The first `taken` names of the path of an alias lead to `module`.
struct Walk {
    alias: usize,
    taken: usize,
    module: Module,
}

impl Walk {
    fn of(alias: usize) -> Self {
        Self { alias, taken: 0, module: Module::TOP }
    }
}

impl Checker<'_, '_, '_> {
    pub fn resolve_aliases(&mut self) {
        let mut aliases = mem::take(&mut self.pending.aliases);
        aliases.retain(|alias| {
            let step = |module, word: &Word| self.inner_module(alias.site, module, word.name);
            let Some(module) = alias.path.iter().try_fold(Module::TOP, step) else { return true };
            self.declare_alias(*alias, module);
            false
        });

        let mut numbers = Map::default();
        for (number, Alias { site, word, .. }) in aliases.iter().enumerate() {
            numbers.get_or_insert_with((site.target, site.module, word.name), || number);
        }
        let states = vec![State::Waiting; aliases.len()];
        let mut unsettled = Unsettled { aliases, states, numbers };
        for number in 0..unsettled.aliases.len() {
            if unsettled.states[number] == State::Waiting && !self.session.is_full() {
                let mut stack = vec![Walk::of(number)];
                self.follow_aliases(&mut stack, &mut unsettled);
                stack.iter().for_each(|walk| unsettled.states[walk.alias] = State::Failed);
            }
        }
    }

    /// The walks that it leaves on the stack have failed.
    fn follow_aliases(&mut self, stack: &mut Vec<Walk>, unsettled: &mut Unsettled<'_>) {
        while let Some(walk) = stack.last_mut() {
            let alias = unsettled.aliases[walk.alias];
            unsettled.states[walk.alias] = State::OnStack;
            let Some(word) = alias.path.get(walk.taken) else {
                self.declare_alias(alias, walk.module);
                unsettled.states[walk.alias] = State::Resolved;
                stack.pop();
                continue;
            };
            let other = unsettled.numbers.get(&(alias.site.target, walk.module, word.name));
            let other = other.map(|number| (*number, unsettled.states[*number]));
            match (other, self.inner_module(alias.site, walk.module, word.name)) {
                (Some((other, State::Waiting)), _) => stack.push(Walk::of(other)),
                (_, Some(inner)) => {
                    walk.module = inner;
                    walk.taken += 1;
                }
                (Some((other, State::OnStack)), None) => {
                    let cycle = stack.iter().skip_while(|walk| walk.alias != other);
                    let cycle: Vec<_> = cycle.map(|walk| unsettled.aliases[walk.alias]).collect();
                    return self.session.report(self.cycle_of_aliases(&cycle));
                }
                (Some(_), None) => return,
                (None, None) if self.has_lost_module => return,
                (None, None) => {
                    return self.session.report(self.no_module(alias.site, walk.module, *word));
                }
            }
        }
    }

    /// The module called `name` in `module`, as the target of `site` sees it.
    fn inner_module(&self, site: Site, module: Module, name: Name) -> Option<Module> {
        self.scopes.member(Site { module, ..site }, name, |members| Some(members.module?.0))
    }

    fn declare_alias(&mut self, Alias { site, word, .. }: Alias<'_>, module: Module) {
        let members = self.scopes.entry(site.layer(), site.module, word.name);
        let value = members.value.as_ref().map(|it| it.1);
        let callee = members.callee.as_ref().map(|it| it.1);
        let other = value.or(callee).or(members.module.map(|it| it.1));
        members.module.get_or_insert((module, word.span));
        if let Some(other) = other {
            // The error belongs to whichever comes later.
            let later = Word { span: word.span.max(other), ..word };
            let unique = self.unique(later, Some(word.span.min(other)));
            self.attempt(unique);
        }
    }

    fn no_module(&self, site: Site, module: Module, missing: Word) -> Problem {
        let name = &self.names[missing.name];
        let known = self.scopes.names_in(site.target, &[module]);
        Problem::error(missing.span, format!("there is no module `{name}`"))
            .note("the path of an alias starts at the top level")
            .suggest(name, known.iter().map(|name| &self.names[*name]))
    }

    /// Each of `cycle` needs the next, and the last needs the first.
    fn cycle_of_aliases(&self, cycle: &[Alias<'_>]) -> Problem {
        let name = |alias: &Alias<'_>| &self.names[alias.word.name];
        let message = format!("the alias `{}` leads back to itself", name(&cycle[0]));
        let mut problem = Problem::error(cycle[0].word.span, message);
        for alias in cycle.iter().take(MAX_SHOWN).skip(1) {
            problem = problem.related(alias.word.span, format!("through `{}`", name(alias)));
        }
        let is_cut = cycle.len() > MAX_SHOWN;
        problem.advise(is_cut.then(|| format!("the cycle has {} aliases", cycle.len())))
    }
}
