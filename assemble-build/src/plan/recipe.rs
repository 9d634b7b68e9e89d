//! A program's settings, folded into their final values.

use assemble_compilers::{Format, Language, Layout, Options};

use crate::package::Package;
use crate::settings::{Given, Setting};

/// Everything but the sources and the compiler that decides a program's outputs.
#[derive(Clone, Debug, Default, Hash)]
pub(crate) struct Recipe {
    pub options: Options,
    formats: Vec<Format>,
    pub layout: Layout,
    pub listing: bool,
    pub symbols: bool,
    pub cells: bool,
    pub align: Option<u64>,
    pub link_section: Option<String>,
}

impl Recipe {
    /// This recipe, with `settings` after its own.
    pub fn with(mut self, settings: &[Given], package: &Package) -> Self {
        for given in settings {
            match given.setting.clone() {
                Setting::IncludeDir(path) => _ = self.options.include_dir(package.shorten(&path)),
                Setting::Prelude(path) => _ = self.options.prelude(package.shorten(&path)),
                Setting::Define(name, value) => _ = self.options.define(name, value),
                Setting::IndexBase(base) => _ = self.options.index_base(base),
                Setting::Limit(limit, value) => _ = self.options.limit(limit, value),
                Setting::Format(format) => {
                    self.formats.retain(|earlier| *earlier != format);
                    self.formats.push(format);
                }
                Setting::Layout { whole, .. } => self.layout = whole,
                Setting::Listing(wanted) => self.listing = wanted,
                Setting::Symbols(wanted) => self.symbols = wanted,
                Setting::Cells(wanted) => self.cells = wanted,
                Setting::Align(bytes) => self.align = Some(bytes),
                Setting::LinkSection(section) => self.link_section = Some(section),
            }
        }
        self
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
