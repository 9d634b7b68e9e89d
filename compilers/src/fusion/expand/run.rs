//! The machine's loop.

use super::code::{Mode, Op, Part};
use super::operators::{arithmetic, prefixed};
use super::pending::Recipe;
use super::value::Value;
use super::{Frame, LabelState, Machine, Mark, Scope};
use crate::diagnostic::{Problem, counted};
use crate::fusion::syntax::{Binary, MacroId, NodeId};
use crate::session::Failure;

/// The work of a call, beside that of its arguments and labels.
const CALL_WORK: u64 = 4;

impl Machine<'_, '_> {
    /// Runs from `at` until only `floor` frames are left. After a failure, `at` is past its cause.
    pub(super) fn run(&mut self, at: &mut u32, floor: usize) -> Result<Value, Failure> {
        let mut value = Value::Void;
        let mut scope = self.frame().scope;
        loop {
            let op = self.code.ops.as_slice()[*at as usize];
            *at += 1;
            self.work.spent += 1;
            match op {
                Op::Void => value = Value::Void,
                Op::Number(number, maker) => value = Value::Number(number, maker),
                Op::Text(text) => value = Value::Text(text),
                Op::Parameter(index) => value = self.parameter(scope, index)?,
                Op::Label(index, node) => value = self.label(scope.first_label + index, node)?,
                Op::Push => self.stack.push(value),
                Op::PushNumber(number, maker) => self.stack.push(Value::Number(number, maker)),
                Op::PushParameter(index) => {
                    let argument = self.parameter(scope, index)?;
                    self.stack.push(argument);
                }
                Op::Unary(operator, node) => {
                    value = match value {
                        Value::Number(number, _) => Value::Number(prefixed(operator, number), node),
                        _ => self.unary(operator, value, node)?,
                    };
                }
                Op::Binary(operator, node) => {
                    let left = self.stack.pop().unwrap_or(Value::Void);
                    value = self.apply(operator, left, value, node)?;
                }
                Op::BinaryNumber(operator, right, node) => {
                    value = self.apply(operator, value, Value::Number(right, node), node)?;
                }
                Op::BinaryParameter(operator, index, node) => {
                    let right = self.parameter(scope, index)?;
                    value = self.apply(operator, value, right, node)?;
                }
                Op::ShortCircuit { decisive, end, node } => match self.condition(value, node)? {
                    Value::Number(number, _) if (number != 0) != decisive => {}
                    Value::Number(..) => (value, *at) = (Value::Number(decisive as i32, node), end),
                    left => {
                        let recipe = Recipe::ShortCircuit(left, self.capture(scope));
                        (value, *at) = (self.defer(recipe, 1, node), end);
                    }
                },
                Op::Branch { mode, otherwise, end, node } => {
                    let is_measured = matches!(mode, Mode::Measure);
                    match if is_measured {
                        self.flattened(value)?
                    } else {
                        self.condition(value, node)?
                    } {
                        Value::Number(0, _) => *at = otherwise,
                        Value::Number(..) => {}
                        pending @ Value::Pending(_) => {
                            value = pending;
                            *at = self.enter_pending_if(mode, end, node)?;
                        }
                        _ => *at = end,
                    }
                }
                Op::Jump(target) => *at = target,
                Op::Call(mode, callee, node) => {
                    scope = self.call(mode, callee, node, *at)?;
                    *at = self.code.entry_of_macro(self.tree, callee, mode);
                }
                Op::Return => {
                    let Some(frame) = self.frames.pop() else { return Ok(value) };
                    self.stack.truncate(frame.stack_height as usize);
                    if self.frames.len() == floor {
                        return Ok(value);
                    }
                    *at = frame.return_to;
                    scope = self.frame().scope;
                }
                Op::Emit(node) => self.emit(value, node)?,
                Op::Place(index) => self.place(scope.first_label + index),
                Op::Print(node) => value = self.print(value, node)?,
                Op::Error(node) => return Err(self.raise(value, node)),
                Op::Open => self.open(0),
                Op::Close => value = self.close(),
                Op::Wrap => value = value.wrapped(),
                Op::Advance(cells, node) => self.advance(cells as u64, node)?,
                Op::MeasureFirst => {
                    self.measures += 1;
                    self.open(0);
                }
                Op::MeasureSecond => self.open(0),
                Op::Agree(mode, node) => value = self.agree(mode, scope, node)?,
                Op::BeginListed(node) => self.begin_listed(node),
                Op::EndListed => self.end_listed(),
            }
        }
    }

