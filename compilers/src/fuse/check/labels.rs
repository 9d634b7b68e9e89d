//! Scratch names: what variables, lists and functions are called in an exported project.

use super::{Checked, Checker};
use crate::diagnostic::Problem;
use crate::fuse::checked::{Parameter, STAGE};
use crate::fuse::syntax::tree::Export;
use crate::source::Span;
use crate::support::{Map, Name};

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
    claimed: Map<(usize, Sort, Name), Span>,
    /// The variables and lists, by the target that owns them.
    stored: Map<(usize, Sort, Name), usize>,
}

impl Checker<'_, '_, '_> {
    pub fn claim_scratch_name(
        &mut self,
        target: usize,
        sort: Sort,
        name: &str,
        span: Span,
    ) -> Checked<()> {
        let key = (target, sort, self.names.intern(name));
        let Some(earlier) = self.scratch_names.claimed.insert(key, span) else {
            return Ok(());
        };
        Err(Problem::error(span, format!("two declarations have the Scratch name `{name}`"))
            .related(earlier, "the other is here"))
    }

    pub fn index_scratch_names(&mut self) {
        let stored = &mut self.scratch_names.stored;
        for (index, variable) in self.project.variables.iter().enumerate() {
            let name = self.names.intern(variable.scratch_name());
            stored.insert((variable.target, Sort::Variable, name), index);
        }
        for (index, list) in self.project.lists.iter().enumerate() {
            let name = self.names.intern(list.scratch_name());
            stored.insert((list.target, Sort::List, name), index);
        }
    }

    /// The variable or list that a field names. As in Scratch, it is made if there is none.
    pub fn with_scratch_name(&mut self, sort: Sort, name: &str, span: Span) -> usize {
        let name = self.names.intern(name);
        self.find_stored(sort, name).unwrap_or_else(|| self.new_stored(sort, name, span))
    }

    /// A new list of this target, called `wanted` or, if that is taken, something like it.
    pub fn private_list(&mut self, wanted: &str, span: Span) -> usize {
        let mut name = self.names.intern(wanted);
        while self.find_stored(Sort::List, name).is_some() {
            let numbered = format!("{}#{}", &self.names[name], self.project.lists.len());
            name = self.names.intern(&numbered);
        }
        self.new_stored(Sort::List, name, span)
    }

    fn new_stored(&mut self, sort: Sort, name: Name, span: Span) -> usize {
        let make = if sort == Sort::List { Self::new_list } else { Self::new_variable };
        let index = make(self, self.site.target, self.names[name].to_owned(), span);
        self.scratch_names.stored.insert((self.site.target, sort, name), index);
        index
    }

    fn find_stored(&self, sort: Sort, name: Name) -> Option<usize> {
        let find = |target: usize| self.scratch_names.stored.get(&(target, sort, name));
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
