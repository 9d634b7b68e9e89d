//! Namespaces, and the two ways to look a name up in them.

use std::rc::Rc;

use super::Macro;
use crate::source::Span;
use crate::support::Name;

/// Namespaces are numbered in order of creation, which is also the order that they are searched in.
pub(super) type NamespaceId = u32;

/// What a name stands for.
#[derive(Clone)]
pub(super) enum Member {
    /// The digits of its value.
    Constant(Name),
    Macro(Rc<Macro>),
    Namespace(NamespaceId),
}

pub(super) struct Definition {
    holder: NamespaceId,
    pub member: Member,
    pub span: Span,
}

struct Namespace {
    parent: Option<NamespaceId>,
    /// Sorted.
    used: Vec<NamespaceId>,
    /// Those that a `%using` named, which may happen only once.
    named: Vec<NamespaceId>,
    /// The root of a file that is not the library's sees the defines.
    sees_defines: bool,
}

#[derive(Default)]
pub(super) struct Namespaces {
    all: Vec<Namespace>,
    /// By name, its definitions, sorted by holder. Most names have one, so no hashing is needed.
    definitions: Vec<Vec<Definition>>,
    /// By name, the constants that were given as options.
    defines: Vec<Option<Definition>>,
}

#[derive(Clone, Copy)]
enum Sort {
    Constant,
    Macro,
    Namespace,
}

impl Definition {
    #[inline(always)]
    fn is(&self, sort: Sort) -> bool {
        matches!(
            (&self.member, sort),
            (Member::Constant(_), Sort::Constant)
                | (Member::Macro(_), Sort::Macro)
                | (Member::Namespace(_), Sort::Namespace)
        )
    }
}

impl Namespaces {
    pub fn create(&mut self, parent: Option<NamespaceId>, sees_defines: bool) -> NamespaceId {
        self.all.push(Namespace { parent, used: Vec::new(), named: Vec::new(), sees_defines });
        self.all.len() as NamespaceId - 1
    }

    /// `holder` must not hold `name` yet.
    pub fn insert(&mut self, holder: NamespaceId, name: Name, member: Member, span: Span) {
        let slot = name.0 as usize;
        if self.definitions.len() <= slot {
            self.definitions.resize_with(slot + 1, Vec::new);
        }
        let definitions = &mut self.definitions[slot];
        definitions.insert(place_of(definitions, holder), Definition { holder, member, span });
    }

    pub fn add_define(&mut self, name: Name, digits: Name, span: Span) {
        let slot = name.0 as usize;
        if self.defines.len() <= slot {
            self.defines.resize_with(slot + 1, || None);
        }
        let member = Member::Constant(digits);
        self.defines[slot].get_or_insert(Definition { holder: 0, member, span });
    }

    pub fn add_used(&mut self, user: NamespaceId, used: NamespaceId) {
        insert_sorted(&mut self.all[user as usize].used, used);
    }

    /// As [`Self::add_used`], for a `%using`. Tells whether it is the first for this pair.
    pub fn add_named(&mut self, user: NamespaceId, used: NamespaceId) -> bool {
        self.add_used(user, used);
        insert_sorted(&mut self.all[user as usize].named, used)
    }

    /// What `holder` itself holds under `name`.
    pub fn own(&self, holder: NamespaceId, name: Name) -> Option<&Definition> {
        held_by(self.definitions_of(name), holder)
    }

    /// The define that takes the place of a constant of `holder`.
    pub fn define(&self, holder: NamespaceId, name: Name) -> Option<&Definition> {
        let slot = name.0 as usize;
        if slot >= self.defines.len() || !self.all[holder as usize].sees_defines {
            return None;
        }
        self.defines[slot].as_ref()
    }

    /// Looks up a single name, which gives a constant or a macro.
    pub fn value(&self, start: NamespaceId, name: Name, work: &mut u64) -> Option<&Member> {
        let (all, definitions) = (self.all.as_slice(), self.definitions_of(name));
        let mut level = start;
        loop {
            let namespace = &all[level as usize];
            let found = match self.define(level, name) {
                None => match visible(definitions, level, namespace, Sort::Constant, work) {
                    None => visible(definitions, level, namespace, Sort::Macro, work),
                    constant => constant,
                },
                define => define,
            };
            match (found, namespace.parent) {
                (Some(definition), _) => return Some(&definition.member),
                (None, Some(parent)) => level = parent,
                (None, None) => return None,
            }
        }
    }

