//! The parsed program, in flat arrays.

use std::ops::{Index, Range};

use crate::source::Span;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct NodeId(pub u32);

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct MacroId(pub u32);

#[derive(Default)]
pub(crate) struct Tree {
    pub nodes: Vec<Node>,
    pub children: Vec<NodeId>,
    pub macros: Vec<Macro>,
    pub texts: Vec<Text>,
    /// The UTF-16 code units of all of `texts`.
    pub units: Vec<u16>,
    pub main: MacroId,
    pub cell_bytes: usize,
}

pub(crate) struct Macro {
    pub name: Span,
    pub atomic: bool,
    pub parameters: u32,
    /// The name of each label, where it is defined.
    pub labels: Vec<Span>,
    pub body: NodeId,
}

/// A string, and the literal or operator that made it.
#[derive(Clone, Copy)]
pub(crate) struct Text {
    pub start: u32,
    pub end: u32,
    pub maker: NodeId,
}

#[derive(Clone, Copy)]
pub(crate) struct Node {
    pub kind: Kind,
    /// The token that errors point at.
    pub span: Span,
    /// For an item of a block, all of its text.
    pub extent: Span,
}

#[derive(Clone, Copy)]
pub(crate) enum Kind {
    Number(i32),
    Text(u32),
    Parameter(u32),
    Label(u32),
    /// `name:`
    Place(u32),
    Call {
        callee: MacroId,
        arguments: Children,
    },
    Unary(Unary, NodeId),
    Binary(Binary, NodeId, NodeId),
    If {
        condition: NodeId,
        then: NodeId,
        otherwise: Option<NodeId>,
    },
    Block(Children),
    Print(NodeId),
    Error(NodeId),
}

/// A run of [`Tree::children`].
#[derive(Clone, Copy)]
pub(crate) struct Children {
    pub start: u32,
    pub end: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unary {
    Plus,
    Minus,
    Not,
    Complement,
    /// What `&&` and `||` make of their right side.
    Truth,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Binary {
    Multiply,
    Divide,
    Remainder,
    Add,
    Subtract,
    ShiftLeft,
    ShiftRight,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    BitAnd,
    BitXor,
    BitOr,
    And,
    Or,
}

impl Binary {
    /// Higher binds tighter.
    pub fn precedence(self) -> u8 {
        match self {
            Self::Multiply | Self::Divide | Self::Remainder => 10,
            Self::Add | Self::Subtract => 9,
            Self::ShiftLeft | Self::ShiftRight => 8,
            Self::Less | Self::LessOrEqual | Self::Greater | Self::GreaterOrEqual => 7,
            Self::Equal | Self::NotEqual => 6,
            Self::BitAnd => 5,
            Self::BitXor => 4,
            Self::BitOr => 3,
            Self::And => 2,
            Self::Or => 1,
        }
    }
}

impl Text {
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl Tree {
    pub fn add(&mut self, kind: Kind, span: Span) -> NodeId {
        self.nodes.push(Node { kind, span, extent: span });
        NodeId(self.nodes.len() as u32 - 1)
    }

    pub fn add_text(&mut self, text: &str, span: Span) -> NodeId {
        let start = self.units.len() as u32;
        self.units.extend(text.encode_utf16());
        let maker = self.add(Kind::Text(self.texts.len() as u32), span);
        self.texts.push(Text { start, end: self.units.len() as u32, maker });
        maker
    }

    pub fn add_children(&mut self, children: &[NodeId]) -> Children {
        let start = self.children.len() as u32;
        self.children.extend_from_slice(children);
        Children { start, end: self.children.len() as u32 }
    }

    /// The items of a block.
    pub fn items(&self, block: NodeId) -> &[NodeId] {
        match self[block].kind {
            Kind::Block(items) => &self[items],
            _ => &[],
        }
    }
}

impl Index<NodeId> for Tree {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes.as_slice()[id.0 as usize]
    }
}

impl Index<MacroId> for Tree {
    type Output = Macro;

    fn index(&self, id: MacroId) -> &Macro {
        &self.macros.as_slice()[id.0 as usize]
    }
}

impl Index<Children> for Tree {
    type Output = [NodeId];

    fn index(&self, children: Children) -> &[NodeId] {
        &self.children[children.start as usize..children.end as usize]
    }
}
