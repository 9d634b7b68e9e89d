//! What the user's words mean: places in the code, and things with a value.

use assemble_compilers::internal::closest;

use super::{Session, Site};
use crate::debug::machines::{Cell, Probe, Region};
use crate::debug::sources::Place;

impl Session<'_> {
    /// Reads `LINE`, `FILE:LINE`, `LABEL` or `*ADDRESS`. A bare line is one of `file`.
    pub fn site_named(&self, text: &str, file: Option<usize>) -> Result<Site, String> {
        if let Some(address) = text.strip_prefix('*') {
            let address = self.profile.parse_number(address.trim());
            return self.site_at(address.ok_or_else(|| format!("`{text}` is not an address"))?);
        }
        if let Some(place) = self.place_named(text, file)? {
            return self.site_on(place);
        }
        let labels = &self.sources().labels;
        match labels.iter().find(|label| label.name == text) {
            Some(label) => self.site_at(label.address),
            None if self.sources().files.is_empty() => {
                Err("without source there are no lines or labels; write `*ADDRESS`".to_owned())
            }
            None => Err(unknown("label", text, labels.iter().map(|label| label.name.as_str()))),
        }
    }

    /// `None` if `text` is neither a line nor a function.
    pub fn place_named(&self, text: &str, file: Option<usize>) -> Result<Option<Place>, String> {
        let (name, line) = text.rsplit_once(':').unwrap_or(("", text));
        let Ok(line) = line.parse::<usize>() else { return Ok(self.function_named(text)) };
        let file = match name {
            "" => file.ok_or("no source is shown; write `FILE:LINE` or `*ADDRESS`")?,
            _ => self.sources().file_named(name).ok_or(format!("no code comes from `{name}`"))?,
        };
        Ok(Some(Place { file, line: line.checked_sub(1).ok_or("lines are counted from 1")? }))
    }

    /// The language that is stepped by lines has functions in place of labels.
    fn function_named(&self, name: &str) -> Option<Place> {
        let declares = |line: &str| {
            let is_in_name = |it: char| it.is_alphanumeric() || it == '_';
            let code = line.split("//").next().unwrap_or_default();
            let words = code.split(|it| !is_in_name(it)).filter(|word| !word.is_empty());
            words.skip_while(|word| *word != "fn").nth(1) == Some(name)
        };
        let mut files = (0..).zip(&self.sources().files).filter(|_| self.profile.steps_by_line);
        files.find_map(|(file, text)| {
            Some(Place { file, line: (0..text.line_count()).find(|at| declares(text.line(*at)))? })
        })
    }

    pub fn site_on(&self, place: Place) -> Result<Site, String> {
        let sources = self.sources();
        let no_code = || format!("there is no code at or after {}", sources.describe(place));
        let (place, addresses) = sources.entries(place).ok_or_else(no_code)?;
        Ok(Site { place: Some(place), addresses })
    }

    pub fn site_at(&self, address: u64) -> Result<Site, String> {
        if !self.profile.code.contains(&address) || !address.is_multiple_of(self.profile.stride) {
            return Err(format!("no instruction starts at {}", self.profile.address(address)));
        }
        Ok(Site {
            place: self.sources().places(address).first().copied(),
            addresses: vec![address],
        })
    }

    /// Reads `NAME`, `ADDRESS`, `*ADDRESS` or `REGION[ADDRESS]`.
    pub fn probe_named(&self, text: &str) -> Result<Probe, String> {
        let machine = &self.now().machine;
        if let Some(probe) = machine.probe(text) {
            return Ok(probe);
        }
        let regions = machine.regions();
        let (region, address) = match text.strip_suffix(']').and_then(|it| it.rsplit_once('[')) {
            Some((name, address)) => {
                let names = regions.iter().map(|region| region.name.as_str());
                let region = self.region_named(name);
                (region.ok_or_else(|| unknown("list or memory", name, names))?, address)
            }
            None => (0, text.strip_prefix('*').unwrap_or(text)),
        };
        let label = self.sources().labels.iter().find(|label| label.name == address);
        // Only where code and data share their addresses can a label name a cell.
        let label = label.filter(|_| self.profile.stride > 1).map(|label| label.address);
        let Some(address) = label.or_else(|| self.profile.parse_number(address.trim())) else {
            let variables = machine.variables();
            return Err(unknown("variable", text, variables.iter().map(|it| it.name.as_str())));
        };
        match regions.get(region) {
            // A list may grow to have it.
            Some(it) if it.addresses.contains(&address) || it.cell_width.is_none() => {
                Ok(Probe::Cell(Cell { region, address }))
            }
            Some(it) => {
                Err(format!("{} ends at {}", it.name, self.profile.address(it.addresses.end - 1)))
            }
            None => Err("this program has no memory".to_owned()),
        }
    }

    /// The inverse of [`Self::probe_named`].
    pub fn name_of(&self, cell: Cell) -> String {
        let region = self.now().machine.regions().into_iter().nth(cell.region);
        format!(
            "{}[{}]",
            region.map(|it| it.name).unwrap_or_default(),
            self.profile.address(cell.address)
        )
    }

    pub fn region_named(&self, name: &str) -> Option<usize> {
        let regions = self.now().machine.regions();
        let exact = regions.iter().position(|region| region.name == name);
        let is_meant = |region: &Region| {
            region.name.rsplit('/').next().is_some_and(|own| own.eq_ignore_ascii_case(name))
        };
        exact.or_else(|| regions.iter().position(is_meant))
    }
}

fn unknown<'n>(kind: &str, name: &str, known: impl Iterator<Item = &'n str>) -> String {
    match closest(name, known) {
        Some(meant) => format!("there is no {kind} `{name}`; did you mean `{meant}`?"),
        None => format!("there is no {kind} `{name}`"),
    }
}
