//! The rules of expansion and settling, as a plain recursive evaluator. `None` is any error.

use std::cell::Cell;
use std::rc::Rc;

use crate::generator::{Expr, Macro};

#[derive(Clone)]
enum Value<'p> {
    Number(i32),
    Text(String),
    List(Vec<Value<'p>>),
    Pending(Rc<Pending<'p>>),
}

struct Pending<'p> {
    expression: &'p Expr,
    operands: Vec<Value<'p>>,
    scope: Rc<Scope<'p>>,
    address: i32,
    size: i32,
}

struct Scope<'p> {
    arguments: Vec<Value<'p>>,
    /// An address, and whether a late `if` placed it.
    labels: Vec<Cell<Option<(i32, bool)>>>,
}

struct Model<'p> {
    program: &'p [Macro],
    settling: bool,
    settled: usize,
}

/// The cells, and how many pending values were settled.
pub fn run(program: &[Macro]) -> (Option<Vec<i32>>, usize) {
    let mut model = Model { program, settling: false, settled: 0 };
    let mut cells = Vec::new();
    let main = model.block(&program[0].body, &scope(&program[0], Vec::new()), 0, false);
    model.settling = true;
    (main.and_then(|main| model.write(&main, &mut cells)).map(|()| cells), model.settled)
}

fn scope<'p>(definition: &Macro, arguments: Vec<Value<'p>>) -> Rc<Scope<'p>> {
    Rc::new(Scope { arguments, labels: vec![Cell::new(None); definition.labels] })
}

fn size(value: &Value) -> i32 {
    match value {
        Value::Number(_) => 1,
        Value::Text(text) => text.len() as i32 + 1,
        Value::List(values) => values.iter().map(size).sum(),
        Value::Pending(pending) => pending.size,
    }
}

