//! Macro uses: their place, their arguments and their expansion.

use super::directive::Path;
use super::{Expander, ListKind, Macro, Position, Scope};
use crate::Limit;
use crate::diagnostic::{Problem, counted};
use crate::masfix::token::{self, Kind, NO_TEXT, Token};
use crate::session::{Failure, Outcome};

/// Beside its tokens, a use costs as much as walking this many.
const USE_WORK: usize = 4;

/// The line of each is searched.
const MAX_SUSPECTED_COMMAS: usize = 64;

impl Expander<'_, '_, '_> {
    pub(super) fn use_macro(
        &mut self,
        callee: &Macro,
        sigil: &Token,
        path: &Path<'_>,
        rest: &mut &[Token],
        position: Position,
        scope: &Scope<'_>,
    ) -> Outcome {
        let is_call = matches!(sigil.kind, Kind::Bang);
        if !(is_call || sigil.is_first() || position.is_at_start) {
            return Err(self.misplaced(sigil, path));
        }
        let Some((list @ Token { kind: Kind::List, .. }, written)) = token::take_on_line(rest)
        else {
            return Err(self.no_argument_list(sigil, path));
        };
        if let [next, ..] = *rest
            && !(next.is_first() || next.is_comma())
            && (next.is_glued() || position.in_operand_list)
        {
            return Err(self.bad_follower(next, path, scope));
        }

        let (start, first_call) = (self.output.len(), self.compiler.calls.next());
        let finished_files = self.finished_files;
        self.walk(written, ListKind::Operand, scope)?;
        let (first_argument, first_bound) = (self.arguments.len(), self.bounds.len());
        self.charge(USE_WORK + (self.output.len() - start) / 2, sigil)?;
        self.take_arguments(start);
        let given = if written.is_empty() && callee.parameters.is_empty() {
            0
        } else {
            self.bounds.len() - first_bound - 1
        };
        let outcome = if given != callee.parameters.len() {
            let comment = self.comment_with_comma(written);
            Err(comment.unwrap_or_else(|| self.wrong_count(callee, given, sigil, path)))
        } else if self.depth >= self.max_depth {
            Err(self.too_deep(sigil, path))
        } else {
            let call = self.compiler.calls.add(path.span, scope.call);
            let parameters = callee.parameters.as_slice();
            let inner = Scope { lookup: callee.home, call, parameters, first_bound, ..*scope };
            let block = Token { kind: Kind::Block, text: NO_TEXT, ..*sigil };
            self.depth += 1;
            let outcome = self.enclose(block, &callee.body, ListKind::MacroBody, &inner);
            self.depth -= 1;
            outcome
        };
        self.arguments.truncate(first_argument);
        self.bounds.truncate(first_bound);
        if outcome.is_err() || !is_call {
            return outcome;
        }

        let whole = Token { span: sigil.span.to(list.span), ..*sigil };
        let text = self.run_call(start, &whole)?;
        self.output.truncate(start);
        // The code of a file that an argument included stays, and refers to its own macro uses.
        if self.finished_files == finished_files {
            self.compiler.calls.forget_from(first_call);
        }
        self.output.push(Token { kind: Kind::Number, text, ..whole });
        Ok(())
    }

    /// Replaces a parameter by the argument that starts at `bounds[bound]`.
    pub(super) fn copy_argument(&mut self, bound: usize, sigil: &Token) -> Outcome {
        let bounds = self.bounds.as_slice();
        let (start, end) = (bounds[bound], bounds[bound + 1]);
        self.charge(end - start, sigil)?;
        if start < end {
            let arguments = self.arguments.as_slice();
            self.output.push(Token { spacing: sigil.spacing, ..arguments[start] });
            if start + 1 < end {
                self.output.extend_from_slice(&arguments[start + 1..end]);
            }
        }
        Ok(())
    }

    /// Moves the output from `start` on to the arguments, with its blocks dissolved, and notes where
    /// its commas split it.
    fn take_arguments(&mut self, start: usize) {
        let output = self.output.as_mut_slice();
        self.bounds.push(self.arguments.len());
        // The tokens from `kept` to `index` are moved in one go.
        let (mut kept, mut index) = (start, start);
        while index < output.len() {
            let Token { kind, spacing, inner, .. } = output[index];
            if !matches!(kind, Kind::Block | Kind::Comma) {
                index += 1 + inner as usize;
                continue;
            }
            if kept < index {
                self.arguments.extend_from_slice(&output[kept..index]);
            }
            index += 1;
            kept = index;
            if matches!(kind, Kind::Comma) {
                self.bounds.push(self.arguments.len());
            } else if inner > 0 {
                output[index].spacing = spacing;
            }
        }
        if kept < index {
            self.arguments.extend_from_slice(&output[kept..]);
        }
        self.bounds.push(self.arguments.len());
        self.output.truncate(start);
    }

    #[cold]
    fn misplaced(&mut self, sigil: &Token, path: &Path<'_>) -> Failure {
        let name = self.spell(path);
        let message = format!("`%{name}` must start a line, an argument or the body of a macro");
        let advice = format!("for the value that it leaves in `r`, write `!{name}`");
        self.compiler.report(Problem::error(sigil.span, message).note(advice), sigil.call)
    }

    #[cold]
    fn no_argument_list(&mut self, sigil: &Token, path: &Path<'_>) -> Failure {
        let message =
            format!("the macro `{}` needs a list of arguments on its line", self.spell(path));
        self.compiler.fail(sigil, message)
    }

    #[cold]
    fn bad_follower(&mut self, next: &Token, path: &Path<'_>, scope: &Scope<'_>) -> Failure {
        let (found, name) = (self.compiler.describe(next), self.spell(path));
        let expected = if next.is_glued() { "a space" } else { "a comma or a new line" };
        let message = format!("expected {expected} after the arguments of `{name}`, found {found}");
        self.fail(next, scope, message)
    }

    /// Reports a comment of another language, one of whose commas has split the arguments.
    #[cold]
    fn comment_with_comma(&mut self, written: &[Token]) -> Option<Failure> {
        let mut commas = written.iter().filter(|token| token.is_comma()).take(MAX_SUSPECTED_COMMAS);
        commas.find_map(|comma| self.compiler.report_habit(comma.span))
    }

    #[cold]
    fn wrong_count(
        &mut self,
        callee: &Macro,
        given: usize,
        sigil: &Token,
        path: &Path<'_>,
    ) -> Failure {
        let wanted = counted(callee.parameters.len() as u64, "argument");
        let message = format!("the macro `{}` takes {wanted}, not {given}", self.spell(path));
        let problem = Problem::error(sigil.span, message).related(callee.name, "defined here");
        self.compiler.report(problem, sigil.call)
    }

    #[cold]
    fn too_deep(&mut self, sigil: &Token, path: &Path<'_>) -> Failure {
        let (max, name) = (self.max_depth, self.spell(path));
        let message = format!("macro uses are nested more than {max} deep, at `{name}`");
        self.compiler
            .give_up(Problem::error(sigil.span, message).raised_by(Limit::Depth), sigil.call)
    }
}
