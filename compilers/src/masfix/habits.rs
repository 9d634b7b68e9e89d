//! Habits from other assembly languages, and how Masfix writes the same thing.
//!
//! Nothing here is asked before there is an error, so it changes no valid program.

use assemble_runtime::masfix::instruction::Instruction;

use super::identifier::is_name;
use super::lexer::{char_code, end_of_quotes};
use super::mnemonic;
use super::token::{Keyword, Kind};
use crate::diagnostic::Problem;
use crate::source::{Provenance, SourceMap, Span};

/// No one types a longer line, and each error would search it again.
const MAX_LINE_BYTES: usize = 1000;

/// As in `ld a m t 3`.
pub(super) const MAX_INSTRUCTION_WORDS: usize = 5;

const FOREIGN_MNEMONICS: [(&str, &str); 13] = [
    ("add", "lda"),
    ("sub", "lds"),
    ("mul", "ldt"),
    ("and", "ld&"),
    ("or", "ld|"),
    ("xor", "ld^"),
    ("shl", "ld<"),
    ("shr", "ld>"),
    ("jz", "beq"),
    ("jnz", "bne"),
    ("goto", "jmp"),
    ("halt", "jmp end"),
    ("hlt", "jmp end"),
];

/// A line that is written as in another language. Any error on it follows from that.
pub(super) struct Habit {
    pub problem: Problem,
    /// It starts a comment whose further lines would be read as code.
    pub spoils_later_lines: bool,
}

/// The comment of another language, or the directive without its `%`, on the line of `span`.
pub(super) fn on_line_of(span: Span, sources: &SourceMap) -> Option<Habit> {
    let source = sources.source_of(span);
    let (_, start, end) = source.line_at((span.start - source.base) as usize);
    if source.provenance == Provenance::Option || end - start > MAX_LINE_BYTES {
        return None;
    }
    let line = source.text[start..end].trim_start();
    let start = end - line.len();
    if let Some((written, keyword)) = unmarked_directive(line) {
        let message = format!("a directive starts with `%`: write `%{keyword}`, not `{written}`");
        let problem = Problem::error(source.span(start, start + written.len()), message);
        return Some(Habit { problem, spoils_later_lines: false });
    }
    let (at, marker) = foreign_comment(line.as_bytes())?;
    let span = source.span(start + at, start + at + marker.len());
    let message = format!("`{marker}` does not start a comment: write `;`");
    Some(Habit { problem: Problem::error(span, message), spoils_later_lines: marker == "/*" })
}

/// The first word of `line` and the keyword in it, for `define`, `#define` and `.define`.
fn unmarked_directive(line: &str) -> Option<(&str, &str)> {
    let (written, _) = line.split_once([' ', '\t'])?;
    let keyword = written.strip_prefix(['#', '.']).unwrap_or(written);
    Keyword::is_spelt(keyword).then_some((written, keyword))
}

/// Where such a comment starts in `line`, and with what.
fn foreign_comment(line: &[u8]) -> Option<(usize, &'static str)> {
    let mut at = 0;
    while at < line.len() {
        match line[at..] {
            [b';', ..] => break,
            [b'"' | b'\'', ..] => at = end_of_quotes(line, at),
            [b'/', b'/', ..] => return Some((at, "//")),
            [b'/', b'*', ..] => return Some((at, "/*")),
            // Elsewhere, as in `ld #5`, it marks an immediate.
            [b'#'] | [b'#', b' ' | b'\t' | b'#', ..] => return Some((at, "#")),
            [b'#', ..] if at == 0 => return Some((at, "#")),
            _ => {}
        }
        at += 1;
    }
    None
}

/// The mnemonic that the words of an instruction mean, if it is in parts, in capitals or foreign.
pub(super) fn mnemonic_meant(words: &[&str]) -> Option<String> {
    let [first, ..] = words else { return None };
    for parts in [words.len(), words.len() - 1] {
        let joined = words[..parts].concat().to_ascii_lowercase();
        let has_immediate = parts < words.len();
        let fits = |instruction: Instruction| instruction.takes_immediate() == has_immediate;
        if joined != *first && mnemonic::parse(&joined).is_ok_and(fits) {
            return Some(joined);
        }
    }
    let foreign = FOREIGN_MNEMONICS.iter().find(|(name, _)| name.eq_ignore_ascii_case(first));
    foreign.map(|(_, meant)| (*meant).to_owned())
}

/// How Masfix writes the immediate `text`, which starts with a token of this kind.
pub(super) fn immediate_meant(kind: Kind, text: &str) -> Option<String> {
    match kind {
        Kind::String => char_code(text).filter(|_| text != "'").map(|_| format!("'{text}'")),
        Kind::Colon => text.strip_prefix(':').filter(|label| is_name(label)).map(str::to_owned),
        Kind::Number | Kind::NumberAndMore | Kind::Symbol => number_meant(text),
        _ => None,
    }
}

/// The decimal number for one that is written as `0x10`, `$10`, `10h`, `0b11`, `#5` or `1_000`.
fn number_meant(written: &str) -> Option<String> {
    if !written.starts_with(|first: char| first.is_ascii_digit() || matches!(first, '#' | '$')) {
        return None;
    }
    let text = written.strip_prefix('#').unwrap_or(written).replace('_', "").to_ascii_lowercase();
    let hexadecimal = text.strip_prefix("0x").or(text.strip_prefix('$')).or(text.strip_suffix('h'));
    let value = match (hexadecimal, text.strip_prefix("0b")) {
        (Some(digits), _) => u16::from_str_radix(digits, 16),
        (None, Some(digits)) => u16::from_str_radix(digits, 2),
        (None, None) => text.parse(),
    };
    value.ok().map(|value| value.to_string())
}
