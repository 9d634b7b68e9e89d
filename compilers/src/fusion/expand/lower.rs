//! From the tree to operations.

use super::code::{Code, Mode, Op, Part};
use crate::fusion::syntax::{Binary, Kind, MacroId, NodeId, Tree, Unary};

pub(super) struct Lowering<'l> {
    pub tree: &'l Tree,
    pub code: &'l mut Code,
}

impl Lowering<'_> {
    pub fn whole_macro(&mut self, id: MacroId, mode: Mode) {
        let definition = &self.tree[id];
        if mode != Mode::Items {
            self.block(definition.body, mode);
            return self.add(Op::Return);
        }
        for item in self.tree.items(definition.body) {
            if self.code.is_listed {
                self.add(Op::BeginListed(*item));
                self.item(*item);
                self.add(Op::EndListed);
            } else {
                self.item(*item);
            }
            if definition.parameters == 0 {
                self.code.item_ends.push(self.here());
            }
        }
        self.add(Op::Return);
    }

    pub fn part(&mut self, node: NodeId, part: Part) {
        match (part, self.tree[node].kind) {
            (Part::PendingIf(mode), Kind::If { then, otherwise, .. }) => {
                if mode != Mode::Measure {
                    self.add(Op::Push);
                }
                self.add(Op::MeasureFirst);
                self.block(then, Mode::Measure);
                self.add(Op::MeasureSecond);
                if let Some(otherwise) = otherwise {
                    self.block(otherwise, Mode::Measure);
                }
                self.add(Op::Agree(mode, node));
                if mode == Mode::Items {
                    self.add(Op::Emit(node));
                }
            }
            (Part::LateBlock, _) => {
                self.block(node, Mode::Items);
                self.add(Op::Close);
            }
            _ => self.value(node),
        }
        self.add(Op::Return);
    }

    fn block(&mut self, block: NodeId, mode: Mode) {
        match (mode, self.tree.items(block)) {
            (Mode::Items, items) => items.iter().for_each(|item| self.item(*item)),
            (Mode::Measure, items) => items.iter().for_each(|item| self.measure(*item)),
            (Mode::Value, &[item]) if !matches!(self.tree[item].kind, Kind::Place(_)) => {
                self.value(item);
                self.add(Op::Wrap);
            }
            (Mode::Value, _) => {
                self.add(Op::Open);
                self.block(block, Mode::Items);
                self.add(Op::Close);
            }
        }
    }

    fn item(&mut self, node: NodeId) {
        match self.tree[node].kind {
            Kind::Place(label) => self.add(Op::Place(label)),
            Kind::Call { .. } => self.call(node, Mode::Items),
            Kind::If { .. } => self.conditional(node, Mode::Items),
            _ => {
                self.value(node);
                self.add(Op::Emit(node));
            }
        }
    }

    fn measure(&mut self, node: NodeId) {
        match self.tree[node].kind {
            Kind::Place(_) | Kind::Print(_) | Kind::Error(_) => {}
            Kind::Text(text) => {
                let cells = self.tree.texts[text as usize].range().len() + 1;
                self.add(Op::Advance(cells as u32, node));
            }
            Kind::Call { .. } => self.call(node, Mode::Measure),
            Kind::If { then, otherwise: None, .. } => self.block(then, Mode::Measure),
            Kind::If { .. } => self.conditional(node, Mode::Measure),
            _ => self.add(Op::Advance(1, node)),
        }
    }

    fn value(&mut self, node: NodeId) {
        if let Some((number, maker)) = self.constant(node) {
            return self.add(Op::Number(number, maker));
        }
        match self.tree[node].kind {
            Kind::Text(text) => self.add(Op::Text(text)),
            Kind::Parameter(index) => self.add(Op::Parameter(index)),
            Kind::Label(index) => self.add(Op::Label(index, node)),
            Kind::Call { .. } => self.call(node, Mode::Value),
            Kind::If { .. } => self.conditional(node, Mode::Value),
            Kind::Binary(..) => self.operator_chain(node),
            Kind::Unary(operator, operand) => self.applied(operand, Op::Unary(operator, node)),
            Kind::Print(message) => self.applied(message, Op::Print(node)),
            Kind::Error(message) => self.applied(message, Op::Error(node)),
            Kind::Number(_) | Kind::Place(_) | Kind::Block(_) => unreachable!("not an expression"),
        }
    }

    fn applied(&mut self, operand: NodeId, op: Op) {
        self.value(operand);
        self.add(op);
    }

    /// A number, or a call of a macro that only names one, as registers and constants are written.
    fn constant(&self, node: NodeId) -> Option<(i32, NodeId)> {
        let literal = match self.tree[node].kind {
            Kind::Call { callee, arguments } if arguments.start == arguments.end => {
                let &[item] = self.tree.items(self.tree[callee].body) else { return None };
                item
            }
            _ => node,
        };
        let Kind::Number(number) = self.tree[literal].kind else { return None };
        Some((number, literal))
    }

    /// Operators group to the left, so a long sum is as deep as it is long, and must not recurse.
    fn operator_chain(&mut self, mut node: NodeId) {
        let mut links = Vec::new();
        while let Kind::Binary(operator, left, right) = self.tree[node].kind {
            links.push((operator, right, node));
            node = left;
        }
        self.value(node);
        while let Some((operator, right, node)) = links.pop() {
            if let Binary::And | Binary::Or = operator {
                let test = self.reserve();
                self.applied(right, Op::Unary(Unary::Truth, node));
                let decisive = operator == Binary::Or;
                self.code.ops[test] = Op::ShortCircuit { decisive, end: self.here(), node };
            } else if let Some((number, _)) = self.constant(right) {
                self.add(Op::BinaryNumber(operator, number, node));
            } else if let Kind::Parameter(index) = self.tree[right].kind {
                self.add(Op::BinaryParameter(operator, index, node));
            } else {
                self.add(Op::Push);
                self.applied(right, Op::Binary(operator, node));
            }
        }
    }

    fn call(&mut self, node: NodeId, mode: Mode) {
        let Kind::Call { callee, arguments } = self.tree[node].kind else { return };
        for argument in &self.tree[arguments] {
            if let Some((number, maker)) = self.constant(*argument) {
                self.add(Op::PushNumber(number, maker));
            } else if let Kind::Parameter(index) = self.tree[*argument].kind {
                self.add(Op::PushParameter(index));
            } else {
                self.applied(*argument, Op::Push);
            }
        }
        self.add(Op::Call(mode, callee, node));
    }

    fn conditional(&mut self, node: NodeId, mode: Mode) {
        let Kind::If { condition, then, otherwise: else_block } = self.tree[node].kind else {
            return;
        };
        self.value(condition);
        let branch = self.reserve();
        self.block(then, mode);
        let mut otherwise = self.here();
        if else_block.is_some() || mode == Mode::Value {
            let jump = self.reserve();
            otherwise = self.here();
            match else_block {
                Some(block) => self.block(block, mode),
                None => self.add(Op::Void),
            }
            self.code.ops[jump] = Op::Jump(self.here());
        }
        self.code.ops[branch] = Op::Branch { mode, otherwise, end: self.here(), node };
    }

    fn add(&mut self, op: Op) {
        self.code.ops.push(op);
    }

    /// Makes room for a jump whose target is not known yet.
    fn reserve(&mut self) -> usize {
        self.add(Op::Void);
        self.code.ops.len() - 1
    }

    fn here(&self) -> u32 {
        self.code.ops.len() as u32
    }
}
