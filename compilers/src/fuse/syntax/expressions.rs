//! Expressions.

use super::lexer::Kind;
use super::parser::{Parsed, Parser};
use super::tree::{Expr, ExprKind, Operator};
use crate::source::Span;

/// Higher binds tighter.
fn precedence(operator: Operator) -> u8 {
    match operator {
        Operator::Or => 1,
        Operator::And => 2,
        Operator::Equal | Operator::NotEqual => 3,
        Operator::Less | Operator::Greater | Operator::AtMost | Operator::AtLeast => 4,
        Operator::Add | Operator::Subtract | Operator::Join => 5,
        Operator::Multiply | Operator::Divide | Operator::Modulo => 6,
    }
}

fn highest(exprs: &[Expr]) -> usize {
    exprs.iter().map(|expr| expr.height).max().unwrap_or(0)
}

impl Parser<'_, '_> {
    pub fn expr(&mut self) -> Parsed<Expr> {
        self.nested(|parser| parser.binary(0))
    }

    pub fn is_at_expr(&self) -> bool {
        matches!(
            self.kind(),
            Kind::Name(_)
                | Kind::Number(_)
                | Kind::Text(_)
                | Kind::Bool(_)
                | Kind::Mark(b'(' | b'[' | b'!')
                | Kind::Operator(Operator::Add | Operator::Subtract)
        )
    }

    /// Names with dots between them.
    pub fn path(&mut self) -> Parsed<Expr> {
        let word = self.word("a name")?;
        let mut path = Expr { span: word.span, height: 1, kind: ExprKind::Name(word.name) };
        while self.is_at(b'.') {
            path = self.member(path)?;
        }
        Ok(path)
    }

    pub fn index(&mut self, base: Expr) -> Parsed<Expr> {
        self.advance();
        let index = self.expr()?;
        self.expect_mark(b']')?;
        let (start, below) = (base.span, base.height.max(index.height));
        self.node(start, below, ExprKind::Index(Box::new(base), Box::new(index)))
    }

    fn member(&mut self, base: Expr) -> Parsed<Expr> {
        self.advance();
        let word = self.word("a name after `.`")?;
        self.node(base.span, base.height, ExprKind::Member(Box::new(base), word))
    }

    /// Takes the operators that bind tighter than `floor`.
    fn binary(&mut self, floor: u8) -> Parsed<Expr> {
        let start = self.token().span;
        let mut left = self.unary()?;
        while let Kind::Operator(operator) = self.kind()
            && precedence(operator) > floor
        {
            self.advance();
            let right = self.binary(precedence(operator))?;
            let below = left.height.max(right.height);
            left = self.node(
                start,
                below,
                ExprKind::Binary(operator, Box::new(left), Box::new(right)),
            )?;
        }
        Ok(left)
    }

    fn unary(&mut self) -> Parsed<Expr> {
        let sign = match self.kind() {
            Kind::Mark(b'!') => None,
            Kind::Operator(sign @ (Operator::Add | Operator::Subtract)) => Some(sign),
            _ => return self.postfix(),
        };
        let start = self.advance();
        let is_direct = !self.is_at(b'(');
        let operand = self.nested(Self::unary)?;
        let below = operand.height;
        let kind = match (sign, &operand.kind) {
            (Some(Operator::Add), ExprKind::Number(number)) if is_direct => {
                ExprKind::Number(*number)
            }
            (Some(_), ExprKind::Number(number)) if is_direct => ExprKind::Number(0.0 - number),
            (Some(sign), _) => ExprKind::Sign(sign, Box::new(operand)),
            (None, _) => ExprKind::Not(Box::new(operand)),
        };
        self.node(start, below, kind)
    }

    fn postfix(&mut self) -> Parsed<Expr> {
        let mut expr = self.primary()?;
        loop {
            expr = match self.kind() {
                Kind::Mark(b'.') => self.member(expr)?,
                Kind::Mark(b'[') => self.index(expr)?,
                Kind::Mark(b'(') => {
                    self.advance();
                    let arguments = self.separated(b')', Self::expr)?;
                    let below = expr.height.max(highest(&arguments));
                    self.node(expr.span, below, ExprKind::Call(Box::new(expr), arguments))?
                }
                _ => return Ok(expr),
            };
        }
    }

    fn primary(&mut self) -> Parsed<Expr> {
        let kind = match self.kind() {
            Kind::Number(number) => ExprKind::Number(number),
            Kind::Text(text) => ExprKind::Text(self.texts[text].clone()),
            Kind::Bool(truth) => ExprKind::Bool(truth),
            Kind::Name(name) => ExprKind::Name(name),
            Kind::Mark(b'(') => {
                let start = self.advance();
                let inner = self.expr()?;
                return Ok(Expr { span: start.to(self.expect_mark(b')')?), ..inner });
            }
            Kind::Mark(b'[') => {
                let start = self.advance();
                let items = self.separated(b']', Self::expr)?;
                return self.node(start, highest(&items), ExprKind::List(items));
            }
            _ => return Err(self.expected("a value")),
        };
        Ok(Expr { span: self.advance(), height: 1, kind })
    }

    /// An expression from `start` to here, whose parts are up to `below` high.
    fn node(&mut self, start: Span, below: usize, kind: ExprKind) -> Parsed<Expr> {
        self.check_nesting(below + 1, start)?;
        Ok(Expr { span: self.since(start), height: below + 1, kind })
    }
}
