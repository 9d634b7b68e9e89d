//! Calls of functions, externs and methods.

use assemble_runtime::fuse::code::Op;

use super::bindings::{Binding, Menu, ParameterKind};
use super::blocks::block_of;
use super::expressions::{Meaning, Want};
use super::repeats::{BYTES_PER_UNIT, ENTRY_BYTES};
use super::scopes::Callee;
use super::{Checked, Checker};
use crate::diagnostic::{Problem, counted};
use crate::fuse::blocks::{Action, Row, SlotKind};
use crate::fuse::checked::{Argument, Block, Call, Expr, StatementKind, Type};
use crate::fuse::scalar::Scalar;
use crate::fuse::syntax::tree::{self, ExprKind};
use crate::source::Span;

/// All the keys fit, and they are the longest menu that is built in.
const MAX_CHOICES_SHOWN: usize = 50;

/// A call as it is written.
#[derive(Clone, Copy)]
struct Written<'a> {
    callee: Span,
    arguments: &'a [tree::Expr],
    span: Span,
}

impl<'a> Written<'a> {
    fn of(call: &'a tree::Call) -> Self {
        Self { callee: call.callee.span, arguments: &call.arguments, span: call.span }
    }

    /// How much of [`bytes_of`] its block is no repeat, as the call spells it out.
    fn bytes(&self) -> usize {
        let units = |argument: &tree::Expr| match &argument.kind {
            ExprKind::Text(text) => text.len(),
            _ => 0,
        };
        self.arguments.iter().map(|it| ENTRY_BYTES + units(it) * BYTES_PER_UNIT).sum()
    }
}

