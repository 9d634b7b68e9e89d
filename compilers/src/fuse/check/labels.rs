//! Scratch names: what variables, lists and functions are called in an exported project.

use super::{Checked, Checker};
use crate::diagnostic::Problem;
use crate::fuse::checked::{Parameter, STAGE};
use crate::fuse::syntax::tree::Export;
use crate::source::Span;
use crate::support::Map;

/// Names of different sorts never clash.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Sort {
    Variable,
    List,
    Function,
    Proccode,
}

#[derive(Default)]
pub(super) struct ScratchNames {
    /// By the target that declares them.
    claimed: Map<(usize, Sort, String), Span>,
    /// The variables and lists, by the target that owns them.
    stored: Map<(usize, Sort, String), usize>,
}

impl Checker<'_, '_, '_> {
    pub fn claim_scratch_name(
        &mut self,
        target: usize,
        sort: Sort,
        name: String,
        span: Span,
    ) -> Checked<()> {
        let Some(earlier) = self.scratch_names.claimed.insert((target, sort, name.clone()), span)
        else {
            return Ok(());
        };
        Err(Problem::error(span, format!("two declarations have the Scratch name `{name}`"))
            .related(earlier, "the other is here"))
    }

    pub fn index_scratch_names(&mut self) {
        let stored = &mut self.scratch_names.stored;
        for (index, variable) in self.project.variables.iter().enumerate() {
            stored.insert(
                (variable.target, Sort::Variable, variable.scratch_name().to_owned()),
                index,
            );
        }
        for (index, list) in self.project.lists.iter().enumerate() {
            stored.insert((list.target, Sort::List, list.scratch_name().to_owned()), index);
        }
    }

    /// The variable or list that a field names. As in Scratch, it is made if there is none.
    pub fn with_scratch_name(&mut self, sort: Sort, name: String, span: Span) -> usize {
        let target = self.site.target;
        self.find_stored(sort, &name).unwrap_or_else(|| {
            let make = if sort == Sort::List { Self::new_list } else { Self::new_variable };
            let index = make(self, target, name.clone(), span);
            self.scratch_names.stored.insert((target, sort, name), index);
            index
        })
    }

    /// A new list of this target, called `name` or, if that is taken, something like it.
    pub fn private_list(&mut self, mut name: String, span: Span) -> usize {
        while self.find_stored(Sort::List, &name).is_some() {
            name = format!("{name}#{}", self.project.lists.len());
        }
        self.with_scratch_name(Sort::List, name, span)
    }

    fn find_stored(&self, sort: Sort, name: &str) -> Option<usize> {
        let find = |target: usize| self.scratch_names.stored.get(&(target, sort, name.to_owned()));
        find(self.site.target).or_else(|| find(STAGE)).copied()
    }

    /// The text of a function's block, with `%s` or `%b` for each parameter.
    pub fn proccode(
        &self,
        name: &str,
        parameters: &[Parameter],
        export: Option<&Export>,
    ) -> Checked<String> {
        let mut slots = parameters
            .iter()
            .map(|it| (&self.project.locals[it.local], if it.is_bool { "%b" } else { "%s" }));
        let Some(Export { label, span }) = export else {
            let slots: Vec<String> = slots.map(|(name, slot)| format!("{name} = {slot}")).collect();
            return Ok(format!("{name}({})", slots.join(", ")));
        };
        let wrong = |message: String| {
            Err(Problem::error(*span, message)
                .note("a label holds `[name]` for each parameter, in order; `[[` and `]]` are plain brackets"))
        };
        let (mut proccode, mut rest) = (String::new(), label.as_str());
        while let Some(first) = rest.chars().next() {
            let mut taken = first.len_utf8();
            match rest.as_bytes() {
                [b'[', b'[', ..] | [b']', b']', ..] => {
                    proccode.push(first);
                    taken = 2;
                }
                [b'[', ..] => {
                    let Some((written, _)) = rest[1..].split_once(']') else {
                        return wrong(format!("a `[` in the label of `{name}` is never closed"));
                    };
                    match slots.next() {
                        Some((parameter, slot)) if parameter == written => proccode += slot,
                        Some((parameter, _)) => {
                            return wrong(format!(
                                "the label has `[{written}]` where `[{parameter}]` belongs"
                            ));
                        }
                        None => {
                            return wrong(format!(
                                "`{name}` has no parameter left for `[{written}]`"
                            ));
                        }
                    }
                    taken = written.len() + 2;
                }
                // Scratch would take it for a parameter.
                [b'%', b's' | b'b' | b'n', ..] => proccode += "\\%",
                _ => proccode.push(first),
            }
            rest = &rest[taken..];
        }
        match slots.next() {
            Some((parameter, _)) => wrong(format!("the label of `{name}` lacks `[{parameter}]`")),
            None => Ok(proccode),
        }
    }
}
