//! Marks each instruction with the longest idiom of the interpreter that starts there.

use assemble_runtime::masfix::idioms::{IDIOMS, MAX_LENGTH};
use assemble_runtime::masfix::instruction::{Encoded, field};

/// The idioms as a tree of their forms, in which the first node is the root.
#[derive(Default)]
struct Node {
    /// Of the idiom that ends here, or 0.
    hint: u16,
    /// Each a form, and the node that it leads to.
    children: Vec<(u16, usize)>,
}

pub(super) fn add_hints(code: &mut [Encoded]) {
    let tree = tree();
    for address in 0..code.len() {
        let (mut node, mut length, mut hint) = (&tree[0], 0, 0);
        while length < MAX_LENGTH
            && address + length < code.len()
            && let Some(child) = node.child(field::form(&code[address + length]))
        {
            (node, length) = (&tree[child], length + 1);
            if node.hint != 0 {
                hint = node.hint;
            }
        }
        field::set_hint(&mut code[address], hint);
    }
}

fn tree() -> Vec<Node> {
    let mut tree = vec![Node::default()];
    for (hint, idiom) in (0..).zip(IDIOMS) {
        let mut node = 0;
        for form in idiom.instructions().iter().map(field::form) {
            node = tree[node].child(form).unwrap_or_else(|| {
                let child = tree.len();
                tree[node].children.push((form, child));
                tree.push(Node::default());
                child
            });
        }
        if node != 0 {
            tree[node].hint = hint;
        }
    }
    tree
}

impl Node {
    fn child(&self, form: u16) -> Option<usize> {
        let mut children = self.children.as_slice();
        while let [(known, child), others @ ..] = children {
            if *known == form {
                return Some(*child);
            }
            children = others;
        }
        None
    }
}
