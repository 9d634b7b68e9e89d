//! Expressions, and what a path of names means.

use super::scopes::{Callee, Members, Module, Site, Value};
use super::{Checked, Checker};
use crate::diagnostic::Problem;
use crate::fuse::blocks::{ROWS, Row};
use crate::fuse::checked::{Argument, Expr, Place, Type};
use crate::fuse::habits;
use crate::fuse::scalar::Scalar;
use crate::fuse::syntax::tree::{self, ExprKind, Operator, Word};
use crate::source::Span;

/// What an expression is, before it is used.
pub(super) enum Meaning {
    Named(Value),
    Computed(Expr, Type),
    Module(Module),
    Callee(Callee),
    /// With its receiver.
    Method(&'static Row, Argument),
}

/// What the place of a name prefers, when things of several kinds have it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Want {
    Value,
    Callee,
    /// It stands before a dot.
    Base,
}

fn pick(members: &Members, want: Want) -> Option<Meaning> {
    let value = || members.value.as_ref().map(|it| Meaning::Named(it.0.clone()));
    let reporter = || match &members.callee {
        Some((callee @ Callee::Extern(binding), _))
            if matches!(binding.result, Type::Any | Type::Bool) =>
        {
            Some(Meaning::Callee(callee.clone()))
        }
        _ => None,
    };
    match want {
        Want::Value => value().or_else(reporter),
        Want::Callee => members.callee.as_ref().map(|it| Meaning::Callee(it.0.clone())),
        Want::Base => {
            value().or_else(|| members.module.map(|it| Meaning::Module(it.0))).or_else(reporter)
        }
    }
}

/// For the error about a name that is of the wrong kind.
fn pick_any(members: &Members) -> Option<Meaning> {
    pick(members, Want::Base).or_else(|| pick(members, Want::Callee))
}