impl Checker<'_, '_, '_> {
    pub fn call_for_value(
        &mut self,
        meaning: Meaning,
        callee: Span,
        arguments: &[tree::Expr],
        span: Span,
    ) -> Checked<(Expr, Type)> {
        let result = self.result_of(&meaning, callee)?;
        if matches!(result, Type::Void | Type::Hat) {
            return Err(Problem::error(callee, format!("{} gives no value", self.quote(callee))));
        }
        Ok((self.call(meaning, Written { callee, arguments, span })?, result))
    }

    /// Also says whether the callee took the block after the call.
    pub fn call_statement(&mut self, call: &tree::Call) -> Checked<(StatementKind, bool)> {
        let (written, callee) = (Written::of(call), call.callee.span);
        let meaning = self.meaning(&call.callee, Want::Callee)?;
        let result = self.result_of(&meaning, callee)?;
        let takes_block =
            matches!(&meaning, Meaning::Callee(Callee::Extern(it)) if it.takes_block());
        if result == Type::Hat {
            let message = format!("the hat {} cannot stand inside a body", self.quote(callee));
            return Err(Problem::error(callee, message));
        }
        if result != Type::Void && !matches!(meaning, Meaning::Callee(Callee::Function(_))) {
            let message =
                format!("{} only gives a value, so it is not a statement", self.quote(callee));
            return Err(Problem::error(callee, message));
        }
        if let Some(block) = call.block.as_ref().filter(|_| !takes_block && !call.is_block_apart) {
            return Err(Problem::error(
                block.open,
                format!("{} takes no block", self.quote(callee)),
            ));
        }
        let Meaning::Callee(Callee::Extern(binding)) = &meaning else {
            return Ok((StatementKind::Evaluate(self.call(meaning, written)?), false));
        };
        let mut block = self.bind(binding, written)?;
        let substack = block.arguments.iter_mut().find(|it| matches!(it.1, Argument::Substack(_)));
        if let (Some((_, substack)), Some(then)) = (substack, &call.block) {
            *substack = Argument::Substack(self.statements(&then.statements));
        }
        Ok((self.block_as_statement(block), takes_block))
    }

    pub fn hat(&mut self, call: &tree::Call) -> Checked<Block> {
        let callee = call.callee.span;
        match self.meaning(&call.callee, Want::Callee)? {
            Meaning::Callee(Callee::Extern(binding)) if binding.result == Type::Hat => {
                let block = self.bind(&binding, Written::of(call))?;
                if block.arguments.iter().any(|(_, it)| it.expr().is_some_and(Expr::has_effects)) {
                    return Err(Problem::error(
                        call.span,
                        "the arguments of a hat cannot call a function",
                    ));
                }
                Ok(block)
            }
            _ => Err(Problem::error(callee, format!("{} is not a hat", self.quote(callee))).note(
                "a statement must be inside a function, or a hat such as `event.start { ... }`",
            )),
        }
    }

    fn result_of(&self, meaning: &Meaning, callee: Span) -> Checked<Type> {
        match meaning {
            Meaning::Callee(Callee::Function(function)) => {
                Ok(self.project.functions[*function].result)
            }
            Meaning::Callee(Callee::Extern(binding)) => Ok(binding.result),
            Meaning::Method(row, _) => Ok(row.result),
            _ => Err(Problem::error(callee, format!("{} is not a function", self.quote(callee)))),
        }
    }

    /// For a meaning that has a [result](Self::result_of).
    fn call(&mut self, meaning: Meaning, written: Written<'_>) -> Checked<Expr> {
        match meaning {
            Meaning::Callee(Callee::Function(function)) => self.call_function(function, written),
            Meaning::Callee(Callee::Extern(binding)) => {
                self.bind(&binding, written).map(|block| self.block_as_expr(block))
            }
            Meaning::Method(row, receiver) => self.call_method(row, receiver, written),
            _ => Ok(Expr::text("")),
        }
    }

    fn call_function(&mut self, function: usize, written: Written<'_>) -> Checked<Expr> {
        self.check_count(self.project.functions[function].parameters.len(), written)?;
        let mut arguments = Vec::new();
        for (index, argument) in written.arguments.iter().enumerate() {
            let is_bool = self.project.functions[function].parameters[index].is_bool;
            arguments.push(if is_bool {
                self.truth(argument, "this argument")?
            } else {
                self.value(argument)?
            });
        }
        Ok(Expr::Call(Box::new(Call { function, arguments, span: written.span })))
    }

    fn call_method(
        &mut self,
        row: &'static Row,
        receiver: Argument,
        written: Written<'_>,
    ) -> Checked<Expr> {
        let is_pop = row.name == "list:pop";
        self.check_count(if is_pop { 0 } else { row.slots.len() - 1 }, written)?;
        match receiver {
            Argument::List(list) if row.result == Type::Void && row.action != Action::Nothing => {
                self.check_writable(list, written.callee)?;
            }
            // A local has no monitor to show or hide.
            Argument::Input(_) if row.result == Type::Void => return Ok(Expr::text("")),
            _ => {}
        }
        let mut arguments = vec![receiver];
        for (argument, slot) in written.arguments.iter().zip(&row.slots[1..]) {
            let checked = self.value(argument)?;
            if slot.kind == SlotKind::Index || row.action == Action::Run(Op::Letter) {
                self.notice_position(&checked, argument.span);
            }
            arguments.push(Argument::Input(checked));
        }
        arguments.extend(is_pop.then(|| Argument::Input(Expr::text("last"))));
        Ok(block_of(row, arguments, written.span))
    }

    pub fn check_writable(&self, list: usize, span: Span) -> Checked<()> {
        let list = &self.project.lists[list];
        if list.is_read_only {
            let problem = Problem::error(
                span,
                format!("`{}` is data of a namespace, and cannot change", list.name),
            );
            return Err(problem.related(list.span, "it is declared here"));
        }
        Ok(())
    }

    /// The block for a call of an extern. Its substacks are empty.
    fn bind(&mut self, binding: &Binding, written: Written<'_>) -> Checked<Block> {
        let count = binding.argument_count;
        let is_bare_question =
            binding.opcode == "sensing_askandwait" && count == 1 && written.arguments.is_empty();
        if !is_bare_question {
            self.check_count(count, written)?;
        }
        self.repeats.check()?;
        let mut given = written.arguments.iter();
        let mut arguments = Vec::new();
        for (name, kind) in &binding.parameters {
            let argument = match kind {
                ParameterKind::Substack => Argument::Substack(Vec::new()),
                _ => match (kind, given.next()) {
                    (ParameterKind::Field(menu), Some(it)) => {
                        Argument::Field(self.field(it, menu.as_ref())?)
                    }
                    (ParameterKind::Bool, Some(it)) => {
                        Argument::Condition(self.truth(it, "this argument")?)
                    }
                    (_, Some(it)) => Argument::Input(self.value(it)?),
                    (_, None) => Argument::Input(Expr::text("")),
                },
            };
            arguments.push((name.clone(), argument));
        }
        let inputs = binding
            .inputs
            .iter()
            .map(|(name, it)| (name, Argument::Input(Expr::Literal(it.clone()))));
        let fields = binding.fields.iter().map(|(name, it)| (name, Argument::Field(it.clone())));
        arguments.extend(inputs.chain(fields).map(|(name, argument)| (name.clone(), argument)));
        let mut block = Block::new(binding.opcode.clone(), binding.row, arguments, written.span);
        let bytes = bytes_of(&block, binding.result == Type::Hat).saturating_sub(written.bytes());
        self.repeats.charge(bytes, written.span, "the parts of this extern's block")?;
        self.resolve_fields(&mut block);
        Ok(block)
    }

    fn field(&self, argument: &tree::Expr, menu: Option<&Menu>) -> Checked<Scalar> {
        let text = match &argument.kind {
            ExprKind::Text(text) => Scalar::Text(text.clone()),
            ExprKind::Number(number) => Scalar::Text(Scalar::Number(*number).text()),
            _ => {
                let message = format!(
                    "this argument must be a literal string or number, not {}",
                    self.quote(argument.span)
                );
                return Err(Problem::error(argument.span, message));
            }
        };
        let Some(menu) = menu else { return Ok(text) };
        let written = text.string();
        menu.value_of(&written).ok_or_else(|| {
            let spellings = menu.spellings.iter().map(|spelling| &**spelling);
            let shown = spellings.clone().take(MAX_CHOICES_SHOWN);
            let mut choices: Vec<String> = shown.map(|it| format!("\"{it}\"")).collect();
            choices.extend((menu.spellings.len() > choices.len()).then(|| "...".to_owned()));
            Problem::error(argument.span, format!("`{written}` is not on this block's menu"))
                .note(format!("it has {}", choices.join(", ")))
                .suggest(&written, spellings)
        })
    }

    fn check_count(&self, wanted: usize, written: Written<'_>) -> Checked<()> {
        let given = written.arguments.len();
        if given == wanted {
            return Ok(());
        }
        let (callee, wanted) = (self.quote(written.callee), counted(wanted as u64, "argument"));
        Err(Problem::error(written.span, format!("{callee} takes {wanted}, not {given}")))
    }
}

/// What a block holds, and the texts in it that the compiler reads.
fn bytes_of(block: &Block, is_hat: bool) -> usize {
    let mut bytes = block.opcode.len() * BYTES_PER_UNIT;
    for (name, argument) in &block.arguments {
        let slot = block.row.and_then(|row| row.slot(name));
        let is_setting = is_hat || slot.is_some_and(|slot| slot.kind.is_field());
        let units = match argument {
            Argument::Field(text) => text.text().len(),
            Argument::Input(Expr::Literal(text)) if is_setting => text.text().len(),
            _ => 0,
        };
        bytes += ENTRY_BYTES.max(name.len()) + units * BYTES_PER_UNIT;
    }
    bytes
}
