//! `assemble check`.

use std::path::PathBuf;

use clap::Args;

use super::{Context, Exit, LayoutArgs, MachineArgs, package};

#[derive(Args)]
pub(super) struct CheckArgs {
    /// Source files; - is standard input. Several ASB files form one program; others are checked one by one.
    /// With none, the trees that the package's Cargo.toml names
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
}

pub(super) fn check(args: &CheckArgs, context: &Context<'_>) -> Result<(), Exit> {
    context.warn_of_unused::<LayoutArgs>("`assemble check`");
    context.warn_of_unused::<MachineArgs>("`assemble check`");
    if args.files.is_empty() {
        return package::assemble(None, context);
    }
    let mut outcome = Ok(());
    let mut idle_defines = Vec::new();
    for unit in context.programs(&args.files)? {
        let compilation = context.compile_one_of_several(&unit, &context.options(unit.language));
        if compilation.program.is_none() {
            outcome = Err(Exit::Rejected);
        }
        idle_defines.push(compilation.idle_defines);
    }
    context.warn_of_idle_defines(&Vec::from_iter(idle_defines.iter().map(Vec::as_slice)));
    outcome
}
