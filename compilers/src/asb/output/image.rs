//! The image, for the ASB machine.

use std::borrow::Cow;
use std::mem;

use assemble_runtime::asb::internal::Notes;

use super::link::Linked;
use super::{labels, listing};
use crate::asb::description::{Description, Invoked};
use crate::asb::forms::{FormId, Target};
use crate::format::Product;
use crate::session::Session;
use crate::source::{SourceMap, Span};
use crate::support::sort;
use crate::{Language, Program};

pub(super) fn write(
    session: &mut Session<'_>,
    description: &Description,
    linked: &Linked,
) -> Option<Program> {
    let (mut is_invoked, mut invoked) = (vec![false; description.forms.len()], Vec::new());
    for Invoked { form, .. } in &description.invocations {
        if !mem::replace(&mut is_invoked[form.0 as usize], true) {
            invoked.push((description.sort_key(*form), form.0));
        }
    }
    sort(&mut invoked, &|a, b| a < b);
    let (mut rows, mut signatures) = (vec![0; description.forms.len()], Vec::new());
    for (_, form) in &invoked {
        rows[*form as usize] = signatures.len() as u32;
        signatures.push(description.signature(FormId(*form)));
    }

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
    program.has_encodings = description.invocations.iter().any(|invoked| {
        matches!(description.form(invoked.form).target, Target::Defined { encoding: Some(_), .. })
    });
    program.describe(
        session.options,
        |_| listing::of_image(&session.sources, description),
        || listing::line_table(&linked.spans, u64::from),
    );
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
