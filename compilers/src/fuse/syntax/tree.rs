//! A file as it is written.

use crate::fuse::scalar::Scalar;
use crate::fuse::text::Text;
use crate::source::Span;
use crate::support::Name;

#[derive(Clone, Copy)]
pub(in crate::fuse) struct Word {
    pub name: Name,
    pub span: Span,
}

pub(in crate::fuse) enum Item {
    Variable(Variable, Option<Export>),
    Function(Function, Option<Export>),
    Hat(Call),
    Import { path: String, span: Span },
    Module(Word, Vec<Item>),
    Alias(Word, Vec<Word>),
    Extern(Word, Data),
    Namespace(Word, Vec<Entry>),
}

/// `@export("label")`.
pub(in crate::fuse) struct Export {
    pub label: String,
    pub span: Span,
}

pub(in crate::fuse) struct Variable {
    pub is_global: bool,
    pub name: Word,
    pub value: Expr,
}

pub(in crate::fuse) struct Function {
    pub name: Word,
    /// Each name, and the name of its type.
    pub parameters: Vec<(Word, Word)>,
    pub is_once: bool,
    pub result: Word,
    pub body: Block,
}

pub(in crate::fuse) struct Block {
    pub statements: Vec<Statement>,
    /// Its braces.
    pub open: Span,
    pub close: Span,
}

/// A call as a statement or as a hat.
pub(in crate::fuse) struct Call {
    pub callee: Expr,
    pub arguments: Vec<Expr>,
    /// Without the block.
    pub span: Span,
    pub block: Option<Block>,
    /// The block starts on a later line, so it is a statement of its own unless the callee takes it.
    pub is_block_apart: bool,
}

pub(in crate::fuse) struct Statement {
    /// Without any statement inside it.
    pub span: Span,
    pub kind: StatementKind,
}

pub(in crate::fuse) enum StatementKind {
    Empty,
    Block(Block),
    Declare(Variable),
    /// With the operator of a compound assignment.
    Change(Expr, Option<Operator>, Expr),
    Call(Call),
    Return(Option<Expr>),
    If(Expr, Box<Statement>, Option<Box<Statement>>),
    /// `for`, `while` or `loop`.
    Loop(Box<Loop>),
}

pub(in crate::fuse) struct Loop {
    pub start: Option<Statement>,
    pub condition: Option<Expr>,
    pub step: Option<Statement>,
    pub body: Statement,
}

pub(in crate::fuse) struct Expr {
    pub span: Span,
    /// How many levels it has. A long chain of operators is as deep as as many brackets.
    pub height: usize,
    pub kind: ExprKind,
}

pub(in crate::fuse) enum ExprKind {
    /// With the signs before it.
    Number(f64),
    Text(Text),
    Bool(bool),
    Name(Name),
    List(Vec<Expr>),
    Member(Box<Expr>, Word),
    Call(Box<Expr>, Vec<Expr>),
    Index(Box<Expr>, Box<Expr>),
    Not(Box<Expr>),
    /// `+` or `-`.
    Sign(Operator, Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::fuse) enum Operator {
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    Greater,
    AtMost,
    AtLeast,
    Add,
    Subtract,
    Join,
    Multiply,
    Divide,
    Modulo,
}

/// The JSON-like value of an extern or of a namespace's entry.
pub(in crate::fuse) struct Data {
    pub span: Span,
    pub kind: DataKind,
}

pub(in crate::fuse) enum DataKind {
    Null,
    Scalar(Scalar),
    Array(Vec<Data>),
    Object(Vec<Entry>),
}

pub(in crate::fuse) struct Entry {
    pub key: String,
    pub span: Span,
    pub value: Data,
}
