//! The files that a project lists as `types`, of which only some items reach the targets.

use crate::diagnostic::Problem;
use crate::fuse::project::Setup;
use crate::fuse::syntax::Files;
use crate::fuse::syntax::tree::Item;
use crate::session::Session;
use crate::source::Span;
use crate::support::Set;

/// What `item` is and where, if it is of a kind that such a file does not share.
pub(super) fn unshared(item: &Item) -> Option<(&'static str, Span)> {
    match item {
        Item::Variable(variable, _) => Some(("variable", variable.name.span)),
        Item::Function(function, _) => Some(("function", function.name.span)),
        Item::Hat(hat) => Some(("hat", hat.span)),
        _ => None,
    }
}

/// Warns of those items, unless their file is also among the own files of a target.
pub(super) fn notice_lost_items(session: &mut Session<'_>, setup: &Setup, files: &Files) {
    if setup.types.is_empty() {
        return;
    }
    let entries: Vec<_> = setup.targets.iter().filter_map(|target| target.entry.clone()).collect();
    let mut seen = Set::default();
    files.reach(&entries, &mut seen);
    for (kind, span) in files.reach(&setup.types, &mut seen).into_iter().filter_map(unshared) {
        let message = format!(
            "this {kind} is ignored: a file of `types` gives only externs, namespaces and modules"
        );
        session.report(Problem::warning(span, message).note("import the file where it is needed"));
    }
}
