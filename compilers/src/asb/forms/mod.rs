//! The forms that an invocation can mean: commands, functions and built-in functions.

mod builtins;
mod choose;
mod doubts;
mod mismatch;
mod resolve;

pub(super) use resolve::Written;

use std::fmt::Write;

use assemble_runtime::asb::internal::{Action, MAX_BITS};

use super::description::{Description, Lengths, defined_twice};
use crate::diagnostic::Problem;
use crate::source::Span;
use crate::support::Name;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct FormId(pub u32);

pub(super) struct Form {
    pub name: Name,
    pub parts: Vec<Part>,
    pub target: Target,
}

/// No two forms have the same.
pub(super) type Identity = (Name, Vec<Part>);

/// A symbol or a parameter.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Part {
    Symbol(u8),
    Register { lengths: Lengths, group: Option<Name> },
    Immediate(u16),
    Label,
    Text,
}

#[derive(Clone, Copy)]
pub(super) enum Target {
    Builtin(Action),
    Defined { head: Span, body: u32, encoding: Option<u32>, is_function: bool },
}

impl Form {
    pub fn head(&self) -> Option<Span> {
        match self.target {
            Target::Builtin(_) => None,
            Target::Defined { head, .. } => Some(head),
        }
    }
}

impl Description {
    pub(super) fn define(&mut self, form: Form) -> Result<(), Problem> {
        let identity = (form.name, form.parts.clone());
        // The built-in forms come first, and are too many to hash in every compilation.
        let forms = self.meaning(form.name).forms.iter().copied();
        let mut builtins = forms.take_while(|id| self.form(*id).head().is_none());
        let builtin = builtins.find(|id| self.form(*id).parts == form.parts);
        if let Some(first) = builtin.or(self.identities.get(&identity).copied()) {
            let (span, signature) = (form.head().unwrap_or_default(), self.signature(first));
            let subject = format!("`{}`", signature.trim_end());
            return Err(match self.form(first).head() {
                Some(head) => defined_twice(&subject, span, head),
                None => Problem::error(span, format!("{subject} is defined twice"))
                    .note("it is a built-in function"),
            });
        }
        let id = self.add_form(form);
        self.identities.insert(identity, id);
        Ok(())
    }

    fn add_form(&mut self, form: Form) -> FormId {
        let id = FormId(self.forms.len() as u32);
        self.meaning_mut(form.name).forms.push(id);
        self.forms.push(form);
        id
    }

    #[inline(always)]
    pub(super) fn form(&self, id: FormId) -> &Form {
        &self.forms[id.0 as usize]
    }

    /// The form as the statistics show it.
    pub(super) fn signature(&self, id: FormId) -> String {
        let Form { name, parts, .. } = self.form(id);
        let mut text = format!("{} ", &self.names[*name]);
        for (index, part) in parts.iter().enumerate() {
            if index > 0 && !matches!(parts[index - 1..=index], [Part::Symbol(_), Part::Symbol(_)])
            {
                text.push(' ');
            }
            let _ = match part {
                Part::Symbol(symbol) => write!(text, "{}", char::from(*symbol)),
                Part::Register { lengths, group: Some(group) } => {
                    write!(text, "/register''{}({})", range_text(*lengths), &self.names[*group])
                }
                Part::Register { lengths, .. } => {
                    write!(text, "/register''{}", range_text(*lengths))
                }
                Part::Immediate(bits) => write!(text, "/immediate''{bits}"),
                Part::Label => write!(text, "/label"),
                Part::Text => write!(text, "/string"),
            };
        }
        text
    }

    /// What the statistics sort a form by.
    pub(super) fn sort_key(&self, id: FormId) -> (&str, Vec<(u8, String)>) {
        let key = |part: &Part| match *part {
            Part::Label => (0, String::new()),
            Part::Register { lengths, group } => {
                (0, range_text(lengths) + group.map_or("", |group| &self.names[group]))
            }
            Part::Immediate(bits) => (1, bits.to_string()),
            Part::Text => (2, String::new()),
            Part::Symbol(symbol) => (symbol, String::new()),
        };
        let form = self.form(id);
        (&self.names[form.name], form.parts.iter().map(key).collect())
    }
}

fn range_text(Lengths { min, max }: Lengths) -> String {
    match (min, max) {
        _ if min == max => min.to_string(),
        (1, _) => format!("<={max}"),
        (_, MAX_BITS) => format!(">={min}"),
        _ => format!("{min}..{max}"),
    }
}
