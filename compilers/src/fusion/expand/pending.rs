//! Values that wait for a label, and how they are computed once it is placed.

use super::code::Part;
use super::value::Value;
use super::{Frame, LabelState, Machine, Scope};
use crate::diagnostic::{CallId, Problem};
use crate::fusion::syntax::{Binary, Kind, NodeId, Unary};
use crate::session::Failure;

const PENDING_WORK: u64 = 12;

/// Code that was put off runs on the native stack, and can need another pending value in turn.
const MAX_REENTRIES: usize = 10_000;

#[derive(Clone, Copy)]
pub(super) struct Pending {
    pub recipe: Recipe,
    /// The cells that it reserves.
    pub size: u32,
    pub node: NodeId,
    pub trace: CallId,
    /// The label read that stopped the last attempt, which makes the next one cheap.
    blocker: Option<u32>,
}

#[derive(Clone, Copy)]
pub(super) enum Recipe {
    Label(u32),
    Unary(Unary, Value),
    Binary(Binary, Value, Value),
    /// The left side of `&&` or `||`.
    ShortCircuit(Value, Scope),
    /// The condition, and the address of the `if`.
    LateIf(Value, Scope, u32),
    /// The result may hold further pending values.
    Done(Value),
    Failed,
}

enum Progress {
    Ready(Value),
    /// This pending value must be computed first.
    Needs(u32),
}

impl Machine<'_, '_> {
    pub(super) fn defer(&mut self, recipe: Recipe, size: u32, node: NodeId) -> Value {
        self.work.spent += PENDING_WORK;
        let trace = self.trace();
        self.pendings.push(Pending { recipe, size, node, trace, blocker: None });
        Value::Pending(self.pendings.len() as u32 - 1)
    }

    /// A scope that outlives its call: its arguments are in the heap's values.
    pub(super) fn capture(&mut self, scope: Scope) -> Scope {
        let kept =
            self.heap.keep(&self.stack[scope.arguments as usize..scope.arguments_end as usize]);
        self.work.spent += 2 * kept.len() as u64;
        Scope { arguments: kept.start as u32, arguments_end: kept.end as u32, ..scope }
    }

    pub(super) fn label(&mut self, label: u32, node: NodeId) -> Result<Value, Failure> {
        match self.labels.as_slice()[label as usize] {
            LabelState::At(address) => Ok(Value::Number(address, node)),
            LabelState::Unplaced => Ok(self.defer(Recipe::Label(label), 1, node)),
            LabelState::Unknown => Err(Failure::Item),
            LabelState::Late => {
                let name = self.written(node);
                let message =
                    format!("the label `{name}` is placed by an `if` that waits for a label");
                let note =
                    "move the label out of that `if`, or give the `if` a condition that is known";
                Err(self.fail(Problem::error(self.tree[node].span, message).note(note)))
            }
        }
    }

    pub(super) fn computed_if_possible(&mut self, pending: u32) -> Result<Value, Failure> {
        Ok(self.compute(pending)?.unwrap_or(Value::Pending(pending)))
    }

    /// `value` as an operand. Once settling has begun, whatever can be computed in it is.
    pub(super) fn flattened(&mut self, value: Value) -> Result<Value, Failure> {
        if !self.settling {
            return Ok(if let Value::Wrapped(pending) = value {
                Value::Pending(pending)
            } else {
                value
            });
        }
        loop {
            match self.reduce(value)? {
                Progress::Ready(reduced) => return Ok(reduced),
                Progress::Needs(pending) if self.compute(pending)?.is_ok() => {}
                Progress::Needs(_) => {
                    let known = self.known_members(value)?;
                    return Ok(if let [only] = known[..] {
                        only
                    } else {
                        self.heap.list(&known, 0)
                    });
                }
            }
        }
    }

