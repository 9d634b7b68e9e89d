//! `assemble build`.

use std::path::PathBuf;

use assemble_compilers::Files;
use clap::Args;

use super::layout::left_over_files;
use super::{Context, Exit, MachineArgs, output_name, package, write_all};

#[derive(Args)]
pub(super) struct BuildArgs {
    /// The source file, or the files of one ASB program. With none, the trees that the package's
    /// Cargo.toml names
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Where to write the result, in the format that its extension names; - is standard output.
    /// With no FILE, a folder
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Also write a listing
    #[arg(long, value_name = "FILE", requires = "files")]
    listing: Option<PathBuf>,
    /// Also write the labels, as sorted NAME = 0xHEX lines
    #[arg(long, value_name = "FILE", requires = "files")]
    symbols: Option<PathBuf>,
}

pub(super) fn build(args: &BuildArgs, context: &Context<'_>) -> Result<(), Exit> {
    let reporter = &context.reporter;
    context.warn_of_unused::<MachineArgs>("`assemble build`");
    if args.files.is_empty() {
        if args.output.as_os_str() == "-" {
            return Err(reporter.usage("with no FILE, `-o` names a folder, not standard output"));
        }
        return package::assemble(Some(&args.output), context);
    }
    let unit = context.one_program(&args.files)?;
    let format = output_name::choose_format(&args.output, unit.language, context)?;

    let mut options = context.options(unit.language);
    options.format(format).listing(args.listing.is_some());
    let compilation = context.compile(&unit, &options);
    let program = compilation.program.ok_or(Exit::Rejected)?;

    output_name::warn_of_image_for_rom(&args.output, &program, context);
    context.warn_of_idle_layout(&program, format);
    let encoded = context.args.layout.files(&program, format, &args.output);
    let mut outputs = encoded.map_err(|message| reporter.error(message))?;
    let left_over = left_over_files(&args.output, outputs.len());
    if let Some(path) = &args.listing {
        let listing = program
            .listing()
            .ok_or_else(|| reporter.usage(format!("the format `{format}` has no listing")))?;
        outputs.push((path.clone(), listing.into()));
    }
    if let Some(path) = &args.symbols {
        outputs.push((path.clone(), program.symbols().into()));
    }

    let files = &context.files;
    let sources = compilation.dependencies.iter().filter(|dependency| dependency.found);
    let sources: Vec<PathBuf> = sources.map(|source| files.identity(&source.path)).collect();
    if let Some((path, _)) =
        outputs.iter().find(|(path, _)| sources.contains(&files.identity(path)))
    {
        return Err(reporter
            .error(format!("cannot write `{}`: it is a source of the program", path.display())));
    }
    write_all(&outputs).map_err(|message| reporter.error(message))?;
    for path in left_over {
        reporter.warning(format!("`{}` is older, and no part of this ROM", path.display()));
    }
    Ok(())
}
