//! The flags that say how to compile, and compiling by them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use assemble_compilers::internal::{IdleDefine, closest};
use assemble_compilers::{
    Compilation, DefineValue, Format, Input, Language, Limit, Options, compile,
};
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::{Context, Exit, parse_size};
use crate::report::Progress;

#[derive(Args)]
#[command(next_help_heading = "Compiling")]
pub(crate) struct SourceArgs {
    /// The language, in place of the one that the extension names
    #[arg(long, ignore_case = true, value_parser = language_parser())]
    pub lang: Option<Language>,
    /// Search DIR for Fusion and Masfix includes
    #[arg(short = 'I', long, value_name = "DIR")]
    pub include_dir: Vec<PathBuf>,
    /// The same as -I; but in ASB, the same as --prelude
    #[arg(short, long, value_name = "PATH")]
    pub include: Vec<PathBuf>,
    /// Read FILE before a Fork or ASB program
    #[arg(long, value_name = "FILE")]
    pub prelude: Vec<PathBuf>,
    /// Define NAME as a Rust integer literal or, in Fusion and FUSE, a string literal
    #[arg(short = 'D', long, value_name = "NAME=VALUE", value_parser = parse_define)]
    pub define: Vec<(String, DefineValue)>,
    /// The output format [default: the one that OUT's extension names; else rom for Fusion and
    /// Fork, and image for the others]
    #[arg(long, ignore_case = true, value_parser = format_parser())]
    pub format: Option<Format>,
    /// The index of the first item of x[i] in FUSE [default: 1]
    #[arg(long, value_name = "0|1", value_parser = clap::value_parser!(u8).range(0..=1))]
    pub index_base: Option<u8>,
    /// How deeply macro calls may nest
    #[arg(long, value_name = "N")]
    max_depth: Option<u64>,
    /// How much work macro expansion may do
    #[arg(long, value_name = "N")]
    max_expansion: Option<u64>,
    /// How many bytes the output may have
    #[arg(long, value_name = "BYTES", value_parser = parse_size)]
    max_output: Option<u64>,
    /// How many steps code may take at compile time
    #[arg(long, value_name = "N")]
    max_compile_steps: Option<u64>,
}

impl SourceArgs {
    /// The limits that were given.
    pub fn limits(&self) -> impl Iterator<Item = (Limit, u64)> {
        let flags = [
            (Limit::Depth, self.max_depth),
            (Limit::Expansion, self.max_expansion),
            (Limit::Output, self.max_output),
            (Limit::CompileSteps, self.max_compile_steps),
        ];
        flags.into_iter().filter_map(|(limit, value)| Some((limit, value?)))
    }
}

fn language_parser() -> impl TypedValueParser<Value = Language> {
    PossibleValuesParser::new(Language::ALL.iter().map(|language| language.name()))
        .try_map(|name| name.parse::<Language>())
}

fn format_parser() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::ALL.iter().map(|format| format.name()))
        .try_map(|name| name.parse::<Format>())
}

fn parse_define(text: &str) -> Result<(String, DefineValue), String> {
    let (name, value) = text.split_once('=').ok_or("write it as NAME=VALUE")?;
    Ok((name.trim().to_owned(), value.parse().map_err(|error| format!("{error}"))?))
}

/// The files of one program.
pub(crate) struct Unit {
    pub language: Language,
    pub paths: Vec<PathBuf>,
}

