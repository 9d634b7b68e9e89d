//! Reads what follows a sigil, and decides which directive it is.

use super::namespaces::{Member, NamespaceId};
use super::{Expander, Position, Scope, find_parameter};
use crate::diagnostic::Problem;
use crate::masfix::errors::may_suggest;
use crate::masfix::identifier::is_name;
use crate::masfix::library;
use crate::masfix::token::{self, Keyword, Kind, Token};
use crate::session::{Failure, Outcome};
use crate::source::Span;
use crate::support::Name;

/// Finding and carrying out a directive costs as much as walking this many tokens.
const DIRECTIVE_WORK: usize = 3;

/// Checking this many bytes of a name costs as much as walking a token.
const BYTES_PER_WORK: u32 = 16;

/// Names separated by colons, or a computed name.
#[derive(Clone, Copy)]
pub(super) struct Path<'t> {
    pub first: Name,
    pub first_span: Span,
    /// A colon and a name, for each further name.
    pub rest: &'t [Token],
    pub span: Span,
}

impl Expander<'_, '_, '_> {
    /// Carries out the directive that `sigil` starts, and takes its tokens off `rest`.
    pub(super) fn directive(
        &mut self,
        sigil: &Token,
        rest: &mut &[Token],
        position: Position,
        scope: &Scope<'_>,
    ) -> Outcome {
        if sigil.is_glued() {
            return Err(self.glued_sigil(sigil));
        }
        let path = self.read_path(sigil, rest, scope)?;
        // From here on it stands for the whole directive.
        let sigil = &Token { span: Span { start: sigil.span.start, end: path.span.end }, ..*sigil };
        self.charge(DIRECTIVE_WORK + path.rest.len(), sigil)?;

        if let Some(keyword) = Keyword::of(path.first) {
            // Much of what follows would miss the definition.
            let outcome = self.keyword(keyword, sigil, &path, rest, position, scope);
            return outcome.map_err(|_| Failure::Fatal);
        }
        if path.rest.is_empty()
            && let Ok(index) = find_parameter(scope.parameters, path.first)
        {
            self.check_plain_use(sigil, &path, rest, "parameter")?;
            let position = scope.parameters[index].position;
            return self.copy_argument(scope.first_bound + position, sigil);
        }
        match self.resolve(&path, false, scope)? {
            Member::Constant(digits) => {
                self.check_plain_use(sigil, &path, rest, "constant")?;
                self.output.push(Token { kind: Kind::Number, text: digits, ..*sigil });
                Ok(())
            }
            Member::Macro(callee) => self.use_macro(&callee, sigil, &path, rest, position, scope),
            Member::Namespace(_) => {
                let message =
                    format!("`{}` is a namespace, not a constant or macro", self.spell(&path));
                Err(self.compiler.fail(sigil, message))
            }
        }
    }

    /// Reads the path or computed name that follows `before`.
    pub(super) fn read_path<'t>(
        &mut self,
        before: &Token,
        rest: &mut &'t [Token],
        scope: &Scope<'_>,
    ) -> Outcome<Path<'t>> {
        if let [list, ..] = *rest
            && list.is_list()
            && let Some((_, content)) = token::take_on_line(rest)
        {
            let first = self.computed_name(list, content, false, scope)?;
            return Ok(Path { first, first_span: list.span, rest: &[], span: list.span });
        }
        let first = self.read_name(before, rest, scope)?;
        let (after_first, mut span) = (*rest, first.span);
        while let [colon @ Token { kind: Kind::Colon, .. }, after @ ..] = *rest
            && !colon.is_first()
        {
            *rest = after;
            span.end = self.read_name(colon, rest, scope)?.span.end;
        }
        let length = after_first.len() - rest.len();
        let further = if length == 0 { &[] } else { after_first.split_at(length).0 };
        Ok(Path { first: first.text, first_span: first.span, rest: further, span })
    }

    /// Reads a name that is written out, on the line of `before`.
    pub(super) fn read_name<'t>(
        &mut self,
        before: &Token,
        rest: &mut &'t [Token],
        scope: &Scope<'_>,
    ) -> Outcome<&'t Token> {
        let next = token::take_on_line(rest);
        if let Some((name, _)) = next
            && name.is_plain()
            && is_name(&self.compiler.names[name.text])
        {
            self.compiler.work.spent += ((name.span.end - name.span.start) / BYTES_PER_WORK) as u64;
            return match *rest {
                [sigil @ Token { kind: Kind::Percent | Kind::Bang, .. }, ..]
                    if sigil.is_glued() =>
                {
                    Err(self.glued_sigil(&Token { call: scope.call, ..*sigil }))
                }
                _ => Ok(name),
            };
        }
        let expected =
            format!("expected a name after `{}`", self.compiler.session.sources.text(before.span));
        Err(match next {
            Some((found, _)) => self.fail(
                found,
                scope,
                format!("{expected}, found {}", self.compiler.describe(found)),
            ),
            None => self.fail(before, scope, expected),
        })
    }

    pub(super) fn computed_name(
        &mut self,
        list: &Token,
        content: &[Token],
        is_definition: bool,
        scope: &Scope<'_>,
    ) -> Outcome<Name> {
        let tokens = self.operand(content, scope)?;
        let mut excess = tokens.as_slice();
        let run = token::take_run(&mut excess);
        let flaw = match run {
            [] => "is empty",
            _ if !excess.is_empty() => "must be one identifier, with no space in it",
            [first, ..] if first.is_first() && !is_definition => "must start on its bracket's line",
            [Token { kind: Kind::String | Kind::Char, text, .. }] => {
                let length = self.compiler.names[*text].len() as u32;
                self.compiler.work.spent += (length / BYTES_PER_WORK) as u64;
                return Ok(*text);
            }
            _ => {
                let name = self.compiler.identifier(run)?;
                self.compiler.work.spent += self.compiler.names[name].len() as u64 / 4;
                return Ok(name);
            }
        };
        let problem = Problem::error(list.span, format!("this computed name {flaw}"));
        Err(self.compiler.fail_with(&tokens, problem, scope.call))
    }

    /// What `path` names. A single name is taken as a namespace only if one is wanted.
    pub(super) fn resolve(
        &mut self,
        path: &Path<'_>,
        wants_namespace: bool,
        scope: &Scope<'_>,
    ) -> Outcome<Member> {
        let Path { first, first_span, mut rest, .. } = *path;
        let is_value = rest.is_empty() && !wants_namespace;
        if is_value
            && let Some(member) =
                self.namespaces.value(scope.lookup, first, &mut self.compiler.work.spent)
        {
            return Ok(member.clone());
        }
        let Some(mut holder) =
            self.namespaces.namespace(scope.lookup, first, &mut self.compiler.work.spent)
        else {
            let noun = if is_value { "constant or macro" } else { "namespace" };
            return Err(self.unknown(noun, first, first_span, scope));
        };
        while let [_, name, later @ ..] = rest {
            rest = later;
            match self.namespaces.own(holder, name.text).map(|definition| &definition.member) {
                Some(Member::Namespace(inner)) => holder = *inner,
                Some(member) if rest.is_empty() => return Ok(member.clone()),
                Some(_) => {
                    let message =
                        format!("`{}` is not a namespace", &self.compiler.names[name.text]);
                    return Err(self.fail(name, scope, message));
                }
                None => return Err(self.not_a_member(holder, name, path, scope)),
            }
        }
        Ok(Member::Namespace(holder))
    }

    /// The checks for whatever is not a macro.
    #[inline(always)]
    pub(super) fn check_plain_use(
        &mut self,
        sigil: &Token,
        path: &Path<'_>,
        rest: &[Token],
        noun: &str,
    ) -> Outcome {
        if matches!(sigil.kind, Kind::Bang) || matches!(rest, [next, ..] if next.is_glued()) {
            return Err(self.misused(sigil, path, noun));
        }
        Ok(())
    }

    /// The path, for a message.
    pub(super) fn spell(&self, path: &Path<'_>) -> String {
        let names = std::iter::once(path.first).chain(path.rest.iter().map(|token| token.text));
        names.map(|name| &self.compiler.names[name]).collect()
    }

    #[cold]
    fn misused(&mut self, sigil: &Token, path: &Path<'_>, noun: &str) -> Failure {
        let name = self.spell(path);
        let message = if sigil.kind == Kind::Bang {
            format!("`!` runs a macro, and `{name}` is a {noun}: write `%{name}`")
        } else if noun == "keyword" {
            format!("expected a space after `%{name}`")
        } else {
            format!(
                "`{name}` is a {noun}, so nothing may be glued to it; to join, write `(%{name})`"
            )
        };
        self.compiler.fail(sigil, message)
    }

    #[cold]
    fn glued_sigil(&mut self, sigil: &Token) -> Failure {
        let text = &self.compiler.names[sigil.text];
        let message = format!(
            "`{text}` cannot be glued to what is before it; to join, use brackets: `x_({text}name)`"
        );
        self.compiler.fail(sigil, message)
    }

    #[cold]
    fn unknown(&mut self, noun: &str, name: Name, span: Span, scope: &Scope<'_>) -> Failure {
        let mut problem =
            Problem::error(span, format!("unknown {noun} `{}`", &self.compiler.names[name]));
        if !may_suggest(self.compiler.names.len()) {
            return self.compiler.report(problem, scope.call);
        }
        let names = &self.compiler.names;
        let text = &names[name];
        if let Some(file) = library::home_of(text) {
            problem = problem
                .note(format!("add `%include \"{file}\"` to this file for the library's `{text}`"));
        } else {
            let mut known = self.namespaces.names_in(scope.lookup, true);
            known.extend(scope.parameters.iter().map(|it| it.name).chain(Keyword::names()));
            problem = problem.suggest(text, known.into_iter().map(|known| &names[known]));
            if let [elsewhere, ..] = self.namespaces.definitions_of(name) {
                problem = problem
                    .related(elsewhere.span, "this has the name, but is not found from there");
            }
        }
        self.compiler.report(problem, scope.call)
    }

    #[cold]
    fn not_a_member(
        &mut self,
        holder: NamespaceId,
        name: &Token,
        path: &Path<'_>,
        scope: &Scope<'_>,
    ) -> Failure {
        let before = path.rest.iter().take_while(|token| token.span != name.span).count() - 1;
        let namespace = self.spell(&Path { rest: &path.rest[..before], ..*path });
        let has_time = may_suggest(self.compiler.names.len());
        let known = if has_time { self.namespaces.names_in(holder, false) } else { Vec::new() };
        let names = &self.compiler.names;
        let text = &names[name.text];
        let problem =
            Problem::error(name.span, format!("the namespace `{namespace}` has no `{text}`"))
                .suggest(text, known.into_iter().map(|known| &names[known]));
        self.compiler.report(problem, scope.call)
    }
}
