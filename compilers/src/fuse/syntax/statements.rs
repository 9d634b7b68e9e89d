//! Statements.

use super::lexer::{Keyword, Kind};
use super::parser::{Parsed, Parser};
use super::tree::{
    Block, Call, Expr, ExprKind, Loop, Operator, Statement, StatementKind, Variable,
};
use crate::diagnostic::Problem;
use crate::source::Span;

impl Parser<'_, '_> {
    pub fn block(&mut self) -> Parsed<Block> {
        let open = self.expect_mark(b'{')?;
        let statements = self.sequence(Some(open), Self::statement)?;
        Ok(Block { statements, open, close: self.advance() })
    }

    pub fn variable(&mut self) -> Parsed<Variable> {
        let is_global = self.kind() == Kind::Keyword(Keyword::Global);
        Ok(Variable { is_global, name: self.declared_name()?, value: self.expr()? })
    }

    /// What follows the callee of a statement or a hat.
    pub fn call(&mut self, callee: Expr) -> Parsed<Call> {
        let has_arguments = self.eat_mark(b'(');
        let arguments = if has_arguments { self.separated(b')', Self::expr)? } else { Vec::new() };
        let span = self.since(callee.span);
        let is_block_apart = has_arguments && self.token().starts_line;
        let block = if self.is_at(b'{') { Some(self.block()?) } else { None };
        Ok(Call { callee, arguments, span, block, is_block_apart })
    }

    fn statement(&mut self) -> Parsed<Statement> {
        self.nested(|parser| match parser.kind() {
            Kind::Mark(b';') => {
                Ok(Statement { span: parser.advance(), kind: StatementKind::Empty })
            }
            Kind::Mark(b'{') => parser
                .block()
                .map(|block| Statement { span: block.open, kind: StatementKind::Block(block) }),
            Kind::Keyword(Keyword::If) => parser.conditional(),
            Kind::Keyword(Keyword::For | Keyword::While | Keyword::Loop) => parser.repetition(),
            Kind::Keyword(Keyword::Return) => parser.return_statement(),
            Kind::Name(_) => {
                let path = parser.path()?;
                if parser.is_at(b'(') || parser.is_at(b'{') {
                    let call = parser.call(path)?;
                    return Ok(Statement { span: call.span, kind: StatementKind::Call(call) });
                }
                parser.change(path)
            }
            _ => parser.simple_statement("a statement"),
        })
    }

    /// A declaration or an assignment.
    fn simple_statement(&mut self, wanted: &str) -> Parsed<Statement> {
        let start = self.token().span;
        match self.kind() {
            Kind::Keyword(Keyword::Let | Keyword::Global) => {
                let kind = StatementKind::Declare(self.variable()?);
                Ok(Statement { span: self.since(start), kind })
            }
            Kind::Step(operator) => {
                self.advance();
                let place = self.path().and_then(|path| self.place(path))?;
                Ok(step(place, operator, self.since(start)))
            }
            Kind::Name(_) => self.path().and_then(|path| self.change(path)),
            Kind::Keyword(Keyword::Fn) | Kind::Mark(b'@') => {
                Err(self.expected(wanted).note("this stands outside functions and hats only"))
            }
            _ => Err(self.expected(wanted)),
        }
    }

    fn change(&mut self, path: Expr) -> Parsed<Statement> {
        let place = self.place(path)?;
        let start = place.span;
        match self.kind() {
            Kind::Step(operator) => Ok(step(place, operator, start.to(self.advance()))),
            Kind::Assign(operator) => {
                self.advance();
                let kind = StatementKind::Change(place, operator, self.expr()?);
                Ok(Statement { span: self.since(start), kind })
            }
            _ => {
                let written = self.session.sources.text(start);
                let problem = Problem::error(start, format!("`{written}` is not a statement"));
                Err(match written {
                    "break" | "continue" => problem.note("FUSE has no `break` or `continue`"),
                    _ => problem.note("a statement assigns to something, or calls it with `(...)`"),
                })
            }
        }
    }

    fn place(&mut self, path: Expr) -> Parsed<Expr> {
        if self.is_at(b'[') { self.index(path) } else { Ok(path) }
    }

    fn return_statement(&mut self) -> Parsed<Statement> {
        let start = self.advance();
        let has_value = self.is_at_expr() && (self.returns_value || !self.token().starts_line);
        let value = if has_value { Some(self.expr()?) } else { None };
        Ok(Statement { span: self.since(start), kind: StatementKind::Return(value) })
    }

    fn conditional(&mut self) -> Parsed<Statement> {
        let start = self.advance();
        let condition = self.condition()?;
        let span = self.since(start);
        let then = Box::new(self.statement()?);
        let else_word = Kind::Keyword(Keyword::Else);
        if self.kind_after() == else_word {
            self.eat_mark(b';');
        }
        let otherwise = if self.eat(else_word) { Some(Box::new(self.statement()?)) } else { None };
        Ok(Statement { span, kind: StatementKind::If(condition, then, otherwise) })
    }

    fn repetition(&mut self) -> Parsed<Statement> {
        let (keyword, first) = (self.kind(), self.advance());
        let (mut start, mut condition, mut step) = (None, None, None);
        if keyword == Kind::Keyword(Keyword::While) {
            condition = Some(self.condition()?);
        } else if keyword == Kind::Keyword(Keyword::For) {
            self.expect_mark(b'(')?;
            if !self.is_at(b';') {
                start = Some(self.simple_statement("a declaration, an assignment or `;`")?);
            }
            self.expect_mark(b';')?;
            if !self.is_at(b';') {
                condition = Some(self.expr()?);
            }
            self.expect_mark(b';')?;
            match self.kind() {
                Kind::Mark(b')') => {}
                Kind::Keyword(_) => return Err(self.expected("an assignment or `)`")),
                _ => step = Some(self.simple_statement("an assignment or `)`")?),
            }
            self.expect_mark(b')')?;
        }
        let span = self.since(first);
        let repetition = Loop { start, condition, step, body: self.statement()? };
        Ok(Statement { span, kind: StatementKind::Loop(Box::new(repetition)) })
    }

    fn condition(&mut self) -> Parsed<Expr> {
        self.expect(Kind::Mark(b'('), "`(` and a condition")?;
        let condition = self.expr()?;
        if self.kind() == Kind::Assign(None) {
            return Err(self.expected("`)`").note("`==` compares"));
        }
        self.expect_mark(b')')?;
        Ok(condition)
    }
}

/// `++` or `--`.
fn step(place: Expr, operator: Operator, span: Span) -> Statement {
    let one = Expr { span, height: 1, kind: ExprKind::Number(1.0) };
    Statement { span, kind: StatementKind::Change(place, Some(operator), one) }
}
