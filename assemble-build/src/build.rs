//! The builder, and the steps of a run.

use std::collections::BTreeMap;
use std::env;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::thread;

use assemble_compilers::{Diagnostic, Language};

use crate::assembly::{Assembly, Snapshot};
use crate::cargo;
use crate::output::OutDir;
use crate::package::Package;
use crate::place::{Place, at};
use crate::plan::Plan;
use crate::report::error;
use crate::settings::{Given, Setting};
use crate::{Error, Report, Settings, digest};

/// A tree of sources to assemble into `OUT_DIR`. Every relative path starts at the package.
///
/// ```no_run
/// use assemble_build::{Build, Format};
///
/// Build::new("roms")
///     .include_dir("lib")
///     .define("BAUD", 9600)
///     .format(Format::Ihex)
///     .program("roms/boot.fusion", |boot| boot.align(256).link_section(".rom"))
///     .run();
/// ```
///
/// Every file of a known extension is a program, unless:
///
/// - a file that it does not itself include includes it;
/// - it is a prelude;
/// - its path below the root passes through an include folder, or has a part that starts with `_`
///   or `.`.
///
/// The index `OUT_DIR/NAME.rs` gets a module for each program, and `OUT_DIR/NAME/` its files. Other
/// files in that folder are deleted.
#[derive(Clone, Debug)]
pub struct Build {
    pub(crate) roots: Vec<Root>,
    pub(crate) extensions: Vec<(String, Language)>,
    pub(crate) excluded: Vec<PathBuf>,
    pub(crate) settings: Vec<Given>,
    pub(crate) programs: Vec<(PathBuf, Settings)>,
    /// What was wrong with the configuration, which waits for the run to be reported.
    pub(crate) errors: Vec<Diagnostic>,
    pub(crate) warnings: Vec<Diagnostic>,
    /// Whether the configuration was read from `Cargo.toml`.
    pub(crate) reads_manifest: bool,
    pub(crate) places: Places,
    pub(crate) package_dir: Option<PathBuf>,
    pub(crate) out_dir: Option<PathBuf>,
}

/// Where `Cargo.toml` names each root, excluded path and program.
pub(crate) type Places = BTreeMap<PathBuf, Place>;

#[derive(Clone, Debug)]
pub(crate) struct Root {
    pub path: PathBuf,
    pub name: Option<String>,
}

impl Build {
    /// A build of the programs in the folder `root`, and in all the folders below it.
    pub fn new(root: impl Into<PathBuf>) -> Self {
        Self { roots: vec![Root { path: root.into(), name: None }], ..Self::empty() }
    }

    pub(crate) fn empty() -> Self {
        Self {
            roots: Vec::new(),
            extensions: Vec::new(),
            excluded: Vec::new(),
            settings: Vec::new(),
            programs: Vec::new(),
            errors: Vec::new(),
            warnings: Vec::new(),
            reads_manifest: false,
            places: Places::new(),
            package_dir: None,
            out_dir: None,
        }
    }

    /// Sets the NAME of `OUT_DIR/NAME.rs` and `OUT_DIR/NAME/`. The default is the root's last part.
    pub fn name(&mut self, name: impl Into<String>) -> &mut Self {
        match &mut self.roots[..] {
            [] => {}
            [root] => root.name = Some(name.into()),
            _ => {
                self.errors.push(error("`name` cannot name several roots: name each in Cargo.toml"))
            }
        }
        self
    }

    /// Takes the files with `extension`, in any letter case, as sources in `language`.
    ///
    /// ```no_run
    /// use assemble_build::{Build, Language};
    ///
    /// Build::new("roms").extension("asm", Language::Fusion).run();
    /// ```
    pub fn extension(&mut self, extension: impl Into<String>, language: Language) -> &mut Self {
        self.extensions.push((extension.into().trim_start_matches('.').to_owned(), language));
        self
    }

    /// Takes no program from `path`, a file or a folder. Programs can still include it.
    pub fn exclude(&mut self, path: impl Into<PathBuf>) -> &mut Self {
        self.excluded.push(path.into());
        self
    }

    /// Sets options for the one file at `path`, which starts at the package and not at the root.
    ///
    /// The file is then a program, even if it is included, excluded or named with a `_`.
    ///
    /// ```no_run
    /// assemble_build::Build::new("roms")
    ///     .program("roms/boot.fusion", |boot| boot.define("BAUD", 300).align(256))
    ///     .run();
    /// ```
    pub fn program(
        &mut self,
        path: impl Into<PathBuf>,
        configure: impl FnOnce(&mut Settings) -> &mut Settings,
    ) -> &mut Self {
        let mut settings = Settings { settings: Vec::new() };
        configure(&mut settings);
        self.programs.push((path.into(), settings));
        self
    }

