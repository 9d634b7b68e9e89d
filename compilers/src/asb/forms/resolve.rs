//! From an invocation to a statement of the model.

use std::mem;

use assemble_runtime::asb::internal::{Action, Operand, Run, Statement};

use super::choose::Choice;
use super::{FormId, Part, Target};
use crate::asb::description::{Description, Doubts, Invoked, Item, ItemKind, Step};
use crate::asb::syntax::habits;
use crate::diagnostic::{Problem, counted};
use crate::session::Session;
use crate::source::Span;
use crate::support::{Map, Name};

/// An invocation as it was written.
#[derive(Clone, Copy)]
pub(in crate::asb) struct Written<'a> {
    pub name: Name,
    pub name_span: Span,
    pub items: &'a [Item],
    pub doubts: Doubts,
    /// The labels of the body that it is in; `None` in the user program.
    pub labels: Option<&'a Map<Name, (u32, Span)>>,
}

impl Written<'_> {
    pub fn span(&self) -> Span {
        self.items.last().map_or(self.name_span, |last| self.name_span.to(last.span))
    }
}

/// `None` stands for an error that follows from one already reported.
type Resolved<T> = Result<T, Option<Problem>>;

impl Description {
    /// Adds an invocation to the user program.
    pub(in crate::asb) fn invoke(&mut self, session: &mut Session<'_>, written: Written<'_>) {
        let (span, pc_bits) = (written.span(), self.model.pc_bits);
        if pc_bits < 32 && self.invocations.len() == 1 << pc_bits {
            let (counter, most) = (counted(pc_bits, "bit"), self.invocations.len());
            let message = format!(
                "the program is too long: a counter of {counter} reaches {most} invocations"
            );
            session.report(Problem::error(span, message));
        }
        let (form, statement) = self
            .resolve_or_report(session, written)
            .unwrap_or((FormId(0), Statement { action: Action::Return, operands: Run::default() }));
        let text = match written.items {
            [.., Item { kind: ItemKind::Text(_), span }] => Some(*span),
            _ => None,
        };
        self.invocations.push(Invoked { span, form, text });
        self.model.statements.push(statement);
    }

    /// Resolves the invocations in bodies, which see every command.
    pub(in crate::asb) fn resolve_bodies(&mut self, session: &mut Session<'_>) {
        let mut bodies = mem::take(&mut self.bodies);
        for body in &mut bodies {
            for (step, _) in &mut body.steps {
                let Step::Unresolved { name, name_span, items, doubts } = step else { continue };
                if session.is_full() || self.work.is_over() {
                    return;
                }
                let written = Written {
                    name: *name,
                    name_span: *name_span,
                    items,
                    doubts: *doubts,
                    labels: Some(&body.labels),
                };
                if let Some((_, statement)) = self.resolve_or_report(session, written) {
                    *step = Step::Resolved(statement);
                }
            }
        }
        self.bodies = bodies;
    }

    pub(in crate::asb) fn statement(&mut self, action: Action, operands: &[Operand]) -> Statement {
        let start = self.model.operands.len();
        self.model.operands.extend_from_slice(operands);
        Statement { action, operands: Run::new(start, self.model.operands.len()) }
    }

    fn resolve_or_report(
        &mut self,
        session: &mut Session<'_>,
        written: Written<'_>,
    ) -> Option<(FormId, Statement)> {
        match self.resolve(session, written) {
            Ok((form, statement)) => {
                if let Doubts { has_octal: true, .. } | Doubts { comment: Some(_), .. } =
                    written.doubts
                {
                    self.warn_of_doubts(session, written, form);
                }
                Some((form, statement))
            }
            Err(problem) => {
                session.report(habits::after_semicolon(problem?, &session.sources));
                None
            }
        }
    }

