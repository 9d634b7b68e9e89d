//! Compiles one source into all of its outputs, in memory.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use assemble_compilers::embed::{Module, link_section_attributes};
use assemble_compilers::internal::IdleDefine;
use assemble_compilers::{Diagnostic, Format, Input, Location, Program, Severity, compile};

use super::snapshot::{Recorder, Seen, Snapshot};
use crate::cargo::render;
use crate::plan::Source;
use crate::report::{error, warning};

/// All that came of compiling one source.
#[derive(Debug, Default)]
pub(crate) struct Record {
    pub seen: Vec<Seen>,
    pub failed: bool,
    /// The Rust source between the braces of its module.
    pub items: String,
    /// The extension and the content of each of its files.
    pub files: Vec<(String, Vec<u8>)>,
    /// Its warnings and notes, rendered, so that the cache can repeat them.
    pub warnings: Vec<String>,
    /// The defines that it never mentions, which another program may.
    pub idle_defines: Vec<IdleDefine>,
    /// There if it was compiled to a ROM.
    pub rom: Option<RomShape>,
    /// Empty if it is cached.
    pub diagnostics: Vec<Diagnostic>,
    pub is_cached: bool,
}

/// What decides whether a key of a layout changes a ROM's files.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RomShape {
    pub cell_bytes: usize,
    pub length: usize,
}

impl Record {
    pub fn compile(source: &Source, snapshot: &Snapshot<'_>) -> Self {
        let files = Recorder::new(snapshot);
        let mut record = Self::default();
        record.failed = record.make_outputs(source, &files).is_none();
        record.seen = files.finish();
        if record.failed {
            (record.items, record.files) = Default::default();
        }
        let warnings = record.diagnostics.iter().filter(|it| it.severity != Severity::Error);
        record.warnings = warnings.map(render).collect();
        record
    }

    /// Whether every path is still as it was when this was compiled.
    pub fn is_current(&self, snapshot: &Snapshot<'_>) -> bool {
        self.seen.iter().all(|seen| snapshot.get(&seen.path).digest == seen.digest)
    }

    fn make_outputs(&mut self, source: &Source, files: &Recorder<'_>) -> Option<()> {
        let recipe = &source.recipe;
        let formats = recipe.formats(source.language);
        // Formats share a compilation, unless they are as different as an image and a Scratch project.
        let mut programs: BTreeMap<Format, Program> = BTreeMap::new();
        for format in &formats {
            let program = match programs.entry(format.raw()) {
                Entry::Occupied(entry) => entry.into_mut(),
                Entry::Vacant(entry) => {
                    let mut options = recipe.options.clone();
                    options.format(*format).listing(recipe.listing && *format == formats[0]);
                    let input = Input::file(source.language, &source.path);
                    let mut compilation = compile(&input, &options, files);
                    compilation.diagnostics.retain(|it| !self.diagnostics.contains(it));
                    self.idle_defines = compilation.idle_defines;
                    self.diagnostics.append(&mut compilation.diagnostics);
                    entry.insert(compilation.program?)
                }
            };
            match program.encode_files(*format, &recipe.layout) {
                Ok(files) => self.files.extend(files),
                Err(cause) => {
                    self.diagnostics.push(error(format!("{}: {cause}", source.path.display())));
                    return None;
                }
            }
        }

        let shape =
            |rom: &Program| RomShape { cell_bytes: rom.cell_bytes(), length: rom.bytes().len() };
        self.rom = programs.get(&Format::Rom).map(shape);
        let program = &programs[&formats[0]];
        if let Some(listing) = program.listing().filter(|_| recipe.listing) {
            self.files.push(("lst".to_owned(), listing.into()));
        }
        if recipe.symbols {
            self.files.push(("sym".to_owned(), program.symbols().into()));
        }
        let section = recipe.link_section.as_deref().map(link_section_attributes);
        let module = Module {
            bytes: &array_literal(program.bytes()),
            rom_attributes: &section.unwrap_or_default(),
            align: recipe.align,
            cells: recipe.cells,
            is_unlinted: false,
        };
        let (items, clashes) = module.items(program);
        self.items = items;
        let clashes = clashes.iter().map(|clash| format!("{}: {clash}", source.path.display()));
        self.diagnostics.extend(clashes.map(warning));
        Some(())
    }
}

/// Makes `diagnostic` name the program that it came from, if it does not already.
pub(super) fn attribute(mut diagnostic: Diagnostic, source: &Source) -> Diagnostic {
    let path = source.path.display().to_string();
    let is_own = |location: &Location| location.path() == source.path;
    let is_named = match &diagnostic.location {
        Some(location) => {
            is_own(location) || diagnostic.calls.iter().any(|it| is_own(&it.location))
        }
        None => diagnostic.message.contains(&path),
    };
    if !is_named {
        diagnostic.notes.push(format!("while assembling `{path}`"));
    }
    diagnostic
}

/// The bytes stand in the index itself, so that one rename replaces every ROM with its labels.
fn array_literal(mut bytes: &[u8]) -> String {
    const DIGITS: &[u8; 16] = b"0123456789abcdef";
    // Unoptimised, patterns and indexing cost no calls, where iterators and pushes do.
    let mut text = vec![[0; 4]; bytes.len()];
    let mut slots = &mut text[..];
    while let ([byte, rest @ ..], [slot, free @ ..]) = (bytes, slots) {
        *slot = [b'\\', b'x', DIGITS[(*byte >> 4) as usize], DIGITS[(*byte & 15) as usize]];
        (bytes, slots) = (rest, free);
    }
    format!("*b\"{}\"", str::from_utf8(text.as_flattened()).unwrap_or_default())
}