impl Context<'_> {
    /// The language of a source file, or `None` if nothing says that it is one.
    pub fn language_of(&self, path: &Path) -> Option<Language> {
        self.args.source.lang.or_else(|| Language::from_path(path))
    }

    /// Groups files into programs, and warns of the flags that apply to none of them.
    pub fn programs(&self, paths: &[PathBuf]) -> Result<Vec<Unit>, Exit> {
        let mut units: Vec<Unit> = Vec::new();
        for path in paths {
            let language = self.language_of(path).ok_or_else(|| self.unknown_language(path))?;
            let path = &self.files.admit(path);
            match units
                .iter_mut()
                .find(|unit| unit.language == language && language.takes_several_files())
            {
                Some(unit) => unit.paths.push(path.clone()),
                None => units.push(Unit { language, paths: vec![path.clone()] }),
            }
        }
        let languages: Vec<Language> = units.iter().map(|unit| unit.language).collect();
        let subject = match languages[..] {
            [first, ..] if languages.iter().all(|language| *language == first) => first.to_string(),
            _ => "these languages".to_owned(),
        };
        let has_asb = languages.contains(&Language::Asb);
        for prelude in self.folders_and_preludes(|_| has_asb).1 {
            self.files.admit(prelude);
        }
        self.warn_of_contrary_defines();
        for option in self.options_with(|_| has_asb).unused(&languages) {
            match option {
                "include_dir" if !has_asb => {
                    self.warn_of_unused_among(&[option, "include"], &subject)
                }
                _ => self.warn_of_unused_among(&[option], &subject),
            }
        }
        Ok(units)
    }

    /// Warns of each name that is defined again, with another value.
    pub fn warn_of_contrary_defines(&self) {
        let mut values = BTreeMap::new();
        for (name, value) in &self.args.source.define {
            if let Some(earlier) = values.insert(name, value).filter(|earlier| *earlier != value) {
                let message = format!("`{name}` is defined twice: {value} replaces {earlier}");
                self.reporter.warning(message);
            }
        }
    }

    /// The files as one program.
    pub fn one_program(&self, paths: &[PathBuf]) -> Result<Unit, Exit> {
        let [unit] = <[Unit; 1]>::try_from(self.programs(paths)?).map_err(|units| {
            let count = units.len();
            self.reporter
                .usage(format!("these files are {count} programs; only ASB joins several into one"))
        })?;
        Ok(unit)
    }

    pub fn options(&self, language: Language) -> Options {
        self.options_with(|_| language == Language::Asb)
    }

    /// Compiles the only program of this call, and reports the diagnostics.
    pub fn compile(&self, unit: &Unit, options: &Options) -> Compilation {
        let compilation = self.compile_one_of_several(unit, options);
        self.warn_of_idle_defines(&[&compilation.idle_defines]);
        compilation
    }

    /// Warns of the defines that are idle in each of the programs of this call.
    pub fn warn_of_idle_defines(&self, programs: &[&[IdleDefine]]) {
        for define in IdleDefine::in_all(programs) {
            self.reporter.show(&define.warning());
        }
    }

    /// Compiles, and reports the diagnostics that the other programs have no bearing on.
    pub fn compile_one_of_several(&self, unit: &Unit, options: &Options) -> Compilation {
        let progress = Progress::start(format!("compiling {}", unit.paths[0].display()));
        let compilation = compile(&Input::files(unit.language, &unit.paths), options, &self.files);
        drop(progress);
        compilation.diagnostics.iter().for_each(|diagnostic| self.reporter.show(diagnostic));
        compilation
    }

    fn options_with(&self, is_prelude: impl Fn(&Path) -> bool) -> Options {
        let args = &self.args.source;
        let mut options = Options::new();
        let (folders, preludes) = self.folders_and_preludes(is_prelude);
        for folder in folders {
            options.include_dir(folder);
        }
        for file in preludes {
            options.prelude(file);
        }
        for (name, value) in &args.define {
            options.define(name, value.clone());
        }
        if let Some(format) = args.format {
            options.format(format);
        }
        if let Some(base) = args.index_base {
            options.index_base(base);
        }
        for (limit, value) in args.limits() {
            options.limit(limit, value);
        }
        options
    }

    /// The include folders and the preludes, each in the order of the command line. A path of
    /// `--include` is either, as `is_prelude` says.
    pub fn folders_and_preludes(
        &self,
        is_prelude: impl Fn(&Path) -> bool,
    ) -> (Vec<&PathBuf>, Vec<&PathBuf>) {
        let args = &self.args.source;
        let numbered =
            |field, paths| self.matches.indices_of(field).into_iter().flatten().zip(paths);
        let mut folders = BTreeMap::from_iter(numbered("include_dir", &args.include_dir));
        let mut preludes = BTreeMap::from_iter(numbered("prelude", &args.prelude));
        for (index, path) in numbered("include", &args.include) {
            if is_prelude(path) { &mut preludes } else { &mut folders }.insert(index, path);
        }
        (folders.into_values().collect(), preludes.into_values().collect())
    }

    fn unknown_language(&self, path: &Path) -> Exit {
        let known: Vec<&str> = Language::ALL.iter().map(|language| language.extension()).collect();
        let extension = path.extension().unwrap_or_default().to_string_lossy();
        let advice = match closest(&extension, known.iter().copied()) {
            _ if path == Path::new("-") => "give `--lang` for standard input".to_owned(),
            _ if path.is_dir() => "it is a folder; name the files in it".to_owned(),
            Some(meant) => format!("did you mean `.{meant}`? Otherwise give `--lang`"),
            None => format!("give `--lang`, or one of the extensions .{}", known.join(", .")),
        };
        self.reporter.usage(format!("cannot tell the language of `{}`: {advice}", path.display()))
    }
}
