//! Builds blocks, and turns those for control flow and variables into what they mean.

use std::borrow::Cow;

use super::Checker;
use super::labels::Sort;
use crate::fuse::blocks::{Action, ROWS, Row, SlotKind};
use crate::fuse::checked::{Argument, Block, Expr, Place, Statement, StatementKind};
use crate::fuse::scalar::Scalar;
use crate::source::Span;
use crate::support::Map;

/// The table of blocks, indexed.
pub(super) struct Catalogue {
    by_name: Map<&'static str, &'static Row>,
    by_opcode: Map<&'static str, &'static Row>,
}

impl Catalogue {
    pub fn new() -> Self {
        let (mut by_name, mut by_opcode) = (Map::default(), Map::default());
        for row in ROWS {
            by_name.insert(row.name, row);
            by_opcode.insert(row.opcode, row);
        }
        Self { by_name, by_opcode }
    }

    pub fn named(&self, name: &str) -> Option<&'static Row> {
        self.by_name.get(name).copied()
    }

    pub fn with_opcode(&self, opcode: &str) -> Option<&'static Row> {
        self.by_opcode.get(opcode).copied()
    }
}

/// The block of `row`, with an argument for each of its slots.
pub(super) fn block_of(row: &'static Row, arguments: Vec<Argument>, span: Span) -> Expr {
    let arguments = row.slots.iter().map(|slot| Cow::Borrowed(slot.name)).zip(arguments).collect();
    Expr::Block(Box::new(Block::new(row.opcode.into(), Some(row), arguments, span)))
}

impl Block {
    fn take(&mut self, name: &str) -> Option<Argument> {
        let index = self.arguments.iter().position(|(other, _)| other == name)?;
        Some(self.arguments.remove(index).1)
    }

    fn take_input(&mut self, name: &str) -> Expr {
        match self.take(name) {
            Some(Argument::Input(expr) | Argument::Condition(expr)) => expr,
            Some(Argument::Field(text)) => Expr::Literal(text),
            _ => Expr::text(""),
        }
    }

    fn take_substack(&mut self, name: &str) -> Vec<Statement> {
        match self.take(name) {
            Some(Argument::Substack(statements)) => statements,
            _ => Vec::new(),
        }
    }

    fn variable(&self) -> Option<Place> {
        match self.argument("VARIABLE") {
            Some(Argument::Variable(variable)) => Some(Place::Variable(*variable)),
            _ => None,
        }
    }
}

impl Checker<'_, '_, '_> {
    /// The block with this opcode, which the table has.
    pub fn block(&self, opcode: &str, arguments: Vec<Argument>, span: Span) -> Expr {
        block_of(self.catalogue.by_opcode[opcode], arguments, span)
    }

    /// Finds the variable and the list that the fields of an extern's block name.
    pub fn resolve_fields(&mut self, block: &mut Block) {
        for (name, kind) in [("VARIABLE", SlotKind::Variable), ("LIST", SlotKind::List)] {
            let is_needed =
                block.row.and_then(|row| row.slot(name)).is_some_and(|slot| slot.kind == kind);
            if !is_needed && !matches!(block.argument(name), Some(Argument::Field(_))) {
                continue;
            }
            let Some(scratch_name) = block.fixed_text(name) else {
                block.row = None;
                continue;
            };
            let (sort, wrap): (Sort, fn(usize) -> Argument) = match kind {
                SlotKind::List => (Sort::List, Argument::List),
                _ => (Sort::Variable, Argument::Variable),
            };
            let index = self.with_scratch_name(sort, &scratch_name.string(), block.span);
            block.take(name);
            block.arguments.push((name.into(), wrap(index)));
        }
    }

    pub fn block_as_expr(&self, mut block: Block) -> Expr {
        match block.action() {
            Some(action @ (Action::And | Action::Or)) => Expr::logic(
                action == Action::Or,
                block.take_input("OPERAND1"),
                block.take_input("OPERAND2"),
            ),
            Some(Action::Not) => block.take_input("OPERAND").not(),
            Some(Action::Read) if let Some(place) = block.variable() => Expr::Read(place),
            Some(Action::Parameter(_)) if let Some(local) = self.parameter_named(&block) => {
                Expr::Read(Place::Local(local))
            }
            _ => Expr::Block(Box::new(block)),
        }
    }

    pub fn block_as_statement(&self, mut block: Block) -> StatementKind {
        let span = block.span;
        let stop = block.fixed_text("STOP_OPTION");
        match block.action() {
            Some(Action::If) => StatementKind::If(
                block.take_input("CONDITION"),
                block.take_substack("SUBSTACK"),
                if block.opcode == "control_if" {
                    Vec::new()
                } else {
                    block.take_substack("SUBSTACK2")
                },
            ),
            Some(Action::While) => {
                StatementKind::While(block.take_input("CONDITION"), block.take_substack("SUBSTACK"))
            }
            Some(Action::Until) => StatementKind::While(
                block.take_input("CONDITION").not(),
                block.take_substack("SUBSTACK"),
            ),
            Some(Action::Forever) => StatementKind::While(
                Expr::Literal(Scalar::Bool(true)),
                block.take_substack("SUBSTACK"),
            ),
            Some(Action::Repeat) => {
                StatementKind::Repeat(block.take_input("TIMES"), block.take_substack("SUBSTACK"))
            }
            Some(Action::Watch) => StatementKind::Watch(block.take_input("CONDITION")),
            Some(Action::Stop) if stop.is_some_and(|it| it.string() == "this script") => {
                StatementKind::Return(None)
            }
            Some(Action::Set) if let Some(place) = block.variable() => {
                StatementKind::Assign(place, block.take_input("VALUE"))
            }
            Some(Action::Change) if let Some(place) = block.variable() => {
                // Scratch reads the variable after it has the amount.
                let operands = vec![
                    Argument::Input(block.take_input("VALUE")),
                    Argument::Input(Expr::Read(place)),
                ];
                StatementKind::Assign(place, self.block("operator_add", operands, span))
            }
            _ => StatementKind::Evaluate(self.block_as_expr(block)),
        }
    }

    fn parameter_named(&self, block: &Block) -> Option<usize> {
        let name = self.names.get(&block.fixed_text("VALUE")?.string())?;
        self.parameters.get(&name).copied()
    }
}
