//! A program that is ready to run, and how its faults are reported.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use assemble_compilers::{Diagnostic, Files, Language, Program, Severity};
use assemble_runtime::image::{ImageError, Kind};

use super::streams::Failure;
use super::{Engine, MachineArgs, RawMachine, asb, fuse, nfc};
use crate::cli::{CommandLineFiles, Context, Exit, LayoutArgs, SourceArgs};
use crate::native::Unavailable;

/// The machine that a program runs on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    Masfix,
    Nfc,
    Asb,
    Fuse,
}

pub(crate) struct Job<'a> {
    pub target: Target,
    /// The image, or the raw ROM.
    pub bytes: Vec<u8>,
    /// The labels and the line table, when there is source.
    pub program: Option<Program>,
    pub path: &'a Path,
    pub args: &'a MachineArgs,
    pub context: &'a Context<'a>,
}

impl<'a> Job<'a> {
    /// Compiles or reads `files`, of which there is at least one.
    pub fn load(files: &'a [PathBuf], context: &'a Context<'a>) -> Result<Self, Exit> {
        let path = files[0].as_path();
        let (target, bytes, program) = if files.len() > 1 || context.language_of(path).is_some() {
            let (target, program) = compile(files, context)?;
            (target, program.bytes().to_vec(), Some(program))
        } else {
            let (target, bytes) = read(path, context)?;
            (target, bytes, None)
        };
        warn_of_unused_flags(target, context);
        Ok(Self { target, bytes, program, path, args: &context.args.machine, context })
    }

    /// The native engine that the flags ask for, or `None` for the interpreter.
    pub(super) fn engine<E>(
        &self,
        auto: impl FnOnce() -> E,
        native: impl FnOnce() -> Result<E, Unavailable>,
    ) -> Result<Option<E>, Exit> {
        // These look at each step, which only the interpreter stops for.
        let is_counted = self.target == Target::Asb && self.args.asb.statistics;
        let watcher = self.args.trace.then_some("trace").or(is_counted.then_some("statistics"));
        match (self.args.engine, watcher) {
            (Engine::Auto, None) => Ok(Some(auto())),
            (Engine::Native, None) => native().map(Some).map_err(|error| self.refused(error)),
            (Engine::Native, Some(flag)) => {
                self.context.warn_of_unused_among(&["engine"], &format!("a run with `--{flag}`"));
                Ok(None)
            }
            _ => Ok(None),
        }
    }

    /// What is left of `--max-steps` when `taken` have been taken.
    pub fn steps_left(&self, taken: u64) -> u64 {
        self.args.max_steps.unwrap_or(u64::MAX).saturating_sub(taken)
    }

    /// Reports that the budget ended at `address`, which `place` puts in the machine's words.
    pub(super) fn out_of_steps(&self, address: u64, place: impl Display) -> Exit {
        self.fault(address, format!("the budget of {} steps is spent, {place}", self.steps_left(0)))
    }

    /// The end of a run that a stream has stopped.
    pub(super) fn cut_short(&self, failure: &Failure) -> Result<(), Exit> {
        if failure.is_closed_pipe() {
            return Ok(());
        }
        Err(self.context.reporter.error(failure.to_string()))
    }

    /// Reports that the machine refused [`Self::bytes`].
    pub fn refused(&self, reason: impl Display) -> Exit {
        refuse(self.path, self.context, reason)
    }

    /// Reports a run-time error, at the source of `address` when there is source.
    pub fn fault(&self, address: u64, message: impl Display) -> Exit {
        let mut diagnostic = Diagnostic::new(Severity::Error, message.to_string());
        if let Some(origin) = self.program.as_ref().and_then(|program| program.origin_of(address)) {
            diagnostic.location = Some(origin.location);
            diagnostic.calls = origin.calls;
        }
        self.context.reporter.show(&diagnostic);
        Exit::Fault
    }
}

fn compile(files: &[PathBuf], context: &Context<'_>) -> Result<(Target, Program), Exit> {
    let unit = context.one_program(files)?;
    let target = match unit.language {
        Language::Masfix => Target::Masfix,
        Language::Fork => Target::Nfc,
        Language::Asb => Target::Asb,
        Language::Fuse => Target::Fuse,
        other => {
            let message = format!(
                "a {other} program is for a CPU of your own; `assemble build` makes its ROM"
            );
            return Err(context.reporter.usage(message));
        }
    };
    context.warn_of_unused_among(&["format"], "a program that is run");
    context.warn_of_unused_among(&["machine"], "a source file");
    let mut options = context.options(unit.language);
    options.format(unit.language.default_format()).line_table(true);
    Ok((target, context.compile(&unit, &options).program.ok_or(Exit::Rejected)?))
}

fn read(path: &Path, context: &Context<'_>) -> Result<(Target, Vec<u8>), Exit> {
    context.warn_of_unused::<SourceArgs>("a program that is already built");
    let bytes = CommandLineFiles::new().read(path).map_err(|error| {
        context.reporter.error(format!("cannot read `{}`: {error}", path.display()))
    })?;
    if let Some(rom) = nfc::read_logisim(&bytes) {
        return Ok((Target::Nfc, rom.map_err(|reason| refuse(path, context, reason))?));
    }
    let target = match (context.args.machine.machine, Kind::of(&bytes)) {
        (Some(RawMachine::Nfc), _) => Target::Nfc,
        (None, Ok(Kind::Masfix)) => Target::Masfix,
        (None, Ok(Kind::Asb)) => Target::Asb,
        (None, Ok(Kind::Fuse)) => Target::Fuse,
        (None, Ok(_)) => return Err(refuse(path, context, ImageError::OtherMachine)),
        (None, Err(ImageError::NotAnImage)) => {
            let reason = "it is neither an image nor a Logisim file; \
                          give `--machine nfc` for a raw ROM, or `--lang` for source";
            return Err(refuse(path, context, reason));
        }
        (None, Err(error)) => return Err(refuse(path, context, error)),
    };
    Ok((target, bytes))
}

fn refuse(path: &Path, context: &Context<'_>, reason: impl Display) -> Exit {
    context.reporter.error(format!("cannot run `{}`: {reason}", path.display()))
}

fn warn_of_unused_flags(target: Target, context: &Context<'_>) {
    context.warn_of_unused::<LayoutArgs>("a program that is run");
    let subject = "this machine";
    if matches!(target, Target::Masfix | Target::Nfc) {
        context.warn_of_unused_among(&["max_memory"], subject);
    }
    if target != Target::Nfc {
        context.warn_of_unused::<nfc::NfcArgs>(subject);
    }
    if target != Target::Asb {
        context.warn_of_unused::<asb::AsbArgs>(subject);
    }
    if target != Target::Fuse {
        context.warn_of_unused::<fuse::FuseArgs>(subject);
    }
}
