//! The stack that a compiler runs on, and how deeply that lets it recurse.
//!
//! Compilers recurse over nested source, and the caller's stack (often rustc's) is of unknown size,
//! so each gets a thread of its own. Only the pages that are touched take memory, but all of them
//! take address space. Where that is short, as under `ulimit -v`, the stack is smaller, and each
//! limit on recursion shrinks with it.

use std::io;
use std::thread::{self, Builder};

use crate::diagnostic::Problem;
use crate::source::Span;

const FULL_BYTES: usize = 256 << 20;

/// The full stack is taken only if this much is free, or it would leave no room for the heap.
const ROOMY_BYTES: usize = 3 * FULL_BYTES;

#[derive(Clone, Copy)]
pub(crate) struct Stack {
    /// The full stack is this many times as large.
    divisor: usize,
}

impl Stack {
    const FULL: Self = Self { divisor: 1 };
    const SMALL: Self = Self { divisor: 8 };
    const TINY: Self = Self { divisor: 64 };

    /// Runs `job` on a new thread, with the largest stack that there is room for.
    pub fn run<T: Send>(job: &(dyn Fn(Self) -> T + Sync)) -> io::Result<thread::Result<T>> {
        let on = |stack: Self| on_thread(FULL_BYTES / stack.divisor, &|| job(stack));
        on_thread(ROOMY_BYTES, &|| ())
            .and_then(|_| on(Self::FULL))
            .or_else(|_| on(Self::SMALL))
            .or_else(|_| on(Self::TINY))
    }

    /// How many levels fit, of a recursion of which the full stack holds `most`.
    #[inline(always)]
    pub fn levels(self, most: usize) -> usize {
        most / self.divisor
    }

    /// The error for going past those [levels](Self::levels). `subject` is plural.
    pub fn too_deep(self, span: Span, subject: &str, most: usize) -> Problem {
        let reason = format!(
            "address space is short, as under `ulimit -v`; with {} MiB free, the limit is {most}",
            ROOMY_BYTES >> 20
        );
        Problem::too_deep(span, subject, self.levels(most) as u64)
            .advise((self.levels(most) < most).then_some(reason))
    }
}

fn on_thread<T: Send>(
    stack_bytes: usize,
    job: &(dyn Fn() -> T + Sync),
) -> io::Result<thread::Result<T>> {
    let builder = Builder::new().name("assemble".to_owned()).stack_size(stack_bytes);
    thread::scope(|scope| Ok(builder.spawn_scoped(scope, job)?.join()))
}
