//! The image, for the ASB machine.

use std::borrow::Cow;

use assemble_runtime::asb::internal::Notes;

use super::link::Linked;
use super::{labels, listing};
use crate::asb::description::{Description, Invoked};
use crate::asb::forms::FormId;
use crate::format::Product;
use crate::session::Session;
use crate::source::{SourceMap, Span};
use crate::{Language, Program};

pub(super) fn write(
    session: &mut Session<'_>,
    description: &Description,
    linked: &Linked,
) -> Option<Program> {
    let mut invoked: Vec<FormId> = description.invocations.iter().map(|it| it.form).collect();
    invoked.sort_unstable();
    invoked.dedup();
    invoked.sort_by_cached_key(|form| description.sort_key(*form));
    let mut rows = vec![0; description.forms.len()];
    (0..).zip(&invoked).for_each(|(row, form)| rows[form.0 as usize] = row);

    let signatures: Vec<String> = invoked.iter().map(|form| description.signature(*form)).collect();
    let traces: Vec<Cow<'_, str>> =
        description.invocations.iter().map(|invoked| trace(&session.sources, invoked)).collect();
    let invocations = description.invocations.iter().zip(&traces);
    let bytes = linked.model.image(&Notes {
        signatures: signatures.iter().map(String::as_str).collect(),
        invocations: invocations.map(|(it, trace)| (rows[it.form.0 as usize], &**trace)).collect(),
    });
    if bytes.len() as u64 > session.max_output().min(u32::MAX.into()) {
        let last = description.invocations.last().map_or(Span::default(), |last| last.span);
        session.report(session.output_too_large(last));
        return None;
    }

    let mut program = Program::new(Language::Asb, Product::Image, bytes);
    program.labels = labels(description, u64::from);
    if session.options.listing {
        program.listing = Some(listing::of_image(&session.sources, description));
    }
    if session.options.line_table {
        for (address, span) in (0..).zip(&linked.spans) {
            program.lines.add(address..address + 1, *span, None);
        }
    }
    Some(program)
}

/// The text that a trace shows for an invocation.
fn trace<'s>(sources: &'s SourceMap, invoked: &Invoked) -> Cow<'s, str> {
    let whole = sources.text(invoked.span);
    let Some(string) = invoked.text else { return whole.into() };
    match whole[..(string.start - invoked.span.start) as usize].strip_suffix(' ') {
        Some(before) => format!("{before}:").into(),
        None => whole.replace("\r\n", "\n").replace('\r', "\n").into(),
    }
}
