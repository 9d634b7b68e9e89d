//! The second pass: the body of every macro, called or not.

mod calls;
mod foreign;

use super::declarations::{Declarations, Header};
use super::overloads::{Prefix, Step};
use super::strings;
use super::token::{Token, TokenKind};
use super::tree::{Binary, Children, Kind, Macro, NodeId, Tree, Unary};
use crate::diagnostic::Problem;
use crate::session::{MAX_NESTING, Session};
use crate::source::Span;

pub(super) fn parse_bodies(
    session: &mut Session<'_>,
    declarations: &Declarations,
    tree: &mut Tree,
) {
    let mut locals: Vec<Option<Kind>> = vec![None; declarations.names.len()];
    for header in &declarations.macros {
        let (parameters, labels) = header.locals.split_at(header.parameters);
        for (index, (name, _)) in parameters.iter().enumerate() {
            locals[name.0 as usize] = Some(Kind::Parameter(index as u32));
        }
        for (index, (name, _)) in labels.iter().enumerate() {
            locals[name.0 as usize] = Some(Kind::Label(index as u32));
        }
        let mut parser = Parser {
            session,
            declarations,
            tree,
            header,
            locals: &locals,
            tokens: &header.file.tokens,
            at: header.body,
            depth: 0,
            children: Vec::new(),
            shape: Vec::new(),
            last_call: None,
            quiet_until: 0,
        };
        let body = parser.block().unwrap_or_default();
        tree.macros.push(Macro {
            name: header.name,
            atomic: header.atomic,
            parameters: parameters.len() as u32,
            labels: labels.iter().map(|(_, span)| *span).collect(),
            body,
        });
        for (name, _) in &header.locals {
            locals[name.0 as usize] = None;
        }
    }
}

/// How far an error, already reported, unwinds.
enum Abandon {
    Item,
    Body,
}

type Parsed = Result<NodeId, Abandon>;

struct Parser<'p, 's> {
    session: &'p mut Session<'s>,
    declarations: &'p Declarations,
    tree: &'p mut Tree,
    header: &'p Header,
    /// What each name means, if it is a parameter or label of this macro.
    locals: &'p [Option<Kind>],
    tokens: &'p [Token],
    at: usize,
    depth: usize,
    /// The items and arguments of all open blocks and calls.
    children: Vec<NodeId>,
    /// The shapes so far of all open calls.
    shape: Vec<Step>,
    /// The token after the last call that ended, and that call's shapes.
    last_call: Option<(usize, Prefix)>,
    /// The end of the line of the last error. Syntax errors before it are likely its echoes.
    quiet_until: u32,
}

impl Parser<'_, '_> {
    /// The first pass matched the braces, so a block always ends before the file does.
    fn block(&mut self) -> Parsed {
        let open = self.tokens[self.at].span;
        self.expect(TokenKind::OpenBrace, "`{`")?;
        self.descend()?;
        let (first_child, depth) = (self.children.len(), self.depth);
        while !matches!(self.tokens[self.at].kind, TokenKind::CloseBrace) {
            let (start, children, steps) =
                (self.tokens[self.at].span, self.children.len(), self.shape.len());
            match self.item() {
                Ok(item) => {
                    self.tree.nodes[item.0 as usize].extent =
                        start.to(self.tokens[self.at - 1].span);
                    self.children.push(item);
                }
                Err(Abandon::Item) if !self.session.is_full() => {
                    self.depth = depth;
                    self.children.truncate(children);
                    self.shape.truncate(steps);
                    self.skip_to_item()?;
                }
                Err(_) => return Err(Abandon::Body),
            }
        }
        self.at += 1;
        self.depth -= 1;
        let items = self.take_children(first_child);
        Ok(self.tree.add(Kind::Block(items), open))
    }

    fn skip_to_item(&mut self) -> Result<(), Abandon> {
        loop {
            match self.tokens[self.at].kind {
                TokenKind::CloseBrace => return Ok(()),
                TokenKind::OpenBrace => drop(self.block()?),
                kind if kind.starts_operand() => return Ok(()),
                _ => self.at += 1,
            }
        }
    }

    fn item(&mut self) -> Parsed {
        let Token { kind, span } = self.tokens[self.at];
        match (kind, self.tokens[self.at + 1].kind) {
            (TokenKind::Name(name), TokenKind::Colon) => {
                self.at += 2;
                let Some(Kind::Label(index)) = self.locals[name.0 as usize] else {
                    unreachable!("the first pass collects every label")
                };
                Ok(self.tree.add(Kind::Place(index), span))
            }
            (TokenKind::Comma | TokenKind::OpenBracket, _) => Err(self.nothing_takes_this()),
            _ => self.expression(0),
        }
    }

    /// Takes every operator that binds tighter than `floor`.
    fn expression(&mut self, floor: u8) -> Parsed {
        self.descend()?;
        let mut left = self.operand()?;
        while let Token { kind: TokenKind::Operator(operator), span } = self.tokens[self.at] {
            if operator.precedence() <= floor {
                break;
            }
            self.at += 1;
            let right = self.expression(operator.precedence())?;
            left = self.tree.add(Kind::Binary(operator, left, right), span);
        }
        self.depth -= 1;
        Ok(left)
    }

