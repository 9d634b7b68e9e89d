//! Finds the functions of which two calls can be under way at once, in one sprite or clone.
//!
//! Those need a frame for their locals. Any other can keep them in plain variables.

use assemble_runtime::fuse::code::Op;

use crate::fuse::blocks::Action;
use crate::fuse::checked::{Body, Expr, Part, Project, StatementKind, walk};

#[derive(Clone, Copy, PartialEq)]
enum Reached {
    Never,
    ByScript(usize),
    BySeveral,
}

pub(super) fn shared_functions(project: &Project) -> Vec<bool> {
    let callees: Vec<Vec<usize>> =
        project.functions.iter().map(|it| callees_of(&it.body)).collect();

    let mut reached = vec![Reached::Never; callees.len()];
    let mut pending: Vec<(usize, Reached)> = Vec::new();
    for (index, script) in project.scripts.iter().enumerate() {
        pending
            .extend(callees_of(&script.body).into_iter().map(|it| (it, Reached::ByScript(index))));
    }
    while let Some((function, by)) = pending.pop() {
        let old = reached[function];
        let new = if old == Reached::Never || old == by { by } else { Reached::BySeveral };
        if new != old {
            reached[function] = new;
            pending.extend(callees[function].iter().map(|callee| (*callee, new)));
        }
    }

    // A function is known not to recurse once all that it calls are.
    let mut callers = vec![Vec::new(); callees.len()];
    for (caller, callees) in callees.iter().enumerate() {
        callees.iter().for_each(|callee| callers[*callee].push(caller));
    }
    let mut unknown: Vec<usize> = callees.iter().map(Vec::len).collect();
    let mut known: Vec<usize> = (0..callees.len()).filter(|it| unknown[*it] == 0).collect();
    while let Some(function) = known.pop() {
        for caller in &callers[function] {
            unknown[*caller] -= 1;
            known.extend((unknown[*caller] == 0).then_some(*caller));
        }
    }

    let is_shared = |index: usize| {
        unknown[index] > 0
            || reached[index] == Reached::BySeveral && may_pause(&project.functions[index].body)
    };
    (0..callees.len()).map(is_shared).collect()
}

fn callees_of(body: &Body) -> Vec<usize> {
    let mut callees = Vec::new();
    walk(&body.statements, &mut |part| {
        if let Part::Expr(Expr::Call(call)) = part {
            callees.push(call.function);
        }
    });
    callees
}

/// Scratch may end a turn at any loop or call, even in warp, and at any block that waits.
fn may_pause(body: &Body) -> bool {
    let mut pauses = false;
    walk(&body.statements, &mut |part| {
        pauses |= match part {
            Part::Statement(
                StatementKind::While(..) | StatementKind::Repeat(..) | StatementKind::Watch(_),
            )
            | Part::Expr(Expr::Call(_)) => true,
            Part::Expr(Expr::Block(block)) => {
                let is_plain =
                    ["operator_", "data_", "pen_"].iter().any(|it| block.opcode.starts_with(it));
                !is_plain
                    && !matches!(
                        block.action(),
                        Some(Action::Run(Op::Say | Op::SetXY | Op::X | Op::Y))
                    )
            }
            _ => false,
        };
    });
    pauses
}
