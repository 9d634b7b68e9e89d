//! Warnings for a `+` that was meant to join text, and instead takes it as 0.

use assemble_runtime::fuse::code::Op;
use assemble_runtime::fuse::rules::text;

use super::Checker;
use crate::diagnostic::Problem;
use crate::fuse::blocks::Action;
use crate::fuse::checked::Expr;
use crate::fuse::scalar::Scalar;
use crate::source::Span;

/// Each character that a text can have, besides blanks, and still spell a number.
const IN_NUMBERS: &str = "0123456789abcdefABCDEF+-.xXoOInity";

/// A constant is shared by all its uses, so only this many units of it are looked at.
const MAX_UNITS_READ: usize = 32;

impl Checker<'_, '_, '_> {
    /// For `left + right`.
    pub fn notice_sum(&mut self, left: &Expr, right: &Expr, span: Span) {
        // All the sums of `"a" + b + "c"` start at one place, and are one mistake.
        let is_repeat = self.warned_sum.is_some_and(|earlier| earlier.start == span.start);
        if is_repeat || !is_no_number(left) && !is_no_number(right) {
            return;
        }
        self.warned_sum = Some(span);
        let message = "`+` only adds, and takes this text as 0: join text with `..`";
        let order =
            "`..` and `+` go from left to right, so put a sum in brackets: `text .. (a + b)`";
        let follows_join = operands_of_join(left).is_some();
        self.session.report(Problem::warning(span, message).advise(follows_join.then_some(order)));
    }

    /// For `place += amount`.
    pub fn notice_increase(&mut self, amount: &Expr, span: Span) {
        if is_no_number(amount) {
            let message = "`+=` only adds, and takes this text as 0: append text with `..=`";
            self.session.report(Problem::warning(span, message));
        }
    }
}

/// Whether `expr` is certain to be a text that spells no number.
fn is_no_number(expr: &Expr) -> bool {
    match expr {
        Expr::Literal(Scalar::Text(text)) => text.parse().is_nan(),
        _ => has_foreign_character(expr),
    }
}

/// A join such as `"-" .. n` or `"0x" .. digits` may spell a number, though its parts do not.
fn has_foreign_character(expr: &Expr) -> bool {
    if let Expr::Literal(Scalar::Text(text)) = expr {
        let start = text::trim(&text[..text.len().min(MAX_UNITS_READ)]);
        return start.iter().any(|unit| !IN_NUMBERS.bytes().any(|it| u16::from(it) == *unit));
    }
    operands_of_join(expr).is_some_and(|mut operands| operands.any(has_foreign_character))
}

fn operands_of_join(expr: &Expr) -> Option<impl Iterator<Item = &Expr>> {
    let Expr::Block(block) = expr else { return None };
    let operands = block.arguments.iter().filter_map(|(_, argument)| argument.expr());
    (block.action() == Some(Action::Run(Op::Join))).then_some(operands)
}