    /// Assembles what has changed, and hands every error and warning to Cargo.
    ///
    /// After an error it returns all the same, so that a second build can report its own. Cargo
    /// fails when the script ends. If the script goes on to use the outputs, call
    /// [`try_run`](Self::try_run).
    ///
    /// In a package whose `rust-version` is below 1.77, an error ends the script with status 1, as
    /// Cargo then takes no error by other means.
    pub fn run(&self) {
        match self.try_run() {
            Ok(report) => cargo::print_messages(&[], &report.warnings),
            Err(error) => cargo::print_messages(&error.errors, &error.warnings),
        }
    }

    /// Assembles what has changed. It tells Cargo what to watch, and prints nothing else, so the
    /// warnings are the caller's to show.
    ///
    /// ```no_run
    /// let report = assemble_build::Build::new("roms").try_run()?;
    /// println!("{} compiled, {} fresh", report.compiled.len(), report.fresh.len());
    /// for line in report.warnings.iter().flat_map(|warning| warning.lines()) {
    ///     println!("cargo::warning={line}");
    /// }
    /// # Ok::<(), assemble_build::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If an option or a program is bad, which leaves all the outputs as they were, or an output
    /// cannot be written.
    pub fn try_run(&self) -> Result<Report, Error> {
        let package = self.package()?;
        let out_dir = OutDir::open(&folder_or_variable(&self.out_dir, "OUT_DIR")?)?;
        let snapshot = Snapshot::new(&package);
        let result = self.run_in(&out_dir, &snapshot);
        if self.out_dir.is_none() {
            cargo::print_watches(self, &snapshot, &out_dir);
        }
        result
    }

    fn run_in(&self, out_dir: &OutDir, snapshot: &Snapshot<'_>) -> Result<Report, Error> {
        let mut plan = Plan::new(self, snapshot.package)?;
        let (cache, overwritten) =
            out_dir.claim(&plan, self.digest_of_options(), snapshot.package)?;
        // Outside Cargo, one process stands for many runs of a script.
        if self.out_dir.is_none() {
            plan.warnings.extend(overwritten);
        }
        let assembly = Assembly::new(self, &plan, snapshot, Some(&cache), jobs());
        let warnings = assembly.warnings();
        let errors = assembly.errors();
        let published = match errors.is_empty() {
            true => out_dir.publish(&plan, &assembly, snapshot),
            false => Err(Error::new(errors)),
        };
        let removed = match published {
            Ok(removed) => removed,
            Err(error) => return Err(Error { warnings, ..error }),
        };
        let mut report = Report { removed, warnings, ..Report::default() };
        for (source, record) in &assembly.programs {
            let list = if record.is_cached { &mut report.fresh } else { &mut report.compiled };
            list.push(source.path.clone());
        }
        Ok(report)
    }

    /// Stands in for the folders that Cargo gives a build script. Nothing is then told to Cargo.
    #[doc(hidden)]
    pub fn outside_cargo(&mut self, package_dir: &Path, out_dir: &Path) -> &mut Self {
        self.package_dir = Some(package_dir.to_owned());
        self.out_dir = Some(out_dir.to_owned());
        self
    }

    /// Points `diagnostic` at where `Cargo.toml` names `path`, if it does.
    pub(crate) fn about(&self, path: &Path, diagnostic: Diagnostic) -> Diagnostic {
        at(self.places.get(path), diagnostic)
    }

    /// The settings of the whole build, and then those of each program.
    pub(crate) fn all_settings(&self) -> impl Iterator<Item = &Setting> {
        let own = self.programs.iter().flat_map(|(_, own)| &own.settings);
        self.settings.iter().chain(own).map(|given| &given.setting)
    }

    /// Equal for two builds that make the same of one root.
    fn digest_of_options(&self) -> u64 {
        let settings: Vec<&Setting> = self.all_settings().collect();
        let programs: Vec<_> =
            self.programs.iter().map(|(path, own)| (path, own.settings.len())).collect();
        digest(&(settings, programs, &self.excluded, &self.extensions))
    }

    pub(crate) fn package(&self) -> Result<Package, Error> {
        Ok(Package::new(&folder_or_variable(&self.package_dir, "CARGO_MANIFEST_DIR")?))
    }
}

fn folder_or_variable(folder: &Option<PathBuf>, variable: &str) -> Result<PathBuf, Error> {
    folder.clone().or_else(|| env::var_os(variable).map(PathBuf::from)).ok_or_else(|| {
        Error::message(format!("`{variable}` is not set: a `Build` runs in a build script"))
    })
}

/// How many programs may compile at once.
pub(crate) fn jobs() -> usize {
    let allowed = env::var("NUM_JOBS").ok().and_then(|jobs| jobs.parse().ok());
    allowed.unwrap_or_else(|| thread::available_parallelism().map_or(1, NonZero::get))
}
