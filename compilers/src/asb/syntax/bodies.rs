//! Bodies: their locals, their labels, and invocations that are resolved once all is read.

use assemble_runtime::asb::internal::{Action, Operand, Run, Variable};

use super::directives::Directive;
use super::lengths::LocalLength;
use super::registers::Groups;
use super::scanner::{Parsed, SEPARATOR, Word, starts_name};
use super::{Opening, Parser};
use crate::asb::description::{Body, Item, ItemKind, Lengths, Step, Typed};
use crate::diagnostic::Problem;
use crate::source::Span;
use crate::support::{Map, Name};

/// A body while it is read.
#[derive(Default)]
pub(super) struct Scope {
    pub variables: Map<Name, (Typed, Span)>,
    body: Body,
    /// The parameters for an `.encode`, while one can still come.
    encoding_scope: Option<Box<Scope>>,
    encoding: Option<u32>,
    /// A `}` that ends an invocation, and was perhaps meant to close the body.
    swallowed_brace: Option<Span>,
}

impl Scope {
    pub fn add_parameter(
        &mut self,
        name: Name,
        span: Span,
        kind: Variable,
        lengths: Lengths,
        groups: Run,
    ) {
        self.add(name, span, kind, lengths, groups);
        self.body.parameters += 1;
    }

    fn add(
        &mut self,
        name: Name,
        span: Span,
        kind: Variable,
        lengths: Lengths,
        groups: Run,
    ) -> u32 {
        let local = self.body.variables.len() as u32;
        self.body.variables.push(kind);
        let typed = Typed { operand: Operand::Local(local), lengths, groups, code: None };
        self.variables.insert(name, (typed, span));
        local
    }

    fn hint(&self, problem: Problem) -> Problem {
        match self.swallowed_brace {
            Some(brace) => {
                problem.related(brace, "this `}` is a command symbol; put `;` before it")
            }
            None => problem,
        }
    }
}

impl Parser<'_, '_> {
    /// Reads a body in braces, and gives its index and that of its `.encode`.
    pub(super) fn body(
        &mut self,
        mut scope: Scope,
        encoding: Option<Scope>,
    ) -> Parsed<(u32, Option<u32>)> {
        if !self.scanner.eat(b'{') {
            return Err(self.scanner.expected("`{`"));
        }
        scope.encoding_scope = encoding.map(Box::new);
        let outer = self.scope.replace(scope);
        let outcome = self.statements();
        let scope = std::mem::replace(&mut self.scope, outer).unwrap_or_default();
        outcome.map_err(|problem| scope.hint(problem))?;
        self.description.bodies.push(scope.body);
        Ok((self.description.bodies.len() as u32 - 1, scope.encoding))
    }

    fn scope(&mut self) -> &mut Scope {
        self.scope.get_or_insert_default()
    }

    fn statements(&mut self) -> Parsed<()> {
        let opening = self.scanner.span_from(self.scanner.at - 1);
        loop {
            match self.next_statement() {
                SEPARATOR => return Err(Problem::error(opening, "this body is never closed")),
                b'}' => {
                    self.scanner.at += 1;
                    return Ok(());
                }
                _ => {}
            }
            let (start, is_directive) = (self.scanner.at, self.scanner.byte(0) == b'.');
            let encoding_scope = self.scope().encoding_scope.take();
            let outcome = match self.opening() {
                Ok(Opening::Label(word)) => {
                    let defined = self.local_label(word);
                    self.report(defined);
                    continue;
                }
                Ok(Opening::Directive(word)) => self.body_directive(word, encoding_scope),
                Ok(Opening::Invocation(word)) => self.body_invocation(word),
                Err(problem) => Err(problem),
            };
            if let Err(problem) = outcome {
                if is_directive && self.open_brace().is_some() {
                    return Err(problem);
                }
                // What follows a brace that was meant to close is most likely the top level.
                if is_directive && self.scope().swallowed_brace.is_some() {
                    self.reading.is_stopped = true;
                    return Err(problem);
                }
                self.report(Err(problem));
                self.scanner.recover(start, is_directive);
            }
        }
    }

