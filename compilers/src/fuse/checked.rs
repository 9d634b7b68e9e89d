//! A program whose names are resolved and whose types are right. Both outputs are made from it.
//!
//! Control flow is spelt out. Every other operator, method, built-in and extern is a Scratch block.

use std::borrow::Cow;

use super::blocks::{Action, Row};
use super::scalar::Scalar;
use crate::source::Span;

/// The index of the stage among the targets. It owns the globals.
pub(super) const STAGE: usize = 0;

/// Variables, lists, locals and functions are numbered across the project.
#[derive(Default)]
pub(super) struct Project {
    pub variables: Vec<Stored<Scalar>>,
    pub lists: Vec<Stored<Vec<Scalar>>>,
    /// The name of each parameter and local. One that the compiler made has none.
    pub locals: Vec<String>,
    pub functions: Vec<Function>,
    /// By target, and within one in script order.
    pub scripts: Vec<Script>,
}

/// A variable or a list.
pub(super) struct Stored<T> {
    pub target: usize,
    /// With the path of its module.
    pub name: String,
    pub label: Option<String>,
    pub initial: T,
    pub is_read_only: bool,
    pub span: Span,
}

impl<T> Stored<T> {
    pub fn scratch_name(&self) -> &str {
        self.label.as_ref().unwrap_or(&self.name)
    }
}

pub(super) struct Function {
    pub target: usize,
    pub name: String,
    /// Its block's text in Scratch, with `%s` or `%b` for each parameter.
    pub proccode: String,
    pub parameters: Vec<Parameter>,
    pub result: Type,
    pub warps: bool,
    pub body: Body,
}

#[derive(Clone, Copy)]
pub(super) struct Parameter {
    pub local: usize,
    pub is_bool: bool,
}

pub(super) struct Script {
    pub target: usize,
    pub hat: Block,
    pub body: Body,
}

