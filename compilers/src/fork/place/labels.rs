//! Labels, each of which belongs to the expansion where its name is written.

use super::Placer;
use super::operands::Value;
use crate::Label;
use crate::diagnostic::Problem;
use crate::fork::expand::{Piece, Scope, TOP_LEVEL, Text};
use crate::fork::syntax::{Kind, Syntax};
use crate::source::Span;
use crate::support::{Name, sort};

pub(super) struct Labels {
    /// By name, sorted by home. So those in and below one expansion stand together.
    definitions: Vec<Vec<Definition>>,
    /// In the order of the expanded text, as far as that has been placed.
    pub addresses: Vec<u16>,
}

#[derive(Clone, Copy)]
struct Definition {
    home: Scope,
    /// Its index in `addresses`.
    number: u32,
    span: Span,
}

impl Labels {
    pub fn new(syntax: &Syntax, text: &Text<'_>) -> Self {
        let mut definitions: Vec<Vec<Definition>> = vec![Vec::new(); syntax.names.len()];
        let mut number = 0;
        let mut rest = text.pieces.as_slice();
        while let [piece, others @ ..] = rest {
            if let Piece { kind: Kind::Label, name, home, span, .. } = *piece {
                definitions[name.0 as usize].push(Definition { home, number, span });
                number += 1;
            }
            rest = others;
        }
        for namesakes in definitions.iter_mut().filter(|namesakes| namesakes.len() > 1) {
            sort(namesakes, &|a, b| a.home < b.home);
        }
        Self { definitions, addresses: Vec::new() }
    }

    /// A search ends at the top level, which has every label below it. So any label is found.
    #[inline(always)]
    pub fn has(&self, name: Name) -> bool {
        !self.definitions[name.0 as usize].is_empty()
    }

    /// The labels of the top level. One that is defined twice there has no one address.
    pub fn exported(&self, syntax: &Syntax) -> Vec<Label> {
        let export = |(name, namesakes): (u32, &Vec<Definition>)| {
            let mut own = namesakes.iter().take_while(|definition| definition.home == TOP_LEVEL);
            let only = own.next().filter(|_| own.next().is_none())?;
            let address = self.addresses[only.number as usize].into();
            Some(Label { name: syntax.names[Name(name)].to_owned(), address })
        };
        (0..).zip(&self.definitions).filter_map(export).collect()
    }
}

impl Placer<'_, '_, '_> {
    /// The label that `name` means where `operand` is written. There is one of that name at least.
    pub(super) fn find_label(&mut self, name: Name, operand: &Piece) -> Option<Value> {
        let all = self.labels.definitions[name.0 as usize].as_slice();
        if let [only] = all {
            return Some(Value::Label(only.number));
        }
        // An expansion above the home that holds any of them holds one of these two neighbours.
        let split = all.partition_point(|definition| definition.home < operand.home);
        let (before, after) =
            (all[split.saturating_sub(1)].home, all[split.min(all.len() - 1)].home);
        let mut scope = operand.home;
        while !self.text.contains(scope, before) && !self.text.contains(scope, after) {
            scope = self.text.expansions[scope as usize].parent;
            self.budget.work.spent += 1;
        }
        let start = all.partition_point(|definition| definition.home < scope);
        let first = all[start];
        let rivals = |second: &&Definition| match first.home == scope {
            true => second.home == scope,
            false => self.text.contains(scope, second.home),
        };
        let Some(&second) = all.get(start + 1).filter(rivals) else {
            return Some(Value::Label(first.number));
        };

        let text = &self.syntax.names[name];
        if first.home == scope {
            self.error(second.span, scope, |at| {
                Problem::error(at, format!("the label `{text}` is defined twice"))
                    .related(first.span, "the first definition")
                    .related(operand.span, "it is used here")
            });
        } else {
            let call = |definition: Definition| {
                let outermost =
                    self.text.chain(definition.home).take_while(|it| *it != scope).last();
                let call = self.text.expansions[outermost.unwrap_or(scope) as usize].call;
                call.map_or(definition.span, |call| call.name.token.span)
            };
            let calls = [call(first), call(second)];
            self.error(operand.span, operand.home, |at| {
                Problem::error(
                    at,
                    format!("`{text}` is ambiguous: several macro calls define that label"),
                )
                .related(calls[0], "one comes from this call")
                .related(calls[1], "another from this call")
            });
        }
        None
    }

    /// Duplicates that an operand reached have had their error.
    pub(super) fn warn_of_duplicates(&mut self) {
        if self.budget.session.has_errors() {
            return;
        }
        for name in 0..self.labels.definitions.len() {
            for index in 1..self.labels.definitions[name].len() {
                let namesakes = &self.labels.definitions[name];
                let (first, second) = (namesakes[index - 1], namesakes[index]);
                if first.home == second.home {
                    let text = &self.syntax.names[Name(name as u32)];
                    self.warning(second.span, second.home, |at| {
                        Problem::warning(
                            at,
                            format!("the label `{text}` is defined twice, so it cannot be used"),
                        )
                        .related(first.span, "the earlier definition")
                    });
                }
            }
        }
    }
}