    /// Looks up the first name of a path.
    pub fn namespace(&self, start: NamespaceId, name: Name, work: &mut u64) -> Option<NamespaceId> {
        let (all, definitions) = (self.all.as_slice(), self.definitions_of(name));
        let mut level = Some(start).filter(|_| !definitions.is_empty())?;
        loop {
            let namespace = &all[level as usize];
            match visible(definitions, level, namespace, Sort::Namespace, work) {
                Some(Definition { member: Member::Namespace(found), .. }) => return Some(*found),
                _ => level = namespace.parent?,
            }
        }
    }

    /// For a suggestion: the names that `holder` holds, and if `outward` all that it sees.
    pub fn names_in(&self, holder: NamespaceId, outward: bool) -> Vec<Name> {
        let mut is_searched = vec![false; self.all.len()];
        is_searched[holder as usize] = true;
        let mut level = Some(holder).filter(|_| outward);
        while let Some(id) = level {
            let namespace = &self.all[id as usize];
            for searched in namespace.used.iter().chain([&id]) {
                is_searched[*searched as usize] = true;
            }
            level = namespace.parent;
        }
        let held = (0..).map(Name).zip(&self.definitions);
        let held = held.filter(|(_, all)| all.iter().any(|it| is_searched[it.holder as usize]));
        let defines = (0..).map(Name).zip(&self.defines).filter(|(_, it)| outward && it.is_some());
        held.map(|(name, _)| name).chain(defines.map(|(name, _)| name)).collect()
    }

    pub fn definitions_of(&self, name: Name) -> &[Definition] {
        let all = self.definitions.as_slice();
        if (name.0 as usize) < all.len() { all[name.0 as usize].as_slice() } else { &[] }
    }
}

/// The definition of this sort that `namespace` holds, or else that the first one it uses holds.
fn visible<'d>(
    mut definitions: &'d [Definition],
    id: NamespaceId,
    namespace: &Namespace,
    sort: Sort,
    work: &mut u64,
) -> Option<&'d Definition> {
    if let Some(own) = held_by(definitions, id)
        && own.is(sort)
    {
        return Some(own);
    }
    // Both lists are sorted, so each can skip ahead to the other.
    let mut used = namespace.used.as_slice();
    *work += 1;
    while let ([definition, later @ ..], [first_used, later_used @ ..]) = (definitions, used) {
        if definition.holder > *first_used {
            used = skip_to(later_used, definition.holder);
            *work += 1;
        } else if definition.holder < *first_used {
            definitions = later.split_at(place_of(later, *first_used)).1;
        } else if definition.is(sort) {
            return Some(definition);
        } else {
            definitions = later;
        }
    }
    None
}

#[inline(always)]
fn held_by(definitions: &[Definition], holder: NamespaceId) -> Option<&Definition> {
    let index = place_of(definitions, holder);
    let is_held = index < definitions.len() && definitions[index].holder == holder;
    if is_held { Some(&definitions[index]) } else { None }
}

/// `partition_point`, which unoptimised would take most of a lookup's time.
fn place_of(definitions: &[Definition], holder: NamespaceId) -> usize {
    let (mut low, mut high) = (0, definitions.len());
    while low < high {
        let middle = low + (high - low) / 2;
        if definitions[middle].holder < holder { low = middle + 1 } else { high = middle }
    }
    low
}

/// The sorted `ids` from `least` on.
fn skip_to(ids: &[NamespaceId], least: NamespaceId) -> &[NamespaceId] {
    let mut low = 0;
    let mut high = ids.len();
    while low < high {
        let middle = low + (high - low) / 2;
        if ids[middle] < least { low = middle + 1 } else { high = middle }
    }
    &ids[low..]
}

/// Tells whether `id` is new.
fn insert_sorted(ids: &mut Vec<NamespaceId>, id: NamespaceId) -> bool {
    ids.binary_search(&id).map_err(|index| ids.insert(index, id)).is_err()
}