    // The hot helpers are inlined by force, because macros and build scripts run unoptimised.
    #[inline(always)]
    pub(super) fn frame(&self) -> &Frame {
        let [.., frame] = self.frames.as_slice() else { unreachable!("code runs in a frame") };
        frame
    }

    #[inline(always)]
    fn parameter(&mut self, scope: Scope, index: u32) -> Result<Value, Failure> {
        match self.stack.as_slice()[(scope.arguments + index) as usize] {
            Value::Pending(pending) => self.computed_if_possible(pending),
            value => Ok(value),
        }
    }

    #[inline(always)]
    fn apply(
        &mut self,
        operator: Binary,
        left: Value,
        right: Value,
        node: NodeId,
    ) -> Result<Value, Failure> {
        if let (Value::Number(left, _), Value::Number(right, _)) = (left, right)
            && let Some(result) = arithmetic(operator, left, right)
        {
            return Ok(Value::Number(result, node));
        }
        self.binary(operator, left, right, node)
    }

    fn call(
        &mut self,
        mode: Mode,
        callee: MacroId,
        node: NodeId,
        return_to: u32,
    ) -> Result<Scope, Failure> {
        let definition = &self.tree[callee];
        let (parameters, labels) = (definition.parameters, definition.labels.len());
        let depth = self.frame().depth + 1;
        if depth as u64 > self.max_depth {
            return Err(self.too_deep(node));
        }
        self.charge(CALL_WORK + 2 * (parameters as u64 + labels as u64), node)?;
        let arguments_end = self.stack.len() as u32;
        let arguments = arguments_end - parameters;
        let scope = Scope { arguments, arguments_end, first_label: self.labels.len() as u32 };
        if labels > 0 {
            self.labels.resize(self.labels.len() + labels, LabelState::Unplaced);
        }
        let resumable = parameters == 0 && matches!(mode, Mode::Items) && self.marks.is_empty();
        let (call, trace) = (Some(node), None);
        self.frames.push(Frame {
            scope,
            return_to,
            stack_height: arguments,
            call,
            depth,
            trace,
            resumable,
        });
        Ok(scope)
    }

    fn enter_pending_if(
        &mut self,
        mode: Mode,
        return_to: u32,
        node: NodeId,
    ) -> Result<u32, Failure> {
        let lowered = self.code.ops.len();
        let entry = self.code.entry_of_part(self.tree, node, Part::PendingIf(mode));
        self.charge(CALL_WORK + 4 * (self.code.ops.len() - lowered) as u64, node)?;
        let stack_height = self.stack.len() as u32;
        self.frames.push(Frame {
            return_to,
            stack_height,
            call: None,
            resumable: false,
            ..*self.frame()
        });
        Ok(entry)
    }

    fn agree(&mut self, mode: Mode, scope: Scope, node: NodeId) -> Result<Value, Failure> {
        let second = self.address;
        self.close();
        let first = self.address;
        self.close();
        self.measures -= 1;
        if first != second {
            let (first, second) = (counted(first, "cell"), counted(second, "cell"));
            let message =
                format!("this `if` waits for a label, but its blocks measure {first} and {second}");
            let note = "later addresses depend on its size, so both blocks must have the same";
            return Err(self.fail(Problem::error(self.tree[node].span, message).note(note)));
        }
        if mode == Mode::Measure {
            self.advance(first, node)?;
            return Ok(Value::Void);
        }
        let condition = self.stack.pop().unwrap_or(Value::Void);
        let address = if mode == Mode::Items { self.address as u32 } else { 0 };
        let recipe = Recipe::LateIf(condition, self.capture(scope), address);
        Ok(self.defer(recipe, first as u32, node))
    }

    fn place(&mut self, label: u32) {
        self.labels[label as usize] = if self.late_marks == Some(self.marks.len()) {
            LabelState::Late
        } else if self.lost_address && self.marks.is_empty() {
            LabelState::Unknown
        } else {
            LabelState::At(self.address as i32)
        };
    }

    pub(super) fn open(&mut self, address: u64) {
        self.work.spent += 2;
        self.marks.push(Mark {
            outer_address: self.address,
            start: address,
            items: self.items.len(),
        });
        self.address = address;
    }

    fn close(&mut self) -> Value {
        let Some(mark) = self.marks.pop() else { return Value::Void };
        let items = &self.items[mark.items..];
        self.work.spent += 2 * items.len() as u64;
        let list = self.heap.list(items, self.address - mark.start);
        self.items.truncate(mark.items);
        self.address = mark.outer_address;
        list
    }
}
