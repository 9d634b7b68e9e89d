//! The bounds that turn a runaway program into an error.

/// A bound on the work of compiling. Each language has its own defaults.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// How deeply macro calls may nest.
    Depth,
    /// How much work macro expansion may do, in units that may change between releases.
    Expansion,
    /// How many bytes the output may have.
    Output,
    /// How many steps code may take while it runs at compile time.
    CompileSteps,
}

impl Limit {
    /// Every limit.
    pub const ALL: &[Self] = &[Self::Depth, Self::Expansion, Self::Output, Self::CompileSteps];

    /// Its name as an option of a macro. The command line writes `-` for `_`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Depth => "max_depth",
            Self::Expansion => "max_expansion",
            Self::Output => "max_output",
            Self::CompileSteps => "max_compile_steps",
        }
    }
}
