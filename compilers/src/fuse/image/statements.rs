//! Code for statements.

use assemble_runtime::fuse::code::Op;
use assemble_runtime::fuse::rules::maths;

use super::code::Generator;
use super::expressions::Use;
use super::numerals::Holder;
use crate::fuse::checked::{Expr, Place, Statement, StatementKind};
use crate::fuse::scalar::Scalar;

impl Generator<'_> {
    /// The statements of one scope.
    pub fn statements(&mut self, statements: &[Statement]) {
        let (top, open, span) = (self.top, self.open_locals.len(), self.span);
        for statement in statements {
            let before = self.top;
            self.span = statement.span;
            self.statement(&statement.kind);
            self.top = before + u32::from(matches!(statement.kind, StatementKind::Declare(..)));
        }
        self.close_locals(open);
        (self.top, self.span) = (top, span);
    }

    pub fn return_nothing(&mut self) {
        let empty = self.constant(Scalar::of(""));
        self.emit(Op::Return, &[empty]);
    }

    pub fn held_by(&self, holder: Holder) -> Use {
        Use::Value(self.numerals.kept_in(holder))
    }

    fn statement(&mut self, kind: &StatementKind) {
        match kind {
            StatementKind::Scope(inner) => self.statements(inner),
            StatementKind::Declare(local, value) => {
                let register =
                    self.operand_in_next(value, self.held_by(Holder::Place(Place::Local(*local))));
                self.bind_local(*local, register);
            }
            StatementKind::Assign(place, value) => {
                self.store(
                    value,
                    self.held_by(Holder::Place(*place)),
                    Some(self.register_of(*place)),
                );
            }
            StatementKind::Fill(list, items) => {
                let usage = self.held_by(Holder::List(*list));
                let items: Vec<(&Expr, Use)> = items.iter().map(|item| (item, usage)).collect();
                let (items, list) = (self.operands(&items), self.list_numbers[*list]);
                self.emit(Op::Clear, &[list]);
                for item in items {
                    self.emit(Op::Push, &[list, item]);
                }
            }
            StatementKind::Evaluate(Expr::Block(block)) => _ = self.block(block, None),
            StatementKind::Evaluate(expr) => _ = self.operand(expr, Use::TEXT),
            StatementKind::If(condition, then, otherwise) => {
                self.conditional(condition, then, otherwise)
            }
            StatementKind::While(condition, body) => {
                let start = self.here();
                let exits = self.jump_if(condition, false);
                self.statements(body);
                self.emit(Op::Pass, &[start]);
                self.land(&exits);
            }
            StatementKind::Repeat(times, body) => self.repeat(times, body),
            StatementKind::Watch(condition) => {
                let has_retried =
                    self.operand_in_next(&Expr::Literal(Scalar::Bool(false)), Use::TEXT);
                let start = self.here();
                let exits = self.jump_if(condition, true);
                self.emit(Op::Retry, &[has_retried, start]);
                self.land(&exits);
            }
            StatementKind::Return(None) => self.return_nothing(),
            StatementKind::Return(Some(value)) => {
                let usage = self.function.map_or(Use::TEXT, |it| self.held_by(Holder::Result(it)));
                let result = self.operand(value, usage);
                self.emit(Op::Return, &[result]);
            }
        }
    }

    fn conditional(&mut self, condition: &Expr, then: &[Statement], otherwise: &[Statement]) {
        let skips = self.jump_if(condition, false);
        self.statements(then);
        if otherwise.is_empty() {
            return self.land(&skips);
        }
        let end = self.emit(Op::Jump, &[]);
        self.land(&skips);
        self.statements(otherwise);
        self.land(&[end]);
    }

    fn repeat(&mut self, times: &Expr, body: &[Statement]) {
        let counter = if let Expr::Literal(times) = times {
            self.operand_in_next(
                &Expr::Literal(Scalar::Number(maths::round(times.number()))),
                Use::Number,
            )
        } else {
            let top = self.top;
            let times = self.operand(times, Use::Number);
            self.top = top;
            let counter = self.temporary();
            self.emit(Op::Round, &[counter, times]);
            counter
        };
        let start = self.emit(Op::CountDown, &[counter]);
        self.statements(body);
        self.emit(Op::Pass, &[start]);
        self.land(&[start]);
    }
}