    /// The result of a pending value, or else the read of the label that it still waits for.
    pub(super) fn compute(&mut self, root: u32) -> Result<Result<Value, u32>, Failure> {
        // A chain of operators can be as long as a recursion is deep, so this must not recurse.
        let mut waiting: Vec<u32> = Vec::new();
        let mut current = root;
        loop {
            if let Some(blocker) = self.blocker_of(current) {
                for pending in waiting {
                    self.pendings[pending as usize].blocker = Some(blocker);
                }
                return Ok(Err(blocker));
            }
            match self.attempt(current) {
                Ok(Progress::Needs(operand)) => {
                    waiting.push(std::mem::replace(&mut current, operand))
                }
                Ok(Progress::Ready(result)) => {
                    self.pendings[current as usize].recipe = Recipe::Done(result);
                    let Some(next) = waiting.pop() else { return Ok(Ok(result)) };
                    current = next;
                }
                Err(failure) => {
                    self.pendings[current as usize].recipe = Recipe::Failed;
                    return Err(failure);
                }
            }
        }
    }

    fn blocker_of(&self, pending: u32) -> Option<u32> {
        let read = self.pendings[pending as usize].blocker.unwrap_or(pending);
        let Recipe::Label(label) = self.pendings[read as usize].recipe else { return None };
        matches!(self.labels[label as usize], LabelState::Unplaced).then_some(read)
    }

    /// Computes one pending value in the call that it came from, if its operands are ready.
    fn attempt(&mut self, id: u32) -> Result<Progress, Failure> {
        let Pending { recipe, node, trace, .. } = self.pendings[id as usize];
        let (first, second) = match recipe {
            Recipe::Done(result) => return Ok(Progress::Ready(result)),
            Recipe::Failed => return Err(Failure::Item),
            Recipe::Label(_) => (Value::Void, Value::Void),
            Recipe::Binary(_, left, right) => (left, right),
            Recipe::Unary(_, only) | Recipe::ShortCircuit(only, _) | Recipe::LateIf(only, ..) => {
                (only, Value::Void)
            }
        };
        let (first, second) = match (self.reduce(first)?, self.reduce(second)?) {
            (Progress::Ready(first), Progress::Ready(second)) => (first, second),
            (needs @ Progress::Needs(_), _) | (_, needs) => return Ok(needs),
        };
        let (frames, stack_height) = (self.frames.len(), self.stack.len() as u32);
        self.frames.push(Frame {
            scope: Scope { arguments: 0, arguments_end: 0, first_label: 0 },
            return_to: 0,
            stack_height,
            call: None,
            depth: self.calls.depth(trace),
            trace: Some(trace),
            resumable: false,
        });
        let result = self.finish(recipe, first, second, node);
        self.frames.truncate(frames);
        match (result?, recipe) {
            // The right side waits for a label of its own, and stands for this value from now on.
            (Value::Pending(right), Recipe::ShortCircuit(..)) => {
                self.pendings[id as usize].recipe =
                    Recipe::Unary(Unary::Truth, Value::Pending(right));
                Ok(Progress::Needs(right))
            }
            (result, _) => Ok(Progress::Ready(result)),
        }
    }

    fn finish(
        &mut self,
        recipe: Recipe,
        first: Value,
        second: Value,
        node: NodeId,
    ) -> Result<Value, Failure> {
        self.charge(PENDING_WORK, node)?;
        match (recipe, self.tree[node].kind) {
            (Recipe::Label(label), _) => self.label(label, node),
            (Recipe::Unary(operator, _), _) => self.unary(operator, first, node),
            (Recipe::Binary(operator, ..), _) => self.binary(operator, first, second, node),
            (Recipe::ShortCircuit(_, scope), Kind::Binary(operator, _, right)) => {
                let left = self.is_true(first, node)?;
                if left == (operator == Binary::Or) {
                    return Ok(Value::Number(left as i32, node));
                }
                let right = self.run_part(right, Part::RightSide, scope)?;
                self.unary(Unary::Truth, right, node)
            }
            (Recipe::LateIf(_, scope, address), Kind::If { then, otherwise, .. }) => {
                let chosen = if self.is_true(first, node)? { Some(then) } else { otherwise };
                chosen.map_or(Ok(Value::Void), |block| self.run_late_block(block, scope, address))
            }
            _ => unreachable!("a recipe matches the node that it was made for"),
        }
    }