    fn local_label(&mut self, Word { text, span }: Word<'_>) -> Parsed<()> {
        let name = self.description.name(text);
        let body = &mut self.scope().body;
        match *body.labels.get_or_insert_with(name, || (body.steps.len() as u32, span)) {
            (_, first) if first != span => {
                Err(self.description.duplicate("label", name, span, first))
            }
            _ => Ok(()),
        }
    }

    fn body_invocation(&mut self, word: Word<'_>) -> Parsed<()> {
        let name = self.description.name(word.text);
        let doubts = self.read_items()?;
        let items = self.items.clone();
        let span = items.last().map_or(word.span, |last| word.span.to(last.span));
        let count = |brace| {
            items
                .iter()
                .filter(|item| matches!(item.kind, ItemKind::Symbol(it) if it == brace))
                .count()
        };
        if let Some(Item { kind: ItemKind::Symbol(b'}'), span }) = items.last()
            && count(b'}') > count(b'{')
        {
            self.scope().swallowed_brace.get_or_insert(*span);
        }
        self.scope()
            .body
            .steps
            .push((Step::Unresolved { name, name_span: word.span, items, doubts }, span));
        Ok(())
    }

    fn body_directive(&mut self, word: Word<'_>, encoding_scope: Option<Box<Scope>>) -> Parsed<()> {
        let refuse = |reason: &str| {
            Err(Problem::error(word.span, format!("`{}` {reason}", word.text.to_ascii_lowercase())))
        };
        match (Directive::of(word)?, encoding_scope) {
            (Directive::Variable, _) => return self.local(word),
            (Directive::Encode, Some(scope)) => {
                self.scope().encoding = Some(self.body(*scope, None)?.0)
            }
            (Directive::Encode, None) => return refuse("must be the first statement of a command"),
            (Directive::Emit, _) => self.with_operand(Action::Emit, word)?,
            (Directive::GetAddress, _) => self.with_operand(Action::GetAddress, word)?,
            _ => return refuse("cannot stand in a body"),
        }
        // These are no invocations, so a brace after them is no symbol.
        if self.scanner.peek() == b'}' { Ok(()) } else { self.scanner.end_of_statement() }
    }

    fn with_operand(&mut self, action: Action, directive: Word<'_>) -> Parsed<()> {
        if !starts_name(self.scanner.peek()) {
            return Err(self.scanner.expected("a variable or a slice"));
        }
        let Item { kind, span } = self.argument()?;
        let typed = match kind {
            ItemKind::Variable(_, typed) | ItemKind::Slice(typed) => typed,
            ItemKind::Word(name, _) => self.known_variable(name, span)?,
            _ => return Err(Problem::error(span, "expected a variable or a slice")),
        };
        self.add_step(action, &[typed.operand], directive.span.to(span));
        Ok(())
    }

    fn local(&mut self, directive: Word<'_>) -> Parsed<()> {
        let Word { text, span } = self.scanner.name("a variable")?;
        let name = self.description.name(text);
        if let Some((_, first)) = self.scope().variables.get(&name).copied() {
            return Err(self.description.duplicate("variable", name, span, first));
        }
        let length = self.local_length();
        // A local with a bad length is still known, so that its uses are no further errors.
        let (kind, lengths, operand) = match length {
            Ok(LocalLength::Fixed(bits)) => (Variable::Local(bits), Lengths::exactly(bits), None),
            Ok(LocalLength::Dynamic(by)) => {
                (Variable::DynamicLocal, Lengths::ANY, Some(by.operand))
            }
            Err(_) => (Variable::DynamicLocal, Lengths::ANY, None),
        };
        let mut groups = Groups::default();
        let outcome = length.and_then(|_| {
            self.sub_directives(&[".group"], |parser, _, _| parser.group(&mut groups))
        });
        let groups = self.description.add_groups(groups.list);
        let local = self.scope().add(name, span, kind, lengths, groups);
        self.add_step(Action::Declare(local), operand.as_slice(), directive.span.to(span));
        outcome.and_then(|()| self.scanner.end_of_statement())
    }

    fn add_step(&mut self, action: Action, operands: &[Operand], span: Span) {
        let statement = self.description.statement(action, operands);
        self.scope().body.steps.push((Step::Resolved(statement), span));
    }
}
