//! A program that is ready to run, and how its faults are reported.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use assemble_compilers::{Diagnostic, Files, Language, Program, Severity};
use assemble_runtime::image::{ImageError, Kind};

use super::{MachineArgs, RawMachine, asb, fuse, masfix, nfc};
use crate::cli::{CommandLineFiles, Context, Exit, LayoutArgs};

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
    if context.args.source.format.is_some() {
        context.reporter.warning("`--format` has no effect on a program that is run");
    }
    let mut options = context.options(unit.language);
    options.format(unit.language.default_format()).line_table(true);
    Ok((target, context.compile(&unit, &options).program.ok_or(Exit::Rejected)?))
}

fn read(path: &Path, context: &Context<'_>) -> Result<(Target, Vec<u8>), Exit> {
    context.warn_of_unused::<crate::cli::SourceArgs>("a program that is already built");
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
    if target != Target::Masfix {
        context.warn_of_unused::<masfix::MasfixArgs>(subject);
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
