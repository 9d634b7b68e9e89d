//! The one entry point that every front end calls.

use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;

use crate::session::{IdleDefine, Session, Stack};
use crate::{Dependency, Diagnostic, Files, Language, Options, Program, Severity};

/// Compiles one program. Bad input gives diagnostics, never a panic.
///
/// ```
/// use assemble_compilers::{Input, Language, MemoryFiles, Options, compile};
///
/// let input = Input::text(Language::Masfix, "loop.mx", ":again\njmp agian");
/// let compilation = compile(&input, &Options::new(), &MemoryFiles::new());
/// let error = compilation.errors().next().unwrap();
/// assert_eq!(error.location.as_ref().unwrap().line(), 2);
/// assert_eq!(error.suggestion.as_deref(), Some("again"));
/// ```
pub fn compile(input: &Input, options: &Options, files: &dyn Files) -> Compilation {
    let message = match Stack::run(&|stack| compile_in(Session::new(input, options, files, stack)))
    {
        Ok(Ok(compilation)) => return compilation,
        Ok(Err(_)) => INTERNAL_ERROR.to_owned(),
        Err(error) => format!("cannot start the compiler's thread: {error}"),
    };
    let diagnostics = vec![Diagnostic::new(Severity::Error, message)];
    Compilation { program: None, diagnostics, dependencies: Vec::new(), idle_defines: Vec::new() }
}

const INTERNAL_ERROR: &str = "internal error: this is a bug in assemble, not in the program";

fn compile_in(mut session: Session<'_>) -> Compilation {
    let mut program = None;
    if let Some(compiler) = session.compiler() {
        match panic::catch_unwind(AssertUnwindSafe(|| compiler(&mut session))) {
            Ok(compiled) => program = compiled,
            Err(_) => session.fail(INTERNAL_ERROR),
        }
    }
    if program.is_none() && !session.has_errors() {
        session.fail(INTERNAL_ERROR);
    }
    session.finish(program)
}

/// What to compile, and in which language.
#[derive(Clone, Debug)]
pub struct Input {
    pub(crate) language: Language,
    pub(crate) paths: Vec<PathBuf>,
    /// Stands in for the content of the only path.
    pub(crate) text: Option<String>,
}

impl Input {
    /// A program that starts in the file at `path`.
    pub fn file(language: Language, path: impl Into<PathBuf>) -> Self {
        Self::files(language, [path])
    }

    /// One program made of several files, read in order. Only ASB takes more than one.
    pub fn files(language: Language, paths: impl IntoIterator<Item: Into<PathBuf>>) -> Self {
        Self { language, paths: paths.into_iter().map(Into::into).collect(), text: None }
    }

    /// A program given as text, which diagnostics call `name`. Its includes start where the
    /// relative paths of the [`Files`] do.
    pub fn text(language: Language, name: impl Into<PathBuf>, text: impl Into<String>) -> Self {
        Self { language, paths: vec![name.into()], text: Some(text.into()) }
    }
}

/// Everything that came of compiling one program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compilation {
    /// The result, which is there exactly when no diagnostic is an error.
    pub program: Option<Program>,
    /// Errors, warnings and notes, in the order that they were found.
    pub diagnostics: Vec<Diagnostic>,
    /// Every path that was read or looked for, in that order.
    pub dependencies: Vec<Dependency>,
    /// The defines that the program never mentions; none if it was rejected, as some of its files
    /// may not have been read. Only a front end knows whether another program wants them.
    #[doc(hidden)]
    pub idle_defines: Vec<IdleDefine>,
}

impl Compilation {
    /// The diagnostics that are errors.
    pub fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Error)
    }
}
