//! Expressions as reporters, with the commands that must run before them.

use assemble_runtime::fuse::code::Op;

use super::json::escaped;
use super::lower::Routine;
use super::node::{Field, Input, Node};
use crate::fuse::blocks::{Action, Constant, Slot, SlotKind};
use crate::fuse::checked::{Argument, Block, Call, Expr, Logic, Place, Type};
use crate::fuse::scalar::Scalar;

/// A value that is right until the next command that has an effect.
pub(super) enum Term {
    Literal(Scalar),
    Reporter(Node),
    /// A variable or an item that holds a `bool`, but has the wrong shape for a condition.
    Truth(Node),
}

impl Term {
    pub fn input(self) -> Input {
        match self {
            Self::Literal(Scalar::Bool(truth)) => Input::Reporter(Node::truth(truth)),
            // A literal in an input is text, so a true number has to be computed.
            Self::Literal(number @ Scalar::Number(_)) => Input::Reporter(
                Node::new("operator_add")
                    .input("NUM1", Input::Literal(number))
                    .input("NUM2", Input::text("0")),
            ),
            Self::Literal(text) => Input::Literal(text),
            Self::Reporter(node) | Self::Truth(node) => Input::Reporter(node),
        }
    }

    pub fn condition(self) -> Node {
        match self {
            Self::Literal(literal) => Node::truth(literal.is_true()),
            Self::Reporter(node) => node,
            Self::Truth(node) => node.equals("true"),
        }
    }

    fn in_slot(self, slot: Option<&Slot>) -> Input {
        let Some(slot) = slot else { return self.input() };
        let is_exact = matches!(slot.kind, SlotKind::Item | SlotKind::Exact | SlotKind::Bound);
        let text = match &self {
            Self::Literal(text @ (Scalar::Text(_) | Scalar::Numeral(_))) => text.clone(),
            Self::Literal(number @ Scalar::Number(_)) if !is_exact => number.clone(),
            _ => return self.input(),
        };
        match slot.drop_down {
            Some(menu) => Input::Shadow(Node::new(menu).field(slot.name, Field::Plain(text))),
            None if slot.kind == SlotKind::Message => Input::Message(text),
            None => Input::Literal(text),
        }
    }
}

impl Routine<'_, '_> {
    pub fn term(&mut self, expr: &Expr, out: &mut Vec<Node>) -> Term {
        match expr {
            Expr::Literal(literal) => Term::Literal(literal.clone()),
            Expr::Read(Place::Variable(index)) => {
                Term::Reporter(Node::on("data_variable", &self.stored(*index, false)))
            }
            Expr::Read(Place::Local(local)) => Term::Reporter(match self.parameter_of.get(local) {
                Some(index) => self.parameter(*index),
                None => self.read_cell(self.cell_of[local]),
            }),
            Expr::Not(operand) => Term::Reporter(self.term(operand, out).condition().not()),
            Expr::Logic(logic) => self.logic(logic, out),
            Expr::Call(call) => self.call(call, out),
            Expr::Block(block) => {
                let node = self.block(block, out);
                match block.action() {
                    Some(Action::Translate) => self.spill(Term::Reporter(node), false, out),
                    // Scratch gives 0 for a parameter that does not exist.
                    Some(Action::Parameter(Constant::False)) => Term::Reporter(node.not().not()),
                    _ => Term::Reporter(node),
                }
            }
        }
    }

