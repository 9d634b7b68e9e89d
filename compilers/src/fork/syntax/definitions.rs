//! Lifts the definitions out of the text.

use super::body::{self, Body};
use super::{Function, Kind, Syntax, Token, ValueMacro, next_is_taken, word};
use crate::diagnostic::Problem;
use crate::session::Session;
use crate::source::Span;

/// Fills in the macros and the top level of `syntax`.
pub(super) fn lift(files: &[Vec<Token>], syntax: &mut Syntax, session: &mut Session<'_>) {
    let parameters = vec![None; syntax.names.len()];
    let mut lifter = Lifter { syntax, session, tokens: &[], at: 0, parameters };
    for file in files {
        (lifter.tokens, lifter.at) = (file, 0);
        let rest = lifter.lift_file();
        lifter.syntax.top_level.append(&rest, &lifter.parameters);
    }
}

struct Lifter<'l, 'a> {
    syntax: &'l mut Syntax,
    session: &'l mut Session<'a>,
    /// They end in a line break.
    tokens: &'l [Token],
    at: usize,
    /// By name: its position among the parameters of the macro being read.
    parameters: Vec<Option<u32>>,
}

impl Lifter<'_, '_> {
    /// Returns the tokens that belong to no definition.
    fn lift_file(&mut self) -> Vec<Token> {
        let mut rest = Vec::new();
        let mut starts_line = true;
        while self.at < self.tokens.len() && !self.session.is_full() {
            let token = self.tokens[self.at];
            self.at += 1;
            match token.kind {
                Kind::Word if starts_line && token.name.0 == word::DEF.0 => {
                    if let Err(problem) = self.definition(token.span) {
                        self.session.report(problem);
                    }
                    continue;
                }
                Kind::LineBreak => starts_line = true,
                Kind::Label | Kind::Comma => {}
                _ => starts_line = false,
            }
            rest.push(token);
        }
        rest
    }

    /// The next token of this line. The line break is never passed.
    fn take(&mut self) -> Token {
        while self.tokens[self.at].kind == Kind::Comma {
            self.at += 1;
        }
        let token = self.tokens[self.at];
        self.at += usize::from(token.kind != Kind::LineBreak);
        token
    }

    fn definition(&mut self, def: Span) -> Result<(), Problem> {
        let name = self.take();
        let text = self.session.sources.text(name.span).to_owned();
        if name.kind != Kind::Word || text.starts_with(|first: char| first.is_ascii_digit()) {
            let message = match name.kind {
                Kind::LineBreak => "`def` needs a name".to_owned(),
                _ => format!("`{text}` cannot be the name of a macro"),
            };
            return Err(Problem::error(def, message)
                .note("a name is a word that does not start with a digit")
                .note("to start an instruction with the address def, write `0def`"));
        }
        let index = name.name.0 as usize;
        let value = self.take();
        let earlier = match value.kind {
            Kind::Word | Kind::Literal => {
                if name.name == word::NEXT {
                    self.session.report(next_is_taken(name.span, "macro"));
                }
                let defined = ValueMacro { name: name.span, value };
                self.syntax.values[index].replace(defined).map(|earlier| earlier.name)
            }
            Kind::Open => {
                let defined = Box::new(self.function(def, name.span, &text)?);
                self.syntax.functions[index].replace(defined).map(|earlier| earlier.name)
            }
            _ => {
                let message = format!("`{text}` needs a value, or parameters in parentheses");
                return Err(Problem::error(def, message));
            }
        };
        if let Some(earlier) = earlier {
            let message =
                format!("`{text}` is defined again; the last definition serves every use");
            let problem = Problem::warning(name.span, message);
            self.session.report(problem.related(earlier, "the earlier definition"));
        }
        Ok(())
    }

    /// Reads from just after the opening parenthesis.
    fn function(&mut self, def: Span, name: Span, text: &str) -> Result<Function, Problem> {
        let tokens = self.tokens;
        let (list, after) = body::list(tokens, self.at);
        self.at = after;
        let parameters =
            list.and_then(|items| match items.iter().find(|item| item.kind == Kind::Literal) {
                Some(literal) => Err((literal.span, "a parameter is a word, not a literal")),
                None => Ok(items),
            });
        let parameters = parameters.map_err(|(span, reason)| {
            Problem::error(def, format!("the parameters of `{text}` are malformed: {reason}"))
                .related(span, "here")
        })?;
        let end = self.body_end(def, text)?;

        for (position, parameter) in parameters.iter().enumerate().rev() {
            self.parameters[parameter.name.0 as usize] = Some(position as u32);
        }
        let mut body = Body::default();
        body.append(&tokens[after..end], &self.parameters);
        for parameter in &parameters {
            self.parameters[parameter.name.0 as usize] = None;
        }
        Ok(Function { name, parameters: parameters.len(), body })
    }

    /// Passes the word `end`, and returns its index.
    fn body_end(&mut self, def: Span, text: &str) -> Result<usize, Problem> {
        let mut starts_line = false;
        let mut misplaced = None;
        while self.at < self.tokens.len() {
            let Token { kind, name, span } = self.tokens[self.at];
            self.at += 1;
            match kind {
                Kind::Word if name.0 == word::END.0 => {
                    return misplaced.map_or(Ok(self.at - 1), Err);
                }
                Kind::Word if starts_line && name.0 == word::DEF.0 && misplaced.is_none() => {
                    let problem =
                        Problem::error(span, format!("`def` inside the body of `{text}`"));
                    misplaced = Some(problem.related(def, "this macro has had no `end` yet"));
                }
                Kind::Label if name.0 == word::END.0 && misplaced.is_none() => {
                    let message = format!("`end:` cannot be a label in the body of `{text}`");
                    misplaced =
                        Some(Problem::error(span, message).note("the word `end` ends a body"));
                }
                Kind::LineBreak => starts_line = true,
                Kind::Label | Kind::Comma => {}
                _ => starts_line = false,
            }
        }
        Err(misplaced.unwrap_or_else(|| Problem::error(def, format!("`{text}` has no `end`"))))
    }
}
