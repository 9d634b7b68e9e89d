//! The options of a call.

use std::path::{Path, PathBuf};

use assemble_compilers::internal::{IdleDefine, Map, closest, normalize};
use assemble_compilers::{Format, Language, Limit, Options};
use proc_macro2::{Ident, Span, TokenTree};

use super::defines::Define;
use super::entry::{Entry, Shape, Text};
use crate::message::Message;

/// Each option but the limits, and how it is written.
const OPTIONS: [(&str, &str); 7] = [
    ("file", "file = \"PATH\""),
    ("define", "define(NAME = VALUE)"),
    ("include_dir", "include_dir = \"DIR\""),
    ("prelude", "prelude = \"FILE\""),
    ("format", "format = \"rom\""),
    ("index_base", "index_base = 0"),
    ("cells", "cells"),
];

pub struct Settings {
    language: Language,
    pub options: Options,
    pub files: Vec<Text>,
    /// The include folders and the preludes.
    pub other_paths: Vec<Text>,
    pub defines: Vec<Define>,
    /// For each name, the index of the define that counts.
    last_defines: Map<String, usize>,
    /// The preludes and the files so far.
    sources: Map<PathBuf, ()>,
    pub cells: Option<Span>,
    given: Vec<Ident>,
}

fn names() -> impl Iterator<Item = &'static str> {
    OPTIONS.iter().map(|(name, _)| *name).chain(Limit::ALL.iter().map(|limit| limit.name()))
}

/// Whether this is an option in any language. `format(a)` with no comma could start a program.
pub(super) fn is_option(name: &str, shape: &Shape, has_comma: bool) -> bool {
    let is_certain = match shape {
        Shape::Value(_) => true,
        Shape::List(list) => list.iter().any(|entry| entry.assignment().is_some()),
        Shape::Flag => name == "cells",
    };
    (is_certain || has_comma) && names().any(|known| known == name)
}

/// The option that `name` is a likely typo of.
pub(super) fn nearest(name: &str) -> Option<&'static str> {
    closest(name, names()).or(match name {
        "include" | "includes" => Some("include_dir"),
        "path" => Some("file"),
        _ => None,
    })
}

impl Settings {
    pub(super) fn new(language: Language) -> Self {
        Self {
            language,
            options: Options::new(),
            files: Vec::new(),
            other_paths: Vec::new(),
            defines: Vec::new(),
            last_defines: Map::default(),
            sources: Map::default(),
            cells: None,
            given: Vec::new(),
        }
    }

    /// Takes one option, and returns what is wrong with it. A warning does not keep it from counting.
    pub(super) fn read(&mut self, entry: &Entry) -> Vec<Message> {
        match entry.shape() {
            Some((name, Shape::List(list))) if name == "define" => {
                list.iter().filter_map(|entry| self.define(entry).err()).collect()
            }
            Some((name, shape)) => self.set(name, shape).err().into_iter().collect(),
            None => vec![entry.expected("an option")],
        }
    }

    /// A warning for each option that has no effect.
    pub(super) fn unused(&self, is_module: bool) -> Vec<Message> {
        let (language, unused) = (self.language, self.options.unused(&[self.language]));
        let idle = self.given.iter().filter(|name| unused.iter().any(|unused| name == unused));
        let idle = idle.map(|name| (name.span(), format!("`{name}` does not apply to {language}")));
        let cells = self.cells.filter(|_| !is_module).map(|span| {
            (span, "`cells` does nothing without `mod NAME;` at the start of the call".to_owned())
        });
        idle.chain(cells).map(|(span, text)| Message::warning(span, text)).collect()
    }

    /// The warning for a define that the program never mentions, at its name.
    pub fn idle_define(&self, idle: &IdleDefine) -> Message {
        let name = self.defines[self.last_defines[&idle.name]].name_tokens;
        let warning = Message::warning(name, idle.warning().message);
        match &idle.suggestion {
            Some(meant) => warning.help(format!("did you mean `{meant}`?")),
            None => warning,
        }
    }

