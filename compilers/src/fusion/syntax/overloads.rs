//! The shapes of all macros, as one trie for each name.
//!
//! A shape is the punctuation of a parameter list: `st base[off], src` has the shape `_[_],_`.

use super::MacroId;
use crate::support::{Name, sort};

/// One element of a shape.
#[derive(Clone, Copy)]
pub(super) enum Step {
    Value,
    Comma,
    Open,
    Close,
}

/// The beginning of one or more shapes.
#[derive(Clone, Copy)]
pub(super) struct Prefix(u32);

#[derive(Default)]
pub(super) struct Overloads {
    roots: Vec<Option<Prefix>>,
    nodes: Vec<Node>,
}

#[derive(Default)]
struct Node {
    next: [Option<Prefix>; 4],
    complete: Option<MacroId>,
}

impl Overloads {
    /// The empty shape, if some macro has this name.
    pub fn of(&self, name: Name) -> Option<Prefix> {
        let roots = self.roots.as_slice();
        if (name.0 as usize) < roots.len() { roots[name.0 as usize] } else { None }
    }

    /// `prefix` and then `step`, if some shape begins so.
    pub fn after(&self, prefix: Option<Prefix>, step: Step) -> Option<Prefix> {
        let Prefix(index) = prefix?;
        self.nodes.as_slice()[index as usize].next[step as usize]
    }

    /// The macro that has exactly this shape.
    pub fn selected(&self, prefix: Option<Prefix>) -> Option<MacroId> {
        let Prefix(index) = prefix?;
        self.nodes.as_slice()[index as usize].complete
    }

    /// Every macro whose shape begins with `prefix`, in the order of definition.
    pub fn macros_from(&self, prefix: Prefix) -> Vec<MacroId> {
        let (mut macros, mut unvisited) = (Vec::new(), vec![prefix]);
        while let Some(Prefix(index)) = unvisited.pop() {
            let node = &self.nodes[index as usize];
            macros.extend(node.complete);
            unvisited.extend(node.next.iter().flatten());
        }
        sort(&mut macros, &|a, b| a.0 < b.0);
        macros
    }

    /// Gives the shape to the macro `id`, and returns the macro that had it.
    pub fn insert(&mut self, name: Name, shape: &[Step], id: MacroId) -> Option<MacroId> {
        self.roots.resize(self.roots.len().max(name.0 as usize + 1), None);
        let mut prefix = self.of(name).unwrap_or_else(|| self.add_node());
        self.roots[name.0 as usize] = Some(prefix);
        for step in shape {
            let next = self.after(Some(prefix), *step).unwrap_or_else(|| self.add_node());
            self.nodes[prefix.0 as usize].next[*step as usize] = Some(next);
            prefix = next;
        }
        self.nodes[prefix.0 as usize].complete.replace(id)
    }

    fn add_node(&mut self) -> Prefix {
        self.nodes.push(Node::default());
        Prefix(self.nodes.len() as u32 - 1)
    }
}

/// A call of `name` with this shape, as messages show it.
pub(super) fn display(name: &str, shape: &[Step]) -> String {
    let steps = shape.iter().map(|step| match step {
        Step::Value => "_",
        Step::Comma => ", ",
        Step::Open => "[",
        Step::Close => "]",
    });
    format!("{name} {}", steps.collect::<String>())
}