impl<'p> Model<'p> {
    fn block(
        &mut self,
        items: &'p [Expr],
        scope: &Rc<Scope<'p>>,
        mut address: i32,
        late: bool,
    ) -> Option<Value<'p>> {
        let mut values = Vec::new();
        for item in items {
            values.push(self.evaluate(item, scope, address, late)?);
            address += size(values.last()?);
        }
        Some(Value::List(values))
    }

    fn operand(&mut self, expression: &'p Expr, scope: &Rc<Scope<'p>>) -> Option<Value<'p>> {
        let value = self.evaluate(expression, scope, 0, false)?;
        let values = self.flatten(&value, self.settling)?;
        // No operator takes a list, but one with a pending operand does not look yet.
        Some(if values.len() == 1 { values[0].clone() } else { Value::List(values) })
    }

    fn flatten(&mut self, value: &Value<'p>, compute: bool) -> Option<Vec<Value<'p>>> {
        match value {
            Value::List(values) => {
                let parts: Option<Vec<_>> =
                    values.iter().map(|it| self.flatten(it, compute)).collect();
                Some(parts?.concat())
            }
            Value::Pending(pending) if compute => match self.compute(pending)? {
                Some(result) => self.flatten(&result, true),
                None => Some(vec![value.clone()]),
            },
            _ => Some(vec![value.clone()]),
        }
    }

    fn callee(
        &mut self,
        index: usize,
        arguments: &'p [Expr],
        caller: &Rc<Scope<'p>>,
    ) -> Option<Rc<Scope<'p>>> {
        let arguments: Option<_> =
            arguments.iter().map(|it| self.evaluate(it, caller, 0, false)).collect();
        Some(scope(&self.program[index], arguments?))
    }

    fn evaluate(
        &mut self,
        expression: &'p Expr,
        scope: &Rc<Scope<'p>>,
        address: i32,
        late: bool,
    ) -> Option<Value<'p>> {
        let operands = match expression {
            Expr::Number(number) => return Some(Value::Number(*number)),
            Expr::Text(text) => return Some(Value::Text((*text).to_owned())),
            Expr::Parameter(index) => {
                let stored = scope.arguments[*index].clone();
                let Value::Pending(pending) = &stored else { return Some(stored) };
                return Some(self.compute(pending)?.unwrap_or(stored));
            }
            Expr::Place(label) => {
                scope.labels[*label].set(Some((address, late)));
                return Some(Value::List(Vec::new()));
            }
            Expr::Call(index, arguments) => {
                let scope = self.callee(*index, arguments, scope)?;
                return self.block(&self.program[*index].body, &scope, address, late);
            }
            Expr::Label(_) => Vec::new(),
            Expr::Not(first) | Expr::If(first, ..) | Expr::Binary("&&" | "||", first, _) => {
                vec![self.operand(first, scope)?]
            }
            Expr::Binary(_, left, right) => {
                vec![self.operand(left, scope)?, self.operand(right, scope)?]
            }
        };
        self.apply(expression, operands, scope, address, late)
    }

    fn apply(
        &mut self,
        expression: &'p Expr,
        operands: Vec<Value<'p>>,
        scope: &Rc<Scope<'p>>,
        address: i32,
        late: bool,
    ) -> Option<Value<'p>> {
        use Value::{Number, Pending as Waits, Text};
        let truth = |holds: bool| Some(Number(holds.into()));
        let size = match (expression, operands.as_slice()) {
            (Expr::Label(label), _) => match scope.labels[*label].get() {
                Some((address, late)) => return (!late).then_some(Number(address)),
                None => 1,
            },
            (Expr::If(_, then, otherwise), [Number(condition)]) => {
                let chosen =
                    if *condition != 0 { then } else { otherwise.as_deref().unwrap_or(&[]) };
                return self.block(chosen, scope, address, late);
            }
            (Expr::If(_, then, otherwise), [Waits(_)]) => {
                self.measure_both(then, otherwise.as_deref().unwrap_or(&[]), scope)?
            }
            (Expr::Not(_), [Number(number)]) => return truth(*number == 0),
            (Expr::Binary("&&", ..), [Number(0)]) => return truth(false),
            (Expr::Binary("||", ..), [Number(left)]) if *left != 0 => return truth(true),
            (Expr::Binary(_, _, right), [Number(_)]) => {
                static NOT: std::sync::LazyLock<Expr> =
                    std::sync::LazyLock::new(|| Expr::Not(Box::new(Expr::Number(0))));
                let right = self.operand(right, scope)?;
                let inverse = self.apply(&NOT, vec![right], scope, 0, false)?;
                return self.apply(&NOT, vec![inverse], scope, 0, false);
            }
            (Expr::Binary("+", ..), [Text(_), Waits(_)] | [Waits(_), Text(_)]) => return None,
            (_, [Waits(_), ..] | [_, Waits(_)]) => 1,
            (Expr::Binary(operator, ..), [Number(left), Number(right)]) => {
                return match *operator {
                    "+" => Some(Number(left + right)),
                    "-" => Some(Number(left - right)),
                    "/" => left.checked_div(*right).map(Number),
                    "<" => truth(left < right),
                    _ => truth(left == right),
                };
            }
            (Expr::Binary(operator, ..), [Text(left), right]) => {
                let right = match right {
                    Text(text) => text.clone(),
                    Number(number) => format!("{number:X}"),
                    _ => return None,
                };
                return match *operator {
                    "+" => Some(Text(format!("{left}{right}"))),
                    "<" => truth(*left < right),
                    "==" => truth(*left == right),
                    _ => None,
                };
            }
            _ => return None,
        };
        Some(Waits(Rc::new(Pending { expression, operands, scope: scope.clone(), address, size })))
    }

    /// The inner `None` is a value that still waits.
    fn compute(&mut self, pending: &Pending<'p>) -> Option<Option<Value<'p>>> {
        if let Expr::Label(label) = pending.expression
            && pending.scope.labels[*label].get().is_none()
        {
            return Some(None);
        }
        let mut operands = Vec::new();
        for operand in &pending.operands {
            let values = self.flatten(operand, true)?;
            if values.iter().any(|value| matches!(value, Value::Pending(_))) {
                return Some(None);
            }
            operands.push((values.len() == 1).then(|| values[0].clone()));
        }
        let operands = operands.into_iter().collect::<Option<_>>()?;
        let Pending { expression, scope, address, .. } = pending;
        match self.apply(expression, operands, scope, *address, *address != 0)? {
            Value::Pending(rest) => self.compute(&rest),
            value => Some(Some(value)),
        }
    }

    fn measure_both(
        &mut self,
        then: &'p [Expr],
        otherwise: &'p [Expr],
        scope: &Rc<Scope<'p>>,
    ) -> Option<i32> {
        let size = self.measure(then, scope)?;
        (self.measure(otherwise, scope)? == size).then_some(size)
    }

    fn measure(&mut self, items: &'p [Expr], scope: &Rc<Scope<'p>>) -> Option<i32> {
        let mut total = 0;
        for item in items {
            total += match item {
                Expr::Place(_) => 0,
                Expr::Text(text) => text.len() as i32 + 1,
                Expr::Call(index, arguments) => {
                    let scope = self.callee(*index, arguments, scope)?;
                    self.measure(&self.program[*index].body, &scope)?
                }
                Expr::If(_, then, None) => self.measure(then, scope)?,
                Expr::If(condition, then, Some(otherwise)) => {
                    let condition = self.evaluate(condition, scope, 0, false)?;
                    match self.flatten(&condition, self.settling)?.as_slice() {
                        [Value::Number(0)] => self.measure(otherwise, scope)?,
                        [Value::Number(_)] => self.measure(then, scope)?,
                        [Value::Pending(_)] => self.measure_both(then, otherwise, scope)?,
                        _ => 0,
                    }
                }
                _ => 1,
            };
        }
        Some(total)
    }

    fn write(&mut self, value: &Value<'p>, cells: &mut Vec<i32>) -> Option<()> {
        match value {
            Value::Number(number) => cells.push(*number),
            Value::Text(text) => cells.extend(text.bytes().map(i32::from).chain([0])),
            Value::List(values) => {
                return values.iter().try_for_each(|value| self.write(value, cells));
            }
            Value::Pending(pending) => {
                self.settled += 1;
                let result = self.compute(pending)??;
                return (size(&result) == pending.size).then(|| self.write(&result, cells))?;
            }
        }
        Some(())
    }
}
