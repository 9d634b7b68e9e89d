//! The macro calls of one compilation, for errors and the line table.

use super::chain::{Chain, INNER_CALLS, OUTER_CALLS, shown_name};
use crate::source::{SourceMap, Span};

/// A call, with all the calls around it. They are numbered from 1, callers first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct CallId(pub u32);

impl CallId {
    /// Outside all macros.
    pub const NONE: Self = Self(0);
}

#[derive(Clone, Debug)]
pub(crate) struct CallTree(Vec<Node>);

#[derive(Clone, Copy, Debug, Default)]
struct Node {
    /// The macro's name, as written at the call.
    name: Span,
    caller: CallId,
    depth: u32,
    /// The innermost of the outer calls that a shortened chain shows, to spare the walk there.
    anchor: CallId,
}

impl Default for CallTree {
    fn default() -> Self {
        Self(vec![Node::default()])
    }
}

impl CallTree {
    pub fn add(&mut self, name: Span, caller: CallId) -> CallId {
        let (id, outer) = (self.next(), self.get(caller));
        let anchor = if (outer.depth as usize) < OUTER_CALLS { id } else { outer.anchor };
        self.0.push(Node { name, caller, depth: outer.depth + 1, anchor });
        id
    }

    /// The number that the next call will get.
    pub fn next(&self) -> CallId {
        CallId(self.0.len() as u32)
    }

    /// Forgets `first` and all later calls, to which nothing may refer any more.
    pub fn forget_from(&mut self, first: CallId) {
        self.0.truncate(first.0 as usize);
    }

    pub fn depth(&self, id: CallId) -> u32 {
        self.get(id).depth
    }

    /// The name of the call, written outside all macros, that led to `id`.
    pub fn outermost(&self, id: CallId) -> Option<Span> {
        let mut node = self.get(self.get(id).anchor);
        while node.depth > 1 {
            node = self.get(node.caller);
        }
        (node.depth == 1).then_some(node.name)
    }

    /// `span`, which is inside `call`; or if a built-in library holds it, the user's innermost call.
    pub fn own_place(&self, span: Span, mut call: CallId, sources: &SourceMap) -> Span {
        let mut place = span;
        while sources.is_built_in(place) {
            if call == CallId::NONE {
                return span;
            }
            let node = self.get(call);
            place = node.name;
            call = node.caller;
        }
        place
    }

    pub fn chain(&self, innermost: CallId, sources: &SourceMap) -> Chain {
        let mut chain = Chain::default();
        let mut id = innermost;
        while id != CallId::NONE {
            let Node { name, caller, .. } = self.get(id);
            if chain.in_library == chain.calls.len() && sources.is_built_in(name) {
                chain.in_library += 1;
            }
            chain.calls.push((shown_name(sources.text(name)), name));
            let is_last_inner = chain.calls.len() == chain.in_library + INNER_CALLS;
            id = if is_last_inner { self.get(caller).anchor } else { caller };
        }
        chain.omitted = self.depth(innermost) as usize - chain.calls.len();
        chain
    }

    fn get(&self, id: CallId) -> Node {
        self.0.as_slice()[id.0 as usize]
    }
}
