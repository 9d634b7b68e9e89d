//! What a language's compiler is handed: its input, its options, its sources and a place to report.

mod comments;
mod idle_defines;
mod reading;
mod recovery;
mod reports;
mod stack;
mod work;

pub(crate) use comments::is_c_include;
pub use idle_defines::IdleDefine;
pub(crate) use recovery::{Failure, Outcome};
use reports::Reports;
pub(crate) use stack::Stack;
pub(crate) use work::Work;

use crate::diagnostic::Problem;
use crate::format::Product;
use crate::language::Compiler;
use crate::source::{Provenance, Sources, Span};
use crate::support::sort;
use crate::{
    Compilation, DefineValue, Files, Format, Input, Language, Limit, Options, Program, Severity,
};

/// How deeply brackets and blocks may nest. The full [`Stack`] holds this many levels of a
/// recursive parser, unoptimised, at up to 16 KiB a level.
pub(crate) const MAX_NESTING: usize = 10_000;

/// How deeply files may include one another.
pub(crate) const MAX_INCLUDE_DEPTH: usize = 1_000;

const DEFAULT_MAX_OUTPUT: u64 = 64 << 20;

pub(crate) struct Session<'a> {
    pub input: &'a Input,
    pub options: &'a Options,
    pub sources: Sources<'a>,
    pub stack: Stack,
    reports: Reports,
    failures: u32,
}

/// A define, with spans into a small source of its own. Each language checks the name itself.
pub(crate) struct Define<'a> {
    pub name: &'a str,
    pub value: &'a DefineValue,
    pub name_span: Span,
    pub value_span: Span,
}

impl<'a> Session<'a> {
    pub fn new(input: &'a Input, options: &'a Options, files: &'a dyn Files, stack: Stack) -> Self {
        let sources = Sources::new(files, input.language == Language::Asb);
        Self { input, options, sources, stack, reports: Reports::default(), failures: 0 }
    }

    /// The compiler to run, if the input and the options suit the language.
    pub fn compiler(&mut self) -> Option<Compiler> {
        let language = self.input.language;
        let row = language.row();
        if !language.is_enabled() {
            self.fail(format!(
                "{language} is not built in: turn on the Cargo feature `{}`",
                row.name
            ));
        }
        if let Some(format) = self.options.format.filter(|format| !language.supports(*format)) {
            let usable = Format::ALL.iter().filter(|format| language.supports(**format));
            let names: Vec<&str> = usable.map(|format| format.name()).collect();
            let names = names.join(", ");
            self.fail(format!("{language} has no format `{format}`; its formats are {names}"));
        }
        if let Some(base @ 2..) = self.options.index_base {
            self.fail(format!("the index base is 0 or 1, not {base}"));
        }
        match self.input.paths.len() {
            0 => self.fail("there is no file to compile"),
            1 => {}
            _ if row.takes_several_files => {}
            count => self.fail(format!("a {language} program starts in one file, not {count}")),
        }
        for folder in self.options.include_dirs.iter().filter(|_| row.takes_include_dirs) {
            if self.sources.files.list(folder).is_none() {
                self.fail(format!("the include folder `{}` does not exist", folder.display()));
            }
        }
        language.compiler().filter(|_| !self.has_errors())
    }

    /// Keeps `problem`, unless it repeats an earlier one or there are too many of its kind.
    pub fn report(&mut self, problem: Problem) {
        self.reports.add(problem, &self.sources);
    }

    /// Reports an error that has no place in a source.
    pub fn fail(&mut self, message: impl Into<String>) {
        self.report(Problem::unlocated(message));
    }

    pub fn has_errors(&self) -> bool {
        self.reports.has_errors()
    }

    /// Whether further errors would be dropped, so that looking for them is a waste.
    pub fn is_full(&self) -> bool {
        self.reports.is_full(Severity::Error)
    }

    /// Whether a further note would be kept.
    pub fn wants_notes(&self) -> bool {
        !self.reports.is_full(Severity::Note)
    }

    /// What to compile to.
    pub fn product(&self) -> Product {
        self.options.format.unwrap_or(self.input.language.default_format()).product()
    }

    /// The most bytes that the output may have.
    pub fn max_output(&self) -> u64 {
        self.options.limit_or(Limit::Output, DEFAULT_MAX_OUTPUT)
    }

    /// The error for code at `span` that takes the output past [`Self::max_output`].
    pub fn output_too_large(&self, span: Span) -> Problem {
        Problem::error(span, format!("the output is over the limit of {} bytes", self.max_output()))
            .raised_by(Limit::Output)
    }

    /// The defines, in the order given. Call it once.
    pub fn defines(&mut self) -> Vec<Define<'a>> {
        let mut defines = Vec::new();
        for (name, value) in self.options.defines.entries() {
            let text = format!("{name} = {value}");
            match self.sources.add_text("<define>", &text, Provenance::Option) {
                Ok(source) => defines.push(Define {
                    name,
                    value,
                    name_span: source.span(0, name.len()),
                    value_span: source.span(name.len() + " = ".len(), text.len()),
                }),
                Err(error) => self.fail(format!("cannot define `{name}`: {error}")),
            }
        }
        defines
    }

    pub fn finish(self, program: Option<Program>) -> Compilation {
        let mut program = program.filter(|_| !self.reports.has_errors());
        let (sources, dependencies) = self.sources.finish();
        let diagnostics = self.reports.locate(&sources);
        let mut idle_defines = Vec::new();
        if let Some(program) = &mut program {
            idle_defines = idle_defines::find(self.options, self.input.language, &sources);
            sort(&mut program.labels, &|a, b| a < b);
            program.lines.finish(sources);
        }
        Compilation { program, diagnostics, dependencies, idle_defines }
    }
}
