//! Finds where a number literal can be a number.
//!
//! In Scratch such a literal is text, which would have to be parsed at every use. Only a few blocks
//! can tell that text from the number, so it stays text only if it can reach one of them.

use assemble_runtime::fuse::code::Op;

use crate::fuse::blocks::{Action, SlotKind};
use crate::fuse::checked::{Block, Expr, Part, Place, Project, StatementKind, walk};
use crate::fuse::scalar::Scalar;

/// Which literals must stay text, as a set.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Kept(u8);

impl Kept {
    pub const NONE: Self = Self(0);
    /// A list as text has no spaces if every item is a text of one letter.
    const DIGITS: Self = Self(1);
    /// `random` looks for a point in a text, and for a fraction in a number.
    pub const EXPONENTS: Self = Self(2);
    pub const ALL: Self = Self(7);

    pub fn keeps(self, number: f64) -> bool {
        let has = |part: Self| self.0 & part.0 == part.0;
        // As text NaN is true, and as a number false.
        number.is_nan()
            || has(Self::ALL)
            || has(Self::DIGITS) && Scalar::Number(number).text().len() == 1
            || has(Self::EXPONENTS) && Scalar::Number(number).string().contains('e')
    }
}

/// Something that holds a value.
#[derive(Clone, Copy)]
pub(super) enum Holder {
    Place(Place),
    List(usize),
    Result(usize),
    /// `sensing.of` can read any variable.
    AnyVariable,
}

pub(super) struct Numerals<'p> {
    project: &'p Project,
    kept: Vec<Kept>,
    /// For each holder, those whose values are copied into it.
    sources: Vec<Vec<usize>>,
}

impl<'p> Numerals<'p> {
    pub fn new(project: &'p Project) -> Self {
        let mut numerals = Self { project, kept: Vec::new(), sources: Vec::new() };
        let count = numerals.index(Holder::AnyVariable) + 1;
        (numerals.kept, numerals.sources) = (vec![Kept::NONE; count], vec![Vec::new(); count]);
        numerals.sources[count - 1] = (0..project.variables.len()).collect();
        for (index, function) in project.functions.iter().enumerate() {
            walk(&function.body.statements, &mut |part| numerals.visit(part, Some(index)));
        }
        for script in &project.scripts {
            walk(&script.body.statements, &mut |part| numerals.visit(part, None));
        }

        let mut pending: Vec<usize> =
            (0..count).filter(|at| numerals.kept[*at] != Kept::NONE).collect();
        while let Some(holder) = pending.pop() {
            for source in &numerals.sources[holder] {
                let both = Kept(numerals.kept[*source].0 | numerals.kept[holder].0);
                if std::mem::replace(&mut numerals.kept[*source], both) != both {
                    pending.push(*source);
                }
            }
        }
        numerals
    }

    pub fn kept_in(&self, holder: Holder) -> Kept {
        self.kept[self.index(holder)]
    }

    fn index(&self, holder: Holder) -> usize {
        let Project { variables, locals, lists, functions, .. } = self.project;
        match holder {
            Holder::Place(Place::Variable(index)) => index,
            Holder::Place(Place::Local(index)) => variables.len() + index,
            Holder::List(index) => variables.len() + locals.len() + index,
            Holder::Result(index) => variables.len() + locals.len() + lists.len() + index,
            Holder::AnyVariable => self.index(Holder::Result(functions.len())),
        }
    }

    fn visit(&mut self, part: Part<'_>, function: Option<usize>) {
        match part {
            Part::Statement(StatementKind::Assign(place, value)) => {
                self.copy(value, Holder::Place(*place))
            }
            Part::Statement(StatementKind::Declare(local, value)) => {
                self.copy(value, Holder::Place(Place::Local(*local)));
            }
            Part::Statement(StatementKind::Fill(list, items)) => {
                items.iter().for_each(|item| self.copy(item, Holder::List(*list)));
            }
            Part::Statement(StatementKind::Return(Some(value)))
                if let Some(function) = function =>
            {
                self.copy(value, Holder::Result(function));
            }
            Part::Expr(Expr::Call(call)) => {
                let parameters = &self.project.functions[call.function].parameters;
                for (argument, parameter) in call.arguments.iter().zip(parameters) {
                    self.copy(argument, Holder::Place(Place::Local(parameter.local)));
                }
            }
            Part::Expr(Expr::Block(block)) => self.visit_block(block),
            _ => {}
        }
    }

    fn visit_block(&mut self, block: &Block) {
        let Some(row) = block.row else { return };
        if row.action == Action::Run(Op::Contents) {
            self.keep(block.list().map(Holder::List), Kept::DIGITS);
        }
        for slot in row.slots {
            let input = || block.argument(slot.name).and_then(|argument| argument.expr());
            match slot.kind {
                SlotKind::Exact => self.keep(input().and_then(holder_of), Kept::ALL),
                SlotKind::Bound => self.keep(input().and_then(holder_of), Kept::EXPONENTS),
                SlotKind::Item if let (Some(item), Some(list)) = (input(), block.list()) => {
                    self.copy(item, Holder::List(list));
                }
                _ => {}
            }
        }
    }

    fn keep(&mut self, holder: Option<Holder>, kept: Kept) {
        if let Some(index) = holder.map(|holder| self.index(holder)) {
            self.kept[index].0 |= kept.0;
        }
    }

    fn copy(&mut self, value: &Expr, into: Holder) {
        if let Some(source) = holder_of(value) {
            let (source, into) = (self.index(source), self.index(into));
            self.sources[into].push(source);
        }
    }
}

/// Where `expr` takes its value from, if it does not compute a new one.
fn holder_of(expr: &Expr) -> Option<Holder> {
    match expr {
        Expr::Read(place) => Some(Holder::Place(*place)),
        Expr::Call(call) => Some(Holder::Result(call.function)),
        Expr::Block(block) => match block.action()? {
            Action::Run(Op::Item) => block.list().map(Holder::List),
            Action::Run(Op::Of) => Some(Holder::AnyVariable),
            _ => None,
        },
        _ => None,
    }
}