impl Checker<'_, '_, '_> {
    pub fn value(&mut self, expr: &tree::Expr) -> Checked<Expr> {
        Ok(self.typed(expr)?.0)
    }

    /// `role` names the place that needs a `bool`.
    pub fn truth(&mut self, expr: &tree::Expr, role: &str) -> Checked<Expr> {
        match self.typed(expr)? {
            (checked, Type::Bool) => Ok(checked),
            _ => {
                let message = format!(
                    "{role} must be a `bool`, but {} has type `any`",
                    self.quote(expr.span)
                );
                Err(Problem::error(expr.span, message)
                    .note("compare it, for example with `== true`"))
            }
        }
    }

    fn typed(&mut self, expr: &tree::Expr) -> Checked<(Expr, Type)> {
        let meaning = self.meaning(expr, Want::Value)?;
        self.read(meaning, expr.span)
    }

    pub fn meaning(&mut self, expr: &tree::Expr, want: Want) -> Checked<Meaning> {
        let (checked, result) = match &expr.kind {
            ExprKind::Name(name) => return self.name(Word { name: *name, span: expr.span }, want),
            ExprKind::Member(base, word) => return self.member(base, *word, want),
            ExprKind::Number(number) => (self.number(*number), Type::Any),
            ExprKind::Text(text) => (Expr::Literal(Scalar::Text(text.clone())), Type::Any),
            ExprKind::Bool(truth) => (Expr::Literal(Scalar::Bool(*truth)), Type::Bool),
            ExprKind::Not(operand) => {
                (self.truth(operand, "the operand of `!`")?.not(), Type::Bool)
            }
            ExprKind::Sign(sign, operand) => {
                let operand = self.value(operand)?;
                self.operate(*sign, self.number(0.0), operand, expr.span)
            }
            ExprKind::Binary(operator, left, right) => {
                self.binary(*operator, left, right, expr.span)?
            }
            ExprKind::Index(base, index) => (self.indexed(base, index, expr.span)?, Type::Any),
            ExprKind::Call(callee, arguments) => {
                let meaning = self.meaning(callee, Want::Callee)?;
                self.call_for_value(meaning, callee.span, arguments, expr.span)?
            }
            ExprKind::List(_) => {
                let message = "`[...]` can only initialise a list, or be assigned to one";
                return Err(Problem::error(expr.span, message));
            }
        };
        Ok(Meaning::Computed(checked, result))
    }

    pub fn number(&self, number: f64) -> Expr {
        Expr::Literal(if self.routine.is_some() {
            Scalar::Numeral(number)
        } else {
            Scalar::Number(number)
        })
    }

    fn binary(
        &mut self,
        operator: Operator,
        left: &tree::Expr,
        right: &tree::Expr,
        span: Span,
    ) -> Checked<(Expr, Type)> {
        let (left, right) = match operator {
            Operator::And => {
                (self.truth(left, "an operand of `&&`")?, self.truth(right, "an operand of `&&`")?)
            }
            Operator::Or => {
                (self.truth(left, "an operand of `||`")?, self.truth(right, "an operand of `||`")?)
            }
            _ => (self.value(left)?, self.value(right)?),
        };
        if operator == Operator::Add {
            self.notice_sum(&left, &right, span);
        }
        Ok(self.operate(operator, left, right, span))
    }

    pub fn operate(&self, operator: Operator, left: Expr, right: Expr, span: Span) -> (Expr, Type) {
        let (opcode, result) = match operator {
            Operator::And | Operator::Or => {
                return (Expr::logic(operator == Operator::Or, left, right), Type::Bool);
            }
            Operator::Equal | Operator::NotEqual => ("operator_equals", Type::Bool),
            Operator::Less | Operator::AtLeast => ("operator_lt", Type::Bool),
            Operator::Greater | Operator::AtMost => ("operator_gt", Type::Bool),
            Operator::Add => ("operator_add", Type::Any),
            Operator::Subtract => ("operator_subtract", Type::Any),
            Operator::Join => ("operator_join", Type::Any),
            Operator::Multiply => ("operator_multiply", Type::Any),
            Operator::Divide => ("operator_divide", Type::Any),
            Operator::Modulo => ("operator_mod", Type::Any),
        };
        let block = self.block(opcode, vec![Argument::Input(left), Argument::Input(right)], span);
        let is_negated =
            matches!(operator, Operator::NotEqual | Operator::AtLeast | Operator::AtMost);
        (if is_negated { block.not() } else { block }, result)
    }

    fn indexed(&mut self, base: &tree::Expr, index: &tree::Expr, span: Span) -> Checked<Expr> {
        let meaning = self.meaning(base, Want::Value)?;
        let (opcode, receiver) = match self.list_of(&meaning) {
            Some(list) => ("data_itemoflist", Argument::List(list)),
            None => ("operator_letter_of", Argument::Input(self.read(meaning, base.span)?.0)),
        };
        let index = self.index(index)?;
        Ok(self.block(opcode, vec![receiver, Argument::Input(index)], span))
    }

    pub fn list_of(&mut self, meaning: &Meaning) -> Option<usize> {
        match meaning {
            Meaning::Named(Value::List(list)) => Some(*list),
            Meaning::Named(Value::Table(table)) => Some(self.list_of_table(*table)),
            _ => None,
        }
    }

    /// Uses `meaning`, which was written at `span`, as a value.
    fn read(&mut self, meaning: Meaning, span: Span) -> Checked<(Expr, Type)> {
        if let Some(list) = self.list_of(&meaning) {
            return Ok((
                self.block("data_listcontents", vec![Argument::List(list)], span),
                Type::Any,
            ));
        }
        let type_of = |is_bool: bool| if is_bool { Type::Bool } else { Type::Any };
        let what = match meaning {
            Meaning::Computed(expr, result) => return Ok((expr, result)),
            Meaning::Named(Value::Variable(index)) => {
                return Ok((Expr::Read(Place::Variable(index)), Type::Any));
            }
            Meaning::Named(Value::Local(local)) => {
                return Ok((Expr::Read(Place::Local(local)), Type::Any));
            }
            Meaning::Named(Value::Parameter { local, is_bool }) => {
                return Ok((Expr::Read(Place::Local(local)), type_of(is_bool)));
            }
            Meaning::Named(Value::Constant(value)) => {
                let result = type_of(matches!(value, Scalar::Bool(_)));
                return Ok((Expr::Literal(value), result));
            }
            Meaning::Method(..) | Meaning::Callee(Callee::Extern(_)) => {
                return self.call_for_value(meaning, span, &[], span);
            }
            Meaning::Named(_) => "data that code cannot use",
            Meaning::Module(_) => "a module, not a value",
            Meaning::Callee(_) => "a function, not a value; call it with `(...)`",
        };
        Err(Problem::error(span, format!("{} is {what}", self.quote(span))))
    }

    fn name(&mut self, word: Word, want: Want) -> Checked<Meaning> {
        let local = self.locals.get(word.name).map(Meaning::Named);
        let declared = || self.scopes.visible(self.site, word.name, |members| pick(members, want));
        let found =
            if want == Want::Callee { declared().or(local) } else { local.or_else(declared) };
        found
            .or_else(|| self.scopes.visible(self.site, word.name, pick_any))
            .ok_or_else(|| self.not_declared(word, want))
    }

    fn not_declared(&self, word: Word, want: Want) -> Problem {
        let name = &self.names[word.name];
        let advice =
            if want == Want::Callee { habits::for_callee(name) } else { habits::for_value(name) };
        if let Some(advice) = advice {
            return Problem::error(word.span, format!("`{name}` is not declared: {advice}"));
        }
        let modules: Vec<Module> = self.scopes.outwards(self.site.module).collect();
        let mut known = self.scopes.names_in(self.site.target, &modules);
        known.extend(self.locals.names());
        let is_it = |row: &&Row| row.name.split_once('.').is_some_and(|it| it.1 == name);
        let block = ROWS.iter().find(is_it).filter(|_| want == Want::Callee);
        Problem::error(word.span, format!("`{name}` is not declared"))
            .advise(block.map(|row| format!("the built-in one is `{}`", row.name)))
            .suggest(name, known.iter().map(|name| &self.names[*name]))
    }

    fn member(&mut self, base: &tree::Expr, word: Word, want: Want) -> Checked<Meaning> {
        let meaning = self.meaning(base, Want::Base)?;
        let receivers: &[&str] = match meaning {
            Meaning::Module(module) => return self.module_member(module, base.span, word, want),
            Meaning::Named(Value::List(_) | Value::Table(_)) => &["list"],
            Meaning::Named(Value::Variable(_) | Value::Local(_)) => &["text", "variable"],
            _ => &["text"],
        };
        let name = &self.names[word.name];
        let method = receivers
            .iter()
            .find_map(|receiver| self.catalogue.named(&format!("{receiver}:{name}")));
        let Some(row) = method else {
            // A variable does not hide a module.
            if let ExprKind::Name(name) = base.kind
                && let Some((module, _)) =
                    self.scopes.visible(self.site, name, |members| members.module)
            {
                return self.module_member(module, base.span, word, want);
            }
            self.read(meaning, base.span)?;
            return Err(self.no_method(receivers, base.span, word));
        };
        let receiver = match meaning {
            _ if let Some(list) = self.list_of(&meaning) => Argument::List(list),
            Meaning::Named(Value::Variable(index)) if row.result == Type::Void => {
                Argument::Variable(index)
            }
            _ => Argument::Input(self.read(meaning, base.span)?.0),
        };
        Ok(Meaning::Method(row, receiver))
    }

    fn no_method(&self, receivers: &[&str], base: Span, word: Word) -> Problem {
        let name = &self.names[word.name];
        let methods = ROWS.iter().filter_map(|row| row.name.split_once(':'));
        let known = methods.filter(|(receiver, _)| receivers.contains(receiver)).map(|it| it.1);
        let message = format!("{} has no method `{name}`", self.quote(base));
        if let Some(own) = habits::method_for(name).filter(|own| known.clone().any(|it| it == *own))
        {
            return Problem::error(word.span, format!("{message}: write `{own}`"));
        }
        let problem = Problem::error(word.span, message);
        match self.catalogue.named(&format!("list:{name}")) {
            Some(_) => problem.note("lists have one; a list is declared with `= [...]`"),
            None => problem.suggest(name, known),
        }
    }

    fn module_member(
        &self,
        module: Module,
        base: Span,
        word: Word,
        want: Want,
    ) -> Checked<Meaning> {
        let site = Site { module, ..self.site };
        let found = self.scopes.member(site, word.name, |members| pick(members, want));
        found.or_else(|| self.scopes.member(site, word.name, pick_any)).ok_or_else(|| {
            let (name, known) =
                (&self.names[word.name], self.scopes.names_in(site.target, &[module]));
            Problem::error(word.span, format!("the module {} has no `{name}`", self.quote(base)))
                .suggest(name, known.iter().map(|name| &self.names[*name]))
        })
    }
}