    fn resolve(
        &mut self,
        session: &Session<'_>,
        written: Written<'_>,
    ) -> Resolved<(FormId, Statement)> {
        self.spend(self.meaning(written.name).forms.len(), written.name_span)?;
        let form = match self.choose(written.name, written.items) {
            Choice::One(form) => form,
            _ if self.follows_from_an_error(written) => return Err(None),
            Choice::None => return Err(Some(self.no_match(session, written))),
            Choice::Ambiguous(tied) => return Err(Some(self.ambiguity(written, &tied))),
        };
        let mut action = self.action(form, written)?;
        let (start, mut index) = (self.model.operands.len(), 0);
        let wants_codes =
            self.is_for_rom && written.labels.is_none() && matches!(action, Action::Call(_));
        while index < written.items.len() {
            let (part, Item { kind, span }) = (self.form(form).parts[index], &written.items[index]);
            index += 1;
            let operand = match (part, *kind) {
                (Part::Symbol(_), _) => continue,
                (Part::Label, _) => {
                    let name = match *kind {
                        ItemKind::Variable(name, _) | ItemKind::Word(name, _) => name,
                        _ => self.name(session.sources.text(*span)),
                    };
                    if let (Action::Jump { target, .. }, Some(labels)) =
                        (&mut action, written.labels)
                    {
                        *target = self.local_label(labels, name, *span)?;
                        continue;
                    }
                    self.use_label(name, *span)
                }
                (_, ItemKind::Variable(name, typed)) if wants_codes => {
                    Operand::Number(typed.code.ok_or_else(|| self.without_code(name, *span))?)
                }
                (_, ItemKind::Variable(_, typed) | ItemKind::Slice(typed)) => typed.operand,
                (_, ItemKind::Number(Some(number)) | ItemKind::Word(_, Some(number))) => {
                    Operand::Number(number)
                }
                (_, ItemKind::Text(text)) => Operand::Text(text),
                _ => continue,
            };
            self.model.operands.push(operand);
        }
        if let (Action::Assert(_), [left, .., right]) = (action, written.items)
            && !matches!(right.kind, ItemKind::Text(_))
        {
            for side in [left, right] {
                let text =
                    self.model.add_text(&session.sources.text(side.span).to_ascii_lowercase());
                self.model.operands.push(Operand::Text(text));
            }
        }
        Ok((form, Statement { action, operands: Run::new(start, self.model.operands.len()) }))
    }

    /// What invoking `form` does, if it may be invoked there.
    fn action(&self, form: FormId, written: Written<'_>) -> Result<Action, Problem> {
        let name = || &self.names[written.name];
        match (self.form(form).target, written.labels) {
            (Target::Builtin(action), Some(_))
            | (
                Target::Builtin(action @ (Action::Print { .. } | Action::Assert(_) | Action::Halt)),
                _,
            ) => Ok(action),
            (Target::Defined { body, .. }, Some(_)) => Ok(Action::Call(body)),
            (Target::Builtin(_) | Target::Defined { is_function: true, .. }, None) => {
                let message = format!("the user program cannot invoke the function `{}`", name());
                Err(Problem::error(written.name_span, message).note(
                    "it may use commands, and the built-in `&print...`, `&assert` and `&halt`",
                ))
            }
            (Target::Defined { body, .. }, None) if !self.is_for_rom => Ok(Action::Call(body)),
            (Target::Defined { encoding: Some(body), .. }, None) => Ok(Action::Call(body)),
            (Target::Defined { head, .. }, None) => {
                let message = format!("`{}` has no `.encode`, so it cannot go into a ROM", name());
                Err(Problem::error(written.name_span, message).related(head, "its definition"))
            }
        }
    }

    fn local_label(
        &self,
        labels: &Map<Name, (u32, Span)>,
        name: Name,
        span: Span,
    ) -> Result<u32, Problem> {
        labels.get(&name).map(|(statement, _)| *statement).ok_or_else(|| {
            let text = &self.names[name];
            let problem = Problem::error(span, format!("there is no label `{text}` in this body"))
                .suggest(text, labels.entries().iter().map(|(name, _)| &self.names[*name]));
            match self.meaning(name).label {
                Some(_) => problem.note("to reach a label of the user program, use `&set_pc`"),
                None => problem,
            }
        })
    }

    fn without_code(&self, name: Name, span: Span) -> Problem {
        let message = format!("`{}` has no `.code`, so it cannot go into a ROM", &self.names[name]);
        let definition = self.meaning(name).register.map_or(span, |(_, definition)| definition);
        Problem::error(span, message).related(definition, "its definition")
    }

    fn follows_from_an_error(&self, written: Written<'_>) -> bool {
        let is_broken = |item: &Item| matches!(item.kind, ItemKind::Word(name, _) if self.meaning(name).is_broken);
        self.meaning(written.name).is_broken || written.items.iter().any(is_broken)
    }
}
