//! Computes the initial values of variables and lists.

use std::mem;

use assemble_runtime::fuse::code::Op;
use assemble_runtime::fuse::rules::maths::{self, Function};
use assemble_runtime::fuse::rules::text;

use super::labels::Sort;
use super::repeats::BYTES_PER_UNIT;
use super::scopes::Site;
use super::{Checked, Checker};
use crate::diagnostic::Problem;
use crate::fuse::blocks::Action;
use crate::fuse::checked::{Argument, Block, Expr, Part, Place, walk_expr};
use crate::fuse::scalar::Scalar;
use crate::fuse::syntax::tree::{ExprKind, Variable};
use crate::fuse::text::Text;
use crate::source::Span;

pub(super) struct Initialiser<'t> {
    pub site: Site,
    pub sort: Sort,
    /// Of the variable or list.
    pub index: usize,
    pub variable: &'t Variable,
}

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    Waiting,
    Begun,
    Done,
}

/// The limit on the output also bounds the text that is read and made here, so that a text
/// that doubles on every line ends in an error, and soon.
const OUTPUT_BYTES_PER_UNIT: u64 = 2;

struct Folder<'c, 'a, 's, 't> {
    checker: &'c Checker<'a, 's, 't>,
    work: &'c mut u64,
    span: Span,
}

impl Checker<'_, '_, '_> {
    pub fn compute_initial_values(&mut self) {
        let initialisers = mem::take(&mut self.pending.initialisers);
        let checked: Vec<Vec<Expr>> =
            initialisers.iter().map(|it| self.initial_exprs(it)).collect();
        // Of several declarations of a global, the last counts.
        let mut giver: Vec<Option<usize>> = vec![None; self.project.variables.len()];
        for (at, initialiser) in initialisers.iter().enumerate() {
            if initialiser.sort == Sort::Variable {
                giver[initialiser.index] = Some(at);
            }
        }
        for (variable, value) in mem::take(&mut self.pending.defined) {
            giver[variable] = None;
            self.project.variables[variable].initial = value;
        }

        // The stack is explicit, as a chain of variables can be as long as the file.
        let mut progress = vec![Progress::Waiting; initialisers.len()];
        let mut stack: Vec<(usize, bool)> =
            (0..initialisers.len()).rev().map(|at| (at, false)).collect();
        let mut work = 0;
        while let Some((at, is_ready)) = stack.pop() {
            let Initialiser { sort, index, variable, .. } = initialisers[at];
            if !is_ready && progress[at] == Progress::Waiting {
                progress[at] = Progress::Begun;
                stack.push((at, true));
                for needed in variables_in(&checked[at]).iter().filter_map(|it| giver[*it]) {
                    if progress[needed] == Progress::Begun {
                        let name = initialisers[needed].variable.name;
                        let message = format!(
                            "the initial value of `{}` depends on itself",
                            &self.names[name.name]
                        );
                        self.session.report(Problem::error(name.span, message));
                    }
                    stack.push((needed, false));
                }
            } else if is_ready {
                progress[at] = Progress::Done;
                let mut folder =
                    Folder { checker: self, work: &mut work, span: variable.value.span };
                let values = checked[at].iter().map(|expr| folder.fold(expr)).collect();
                match (self.attempt::<Vec<Scalar>>(values), sort) {
                    (Some(items), Sort::List) => self.project.lists[index].initial = items,
                    (Some(mut only), _) if giver[index] == Some(at) => {
                        self.project.variables[index].initial =
                            only.pop().unwrap_or(Scalar::Number(0.0));
                    }
                    (None, _) if work * OUTPUT_BYTES_PER_UNIT > self.session.max_output() => return,
                    (None, _) if self.repeats.is_over() => return,
                    _ => {}
                }
            }
        }
    }

    fn initial_exprs(&mut self, initialiser: &Initialiser<'_>) -> Vec<Expr> {
        self.site = initialiser.site;
        let written = match &initialiser.variable.value {
            list if let ExprKind::List(items) = &list.kind => items.as_slice(),
            scalar => std::slice::from_ref(scalar),
        };
        let mut exprs = Vec::new();
        for expr in written {
            if !self.session.is_full() {
                let checked = self.value(expr);
                exprs.extend(self.attempt(checked));
            }
        }
        exprs
    }
}

fn variables_in(exprs: &[Expr]) -> Vec<usize> {
    let mut variables = Vec::new();
    for expr in exprs {
        walk_expr(expr, &mut |part| {
            if let Part::Expr(Expr::Read(Place::Variable(variable))) = part {
                variables.push(*variable);
            }
        });
    }
    variables
}

impl Folder<'_, '_, '_, '_> {
    fn fold(&mut self, expr: &Expr) -> Checked<Scalar> {
        let value = match expr {
            Expr::Literal(value) => value.clone(),
            Expr::Read(Place::Variable(index)) => {
                self.checker.project.variables[*index].initial.clone()
            }
            Expr::Read(Place::Local(_)) => return Err(self.not_constant(self.span)),
            Expr::Not(operand) => Scalar::Bool(!self.fold(operand)?.is_true()),
            Expr::Logic(logic) => {
                let (left, right) =
                    (self.fold(&logic.left)?.is_true(), self.fold(&logic.right)?.is_true());
                Scalar::Bool(if left == logic.decided_by { left } else { right })
            }
            Expr::Call(call) => return Err(self.not_constant(call.span)),
            Expr::Block(block) => self.fold_block(block)?,
        };
        if let Scalar::Text(text) = &value {
            self.spend(text.len())?;
        }
        Ok(value)
    }

