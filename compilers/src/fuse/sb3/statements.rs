//! Statements as stacks of blocks.

use super::expressions::Term;
use super::lower::Routine;
use super::node::{Input, Node};
use crate::fuse::checked::{Expr, Place, Statement, StatementKind};

impl Routine<'_, '_> {
    pub fn statements(&mut self, statements: &[Statement]) -> Vec<Node> {
        let mut out = Vec::new();
        self.scope(statements, &mut out);
        out
    }

    fn scope(&mut self, statements: &[Statement], out: &mut Vec<Node>) {
        let top = self.top;
        for statement in statements {
            let before = self.top;
            self.statement(&statement.kind, out);
            self.top = before + usize::from(matches!(statement.kind, StatementKind::Declare(..)));
        }
        self.top = top;
    }

    fn statement(&mut self, kind: &StatementKind, out: &mut Vec<Node>) {
        let node = match kind {
            StatementKind::Scope(inner) => return self.scope(inner, out),
            StatementKind::Declare(local, value) => {
                let cell = self.new_cell();
                self.cell_of.insert(*local, cell);
                self.assignment(Place::Local(*local), value, out)
            }
            StatementKind::Assign(place, value) => self.assignment(*place, value, out),
            StatementKind::Fill(list, items) => return self.fill(*list, items, out),
            StatementKind::Evaluate(Expr::Block(block))
                if block.row.is_none_or(|row| !row.gives_value()) =>
            {
                self.block(block, out)
            }
            StatementKind::Evaluate(expr) => return drop(self.term(expr, out)),
            StatementKind::If(condition, then, otherwise) => {
                self.conditional(condition, then, otherwise, out)
            }
            StatementKind::While(condition, body) if condition.has_effects() => {
                return self.calling_loop(condition, false, body, out);
            }
            StatementKind::While(condition, body) => self.plain_loop(condition, body),
            StatementKind::Repeat(times, body) => {
                let repeat =
                    Node::new("control_repeat").input("TIMES", self.term(times, out).input());
                repeat.input("SUBSTACK", Input::Stack(self.statements(body)))
            }
            StatementKind::Watch(condition) if condition.has_effects() => {
                return self.calling_loop(condition, true, &[], out);
            }
            StatementKind::Watch(condition) => {
                let condition = Input::Condition(self.term(condition, out).condition());
                Node::new("control_wait_until").input("CONDITION", condition)
            }
            StatementKind::Return(value) => {
                let result = value.as_ref().map(|value| self.term(value, out).input());
                self.finish(result, out);
                if self.helper_depth > 0 {
                    self.helper_returns += 1;
                    out.push(Node::set(&self.register("returning"), Input::text("1")));
                }
                Node::leave()
            }
        };
        out.push(node);
    }

    fn assignment(&mut self, place: Place, value: &Expr, out: &mut Vec<Node>) -> Node {
        let value = self.term(value, out).input();
        match place {
            Place::Variable(index) => Node::set(&self.stored(index, false), value),
            Place::Local(local) => self.write_cell(self.cell_of[&local], value),
        }
    }

    fn fill(&mut self, list: usize, items: &[Expr], out: &mut Vec<Node>) {
        let store = self.stored(list, true);
        // A block among the items may read the list that is about to be cleared.
        let last = items.iter().rposition(|item| !matches!(item, Expr::Literal(_) | Expr::Read(_)));
        let terms: Vec<Term> = self.terms(items.iter(), last.map_or(0, |last| last + 1), out);
        out.push(Node::on("data_deletealloflist", &store));
        out.extend(
            terms
                .into_iter()
                .map(|it| Node::on("data_addtolist", &store).input("ITEM", it.input())),
        );
    }

    fn conditional(
        &mut self,
        condition: &Expr,
        then: &[Statement],
        otherwise: &[Statement],
        out: &mut Vec<Node>,
    ) -> Node {
        let top = self.top;
        let condition = self.term(condition, out).condition();
        self.top = top;
        match (self.statements(then), self.statements(otherwise)) {
            (then, otherwise) if otherwise.is_empty() => Node::when(condition, then),
            (then, otherwise) => Node::either(condition, then, otherwise),
        }
    }

    fn plain_loop(&mut self, condition: &Expr, body: &[Statement]) -> Node {
        let mut test = |opcode: &str, condition: &Expr| {
            let condition = self.term(condition, &mut Vec::new()).condition();
            Node::new(opcode).input("CONDITION", Input::Condition(condition))
        };
        let head = match condition {
            Expr::Literal(literal) if literal.is_true() => Node::new("control_forever"),
            Expr::Not(condition) => test("control_repeat_until", condition),
            _ => test("control_while", condition),
        };
        head.input("SUBSTACK", Input::Stack(self.statements(body)))
    }

    /// A loop that ends when `condition` is `ends_on`. Its test needs blocks of its own, and must
    /// come after the yield of a pass without adding one. Only leaving a custom block does that.
    fn calling_loop(
        &mut self,
        condition: &Expr,
        ends_on: bool,
        body: &[Statement],
        out: &mut Vec<Node>,
    ) {
        let (top, returns, mut pass) = (self.top, self.helper_returns, Vec::new());
        let condition = self.term(condition, &mut pass).condition();
        self.top = top;
        self.helper_depth += 1;
        let body = self.statements(body);
        self.helper_depth -= 1;

        let returning = (self.helper_returns > returns).then(|| self.register("returning"));
        let end =
            returning.iter().map(|flag| Node::set(flag, Input::text("0"))).chain([Node::leave()]);
        pass.push(Node::when(if ends_on { condition } else { condition.not() }, end.collect()));
        pass.extend(body);
        out.extend(
            self.call_helper(vec![
                Node::new("control_forever").input("SUBSTACK", Input::Stack(pass)),
            ]),
        );
        out.extend(returning.map(|flag| {
            Node::when(Node::on("data_variable", &flag).equals("1"), vec![Node::leave()])
        }));
    }
}
