//! Where `x[i]` counts from, and warnings for code that seems to count from 0 when it does not.

use assemble_runtime::fuse::code::Op;

use super::{Checked, Checker};
use crate::diagnostic::Problem;
use crate::fuse::blocks::Action;
use crate::fuse::checked::{Expr, Place};
use crate::fuse::scalar::Scalar;
use crate::fuse::syntax::tree::{self, Operator};
use crate::source::Span;
use crate::support::Map;

const ADVICE: &str =
    "that option, `index_base` in Rust, moves `x[i]` only; methods always count from 1";

/// Follows the variables that hold 0, in the order of the source.
#[derive(Default)]
pub(super) struct Counters {
    known: Map<Place, Count>,
}

#[derive(Clone, Copy)]
enum Count {
    Unknown,
    Zero,
    /// The loop with this condition counts it from 0 up to a length.
    FromZero(Span),
}

impl Counters {
    pub fn clear(&mut self) {
        self.known = Map::default();
    }

    pub fn assigned(&mut self, place: Place, value: &Expr) {
        self.known.insert(place, if is_zero(value) { Count::Zero } else { Count::Unknown });
    }

    /// Notes a loop's condition, and gives the counter if it is `counter < x.length`.
    pub fn enter_loop(&mut self, condition: &Expr, span: Span) -> Option<Place> {
        let block = match condition {
            Expr::Logic(both) if !both.decided_by => {
                return self
                    .enter_loop(&both.left, span)
                    .or_else(|| self.enter_loop(&both.right, span));
            }
            Expr::Block(block) => block,
            _ => return None,
        };
        let operands = (block.argument("OPERAND1")?.expr()?, block.argument("OPERAND2")?.expr()?);
        let (counter, bound) = match (&*block.opcode, operands) {
            ("operator_lt", (Expr::Read(counter), Expr::Block(bound)))
            | ("operator_gt", (Expr::Block(bound), Expr::Read(counter))) => (*counter, bound),
            _ => return None,
        };
        matches!(bound.action()?, Action::Run(Op::Count | Op::Length)).then_some(())?;
        if let Count::Unknown = self.known.get(&counter)? {
            return None;
        }
        self.known.insert(counter, Count::FromZero(span));
        Some(counter)
    }

    pub fn leave_loop(&mut self, counter: Place) {
        self.known.insert(counter, Count::Unknown);
    }
}

fn is_zero(expr: &Expr) -> bool {
    matches!(expr, Expr::Literal(Scalar::Numeral(0.0) | Scalar::Number(0.0)))
}

impl Checker<'_, '_, '_> {
    /// The position, counted from 1, that `[index]` means.
    pub fn index(&mut self, index: &tree::Expr) -> Checked<Expr> {
        let checked = self.value(index)?;
        match (self.session.options.index_base, checked) {
            (Some(0), Expr::Literal(value)) => Ok(self.number(value.number() + 1.0)),
            (Some(0), checked) => {
                Ok(self.operate(Operator::Add, checked, self.number(1.0), index.span).0)
            }
            (_, checked) => {
                self.notice_position(&checked, index.span);
                Ok(checked)
            }
        }
    }

    /// Warns if a position is 0, or is 0 in the first pass of a loop.
    pub fn notice_position(&mut self, position: &Expr, span: Span) {
        if self.session.options.index_base.is_some() {
            return;
        }
        let problem = match position {
            Expr::Read(place)
                if let Some(Count::FromZero(condition)) = self.counters.known.get(place) =>
            {
                let message = "this loop counts from 0, but positions count from 1 unless `--index-base 0` is given";
                Problem::warning(*condition, message)
                    .note("it reads nothing in its first pass, and misses the last item")
            }
            _ if is_zero(position) => Problem::warning(
                span,
                "there is no item 0: positions count from 1 unless `--index-base 0` is given",
            ),
            _ => return,
        };
        self.session.report(problem.note(ADVICE));
    }
}
