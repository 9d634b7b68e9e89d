//! Finds the defines that a program never mentions. `-D BUAD=96` would else leave the source's
//! default for `BAUD` in the ROM, without a word.
//!
//! A mention is the name as a whole word, outside comments and strings, in any file that was read.

use crate::diagnostic::closest_in_time;
use crate::language::Row;
use crate::source::{Provenance, SourceMap};
use crate::support::{Map, Name, Names, Set};
use crate::{Diagnostic, Language, Options, Severity};

/// A define that a program never mentions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IdleDefine {
    /// The name, as it was given.
    pub name: String,
    /// A name in the program that it may be a typo of.
    pub suggestion: Option<String>,
}

impl IdleDefine {
    /// The defines that are idle in each of several programs, which were all given them.
    pub fn in_all(programs: &[&[Self]]) -> Vec<Self> {
        let Some((first, others)) = programs.split_first() else { return Vec::new() };
        let mut idle = first.to_vec();
        for program in others {
            let mut suggestions = Map::default();
            for define in *program {
                suggestions.insert(define.name.as_str(), &define.suggestion);
            }
            idle.retain_mut(|define| {
                let Some(suggestion) = suggestions.get(define.name.as_str()) else { return false };
                if define.suggestion.is_none() {
                    define.suggestion.clone_from(suggestion);
                }
                true
            });
        }
        idle
    }

    /// The warning for it, which has no location.
    pub fn warning(&self) -> Diagnostic {
        let message = format!("the define `{}` has no effect: no source mentions it", self.name);
        let mut warning = Diagnostic::new(Severity::Warning, message);
        warning.suggestion.clone_from(&self.suggestion);
        warning
    }
}

pub(super) fn find(options: &Options, language: Language, sources: &SourceMap) -> Vec<IdleDefine> {
    if options.defines.entries().is_empty() {
        return Vec::new();
    }
    let row = language.row();
    let mut words = Names::default();
    let mut add_words = |provenances: &[Provenance]| {
        for source in sources.all().iter().filter(|it| provenances.contains(&it.provenance)) {
            each_word(&source.text, &row, &mut |word| _ = words.intern(word));
        }
        words.len() as u32
    };
    let own_words = add_words(&[Provenance::File, Provenance::Inline]);
    add_words(&[Provenance::BuiltIn]);

    let mut folded = Set::default();
    if row.ignores_case {
        for word in 0..words.len() as u32 {
            folded.add(words[Name(word)].to_ascii_lowercase());
        }
    }
    let is_known =
        |word: &str| words.get(word).is_some() || folded.get(&word.to_ascii_lowercase()).is_some();
    let mut idle = Vec::new();
    for (name, _) in options.defines.entries() {
        // A name of ASB or FUSE may have dots.
        let Some(unknown) = name.split('.').find(|part| !part.is_empty() && !is_known(part)) else {
            continue;
        };
        let mut known = (0..own_words).map(|word| &words[Name(word)]);
        let meant = closest_in_time(unknown, &mut || known.next());
        let suggestion = meant.map(|meant| name.replacen(unknown, meant, 1));
        idle.push(IdleDefine { name: name.clone(), suggestion });
    }
    idle
}

fn each_word(text: &str, row: &Row, found: &mut dyn FnMut(&str)) {
    let bytes = text.as_bytes();
    let mut at = 0;
    while at < bytes.len() {
        let start = at;
        while at < bytes.len()
            && matches!(bytes[at], b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_')
        {
            at += 1;
        }
        if at > start {
            found(&text[start..at]);
        } else if bytes[at] <= b' ' {
            at += 1;
        } else {
            at = after_punctuation(bytes, at, row);
        }
    }
}

/// Where the code goes on after the byte at `start`, or the comment or string that it starts.
fn after_punctuation(bytes: &[u8], start: usize, row: &Row) -> usize {
    // A backslash makes any character of ASB a symbol.
    if bytes[start] == b'\\' {
        return start + 2;
    }
    let prose = row.prose.iter().find(|[open, _]| bytes[start..].starts_with(open.as_bytes()));
    let Some([open, close]) = prose else { return start + 1 };
    let is_string = open == close;
    let close = close.as_bytes();
    let mut at = start + open.len();
    while at < bytes.len() {
        let is_line_end = bytes[at] == b'\r' && close == b"\n";
        if is_line_end || bytes[at] == close[0] && bytes[at..].starts_with(close) {
            break;
        }
        at += if is_string && bytes[at] == b'\\' { 2 } else { 1 };
    }
    at + close.len()
}
