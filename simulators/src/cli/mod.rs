//! The command line: its arguments, and the commands that only compile.

mod build;
mod check;
mod files;
mod layout;
mod numbers;
mod output;
mod output_name;
mod package;
mod source;
#[cfg(test)]
mod tests;

use std::process::ExitCode;

use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Args, Command, CommandFactory, FromArgMatches, Parser, Subcommand};
use clap_complete::Shell;

use files::CommandLineFiles;
pub(crate) use files::read_at_most;
pub(crate) use layout::LayoutArgs;
pub(crate) use numbers::parse_size;
pub(crate) use output::write_all;
pub(crate) use source::SourceArgs;

use crate::debug;
use crate::report::{ReportArgs, Reporter};
use crate::run::{self, MachineArgs};

/// Checks, builds and runs Fusion, Masfix, Fork, ASB and FUSE programs.
#[derive(Parser)]
#[command(name = "assemble", version, after_help = EXIT_STATUS)]
struct Cli {
    #[command(subcommand)]
    action: Action,
}

const EXIT_STATUS: &str = "\
Exit status:
  0  success
  1  the program was rejected, or a file could not be read or written
  2  wrong usage
  3  a run-time fault, or a spent step budget";

#[derive(Subcommand)]
enum Action {
    /// Compile programs and report their errors
    #[command(after_help = "Example:\n  assemble check boot.fusion -I lib -D BAUD=9600")]
    Check(With<check::CheckArgs>),
    /// Compile a program and write its ROM or image
    #[command(after_help = "Example:\n  assemble build boot.fusion -o boot.bin --listing boot.lst")]
    Build(With<build::BuildArgs>),
    /// Run a program, from its source or its image
    #[command(after_help = "Example:\n  assemble run hello.mx --max-steps 1000000")]
    Run(With<run::RunArgs>),
    /// Step through a program, forward and back
    #[command(after_help = "Example:\n  assemble debug hello.mx --break 12")]
    Debug(With<debug::DebugArgs>),
    /// Print a script that completes these commands in a shell
    #[command(after_help = "Example:\n  source <(assemble completions bash)")]
    Completions {
        /// The shell
        shell: Shell,
    },
}

#[derive(Args)]
struct With<T: Args> {
    #[command(flatten)]
    own: T,
    #[command(flatten)]
    common: Common,
}

/// Every command takes all of these, so that one list of flags serves a whole project.
#[derive(Args)]
pub(crate) struct Common {
    #[command(flatten)]
    pub source: SourceArgs,
    #[command(flatten)]
    pub report: ReportArgs,
    #[command(flatten)]
    pub layout: LayoutArgs,
    #[command(flatten)]
    pub machine: MachineArgs,
}

/// What a command works with.
pub(crate) struct Context<'a> {
    pub args: &'a Common,
    pub matches: &'a ArgMatches,
    pub reporter: Reporter,
    pub files: CommandLineFiles,
}

/// Why a command failed, as its exit status. The cause has been reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exit {
    Rejected = 1,
    Usage = 2,
    Fault = 3,
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let matches = command().get_matches();
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let matches = matches.subcommand().map_or(&matches, |(_, matches)| matches);
    let context = |args| Context::new(args, matches);
    let outcome = match &cli.action {
        Action::Check(With { own, common }) => check::check(own, &context(common)),
        Action::Build(With { own, common }) => build::build(own, &context(common)),
        Action::Run(With { own, common }) => run::run(own, &context(common)),
        Action::Debug(With { own, common }) => debug::debug(own, &context(common)),
        Action::Completions { shell } => print_completions(*shell),
    };
    outcome.map_or_else(|exit| ExitCode::from(exit as u8), |()| ExitCode::SUCCESS)
}

fn print_completions(shell: Shell) -> Result<(), Exit> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command(), "assemble", &mut script);
    write_all(&[("-".into(), script)])
        .map_err(|message| Reporter::new(&ReportArgs::default()).error(message))
}

/// The help of each command leaves out the flags that it has no use for.
fn command() -> Command {
    Cli::command()
        .mut_subcommand("check", |check| hide::<LayoutArgs>(hide::<MachineArgs>(check)))
        .mut_subcommand("build", hide::<MachineArgs>)
        .mut_subcommand("run", hide::<LayoutArgs>)
        .mut_subcommand("debug", hide::<LayoutArgs>)
}

fn hide<T: Args>(command: Command) -> Command {
    let group = T::augment_args(Command::new(""));
    group
        .get_arguments()
        .fold(command, |command, flag| command.mut_arg(flag.get_id(), |flag| flag.hide(true)))
}

impl<'a> Context<'a> {
    fn new(args: &'a Common, matches: &'a ArgMatches) -> Self {
        Self {
            args,
            matches,
            reporter: Reporter::new(&args.report),
            files: CommandLineFiles::new(),
        }
    }

    /// Warns of each flag of these fields that was given, as it has no effect on `subject`.
    pub fn warn_of_unused_among(&self, fields: &[&str], subject: &str) {
        for field in fields.iter().filter(|field| self.is_given(field)) {
            self.warn_of_no_effect(&field.replace('_', "-"), subject);
        }
    }

    /// Warns of each flag of the group `T` that was given, as it has no effect on `subject`.
    pub fn warn_of_unused<T: Args>(&self, subject: &str) {
        let group = T::augment_args(Command::new(""));
        let given = group.get_arguments().filter(|flag| self.is_given(flag.get_id().as_str()));
        given.filter_map(Arg::get_long).for_each(|flag| self.warn_of_no_effect(flag, subject));
    }

    fn is_given(&self, field: &str) -> bool {
        self.matches.value_source(field) == Some(ValueSource::CommandLine)
    }

    fn warn_of_no_effect(&self, flag: &str, subject: &str) {
        self.reporter.warning(format!("`--{flag}` has no effect on {subject}"));
    }
}
