//! What operators, conditions and messages make of values.

use std::cmp::Ordering;

use super::Machine;
use super::pending::Recipe;
use super::value::Value;
use crate::diagnostic::Problem;
use crate::fusion::syntax::{Binary, Kind, NodeId, Unary};
use crate::session::Failure;

/// A note is kept with its chain of calls.
const PRINT_WORK: u64 = 300;

pub(super) fn prefixed(operator: Unary, number: i32) -> i32 {
    match operator {
        Unary::Plus => number,
        Unary::Minus => number.wrapping_neg(),
        Unary::Not => (number == 0) as i32,
        Unary::Complement => !number,
        Unary::Truth => (number != 0) as i32,
    }
}

/// `None` for a division that has no result.
#[inline(always)]
pub(super) fn arithmetic(operator: Binary, left: i32, right: i32) -> Option<i32> {
    Some(match operator {
        Binary::Multiply => left.wrapping_mul(right),
        Binary::Divide => return left.checked_div(right),
        Binary::Remainder => return left.checked_rem(right),
        Binary::Add => left.wrapping_add(right),
        Binary::Subtract => left.wrapping_sub(right),
        Binary::ShiftLeft => left << (right & 31),
        Binary::ShiftRight => left >> (right & 31),
        Binary::Less => (left < right) as i32,
        Binary::LessOrEqual => (left <= right) as i32,
        Binary::Greater => (left > right) as i32,
        Binary::GreaterOrEqual => (left >= right) as i32,
        Binary::Equal => (left == right) as i32,
        Binary::NotEqual => (left != right) as i32,
        Binary::BitAnd => left & right,
        Binary::BitXor => left ^ right,
        Binary::BitOr => left | right,
        Binary::And => (left != 0 && right != 0) as i32,
        Binary::Or => (left != 0 || right != 0) as i32,
    })
}

/// `None` if `operator` does not compare.
fn comparison(operator: Binary) -> Option<fn(Ordering) -> bool> {
    Some(match operator {
        Binary::Less => Ordering::is_lt,
        Binary::LessOrEqual => Ordering::is_le,
        Binary::Greater => Ordering::is_gt,
        Binary::GreaterOrEqual => Ordering::is_ge,
        Binary::Equal => Ordering::is_eq,
        Binary::NotEqual => Ordering::is_ne,
        _ => return None,
    })
}

impl Machine<'_, '_> {
    /// A number, a string or a pending value.
    fn single(&mut self, value: Value, node: NodeId) -> Result<Value, Failure> {
        match self.flattened(value)? {
            other @ (Value::Void | Value::List(_)) => {
                Err(self.wrong_kind("one value", other, node))
            }
            single => Ok(single),
        }
    }

    /// A number or a pending value.
    #[inline(always)]
    pub(super) fn condition(&mut self, value: Value, node: NodeId) -> Result<Value, Failure> {
        if let Value::Number(..) = value {
            return Ok(value);
        }
        match self.flattened(value)? {
            usable @ (Value::Number(..) | Value::Pending(_)) => Ok(usable),
            other => Err(self.wrong_kind("one number", other, node)),
        }
    }

    pub(super) fn unary(
        &mut self,
        operator: Unary,
        operand: Value,
        node: NodeId,
    ) -> Result<Value, Failure> {
        Ok(match self.condition(operand, node)? {
            Value::Number(number, _) => Value::Number(prefixed(operator, number), node),
            pending => self.defer(Recipe::Unary(operator, pending), 1, node),
        })
    }

    pub(super) fn binary(
        &mut self,
        operator: Binary,
        left: Value,
        right: Value,
        node: NodeId,
    ) -> Result<Value, Failure> {
        let left = self.flattened(left)?;
        let right = self.flattened(right)?;
        let message = match (left, right) {
            (Value::Number(left, _), Value::Number(right, _)) => {
                match arithmetic(operator, left, right) {
                    Some(result) => return Ok(Value::Number(result, node)),
                    None if right == 0 => {
                        format!("division by zero: {left} {} 0", self.written(node))
                    }
                    None => format!("{left} {} {right} overflows 32 bits", self.written(node)),
                }
            }
            (Value::Text(_), Value::Pending(_)) | (Value::Pending(_), Value::Text(_))
                if operator == Binary::Add =>
            {
                "`+` cannot join a string with a value that waits for a label".to_owned()
            }
            // The other operand is checked when this settles, which it may never do.
            (Value::Pending(_), _) | (_, Value::Pending(_)) => {
                return Ok(self.defer(Recipe::Binary(operator, left, right), 1, node));
            }
            (other @ (Value::Void | Value::List(_)), _)
            | (_, other @ (Value::Void | Value::List(_))) => {
                return Err(self.wrong_kind("one value", other, node));
            }
            (Value::Text(text), _) if operator == Binary::Add || comparison(operator).is_some() => {
                return self.on_text(operator, text, right, node);
            }
            _ => {
                let (left, right) = (left.description(), right.description());
                format!("`{}` cannot take {left} and then {right}", self.written(node))
            }
        };
        Err(self.fail(Problem::error(self.tree[node].span, message)))
    }

    fn on_text(
        &mut self,
        operator: Binary,
        left: u32,
        right: Value,
        node: NodeId,
    ) -> Result<Value, Failure> {
        let right = self.heap.text_of(right);
        self.charge(8 + right.len() as u64, node)?;
        if let Some(holds) = comparison(operator) {
            return Ok(Value::Number(holds(self.heap.text(left).cmp(&right)) as i32, node));
        }
        let units = self.heap.units.len();
        let joined = self.heap.join(left, &right, node);
        self.charge((self.heap.units.len() - units) as u64 / 2, node)?;
        Ok(joined)
    }

    pub(super) fn print(&mut self, message: Value, node: NodeId) -> Result<Value, Failure> {
        let text = self.message(message, node)?;
        if self.measures == 0 {
            self.charge(PRINT_WORK, node)?;
            if self.session.wants_notes() {
                let trace = self.trace();
                self.report(Problem::remark(self.tree[node].span, text), trace);
            }
        }
        Ok(Value::Void)
    }

    /// What `error` does.
    pub(super) fn raise(&mut self, message: Value, node: NodeId) -> Failure {
        match self.message(message, node) {
            Ok(text) => self.fail(Problem::error(self.tree[node].span, text)),
            Err(failure) => failure,
        }
    }

    fn message(&mut self, message: Value, node: NodeId) -> Result<String, Failure> {
        let message = self.single(message, node)?;
        if let Value::Pending(_) = message {
            return Err(self.wrong_kind("a string or a number", message, node));
        }
        let text = self.heap.text_of(message);
        self.charge(2 * text.len() as u64, node)?;
        Ok(String::from_utf16_lossy(&text))
    }

    fn wrong_kind(&mut self, wanted: &str, found: Value, node: NodeId) -> Failure {
        let user = match self.tree[node].kind {
            Kind::If { .. } => "the condition of `if`".to_owned(),
            _ => format!("`{}`", self.written(node)),
        };
        let message = format!("{user} needs {wanted}, but got {}", found.description());
        self.fail(Problem::error(self.tree[node].span, message))
    }
}
