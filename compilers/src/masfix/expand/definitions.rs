//! The keyword directives, and the constants that are given as options.

use std::rc::Rc;

use super::directive::Path;
use super::namespaces::Member;
use super::{Expander, ListKind, Macro, Parameter, Position, Scope, find_parameter};
use crate::diagnostic::{CallId, Problem};
use crate::masfix::token::{self, Keyword, Kind, NO_TEXT, Token};
use crate::masfix::{habits, lexer};
use crate::session::{Failure, Outcome};
use crate::source::Span;
use crate::support::Name;

/// A definition is kept, and costs as much as this many tokens.
const DEFINITION_WORK: usize = 12;

/// Moving this many parameters aside costs as much as walking a token.
const MOVES_PER_WORK: usize = 64;

impl Expander<'_, '_, '_> {
    pub(super) fn take_defines(&mut self) -> Outcome {
        for define in self.compiler.session.defines() {
            let name = self.compiler.names.intern(define.name);
            let value = define.value.as_integer().and_then(|integer| integer.to::<u16>());
            let problem = match (self.compiler.unfit_name(name, "constant"), value) {
                (Some(message), _) => Problem::error(define.name_span, message),
                (None, None) => {
                    let (name, value) = (define.name, define.value);
                    let message =
                        format!("the value {value} of `{name}` is not a number from 0 to 65535");
                    Problem::error(define.value_span, message)
                }
                (None, Some(value)) => {
                    let digits = self.compiler.names.intern(&value.to_string());
                    self.namespaces.add_define(name, digits, define.name_span);
                    continue;
                }
            };
            self.compiler.report(problem, CallId::NONE);
        }
        if self.compiler.session.has_errors() { Err(Failure::Fatal) } else { Ok(()) }
    }

    pub(super) fn keyword(
        &mut self,
        keyword: Keyword,
        sigil: &Token,
        path: &Path<'_>,
        rest: &mut &[Token],
        position: Position,
        scope: &Scope<'_>,
    ) -> Outcome {
        self.check_plain_use(sigil, path, rest, "keyword")?;
        let flaw = if !path.rest.is_empty() {
            Some("is a keyword, and cannot start a path")
        } else if !sigil.is_first() {
            Some("must start a line")
        } else if position.in_operand_list {
            Some("cannot stand directly in arguments, a computed name or a constant's value")
        } else if scope.call != CallId::NONE && !matches!(keyword, Keyword::Define | Keyword::Macro)
        {
            Some("cannot be used while a macro is expanded")
        } else {
            None
        };
        if let Some(flaw) = flaw {
            let message = format!("`%{}` {flaw}", &self.compiler.names[path.first]);
            return Err(self.compiler.fail(sigil, message));
        }
        self.charge(DEFINITION_WORK, sigil)?;
        match keyword {
            Keyword::Define => self.define_constant(sigil, rest, scope)?,
            Keyword::Macro => self.define_macro(sigil, rest, scope)?,
            Keyword::Namespace => return self.define_namespace(sigil, rest, scope),
            Keyword::Using => self.using(sigil, rest, scope)?,
            Keyword::Include => {
                let is_new = self.include(sigil, rest, scope)?;
                if is_new {
                    return Ok(());
                }
            }
        }
        let Some((next, _)) = token::take_on_line(rest) else { return Ok(()) };
        let (keyword, found) = (&self.compiler.names[path.first], self.compiler.describe(next));
        let message = format!("expected a new line after this `%{keyword}`, found {found}");
        Err(self.fail(next, scope, message))
    }

    fn define_constant(
        &mut self,
        sigil: &Token,
        rest: &mut &[Token],
        scope: &Scope<'_>,
    ) -> Outcome {
        let (name, span) = self.new_name(sigil, rest, "constant", scope)?;
        let Some((written, content)) = token::take_on_line(rest).filter(|(it, _)| !it.is_glued())
        else {
            let message =
                format!("expected a space and the value of `{}`", &self.compiler.names[name]);
            return Err(self.compiler.report(Problem::error(span, message), scope.call));
        };
        let value = if written.is_list() { self.operand(content, scope)? } else { vec![*written] };
        let names = &mut self.compiler.names;
        let digits = match value[..] {
            [Token { kind: Kind::Number, text, .. }] => text,
            [Token { kind: Kind::Char, text, .. }] => {
                names.intern(&lexer::char_code(&names[text]).unwrap_or(0).to_string())
            }
            _ => {
                let message = format!("the value of `{}` must be one number or char", &names[name]);
                let meant = habits::immediate_meant(written.kind, &names[written.text]);
                let advice =
                    "a constant or a compile-time call goes in brackets: `(%other)`, `(!f())`";
                let problem = Problem::error(written.span, message)
                    .suggesting(meant.as_deref())
                    .advise(meant.is_none().then_some(advice));
                return Err(self.compiler.fail_with(&value, problem, scope.call));
            }
        };
        let member = match self.namespaces.define(scope.open, name) {
            Some(define) => define.member.clone(),
            None => Member::Constant(digits),
        };
        // Expanding the value may have taken the name.
        self.check_vacant(name, span, scope)?;
        self.add_member(name, member, span, scope);
        self.compiler.assembly.note_substitute(name);
        Ok(())
    }

    fn define_macro(&mut self, sigil: &Token, rest: &mut &[Token], scope: &Scope<'_>) -> Outcome {
        let (name, span) = self.new_name(sigil, rest, "macro", scope)?;
        if let Some(define) = self.namespaces.define(scope.open, name) {
            let message =
                format!("the macro `{}` would be hidden by a define", &self.compiler.names[name]);
            let problem = Problem::error(span, message).related(define.span, "that define");
            return Err(self.compiler.report(problem, scope.call));
        }
        let Some((_, written)) = token::take_on_line(rest).filter(|(it, _)| it.is_list()) else {
            return Err(self.missing("a list of parameters on the line of", name, span, scope));
        };
        let parameters = self.read_parameters(name, written, scope)?;
        let Some((_, body)) = token::take(rest).filter(|(it, _)| it.is_list()) else {
            return Err(self.missing("a body in brackets for", name, span, scope));
        };
        let mut unchecked = body;
        while let Some((token, _)) = token::take(&mut unchecked) {
            if token.is_comma() {
                let message = format!(
                    "the body of `{}` cannot hold a comma outside brackets",
                    &self.compiler.names[name]
                );
                return Err(self.fail(token, scope, message));
            }
        }
        self.charge(body.len(), sigil)?;
        let defined = Macro { home: scope.open, name: span, parameters, body: body.into() };
        self.add_member(name, Member::Macro(Rc::new(defined)), span, scope);
        Ok(())
    }

    fn read_parameters(
        &mut self,
        owner: Name,
        mut written: &[Token],
        scope: &Scope<'_>,
    ) -> Outcome<Vec<Parameter>> {
        let mut parameters: Vec<Parameter> = Vec::new();
        while let Some((token, _)) = token::take(&mut written) {
            let (name, found) = (token.text, || self.compiler.describe(token));
            let place = find_parameter(&parameters, name);
            let flaw = if !token.is_plain() {
                Some(format!("expected the name of a parameter, found {}", found()))
            } else if token.is_first() {
                Some(format!("the parameter {} cannot start a line", found()))
            } else if place.is_ok() {
                Some(format!("the parameter {} is repeated", found()))
            } else if name == owner {
                Some(format!("the parameter {} has the name of its macro", found()))
            } else {
                self.compiler.unfit_name(name, "parameter")
            };
            if let Some(message) = flaw {
                return Err(self.fail(token, scope, message));
            }
            self.check_vacant(name, token.span, scope)?;
            self.warn_of_namesake(name, token.span, "parameter", scope);
            let (Ok(index) | Err(index)) = place;
            let moved = parameters.len() - index;
            self.charge(
                moved / MOVES_PER_WORK + self.compiler.names[name].len() / 16,
                &Token { call: scope.call, ..*token },
            )?;
            parameters.insert(index, Parameter { name, position: parameters.len() });
            self.compiler.assembly.note_substitute(name);
            match token::take(&mut written) {
                Some((comma, _)) if comma.is_comma() && written.is_empty() => {
                    return Err(self.fail(
                        comma,
                        scope,
                        "expected the name of a parameter after `,`",
                    ));
                }
                Some((other, _)) if !other.is_comma() => {
                    let message = format!("expected `,`, found {}", self.compiler.describe(other));
                    return Err(self.fail(other, scope, message));
                }
                _ => {}
            }
        }
        Ok(parameters)
    }

    fn define_namespace(
        &mut self,
        sigil: &Token,
        rest: &mut &[Token],
        scope: &Scope<'_>,
    ) -> Outcome {
        let (name, span) = self.new_name(sigil, rest, "namespace", scope)?;
        let Some((_, body)) = token::take(rest).filter(|(it, _)| it.is_list()) else {
            return Err(self.missing("a body in brackets for", name, span, scope));
        };
        let id = self.namespaces.create(Some(scope.open), false);
        self.add_member(name, Member::Namespace(id), span, scope);
        let block = Token { kind: Kind::Block, text: NO_TEXT, ..*sigil };
        self.enclose(block, body, ListKind::Plain, &Scope { open: id, lookup: id, ..*scope })
    }

    fn using(&mut self, sigil: &Token, rest: &mut &[Token], scope: &Scope<'_>) -> Outcome {
        let path = self.read_path(sigil, rest, scope)?;
        let flaw = match self.resolve(&path, true, scope)? {
            Member::Namespace(used) if self.namespaces.add_named(scope.open, used) => return Ok(()),
            Member::Namespace(_) => "is already used here",
            _ => "is not a namespace",
        };
        let problem = Problem::error(path.span, format!("`{}` {flaw}", self.spell(&path)));
        Err(self.compiler.report(problem, scope.call))
    }

    /// Reads the name that a definition gives, and checks that it can.
    fn new_name(
        &mut self,
        sigil: &Token,
        rest: &mut &[Token],
        noun: &str,
        scope: &Scope<'_>,
    ) -> Outcome<(Name, Span)> {
        let (name, span) = if rest.first().is_some_and(Token::is_list)
            && let Some((list, content)) = token::take_on_line(rest)
        {
            (self.computed_name(list, content, true, scope)?, list.span)
        } else {
            let written = self.read_name(sigil, rest, scope)?;
            (written.text, written.span)
        };
        if let Some(message) = self.compiler.unfit_name(name, noun) {
            return Err(self.compiler.report(Problem::error(span, message), scope.call));
        }
        self.check_vacant(name, span, scope)?;
        self.warn_of_namesake(name, span, noun, scope);
        Ok((name, span))
    }

    fn add_member(&mut self, name: Name, member: Member, span: Span, scope: &Scope<'_>) {
        let place = self.compiler.own_place(span, scope.call);
        self.namespaces.insert(scope.open, name, member, place);
    }

    fn check_vacant(&mut self, name: Name, span: Span, scope: &Scope<'_>) -> Outcome {
        let Some(earlier) = self.namespaces.own(scope.open, name) else { return Ok(()) };
        let message =
            format!("`{}` is already defined in this namespace", &self.compiler.names[name]);
        let mut problem = Problem::error(span, message);
        if earlier.span != self.compiler.own_place(span, scope.call) {
            problem = problem.related(earlier.span, "first defined here");
        }
        Err(self.compiler.report(problem, scope.call))
    }

    fn warn_of_namesake(&mut self, name: Name, span: Span, noun: &str, scope: &Scope<'_>) {
        if self.namespaces.namespace(scope.lookup, name, &mut self.compiler.work.spent).is_some() {
            let text = &self.compiler.names[name];
            let message =
                format!("the {noun} `{text}` has the name of a namespace that is visible here");
            self.compiler.report(Problem::warning(span, message), scope.call);
        }
    }

    fn missing(&mut self, what: &str, name: Name, span: Span, scope: &Scope<'_>) -> Failure {
        let message = format!("expected {what} `{}`", &self.compiler.names[name]);
        self.compiler.report(Problem::error(span, message), scope.call)
    }
}