    fn is_true(&mut self, value: Value, node: NodeId) -> Result<bool, Failure> {
        Ok(!matches!(self.condition(value, node)?, Value::Number(0, _)))
    }

    fn run_late_block(
        &mut self,
        block: NodeId,
        scope: Scope,
        address: u32,
    ) -> Result<Value, Failure> {
        self.open(address.into());
        let late_marks = (address != 0).then_some(self.marks.len());
        let outer = std::mem::replace(&mut self.late_marks, late_marks);
        let result = self.run_part(block, Part::LateBlock, scope)?;
        self.late_marks = outer;
        Ok(result)
    }

    fn run_part(&mut self, node: NodeId, part: Part, kept: Scope) -> Result<Value, Failure> {
        let stack = self.session.stack;
        if self.reentries == stack.levels(MAX_REENTRIES) {
            let subject = "values that wait for labels";
            return Err(self.give_up(stack.too_deep(self.tree[node].span, subject, MAX_REENTRIES)));
        }
        let lowered = self.code.ops.len();
        let mut entry = self.code.entry_of_part(self.tree, node, part);
        self.charge(4 * (self.code.ops.len() - lowered) as u64, node)?;

        let arguments = self.stack.len() as u32;
        self.stack.extend_from_slice(
            &self.heap.values[kept.arguments as usize..kept.arguments_end as usize],
        );
        let scope = Scope { arguments, arguments_end: self.stack.len() as u32, ..kept };
        let floor = self.frames.len();
        self.frames.push(Frame { scope, ..*self.frame() });
        self.reentries += 1;
        let result = self.run(&mut entry, floor)?;
        self.reentries -= 1;
        Ok(result)
    }

    /// Looks through what has been computed, for the one value that an operand needs.
    fn reduce(&mut self, mut value: Value) -> Result<Progress, Failure> {
        while let Value::Pending(pending) | Value::Wrapped(pending) = value {
            let Recipe::Done(result) = self.pendings[pending as usize].recipe else {
                return Ok(Progress::Needs(pending));
            };
            self.work.spent += 1;
            value = result;
        }
        let Value::List(_) = value else { return Ok(Progress::Ready(value)) };
        let known = self.known_members(value)?;
        let pending = known.iter().find(|member| matches!(member, Value::Pending(_)));
        Ok(match (pending, known.as_slice()) {
            (Some(Value::Pending(pending)), _) => Progress::Needs(*pending),
            (_, []) => Progress::Ready(Value::Void),
            (_, [only]) => Progress::Ready(*only),
            _ => Progress::Ready(value),
        })
    }

    /// The first two values in `value`, which are enough to tell whether it is single. A late `if`
    /// that has turned out void is none.
    fn known_members(&mut self, value: Value) -> Result<Vec<Value>, Failure> {
        let (mut known, mut unvisited) = (Vec::new(), vec![value]);
        while known.len() < 2
            && let Some(value) = unvisited.pop()
        {
            match value {
                Value::Void => {}
                Value::Number(..) | Value::Text(_) => known.push(value),
                Value::List(list) => {
                    let members = &self.heap.values[self.heap.lists[list as usize].members.clone()];
                    self.work.spent += 2 * members.len() as u64;
                    unvisited.extend(members.iter().rev());
                }
                Value::Pending(id) | Value::Wrapped(id) => {
                    let Pending { recipe, node, .. } = self.pendings[id as usize];
                    self.charge(2, node)?;
                    match recipe {
                        Recipe::Done(result) => unvisited.push(result),
                        _ => known.push(Value::Pending(id)),
                    }
                }
            }
        }
        Ok(known)
    }
}
