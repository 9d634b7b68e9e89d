//! A program's settings, folded into their final values.

use std::path::PathBuf;

use assemble_compilers::{Format, Language, Layout, Options};

use crate::package::Package;
use crate::settings::Setting;

/// Everything but the sources and the compiler that decides a program's outputs.
#[derive(Debug, Default, Hash)]
pub(crate) struct Recipe {
    pub options: Options,
    pub include_dirs: Vec<PathBuf>,
    pub preludes: Vec<PathBuf>,
    formats: Vec<Format>,
    pub layout: Layout,
    pub listing: bool,
    pub symbols: bool,
    pub cells: bool,
    pub align: Option<u64>,
    pub link_section: Option<String>,
}

impl Recipe {
    pub fn new<'a>(settings: impl IntoIterator<Item = &'a Setting>, package: &Package) -> Self {
        let mut recipe = Self::default();
        for setting in settings {
            match setting.clone() {
                Setting::IncludeDir(folder) => recipe.include_dirs.push(package.shorten(&folder)),
                Setting::Prelude(file) => recipe.preludes.push(package.shorten(&file)),
                Setting::Define(name, value) => _ = recipe.options.define(name, value),
                Setting::IndexBase(base) => _ = recipe.options.index_base(base),
                Setting::Limit(limit, value) => _ = recipe.options.limit(limit, value),
                Setting::Format(format) => {
                    recipe.formats.retain(|earlier| *earlier != format);
                    recipe.formats.push(format);
                }
                Setting::Layout(layout) => recipe.layout = layout,
                Setting::Listing(wanted) => recipe.listing = wanted,
                Setting::Symbols(wanted) => recipe.symbols = wanted,
                Setting::Cells(wanted) => recipe.cells = wanted,
                Setting::Align(bytes) => recipe.align = Some(bytes),
                Setting::LinkSection(section) => recipe.link_section = Some(section),
            }
        }
        for folder in &recipe.include_dirs {
            recipe.options.include_dir(folder);
        }
        for file in &recipe.preludes {
            recipe.options.prelude(file);
        }
        recipe
    }

    /// The formats of a program's files. The first is what its module holds.
    pub fn formats(&self, language: Language) -> Vec<Format> {
        let usable = self.formats.iter().copied().filter(|format| language.supports(*format));
        let chosen = usable.clone().rfind(|format| matches!(format, Format::Image | Format::Rom));
        let embedded = chosen.unwrap_or(language.default_format());
        [embedded].into_iter().chain(usable.filter(|format| *format != embedded)).collect()
    }

    /// The options that are set but apply to none of `languages`, as a message names them.
    pub fn unused(&self, languages: &[Language]) -> Vec<String> {
        let options = self.options.unused(languages).into_iter();
        let is_unused = |format: &&Format| !languages.iter().any(|it| it.supports(**format));
        let formats = self.formats.iter().filter(is_unused);
        (options.map(|name| format!("the option `{name}`")))
            .chain(formats.map(|format| format!("the format `{format}`")))
            .collect()
    }
}