    /// Evaluates from left to right. The first `settled` are kept in cells, where nothing changes them.
    pub fn terms<'e>(
        &mut self,
        exprs: impl Iterator<Item = &'e Expr>,
        settled: usize,
        out: &mut Vec<Node>,
    ) -> Vec<Term> {
        let lower = |(index, expr): (usize, &Expr)| {
            let top = self.top;
            let term = self.term(expr, out);
            if index >= settled || matches!(expr, Expr::Literal(_) | Expr::Read(Place::Local(_))) {
                return term;
            }
            self.top = top;
            let is_bool = match expr {
                Expr::Block(block) => block.row.is_some_and(|row| row.result == Type::Bool),
                _ => {
                    matches!(expr, Expr::Not(_) | Expr::Logic(_)) || matches!(term, Term::Truth(_))
                }
            };
            self.spill(term, is_bool, out)
        };
        exprs.enumerate().map(lower).collect()
    }

    fn spill(&mut self, term: Term, is_bool: bool, out: &mut Vec<Node>) -> Term {
        let cell = self.new_cell();
        out.push(self.write_cell(cell, term.input()));
        if is_bool {
            Term::Truth(self.read_cell(cell))
        } else {
            Term::Reporter(self.read_cell(cell))
        }
    }

    fn logic(&mut self, logic: &Logic, out: &mut Vec<Node>) -> Term {
        let left = self.term(&logic.left, out).condition();
        if !logic.right.has_effects() {
            let right = self.term(&logic.right, out).condition();
            let node = Node::new(if logic.decided_by { "operator_or" } else { "operator_and" });
            return Term::Reporter(
                node.input("OPERAND1", Input::Condition(left))
                    .input("OPERAND2", Input::Condition(right)),
            );
        }
        let (cell, mut second) = (self.new_cell(), Vec::new());
        let right = self.term(&logic.right, &mut second).condition();
        let undecided = |side: Node| if logic.decided_by { side.not() } else { side };
        let set = |truth: bool| self.write_cell(cell, Input::Reporter(Node::truth(truth)));
        second.push(Node::when(undecided(right), vec![set(!logic.decided_by)]));
        out.extend([set(logic.decided_by), Node::when(undecided(left), second)]);
        Term::Truth(self.read_cell(cell))
    }

    fn call(&mut self, call: &Call, out: &mut Vec<Node>) -> Term {
        let (function, top) = (&self.project.functions[call.function], self.top);
        let settled = call.arguments.iter().rposition(Expr::has_effects).unwrap_or(0);
        let terms =
            self.terms(call.arguments.iter(), settled, out).into_iter().zip(&function.parameters);
        let arguments =
            terms.map(
                |(term, it)| {
                    if it.is_bool { Input::Condition(term.condition()) } else { term.input() }
                },
            );
        if self.is_framed && self.function == Some(call.function) {
            out.extend(self.call_with_frame(arguments.collect()));
        } else {
            out.push(self.procedure_of(call.function).call(arguments.collect()));
        }
        self.top = top;
        let result = Node::on("data_variable", &self.register("result"));
        if function.result == Type::Bool { Term::Truth(result) } else { Term::Reporter(result) }
    }

    pub fn block(&mut self, block: &Block, out: &mut Vec<Node>) -> Node {
        let exprs: Vec<&Expr> =
            block.arguments.iter().filter_map(|(_, argument)| argument.expr()).collect();
        let settled = match block.action() {
            // Scratch looks at its destination again on every turn of the glide.
            Some(Action::Run(Op::GlideTo)) => exprs.len(),
            _ => exprs.iter().rposition(|expr| expr.has_effects()).unwrap_or(0),
        };
        let mut terms = self.terms(exprs.into_iter(), settled, out).into_iter();
        let mut node = Node::new(&escaped(&block.opcode));
        for (name, argument) in &block.arguments {
            let (slot, name) = (block.row.and_then(|row| row.slot(name)), &escaped(name));
            node = match argument {
                Argument::Input(_) if let Some(term) = terms.next() => {
                    node.input(name, term.in_slot(slot))
                }
                Argument::Condition(_) if let Some(term) = terms.next() => {
                    node.input(name, Input::Condition(term.condition()))
                }
                Argument::Input(_) | Argument::Condition(_) => node,
                Argument::Field(text) if name == "BROADCAST_OPTION" => {
                    node.field(name, Field::Message(text.clone()))
                }
                Argument::Field(text) => node.field(name, Field::Plain(text.clone())),
                Argument::Variable(index) => {
                    node.field(name, Field::Stored(self.stored(*index, false)))
                }
                Argument::List(index) => node.field(name, Field::Stored(self.stored(*index, true))),
                Argument::Substack(body) => node.input(name, Input::Stack(self.statements(body))),
            };
        }
        // Scratch takes a missing input as `undefined`, not as empty text.
        for slot in block.row.map_or(&[][..], |row| row.slots) {
            if block.argument(slot.name).is_none() {
                node = node.input(slot.name, Input::text(""));
            }
        }
        node
    }
}
