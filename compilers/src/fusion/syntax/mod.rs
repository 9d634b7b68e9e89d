//! From source files to a tree in which every name is resolved.
//!
//! A macro may be used before it is defined, and its shape decides how a call is parsed. So all
//! declarations are read first, and the bodies after them.

mod declarations;
mod defines;
mod habits;
mod lexer;
mod overloads;
mod parser;
mod strings;
mod token;
mod tree;

pub(super) use tree::{Binary, Kind, MacroId, Node, NodeId, Text, Tree, Unary};

use crate::diagnostic::Problem;
use crate::session::Session;

pub(super) fn read(session: &mut Session<'_>) -> Option<Tree> {
    let main_file = session.main_source()?;
    let mut declarations = declarations::read(session, &main_file);
    let mut tree = Tree { cell_bytes: declarations.cell_bytes, ..Tree::default() };
    let defined = defines::declare(session, &mut declarations, &mut tree);
    if session.has_errors() {
        return None;
    }
    parser::parse_bodies(session, &declarations, &mut tree);
    tree.macros.extend(defined);

    let shapes = declarations.names.get("main").and_then(|main| declarations.overloads.of(main));
    match shapes.map(|shapes| declarations.overloads.macros_from(shapes)).as_deref() {
        Some(&[main, ..]) if tree[main].parameters == 0 => tree.main = main,
        Some(&[main, ..]) => {
            session.report(Problem::error(tree[main].name, "`main` cannot have parameters"));
        }
        _ => session.report(
            Problem::error(main_file.span(0, 0), "there is no macro `main`")
                .note("a program is what `macro main { ... }` expands to")
                .suggest("main", declarations.macro_names()),
        ),
    }
    (!session.has_errors()).then_some(tree)
}