    fn fold_block(&mut self, block: &Block) -> Checked<Scalar> {
        let mut inputs = Vec::new();
        for slot in block.row.map_or(&[][..], |row| row.slots) {
            match block.argument(slot.name) {
                Some(Argument::Input(expr) | Argument::Condition(expr)) => {
                    inputs.push(self.fold(expr)?)
                }
                Some(Argument::Field(text)) => inputs.push(text.clone()),
                Some(_) => {}
                None => inputs.push(Scalar::of("")),
            }
        }
        if matches!(block.action(), Some(Action::Compare(_) | Action::Run(Op::Contains))) {
            let units: usize = inputs.iter().map(|input| input.text().len()).sum();
            let subject = "the texts that initial values compare";
            self.checker.repeats.charge(units * BYTES_PER_UNIT, block.span, subject)?;
        }
        let list = block.list().map(|list| &self.checker.project.lists[list]);
        let value = match (block.action(), list) {
            (Some(action), None) => apply(action, &inputs),
            (Some(Action::Run(op)), Some(list)) if list.is_read_only => {
                if !matches!(op, Op::Item | Op::Count) {
                    self.spend(list.initial.iter().map(|item| 1 + item.text().len()).sum())?;
                }
                apply_to_list(op, &list.initial, &inputs)
            }
            _ => None,
        };
        value.ok_or_else(|| self.not_constant(block.span))
    }

    fn spend(&mut self, units: usize) -> Checked<()> {
        *self.work += units as u64;
        if *self.work * OUTPUT_BYTES_PER_UNIT > self.checker.session.max_output() {
            let problem =
                Problem::error(self.span, "the initial values take too much text to compute");
            return Err(problem.raised_by(crate::Limit::Output));
        }
        Ok(())
    }

    fn not_constant(&self, span: Span) -> Problem {
        Problem::error(span, format!("{} is not known at compile time", self.checker.quote(span)))
            .note(
                "outside a body, a value is made of literals, operators, text methods, `math`, \
             namespace data and other scalars",
            )
    }
}

fn apply(action: Action, inputs: &[Scalar]) -> Option<Scalar> {
    Some(match (action, inputs) {
        (Action::Compare(order), [a, b]) => Scalar::Bool(a.compare(b) == order),
        (Action::Math, [name, n]) => {
            Scalar::Number(Function::named(&name.string())?.apply(n.number()))
        }
        (Action::Run(Op::Round), [n]) => Scalar::Number(maths::round(n.number())),
        (Action::Run(Op::Length), [text]) => Scalar::Number(text.text().len() as f64),
        (Action::Run(op), [a, b]) => match op {
            Op::Add => Scalar::Number(a.number() + b.number()),
            Op::Subtract => Scalar::Number(a.number() - b.number()),
            Op::Multiply => Scalar::Number(a.number() * b.number()),
            Op::Divide => Scalar::Number(a.number() / b.number()),
            Op::Modulo => Scalar::Number(maths::modulo(a.number(), b.number())),
            Op::Join => Scalar::Text(Text::new([&a.text()[..], &b.text()].concat())),
            Op::Letter => {
                Scalar::Text(Text::new(text::letter(&a.text(), b.number()).as_slice().to_vec()))
            }
            Op::Contains => Scalar::Bool(text::contains(&a.text(), &b.text())),
            _ => return None,
        },
        _ => return None,
    })
}

fn apply_to_list(op: Op, items: &[Scalar], inputs: &[Scalar]) -> Option<Scalar> {
    let position = |sought: &Scalar| items.iter().position(|item| item.compare(sought).is_eq());
    Some(match (op, inputs) {
        (Op::Count, []) => Scalar::Number(items.len() as f64),
        (Op::IndexOf, [sought]) => {
            Scalar::Number(position(sought).map_or(0.0, |at| at as f64 + 1.0))
        }
        (Op::Includes, [sought]) => Scalar::Bool(position(sought).is_some()),
        (Op::Item, [index]) => {
            let position = match index.string().as_str() {
                "random" | "any" => return None,
                "last" => items.len(),
                _ => index.number() as usize,
            };
            items.get(position.wrapping_sub(1)).cloned().unwrap_or(Scalar::of(""))
        }
        (Op::Contents, []) => {
            let are_letters =
                items.iter().all(|item| matches!(item, Scalar::Text(text) if text.len() == 1));
            let gap = if are_letters { &[][..] } else { &[u16::from(b' ')] };
            let texts: Vec<Vec<u16>> = items.iter().map(|item| item.text().to_vec()).collect();
            Scalar::Text(Text::new(texts.join(gap)))
        }
        _ => return None,
    })
}
