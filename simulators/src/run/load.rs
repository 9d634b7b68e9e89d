//! Compiles or reads the program that a command is to run.

use std::path::{Path, PathBuf};

use assemble_compilers::{Files, Language, Program};
use assemble_runtime::image::{ImageError, Kind};

use super::job::refuse;
use super::{Job, RawMachine, Target, asb, fuse, nfc};
use crate::cli::{Context, Exit, LayoutArgs, SourceArgs};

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
    let name = context.files.admit(path);
    let bytes = context.files.read(&name).map_err(|error| {
        context.reporter.error(format!("cannot read `{}`: {error}", name.display()))
    })?;
    recognise(bytes, context.args.machine.machine).map_err(|reason| refuse(&name, context, reason))
}

/// The machine that a file is for, and its image or raw ROM.
fn recognise(file: Vec<u8>, machine: Option<RawMachine>) -> Result<(Target, Vec<u8>), String> {
    if let Some(rom) = nfc::read_logisim(&file) {
        return Ok((Target::Nfc, rom?));
    }
    let target = match (machine, Kind::of(&file)) {
        (Some(_), Ok(_)) => {
            return Err("it is an image, not a raw ROM; leave out `--machine`".to_owned());
        }
        (Some(RawMachine::Nfc), Err(_)) => return Ok((Target::Nfc, nfc::read_rom(file)?)),
        (None, Ok(Kind::Masfix)) => Target::Masfix,
        (None, Ok(Kind::Asb)) => Target::Asb,
        (None, Ok(Kind::Fuse)) => Target::Fuse,
        (None, Ok(_)) => return Err(ImageError::OtherMachine.to_string()),
        (None, Err(ImageError::NotAnImage)) => {
            let reason = "it is neither an image nor a Logisim file; \
                          give `--machine nfc` for a raw ROM or Intel HEX, or `--lang` for source";
            return Err(reason.to_owned());
        }
        (None, Err(error)) => return Err(error.to_string()),
    };
    Ok((target, file))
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
