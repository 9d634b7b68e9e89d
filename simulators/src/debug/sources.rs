//! The source files of a program, and which of their lines each address came from.

use std::collections::HashMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

use assemble_compilers::{Label, Location, Program};

use super::machines::Profile;

/// A line of a file, both counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Place {
    pub file: usize,
    pub line: usize,
}

pub(super) struct File {
    pub path: PathBuf,
    pub is_built_in: bool,
    /// The last place in it that has code. It also holds the text.
    last: Location,
    lines: Vec<Range<usize>>,
}

/// The source of an instruction.
#[derive(Default, PartialEq, Eq)]
pub(super) struct Origin {
    /// The macro calls from the outermost on, and then the line of the instruction itself.
    pub places: Vec<Place>,
    /// What each of those calls names.
    pub macros: Vec<String>,
}

/// It is empty for a program that came as an image.
#[derive(Default)]
pub(super) struct Sources {
    pub files: Vec<File>,
    pub labels: Vec<Label>,
    origins: Vec<Origin>,
    /// For each instruction, its index in `origins`.
    instructions: Vec<usize>,
    stride: u64,
    code_end: u64,
}

impl Sources {
    pub fn new(program: Option<&Program>, profile: &Profile) -> Self {
        let mut sources =
            Self { stride: profile.stride, code_end: profile.code.end, ..Self::default() };
        let Some(program) = program else { return sources };
        sources.labels = program.labels().to_vec();
        let mut numbers = HashMap::new();
        // Past the code, ASB numbers the statements of its commands, where a fault can be.
        let is_used =
            |address: &u64| *address < profile.code.end || program.origin_of(*address).is_some();
        for address in (0..).step_by(profile.stride as usize).take_while(is_used) {
            let mut origin = Origin::default();
            if let Some(found) = program.origin_of(address) {
                for call in found.calls.into_iter().rev() {
                    origin.places.push(sources.place_of(call.location, &mut numbers));
                    origin.macros.push(call.name);
                }
                origin.places.push(sources.place_of(found.location, &mut numbers));
            }
            if sources.origins.last() != Some(&origin) {
                sources.origins.push(origin);
            }
            sources.instructions.push(sources.origins.len() - 1);
        }
        sources.files.iter_mut().for_each(File::find_lines);
        sources
    }

    fn place_of(&mut self, location: Location, numbers: &mut HashMap<PathBuf, usize>) -> Place {
        let file = numbers.get(location.path()).copied().unwrap_or(self.files.len());
        let place = Place { file, line: location.line() - 1 };
        match self.files.get_mut(file) {
            Some(file) if file.last.range().start < location.range().start => file.last = location,
            Some(_) => {}
            None => {
                let (path, is_built_in) = (location.path().to_owned(), location.is_built_in());
                numbers.insert(path.clone(), file);
                self.files.push(File { path, is_built_in, last: location, lines: Vec::new() });
            }
        }
        place
    }

    pub fn origin(&self, address: u64) -> Option<&Origin> {
        self.instructions.get((address / self.stride) as usize).map(|index| &self.origins[*index])
    }

    /// The [`Origin::places`] of an address, or none if it has no source.
    pub fn places(&self, address: u64) -> &[Place] {
        self.origin(address).map_or(&[], |origin| &origin.places)
    }

    /// The addresses where the code of a line starts, in every use of it. A line without code
    /// stands for the next one that has some, which is also returned.
    pub fn entries(&self, wanted: Place) -> Option<(Place, Vec<u64>)> {
        let addresses = (0..self.code_end).step_by(self.stride as usize);
        let all = addresses.clone().flat_map(|address| self.places(address));
        let place = *all.filter(|place| place.file == wanted.file && **place >= wanted).min()?;
        let is_entry = |address: &u64| {
            let places = self.places(*address);
            let before = address.checked_sub(self.stride).map_or(&[][..], |it| self.places(it));
            let level = places.iter().position(|it| *it == place);
            level.is_some_and(|level| !before.starts_with(&places[..=level]))
        };
        Some((place, addresses.filter(is_entry).collect()))
    }

    /// The file whose path ends in `name`. The user's own come before those of a library.
    pub fn file_named(&self, name: &str) -> Option<usize> {
        let named = (0..).zip(&self.files).filter(|(_, file)| file.path.ends_with(name));
        let rank = |file: &File| (file.path != Path::new(name), file.is_built_in);
        named.min_by_key(|(_, file)| rank(file)).map(|(index, _)| index)
    }

    /// `FILE:LINE`, without the folders.
    pub fn describe(&self, place: Place) -> String {
        let name = self.files[place.file].path.file_name().unwrap_or_default();
        format!("{}:{}", name.display(), place.line + 1)
    }
}

impl File {
    pub fn line_count(&self) -> usize {
        self.lines.len()
    }

    pub fn line(&self, index: usize) -> &str {
        self.lines.get(index).map_or("", |range| &self.last.file_text()[range.clone()])
    }

    /// A lone CR ends a line in some languages only, and the number of the last line tells which.
    fn find_lines(&mut self) {
        let text = self.last.file_text();
        let line_feeds = text[..self.last.range().start].matches('\n').count();
        let ends: &[char] =
            if self.last.line() == line_feeds + 1 { &['\n'] } else { &['\n', '\r'] };
        let mut start = 0;
        while start < text.len() {
            let end = text[start..].find(ends).map_or(text.len(), |length| start + length);
            self.lines.push(start..start + text[start..end].trim_end_matches('\r').len());
            start = end + if text[end..].starts_with("\r\n") { 2 } else { 1 };
        }
    }
}