    fn operand(&mut self) -> Parsed {
        let Token { kind, span } = self.tokens[self.at];
        self.at += 1;
        let kind = match kind {
            TokenKind::Number(number) => {
                if self.tokens[self.at].span.start == span.end {
                    self.check_suffix(span);
                }
                Kind::Number(number)
            }
            TokenKind::Name(name) => match self.locals[name.0 as usize] {
                Some(local) => local,
                None => self.call(name, span)?,
            },
            TokenKind::Text => {
                let text = strings::decode(self.session, &self.header.file.source, span);
                return Ok(self.tree.add_text(&text, span));
            }
            TokenKind::OpenParen => {
                let open = self.at - 1;
                if let TokenKind::CloseParen = self.tokens[self.at].kind {
                    self.refuse_parenthesised_call(open)?;
                }
                let inner = self.expression(0)?;
                if let TokenKind::Comma = self.tokens[self.at].kind {
                    self.refuse_parenthesised_call(open)?;
                }
                self.expect(TokenKind::CloseParen, "`)`")?;
                return Ok(inner);
            }
            TokenKind::Operator(Binary::Add) => self.prefix(Unary::Plus)?,
            TokenKind::Operator(Binary::Subtract) => self.prefix(Unary::Minus)?,
            TokenKind::Bang => self.prefix(Unary::Not)?,
            TokenKind::Tilde => self.prefix(Unary::Complement)?,
            TokenKind::If => self.conditional()?,
            TokenKind::Print => Kind::Print(self.expression(0)?),
            TokenKind::Error => Kind::Error(self.expression(0)?),
            TokenKind::Oversized(radix) => self.oversized(radix, span),
            _ => {
                self.at -= 1;
                return Err(self.unexpected("an expression"));
            }
        };
        Ok(self.tree.add(kind, span))
    }

    fn prefix(&mut self, operator: Unary) -> Result<Kind, Abandon> {
        Ok(Kind::Unary(operator, self.expression(u8::MAX)?))
    }

    fn conditional(&mut self) -> Result<Kind, Abandon> {
        self.expect(TokenKind::OpenParen, "`(` after `if`")?;
        let condition = self.expression(0)?;
        self.expect(TokenKind::CloseParen, "`)`")?;
        let then = self.block()?;
        if self.tokens[self.at].kind != TokenKind::Else {
            return Ok(Kind::If { condition, then, otherwise: None });
        }
        self.at += 1;
        if let Token { kind: TokenKind::If, span } = self.tokens[self.at] {
            let problem = Problem::error(span, "expected `{`, found `if`: there is no `else if`");
            return Err(self.syntax_error(span, problem.note("write `else { if (...) { ... } }`")));
        }
        Ok(Kind::If { condition, then, otherwise: Some(self.block()?) })
    }

    fn oversized(&mut self, radix: u32, span: Span) -> Kind {
        let limit = match radix {
            2 => "a binary number has at most 32 digits",
            8 => "an octal number is at most 017777777777, in at most 12 digits",
            10 => "a decimal number is at most 2147483647",
            _ => "a hexadecimal number has at most 8 digits",
        };
        let written = self.session.sources.text(span);
        self.session.report(Problem::error(span, format!("`{written}` is too large: {limit}")));
        Kind::Number(0)
    }

    fn descend(&mut self) -> Result<(), Abandon> {
        self.depth += 1;
        let stack = self.session.stack;
        if self.depth <= stack.levels(MAX_NESTING) {
            return Ok(());
        }
        let span = self.tokens[self.at].span;
        self.session.report(stack.too_deep(span, "expressions and blocks", MAX_NESTING));
        Err(Abandon::Body)
    }

    fn take_children(&mut self, first: usize) -> Children {
        let children = self.tree.add_children(&self.children[first..]);
        self.children.truncate(first);
        children
    }

    fn expect(&mut self, kind: TokenKind, wanted: &str) -> Result<(), Abandon> {
        if self.tokens[self.at].kind != kind {
            return Err(self.unexpected(wanted));
        }
        self.at += 1;
        Ok(())
    }

    fn unexpected(&mut self, wanted: &str) -> Abandon {
        let token = self.tokens[self.at];
        self.syntax_error(token.span, token.instead_of(wanted, &self.session.sources))
    }

    fn syntax_error(&mut self, span: Span, problem: Problem) -> Abandon {
        if span.start >= self.quiet_until {
            self.report_and_quieten(problem);
        }
        Abandon::Item
    }

    fn report_and_quieten(&mut self, problem: Problem) {
        self.session.report(problem);
        let source = &self.header.file.source;
        let last_read = self.tokens[self.at - 1].span.start - source.base;
        self.quiet_until = source.base + source.line_at(last_read as usize).2 as u32;
    }
}
