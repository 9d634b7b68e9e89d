//! The cases in `tests/conformance`, whose README gives their format.

mod check;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use assemble_compilers::Language;
use serde::Deserialize;

/// A small program, and the result that it must give.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
#[allow(missing_docs, reason = "the README documents each key")]
pub struct Case {
    pub name: String,
    pub origin: String,
    pub note: Option<String>,
    pub source: Option<String>,
    #[serde(default)]
    pub files: BTreeMap<String, String>,
    pub entry: Option<String>,
    #[serde(default)]
    pub args: Vec<String>,
    #[serde(default)]
    pub stdin: String,
    pub bytes: Option<String>,
    pub text: Option<String>,
    pub listing: Option<String>,
    pub symbols: Option<String>,
    pub stdout: Option<String>,
    #[serde(default)]
    pub fails: bool,
    pub error_line: Option<Lines>,
    pub error_file: Option<String>,
    pub error_has: Option<String>,
    pub diagnostics: Option<String>,
    /// The language of its folder.
    #[serde(skip, default = "any_language")]
    pub language: Language,
    /// The stem of its file.
    #[serde(skip)]
    pub topic: String,
}

/// Where an error may point.
#[derive(Clone, Debug, Deserialize)]
#[serde(untagged)]
pub enum Lines {
    /// At this line.
    One(usize),
    /// At any of these lines.
    AnyOf(Vec<usize>),
}

fn any_language() -> Language {
    Language::Fusion
}

#[derive(Deserialize)]
struct Topic {
    case: Vec<Case>,
}

/// Every case of every language, in a fixed order.
pub fn cases() -> Vec<Case> {
    let folders = sorted_entries(&crate::root().join("tests/conformance"));
    let names = folders.iter().filter(|folder| folder.is_dir()).map(|folder| stem(folder));
    names.flat_map(|name| cases_of(name.parse().expect("a language's name"))).collect()
}

/// The cases of one language, in a fixed order.
pub fn cases_of(language: Language) -> Vec<Case> {
    let mut cases = Vec::new();
    for file in sorted_entries(&crate::root().join("tests/conformance").join(language.name())) {
        let topic: Topic = toml::from_str(&fs::read_to_string(&file).unwrap())
            .unwrap_or_else(|error| panic!("{}: {error}", file.display()));
        cases.extend(topic.case.into_iter().map(|case| Case {
            language,
            topic: stem(&file),
            ..case
        }));
    }
    cases
}

fn sorted_entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap().to_string_lossy().into_owned()
}

impl Case {
    /// `language/topic/name`.
    pub fn id(&self) -> String {
        format!("{}/{}/{}", self.language.name(), self.topic, self.name)
    }

    /// The file to compile.
    pub fn entry(&self) -> String {
        self.entry.clone().unwrap_or_else(|| self.main_file())
    }

    /// Every file, the main one included, by path.
    pub fn all_files(&self) -> BTreeMap<String, String> {
        let mut files = self.files.clone();
        files.extend(self.source.clone().map(|source| (self.main_file(), source)));
        files
    }

    /// What the key `bytes` stands for.
    pub fn expected_bytes(&self) -> Option<Vec<u8>> {
        let run = |word: &str| {
            let (digits, count) = word.split_once('*').unwrap_or((word, "1"));
            let byte = |at: usize| u8::from_str_radix(&digits[at..at + 2], 16).unwrap();
            (0..digits.len())
                .step_by(2)
                .map(byte)
                .collect::<Vec<u8>>()
                .repeat(count.parse().unwrap())
        };
        Some(self.bytes.as_ref()?.split_whitespace().flat_map(run).collect())
    }

    fn main_file(&self) -> String {
        format!("main.{}", self.language.extension())
    }
}
