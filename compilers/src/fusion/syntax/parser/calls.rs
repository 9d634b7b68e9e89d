//! Calls, whose arguments are parsed by the shapes that the macro's name has.

use super::{Abandon, Parser};
use crate::diagnostic::{Problem, may_search};
use crate::fusion::syntax::Kind;
use crate::fusion::syntax::overloads::{Prefix, Step, display};
use crate::fusion::syntax::token::TokenKind;
use crate::source::Span;
use crate::support::Name;

const MAX_SHAPES_SHOWN: usize = 8;

impl Parser<'_, '_> {
    pub(super) fn call(&mut self, name: Name, span: Span) -> Result<Kind, Abandon> {
        let overloads = &self.declarations.overloads;
        let Some(shapes) = overloads.of(name) else { return self.unknown_name(name, span) };
        let (first_child, first_step) = (self.children.len(), self.shape.len());
        let callee = match overloads.selected(Some(shapes)) {
            Some(callee) => callee,
            None => {
                let next = self.tokens[self.at].kind;
                let has_arguments = next.starts_operand() || next == TokenKind::OpenBracket;
                let shape = if has_arguments { self.arguments(shapes)? } else { None };
                let Some(callee) = overloads.selected(shape) else {
                    return Err(self.no_such_shape(span, shapes, first_step));
                };
                self.shape.truncate(first_step);
                self.last_call = Some((self.at, shapes));
                callee
            }
        };
        Ok(Kind::Call { callee, arguments: self.take_children(first_child) })
    }

    /// A `,` or `[` that continues no shape ends the call, and is left for what encloses it.
    fn arguments(&mut self, shapes: Prefix) -> Result<Option<Prefix>, Abandon> {
        let overloads = &self.declarations.overloads;
        let mut shape = Some(shapes);
        loop {
            if let TokenKind::OpenBracket = self.tokens[self.at].kind {
                self.index(&mut shape)?;
            } else {
                self.value(&mut shape)?;
            }
            loop {
                match self.tokens[self.at].kind {
                    TokenKind::OpenBracket if overloads.after(shape, Step::Open).is_some() => {
                        self.index(&mut shape)?;
                    }
                    TokenKind::Comma if overloads.after(shape, Step::Comma).is_some() => break,
                    _ => return Ok(shape),
                }
            }
            self.at += 1;
            self.step(&mut shape, Step::Comma);
        }
    }

    fn index(&mut self, shape: &mut Option<Prefix>) -> Result<(), Abandon> {
        self.at += 1;
        self.step(shape, Step::Open);
        self.value(shape)?;
        while let TokenKind::Comma = self.tokens[self.at].kind {
            self.at += 1;
            self.step(shape, Step::Comma);
            self.value(shape)?;
        }
        self.expect(TokenKind::CloseBracket, "`,` or `]`")?;
        self.step(shape, Step::Close);
        Ok(())
    }

    fn value(&mut self, shape: &mut Option<Prefix>) -> Result<(), Abandon> {
        let argument = self.expression(0)?;
        self.children.push(argument);
        self.step(shape, Step::Value);
        Ok(())
    }

    fn step(&mut self, shape: &mut Option<Prefix>, step: Step) {
        *shape = self.declarations.overloads.after(*shape, step);
        self.shape.push(step);
    }

    /// Parsing goes on as if the name were a number, to find further errors.
    fn unknown_name(&mut self, name: Name, span: Span) -> Result<Kind, Abandon> {
        if self.session.is_full() {
            return Err(Abandon::Body);
        }
        let declarations = self.declarations;
        let written = &declarations.names[name];
        let mut problem = Problem::error(span, format!("unknown name `{written}`"));
        if may_search(declarations.names.len()) {
            let locals = self.header.locals.iter().map(|(local, _)| &declarations.names[*local]);
            problem = problem.suggest(written, locals.chain(declarations.macro_names()));
            let mut labels =
                declarations.macros.iter().flat_map(|other| &other.locals[other.parameters..]);
            if let Some((_, label)) = labels.find(|(label, _)| *label == name) {
                let message = "only its own macro sees this label; pass it as an argument";
                problem = problem.related(*label, message);
            }
        }
        self.report_and_quieten(problem);
        Ok(Kind::Number(0))
    }

    fn no_such_shape(&mut self, name: Span, shapes: Prefix, first_step: usize) -> Abandon {
        if name.start < self.quiet_until {
            return Abandon::Item;
        }
        let (written, shape) = (self.session.sources.text(name), &self.shape[first_step..]);
        let message = match (shape, self.tokens[self.at].kind) {
            ([], _) => match self.foreign_binary_number() {
                Some(number) => format!("`{written}` needs arguments; Fusion writes `{number}`"),
                None => format!("`{written}` needs arguments"),
            },
            (_, TokenKind::Comma) => {
                format!("no macro has the shape `{}, ...`", display(written, shape))
            }
            (_, TokenKind::OpenBracket) => {
                format!("no macro has the shape `{}[...]`", display(written, shape))
            }
            _ => format!("no macro has the shape `{}`", display(written, shape)),
        };
        let problem = self.with_shapes(Problem::error(name, message), shapes);
        self.syntax_error(name, problem)
    }

    /// The error for a `,` or `[` where an item should start.
    pub(super) fn nothing_takes_this(&mut self) -> Abandon {
        let span = self.tokens[self.at].span;
        let sources = &self.session.sources;
        let token = sources.text(span);
        let problem = match self
            .last_call
            .filter(|(end, _)| *end == self.at && span.start >= self.quiet_until)
        {
            Some((_, shapes)) => {
                let first = self.declarations.overloads.macros_from(shapes)[0];
                let name = sources.text(self.declarations.macros[first.0 as usize].name);
                let message = format!("no shape of `{name}` goes on with this `{token}`");
                self.with_shapes(Problem::error(span, message), shapes)
            }
            None => Problem::error(span, format!("no call takes this `{token}`"))
                .note("the items of a block have only white space between them"),
        };
        self.syntax_error(span, problem)
    }

    fn with_shapes(&self, mut problem: Problem, shapes: Prefix) -> Problem {
        for id in self.declarations.overloads.macros_from(shapes).iter().take(MAX_SHAPES_SHOWN) {
            let signature = self.declarations.macros[id.0 as usize].signature;
            let text = self.session.sources.text(signature);
            problem = problem.related(signature, format!("there is `{text}`"));
        }
        problem
    }
}