    fn define(&mut self, entry: &Entry) -> Result<(), Message> {
        let define = Define::parse(entry)?;
        let earlier = self.last_defines.get(&define.name).map(|index| &self.defines[*index]);
        let warning = earlier.filter(|earlier| earlier.value != define.value).map(|_| {
            let text = format!("`{}` is given two values, and this one counts", define.name);
            Message::warning(define.name_tokens, text)
        });
        self.options.define(&define.name, define.value.clone());
        self.last_defines.insert(define.name.clone(), self.defines.len());
        self.defines.push(define);
        warning.map_or(Ok(()), Err)
    }

    /// Notes a file that is read, and warns if that is for the second time.
    fn add_source(&mut self, path: &Text) -> Result<(), Message> {
        let file = normalize(Path::new(&path.value));
        if self.sources.get(&file).is_some() {
            let text = format!("`{}` is given twice, and so read twice", path.value);
            return Err(Message::warning(path.span, text));
        }
        self.sources.insert(file, ());
        Ok(())
    }

    fn set(&mut self, option: &Ident, shape: Shape) -> Result<(), Message> {
        let name = option.to_string();
        let limit = Limit::ALL.iter().find(|limit| limit.name() == name);
        let is_repeated = self.given.contains(option);
        self.given.push(option.clone());
        match (name.as_str(), shape, limit) {
            ("file", Shape::Value(_), _) if is_repeated && !self.language.takes_several_files() => {
                let text = format!("a {} program starts in one file", self.language);
                return Err(Message::error(option.span(), text));
            }
            ("file", Shape::Value(value), _) => {
                let path = value.string()?;
                let outcome = self.add_source(&path);
                self.files.push(path);
                return outcome;
            }
            ("prelude", Shape::Value(value), _) => {
                let path = value.string()?;
                let outcome = self.add_source(&path);
                self.options.prelude(&path.value);
                self.other_paths.push(path);
                return outcome;
            }
            ("include_dir", Shape::Value(value), _) => {
                let path = value.string()?;
                self.options.include_dir(&path.value);
                self.other_paths.push(path);
            }
            _ if !names().any(|known| known == name) => return Err(unknown(option)),
            _ if is_repeated => {
                return Err(Message::error(option.span(), format!("`{name}` is given twice")));
            }
            ("cells", Shape::Flag, _) => self.cells = Some(option.span()),
            ("format", Shape::Value(value), _) => {
                self.options.format(parse_format(self.language, &value)?);
            }
            ("index_base", Shape::Value(value), _) => {
                let Ok(base @ 0..=1) = value.integer() else {
                    return Err(value.expected("0 or 1"));
                };
                self.options.index_base(base as u8);
            }
            (_, Shape::Value(value), Some(limit)) => {
                self.options.limit(*limit, value.integer()?);
            }
            _ => {
                let known = OPTIONS.iter().find(|(known, _)| *known == name);
                let usage = known.map_or(format!("{name} = NUMBER"), |(_, it)| (*it).to_owned());
                let text = format!("this option is written `{usage}`");
                return Err(Message::error(option.span(), text));
            }
        }
        Ok(())
    }
}

fn unknown(option: &Ident) -> Message {
    let help = match nearest(&option.to_string()) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => format!("the options are {}", names().collect::<Vec<_>>().join(", ")),
    };
    Message::error(option.span(), format!("there is no option `{option}`")).help(help)
}

fn parse_format(language: Language, value: &Entry) -> Result<Format, Message> {
    let name = match &value.tokens[..] {
        [TokenTree::Ident(name)] => name.to_string(),
        _ => value.string()?.value,
    };
    let error = |text: String| Message::error(value.underline(), text);
    match name.parse() {
        Ok(format @ (Format::Image | Format::Rom)) if language.supports(format) => Ok(format),
        Ok(format) if !language.supports(format) => {
            let default = language.default_format();
            Err(error(format!("{language} has no format `{format}`; its default is `{default}`")))
        }
        Ok(format) => Err(error(format!("a macro takes only `image` and `rom`, not `{format}`"))
            .help(
                "the build helper `assemble-build` and `assemble build` write the other formats",
            )),
        Err(_) => Err(error(format!("there is no format `{name}`")).help(
            match closest(&name, ["image", "rom"]) {
                Some(meant) => format!("did you mean `{meant}`?"),
                None => "a macro takes `image` and `rom`".to_owned(),
            },
        )),
    }
}
