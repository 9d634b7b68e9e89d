//! Bodies and their statements.

use std::{mem, slice};

use super::expressions::{Meaning, Want};
use super::scopes::Value;
use super::{Checked, Checker, Code, Routine};
use crate::diagnostic::Problem;
use crate::fuse::checked::{Argument, Body, Expr, Place, Script, Statement, StatementKind, Type};
use crate::fuse::scalar::Scalar;
use crate::fuse::syntax::tree::{self, ExprKind, Operator};
use crate::source::Span;
use crate::support::Map;

/// A block on the line after a call that does not take it. The parser could not know that, so it
/// is passed up to the nearest list of statements.
type Leftover<'b> = Option<&'b tree::Block>;

impl Checker<'_, '_, '_> {
    pub fn check_bodies(&mut self) {
        for (site, code) in mem::take(&mut self.pending.bodies) {
            if self.has_given_up() {
                return;
            }
            self.site = site;
            self.counters.clear();
            match code {
                Code::Function(index, written) => self.function_body(index, written),
                Code::Hat(call) => {
                    self.routine = Some(Routine { function: None, result: Type::Void });
                    let hat = self.hat(call);
                    let hat = self.attempt(hat);
                    let body =
                        call.block.as_ref().map(|block| self.body(block)).unwrap_or_default();
                    self.project.scripts.extend(hat.map(|hat| Script {
                        target: site.target,
                        hat,
                        body,
                    }));
                }
            }
        }
    }

    fn function_body(&mut self, index: usize, written: &tree::Function) {
        let function = &self.project.functions[index];
        self.routine = Some(Routine { function: Some(index), result: function.result });
        let outer = self.locals.open();
        for (parameter, (word, _)) in function.parameters.iter().zip(&written.parameters) {
            let value = Value::Parameter { local: parameter.local, is_bool: parameter.is_bool };
            self.locals.declare(word.name, value, word.span);
            self.parameters.insert(word.name, parameter.local);
        }
        self.project.functions[index].body = self.body(&written.body);
        self.parameters = Map::default();
        self.locals.close(outer);
    }

    fn body(&mut self, block: &tree::Block) -> Body {
        Body { statements: self.statements(&block.statements), end: block.close }
    }

    /// The statements of one block.
    pub fn statements(&mut self, written: &[tree::Statement]) -> Vec<Statement> {
        let outer = self.locals.open();
        let mut checked = Vec::new();
        for statement in written {
            if let Some(block) = self.statement(statement, &mut checked) {
                let kind = StatementKind::Scope(self.statements(&block.statements));
                checked.push(Statement { span: block.open, kind });
            }
        }
        self.locals.close(outer);
        checked
    }

    /// The body of an `if` or a loop.
    fn branch<'b>(&mut self, written: &'b tree::Statement) -> (Vec<Statement>, Leftover<'b>) {
        let (outer, mut checked) = (self.locals.open(), Vec::new());
        let leftover = self.statement(written, &mut checked);
        self.locals.close(outer);
        (checked, leftover)
    }

    fn statement<'b>(
        &mut self,
        written: &'b tree::Statement,
        out: &mut Vec<Statement>,
    ) -> Leftover<'b> {
        if self.has_given_up() {
            return None;
        }
        let (span, mut leftover) = (written.span, None);
        let kind = match &written.kind {
            tree::StatementKind::Empty => return None,
            tree::StatementKind::Block(block) => {
                Ok(StatementKind::Scope(self.statements(&block.statements)))
            }
            tree::StatementKind::Declare(variable) => self.declaration(variable),
            tree::StatementKind::Change(place, operator, value) => {
                self.change(place, *operator, value, span)
            }
            tree::StatementKind::Return(value) => self.return_statement(value.as_ref(), span),
            tree::StatementKind::Call(call) => {
                self.call_statement(call).map(|(kind, took_block)| {
                    leftover = call.block.as_ref().filter(|_| !took_block);
                    kind
                })
            }
            tree::StatementKind::If(condition, then, otherwise) => {
                Ok(self.conditional(condition, then, otherwise.as_deref(), &mut leftover))
            }
            tree::StatementKind::Loop(repetition) => {
                Ok(self.repetition(repetition, span, &mut leftover))
            }
        };
        out.extend(self.attempt(kind).map(|kind| Statement { span, kind }));
        leftover
    }

    fn condition(&mut self, written: &tree::Expr) -> Expr {
        let checked = self.truth(written, "a condition");
        self.attempt(checked).unwrap_or(Expr::Literal(Scalar::Bool(false)))
    }

    fn conditional<'b>(
        &mut self,
        condition: &tree::Expr,
        then: &'b tree::Statement,
        otherwise: Option<&'b tree::Statement>,
        leftover: &mut Leftover<'b>,
    ) -> StatementKind {
        let condition = self.condition(condition);
        let (then, after_then) = self.branch(then);
        let mut checked_otherwise = Vec::new();
        *leftover = after_then;
        if let Some(otherwise) = otherwise {
            if let Some(block) = leftover {
                let message = "this block stands between an `if` and its `else`";
                self.session.report(Problem::error(block.open, message));
            }
            (checked_otherwise, *leftover) = self.branch(otherwise);
        }
        StatementKind::If(condition, then, checked_otherwise)
    }

    fn repetition<'b>(
        &mut self,
        written: &'b tree::Loop,
        span: Span,
        leftover: &mut Leftover<'b>,
    ) -> StatementKind {
        let (outer, mut scope) = (self.locals.open(), Vec::new());
        if let Some(start) = &written.start {
            self.statement(start, &mut scope);
        }
        let always = Expr::Literal(Scalar::Bool(true));
        let condition = written.condition.as_ref().map_or(always, |it| self.condition(it));
        let counter =
            written.condition.as_ref().and_then(|it| self.counters.enter_loop(&condition, it.span));
        let mut body;
        (body, *leftover) = self.branch(&written.body);
        if let Some(step) = &written.step {
            self.statement(step, &mut body);
        }
        counter.into_iter().for_each(|counter| self.counters.leave_loop(counter));
        self.locals.close(outer);
        scope.push(Statement { span, kind: StatementKind::While(condition, body) });
        StatementKind::Scope(scope)
    }

    fn return_statement(
        &mut self,
        value: Option<&tree::Expr>,
        span: Span,
    ) -> Checked<StatementKind> {
        let Some(Routine { function, result }) = self.routine else {
            return Ok(StatementKind::Return(None));
        };
        let subject = |checker: &Self| match function {
            Some(function) => format!("`{}`", checker.project.functions[function].name),
            None => "a hat".to_owned(),
        };
        match (value, result) {
            (None, Type::Void) => Ok(StatementKind::Return(None)),
            (None, _) => {
                Err(Problem::error(span, format!("{} must return a value", subject(self))))
            }
            (Some(_), Type::Void) => {
                Err(Problem::error(span, format!("{} cannot return a value", subject(self))))
            }
            (Some(value), Type::Bool) => {
                Ok(StatementKind::Return(Some(self.truth(value, "the result")?)))
            }
            (Some(value), _) => Ok(StatementKind::Return(Some(self.value(value)?))),
        }
    }

    fn declaration(&mut self, variable: &tree::Variable) -> Checked<StatementKind> {
        let word = variable.name;
        let (written, is_list) = match &variable.value.kind {
            ExprKind::List(items) => (items.as_slice(), true),
            _ => (slice::from_ref(&variable.value), false),
        };
        let values = self.values(written);
        // The name is declared even if its value is wrong, so that its uses are no further errors.
        let declared = if variable.is_global {
            self.scopes.member(self.site, word.name, |members| members.value.clone()).map(|it| it.0)
        } else {
            let name = self.names[word.name].to_owned();
            let value = if is_list {
                let function = self.routine.and_then(|routine| routine.function);
                let owner = function.map_or("script", |it| &self.project.functions[it].name);
                self.repeats.charge(
                    owner.len(),
                    word.span,
                    "the names of this function's lists",
                )?;
                Value::List(self.private_list(&format!("{owner}.{name}"), word.span))
            } else {
                Value::Local(self.new_local(name))
            };
            let earlier = self.locals.declare(word.name, value.clone(), word.span);
            self.unique(word, earlier)?;
            Some(value)
        };
        let mut values = values?;
        Ok(match (declared, values.pop_if(|_| !is_list)) {
            (Some(Value::List(list)), _) => StatementKind::Fill(list, values),
            (Some(Value::Variable(index)), Some(value)) => {
                self.assignment(Place::Variable(index), value)
            }
            (Some(Value::Local(local)), Some(value)) => {
                self.counters.assigned(Place::Local(local), &value);
                StatementKind::Declare(local, value)
            }
            _ => StatementKind::Scope(Vec::new()),
        })
    }

    fn values(&mut self, written: &[tree::Expr]) -> Checked<Vec<Expr>> {
        written.iter().map(|expr| self.value(expr)).collect()
    }

    fn assignment(&mut self, place: Place, value: Expr) -> StatementKind {
        self.counters.assigned(place, &value);
        StatementKind::Assign(place, value)
    }

    fn change(
        &mut self,
        target: &tree::Expr,
        operator: Option<Operator>,
        value: &tree::Expr,
        span: Span,
    ) -> Checked<StatementKind> {
        if let ExprKind::Index(base, index) = &target.kind {
            return self.change_item(base, index, operator, value, span);
        }
        let meaning = self.meaning(target, Want::Value)?;
        let name = |checker: &Self| checker.quote(target.span);
        if let Some(list) = self.list_of(&meaning) {
            self.check_writable(list, target.span)?;
            let (ExprKind::List(items), None) = (&value.kind, operator) else {
                let message =
                    format!("{} is a list, so only `= [...]` can assign to it", name(self));
                return Err(Problem::error(span, message));
            };
            return Ok(StatementKind::Fill(list, self.values(items)?));
        }
        let what = match meaning {
            Meaning::Named(Value::Variable(index)) => Ok(Place::Variable(index)),
            Meaning::Named(Value::Local(local)) => Ok(Place::Local(local)),
            Meaning::Named(Value::Parameter { .. }) => Err("a parameter; copy it with `let` first"),
            Meaning::Named(_) => Err("a constant"),
            _ => Err("not a variable"),
        };
        let place = what.map_err(|what| {
            Problem::error(target.span, format!("cannot assign to {}: it is {what}", name(self)))
        })?;
        if matches!(value.kind, ExprKind::List(_)) {
            let problem = Problem::error(
                span,
                format!("{} is not a list, so `[...]` cannot be assigned to it", name(self)),
            );
            return Err(problem.note("a list is declared with `= [...]`"));
        }
        let mut value = self.value(value)?;
        if operator == Some(Operator::Add) {
            self.notice_increase(&value, span);
        }
        if let Some(operator) = operator {
            value = self.operate(operator, Expr::Read(place), value, span).0;
        }
        Ok(self.assignment(place, value))
    }

    fn change_item(
        &mut self,
        base: &tree::Expr,
        index: &tree::Expr,
        operator: Option<Operator>,
        value: &tree::Expr,
        span: Span,
    ) -> Checked<StatementKind> {
        let meaning = self.meaning(base, Want::Value)?;
        let Some(list) = self.list_of(&meaning) else {
            let message =
                format!("{} is not a list, so its items cannot be assigned", self.quote(base.span));
            return Err(Problem::error(base.span, message));
        };
        self.check_writable(list, base.span)?;
        let (mut index, mut value) = (self.index(index)?, self.value(value)?);
        let mut statements = Vec::new();
        if operator == Some(Operator::Add) {
            self.notice_increase(&value, span);
        }
        if let Some(operator) = operator {
            let again = match index {
                Expr::Literal(ref literal) => Expr::Literal(literal.clone()),
                Expr::Read(place) if matches!(place, Place::Local(_)) || !value.has_effects() => {
                    Expr::Read(place)
                }
                _ => {
                    let local = self.new_local(String::new());
                    let once = mem::replace(&mut index, Expr::Read(Place::Local(local)));
                    statements.push(Statement { span, kind: StatementKind::Declare(local, once) });
                    Expr::Read(Place::Local(local))
                }
            };
            let old = self.block(
                "data_itemoflist",
                vec![Argument::List(list), Argument::Input(again)],
                span,
            );
            value = self.operate(operator, old, value, span).0;
        }
        let arguments = vec![Argument::List(list), Argument::Input(index), Argument::Input(value)];
        let kind = StatementKind::Evaluate(self.block("data_replaceitemoflist", arguments, span));
        statements.push(Statement { span, kind });
        Ok(StatementKind::Scope(statements))
    }
}