#[derive(Default)]
pub(super) struct Body {
    pub statements: Vec<Statement>,
    /// Its closing brace.
    pub end: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Type {
    Void,
    Any,
    Bool,
    Hat,
}

pub(super) struct Statement {
    pub span: Span,
    pub kind: StatementKind,
}

pub(super) enum StatementKind {
    /// The locals that it declares end with it.
    Scope(Vec<Statement>),
    Declare(usize, Expr),
    Assign(Place, Expr),
    /// Evaluates the items, and then replaces those of the list.
    Fill(usize, Vec<Expr>),
    Evaluate(Expr),
    If(Expr, Vec<Statement>, Vec<Statement>),
    While(Expr, Vec<Statement>),
    Repeat(Expr, Vec<Statement>),
    Watch(Expr),
    Return(Option<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Place {
    Variable(usize),
    Local(usize),
}

pub(super) enum Expr {
    Literal(Scalar),
    Read(Place),
    Not(Box<Expr>),
    Logic(Box<Logic>),
    Call(Box<Call>),
    Block(Box<Block>),
}

/// `&&` or `||`.
pub(super) struct Logic {
    /// The value of the left side that skips the right one.
    pub decided_by: bool,
    pub left: Expr,
    pub right: Expr,
    has_effects: bool,
}

pub(super) struct Call {
    pub function: usize,
    pub arguments: Vec<Expr>,
    pub span: Span,
}

pub(super) struct Block {
    pub opcode: Cow<'static, str>,
    /// `None` if the machine does not implement the opcode.
    pub row: Option<&'static Row>,
    /// In the order of evaluation.
    pub arguments: Vec<(Cow<'static, str>, Argument)>,
    pub span: Span,
    has_effects: bool,
}

pub(super) enum Argument {
    Input(Expr),
    Condition(Expr),
    Field(Scalar),
    Variable(usize),
    List(usize),
    Substack(Vec<Statement>),
}

impl Expr {
    pub fn text(text: &str) -> Self {
        Self::Literal(Scalar::of(text))
    }

    pub fn not(self) -> Self {
        Self::Not(Box::new(self))
    }

    pub fn logic(decided_by: bool, left: Self, right: Self) -> Self {
        let has_effects = left.has_effects() || right.has_effects();
        Self::Logic(Box::new(Logic { decided_by, left, right, has_effects }))
    }

    /// Whether other code may run, and so change variables, while it is evaluated.
    pub fn has_effects(&self) -> bool {
        match self {
            Self::Literal(_) | Self::Read(_) => false,
            Self::Not(operand) => operand.has_effects(),
            Self::Logic(logic) => logic.has_effects,
            Self::Call(_) => true,
            Self::Block(block) => block.has_effects,
        }
    }
}

impl Block {
    pub fn new(
        opcode: Cow<'static, str>,
        row: Option<&'static Row>,
        arguments: Vec<(Cow<'static, str>, Argument)>,
        span: Span,
    ) -> Self {
        let has_effects = row.is_some_and(|row| row.action == Action::Translate)
            || arguments.iter().any(|(_, argument)| argument.expr().is_some_and(Expr::has_effects));
        Self { opcode, row, arguments, span, has_effects }
    }

    pub fn action(&self) -> Option<Action> {
        self.row.map(|row| row.action)
    }

    pub fn argument(&self, name: &str) -> Option<&Argument> {
        self.arguments.iter().find(|(other, _)| other == name).map(|(_, argument)| argument)
    }

    /// The text of a field, or of an input that is a literal. A missing one is empty.
    pub fn fixed_text(&self, name: &str) -> Option<Scalar> {
        match self.argument(name) {
            Some(Argument::Field(text) | Argument::Input(Expr::Literal(text))) => {
                Some(text.clone())
            }
            Some(_) => None,
            None => Some(Scalar::of("")),
        }
    }

    pub fn list(&self) -> Option<usize> {
        match self.argument("LIST") {
            Some(Argument::List(list)) => Some(*list),
            _ => None,
        }
    }
}

impl Argument {
    pub fn expr(&self) -> Option<&Expr> {
        match self {
            Self::Input(expr) | Self::Condition(expr) => Some(expr),
            _ => None,
        }
    }
}

/// A part of a body.
#[derive(Clone, Copy)]
pub(super) enum Part<'a> {
    Statement(&'a StatementKind),
    Expr(&'a Expr),
}

/// Shows `visit` every statement and expression in `statements`, each before its own parts.
pub(super) fn walk<'a>(statements: &'a [Statement], visit: &mut dyn FnMut(Part<'a>)) {
    for Statement { kind, .. } in statements {
        visit(Part::Statement(kind));
        match kind {
            StatementKind::Scope(inner) => walk(inner, visit),
            StatementKind::Declare(_, expr)
            | StatementKind::Assign(_, expr)
            | StatementKind::Evaluate(expr)
            | StatementKind::Watch(expr)
            | StatementKind::Return(Some(expr)) => walk_expr(expr, visit),
            StatementKind::Fill(_, items) => items.iter().for_each(|item| walk_expr(item, visit)),
            StatementKind::If(condition, then, otherwise) => {
                walk_expr(condition, visit);
                walk(then, visit);
                walk(otherwise, visit);
            }
            StatementKind::While(expr, body) | StatementKind::Repeat(expr, body) => {
                walk_expr(expr, visit);
                walk(body, visit);
            }
            StatementKind::Return(None) => {}
        }
    }
}

pub(super) fn walk_expr<'a>(expr: &'a Expr, visit: &mut dyn FnMut(Part<'a>)) {
    visit(Part::Expr(expr));
    match expr {
        Expr::Literal(_) | Expr::Read(_) => {}
        Expr::Not(operand) => walk_expr(operand, visit),
        Expr::Logic(logic) => {
            walk_expr(&logic.left, visit);
            walk_expr(&logic.right, visit);
        }
        Expr::Call(call) => call.arguments.iter().for_each(|argument| walk_expr(argument, visit)),
        Expr::Block(block) => {
            for (_, argument) in &block.arguments {
                match argument {
                    Argument::Input(expr) | Argument::Condition(expr) => walk_expr(expr, visit),
                    Argument::Substack(statements) => walk(statements, visit),
                    _ => {}
                }
            }
        }
    }
}
