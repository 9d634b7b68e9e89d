//! Why a run ended.

/// Why a machine's `run` returned. `F` is that machine's fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
#[non_exhaustive]
pub enum Stop<F> {
    /// The program ended. Running again does nothing.
    Halted,
    /// The budget of steps is used up. Running again goes on from here.
    BudgetSpent,
    /// The program waits for input that has not come. Running again tries anew.
    NeedsInput,
    /// The program did something that it must not.
    Fault(F),
}
