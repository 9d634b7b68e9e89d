//! Warnings for an invocation that is valid, but means something else in other assemblers.

use super::resolve::Written;
use super::{FormId, Part};
use crate::asb::description::{Description, ItemKind};
use crate::asb::syntax::habits;
use crate::diagnostic::Problem;
use crate::session::Session;
use crate::source::{SourceMap, Span};

impl Description {
    pub(super) fn warn_of_doubts(
        &self,
        session: &mut Session<'_>,
        written: Written<'_>,
        form: FormId,
    ) {
        for (item, part) in written.items.iter().zip(&self.form(form).parts) {
            if let (ItemKind::Number(_), Part::Immediate(_)) = (item.kind, part) {
                let number = session.sources.text(item.span);
                if habits::is_padded_with_zeros(number) {
                    session.report(habits::read_as_octal(item.span, number));
                }
            }
        }
        if let Some(comment) = self.lost_number(&session.sources, written) {
            let (name, text) = (&self.names[written.name], session.sources.text(comment));
            let message = format!("`#` starts a comment, so `{name}` does not get `{text}`");
            session.report(Problem::warning(comment, message).note(
                "write the number without `#`, or put a space after `#` if this is a comment",
            ));
        }
    }

    /// A comment such as `#1` after the invocation, if a longer form would take a number there.
    fn lost_number(&self, sources: &SourceMap, written: Written<'_>) -> Option<Span> {
        let comment = written.doubts.comment?;
        let text = &sources.text(comment)[1..];
        let name = self.names.get(&text.to_ascii_lowercase());
        let is_number = name.is_some_and(|name| self.meaning(name).number.is_some())
            || matches!(text.as_bytes(), [b'0'..=b'9', ..] | [b'-' | b'$' | b'%', _, ..]);
        let takes_number =
            |rest: &[Part]| rest.iter().any(|part| matches!(part, Part::Immediate(_)));
        (is_number && self.continuations(written).any(takes_number)).then_some(comment)
    }

    /// Of each form that starts as the invocation does, the parts that it has beyond that.
    pub(super) fn continuations(&self, written: Written<'_>) -> impl Iterator<Item = &[Part]> {
        self.meaning(written.name).forms.iter().filter_map(move |form| {
            let parts = self.form(*form).parts.as_slice();
            let is_longer = parts.len() > written.items.len();
            let is_continuation =
                is_longer && self.first_unsuited(parts, written.items, false).is_none();
            is_continuation.then(|| &parts[written.items.len()..])
        })
    }
}
