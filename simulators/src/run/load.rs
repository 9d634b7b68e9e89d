//! Compiles or reads the program that a command is to run.

use std::path::{Path, PathBuf};

use assemble_compilers::{Files, Language, Program};
use assemble_runtime::image::{ImageError, Kind};

use super::job::refuse;
use super::{Job, RawMachine, Target, asb, fuse, nfc};
use crate::cli::{CommandLineFiles, Context, Exit, LayoutArgs, SourceArgs};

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
