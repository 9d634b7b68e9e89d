//! What each name means.
//!
//! A module is known by its path, whoever declares it. What a target sees in one is its own
//! declarations, then the project's globals, then the built-ins.

use std::iter;
use std::rc::Rc;

use super::bindings::Binding;
use crate::diagnostic::may_search;
use crate::fuse::blocks::ROWS;
use crate::fuse::scalar::Scalar;
use crate::source::Span;
use crate::support::{Map, Name, Names};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Module(u32);

impl Module {
    pub const TOP: Self = Self(0);
}

#[derive(Clone, Copy)]
pub(super) struct Site {
    pub target: usize,
    pub module: Module,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Layer {
    Target(u32),
    Globals,
    BuiltIn,
}

impl Site {
    pub fn layer(self) -> Layer {
        Layer::Target(self.target as u32)
    }
}

#[derive(Clone)]
pub(super) enum Value {
    Variable(usize),
    List(usize),
    Local(usize),
    Parameter {
        local: usize,
        is_bool: bool,
    },
    Constant(Scalar),
    Table(usize),
    /// Data of a namespace that code cannot use.
    Opaque,
}

#[derive(Clone)]
pub(super) enum Callee {
    Function(usize),
    Extern(Rc<Binding>),
}

/// The things of one name in one module, each with the place of its declaration.
#[derive(Default)]
pub(super) struct Members {
    pub value: Option<(Value, Span)>,
    pub callee: Option<(Callee, Span)>,
    pub module: Option<(Module, Span)>,
}

pub(super) struct Scopes {
    members: Map<(Layer, Module, Name), Members>,
    children: Map<(Module, Name), Module>,
    /// The parent and the name of each module but the top level.
    parents: Vec<(Module, Name)>,
}

impl Scopes {
    pub fn new(names: &mut Names) -> Self {
        let mut scopes =
            Self { members: Map::default(), children: Map::default(), parents: Vec::new() };
        for row in ROWS {
            let Some((module, name)) = row.name.split_once('.') else { continue };
            let module = scopes.child(Module::TOP, names.intern(module));
            scopes.publish(Layer::BuiltIn, module);
            let callee = Callee::Extern(Rc::new(Binding::of(row)));
            scopes.entry(Layer::BuiltIn, module, names.intern(name)).callee =
                Some((callee, Span::default()));
        }
        scopes
    }

    pub fn child(&mut self, parent: Module, name: Name) -> Module {
        *self.children.get_or_insert_with((parent, name), || {
            self.parents.push((parent, name));
            Module(self.parents.len() as u32)
        })
    }

    fn parent(&self, module: Module) -> Option<(Module, Name)> {
        self.parents.get((module.0 as usize).checked_sub(1)?).copied()
    }

    /// `module` and those around it, from the inside out.
    pub fn outwards(&self, module: Module) -> impl Iterator<Item = Module> {
        iter::successors(Some(module), |module| self.parent(*module).map(|(parent, _)| parent))
    }

    /// Makes `module` reachable from the top level of `layer`.
    pub fn publish(&mut self, layer: Layer, mut module: Module) {
        while let Some((parent, name)) = self.parent(module) {
            self.entry(layer, parent, name).module.get_or_insert((module, Span::default()));
            module = parent;
        }
    }

    /// The names of the path of `module`, and then `name`.
    pub fn path<'n>(&self, names: &'n Names, module: Module, name: Name) -> Vec<&'n str> {
        let outer = self.outwards(module).filter_map(|module| self.parent(module));
        let mut parts: Vec<&str> =
            iter::once(name).chain(outer.map(|it| it.1)).map(|it| &names[it]).collect();
        parts.reverse();
        parts
    }

    pub fn get(&self, layer: Layer, module: Module, name: Name) -> Option<&Members> {
        self.members.get(&(layer, module, name))
    }

    pub fn entry(&mut self, layer: Layer, module: Module, name: Name) -> &mut Members {
        self.members.get_or_insert_with((layer, module, name), Members::default)
    }

    /// The first thing that `pick` takes of those called `name` in the module of `site`.
    pub fn member<T>(
        &self,
        site: Site,
        name: Name,
        pick: impl Fn(&Members) -> Option<T>,
    ) -> Option<T> {
        let found = |layer: Layer| self.get(layer, site.module, name).and_then(&pick);
        found(site.layer()).or_else(|| found(Layer::Globals)).or_else(|| found(Layer::BuiltIn))
    }

    /// The same, going on to the modules around it.
    pub fn visible<T>(
        &self,
        site: Site,
        name: Name,
        pick: impl Fn(&Members) -> Option<T>,
    ) -> Option<T> {
        self.outwards(site.module)
            .find_map(|module| self.member(Site { module, ..site }, name, &pick))
    }

    /// The names that `target` sees in `modules`, while there is time for suggestions.
    pub fn names_in(&self, target: usize, modules: &[Module]) -> Vec<Name> {
        if !may_search(self.members.entries().len() * modules.len()) {
            return Vec::new();
        }
        let is_seen =
            |layer: &Layer| !matches!(layer, Layer::Target(other) if *other as usize != target);
        let mut names = Vec::new();
        for ((layer, module, name), _) in self.members.entries() {
            if is_seen(layer) && modules.contains(module) {
                names.push(*name);
            }
        }
        names
    }
}

/// The parameters and locals that are in scope.
#[derive(Default)]
pub(super) struct Locals {
    declared: Vec<Local>,
    /// For each name, the index of its innermost declaration.
    innermost: Map<Name, Option<usize>>,
    /// Where the innermost block's declarations start.
    block_start: usize,
}

struct Local {
    name: Name,
    value: Value,
    span: Span,
    hides: Option<usize>,
}

impl Locals {
    pub fn get(&self, name: Name) -> Option<Value> {
        Some(self.declared[(*self.innermost.get(&name)?)?].value.clone())
    }

    pub fn names(&self) -> impl Iterator<Item = Name> {
        self.declared.iter().map(|local| local.name)
    }

    /// Gives the place of an earlier declaration in the same block, if there is one.
    pub fn declare(&mut self, name: Name, value: Value, span: Span) -> Option<Span> {
        let hides = self.innermost.insert(name, Some(self.declared.len())).flatten();
        self.declared.push(Local { name, value, span, hides });
        hides.filter(|index| *index >= self.block_start).map(|index| self.declared[index].span)
    }

    /// Opens a block, and gives what [`Self::close`] needs.
    pub fn open(&mut self) -> usize {
        std::mem::replace(&mut self.block_start, self.declared.len())
    }

    pub fn close(&mut self, outer_start: usize) {
        while self.declared.len() > self.block_start
            && let Some(Local { name, hides, .. }) = self.declared.pop()
        {
            self.innermost.insert(name, hides);
        }
        self.block_start = outer_start;
    }
}
