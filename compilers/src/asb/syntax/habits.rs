//! Habits from other assemblers, and how ASB writes the same.
//!
//! Nothing here decides what a program means. It only adds to errors, or warns.

use super::directives::Directive;
use super::scanner::{SEPARATOR, Scanner, is_word_byte};
use crate::diagnostic::Problem;
use crate::source::{Provenance, SourceMap, Span};

const NO_COMMENT: &str = "`;` is no comment but separates statements, so write `//`";

pub(super) const COMMENTS: &str = "a comment starts with `//` or `#`";

/// Adds to an error that lies in what was most likely meant as a comment.
pub(in crate::asb) fn after_semicolon(problem: Problem, sources: &SourceMap) -> Problem {
    let is_in_comment = problem.span().is_some_and(|span| is_in_semicolon_comment(span, sources));
    problem.hint(is_in_comment.then_some(NO_COMMENT))
}

/// A separator usually clings to its statement, and has code after it.
fn is_in_semicolon_comment(span: Span, sources: &SourceMap) -> bool {
    let source = sources.source_of(span);
    let offset = (span.start - source.base) as usize;
    let (_, line_start, line_end) = source.line_at(offset);
    let text = source.text.as_bytes();
    let mut scanner = Scanner::new(source);
    let mut last_semicolon = None;
    scanner.at = line_start;
    loop {
        let next = scanner.peek();
        match (next, scanner.byte(0)) {
            _ if scanner.at >= offset => break,
            (_, b';') if scanner.at == line_start || is_blank(text[scanner.at - 1]) => return true,
            (_, b';') => last_semicolon = Some(scanner.at),
            (SEPARATOR, _) => break,
            (b'"', _) => {
                let _ = scanner.string();
                continue;
            }
            _ => {}
        }
        scanner.at += 1;
    }
    let is_prose = |byte: &u8| byte.is_ascii_alphabetic() || is_blank(*byte);
    last_semicolon.is_some_and(|at| text[at + 1..line_end].iter().all(is_prose))
}

/// The `;` that starts the line and has only blanks between it and the statement at the scanner.
pub(super) fn leading_semicolon(scanner: &Scanner<'_>) -> Option<Span> {
    let mut before = &scanner.source.text.as_bytes()[..scanner.at];
    let mut semicolon = None;
    while let [rest @ .., byte @ (b' ' | b'\t' | b';')] = before {
        if *byte == b';' {
            semicolon = Some(rest.len());
        }
        before = rest;
    }
    match (semicolon, before) {
        // There it keeps a macro from reading the program as an option.
        (_, []) if scanner.source.provenance == Provenance::Inline => None,
        (Some(at), [] | [.., b'\n' | b'\r']) => Some(scanner.source.span(at, at + 1)),
        _ => None,
    }
}

pub(in crate::asb) fn not_commented_out(semicolon: Span) -> Problem {
    Problem::warning(semicolon, format!("what follows is part of the program: {NO_COMMENT}"))
}

pub(super) fn nothing_included(comment: Span) -> Problem {
    Problem::warning(comment, "`#` starts a comment, so this includes nothing; write `.include`")
}

/// How to write the number or comment that `text` starts with, if it is another assembler's.
pub(in crate::asb) fn foreign_notation(text: &str) -> Option<String> {
    let number = |prefix: &str, digits: &str, radix: u32| {
        let is_number = !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(radix));
        is_number.then(|| format!("write this number as `{prefix}{digits}`"))
    };
    match text.as_bytes() {
        [b'$', ..] => number("0x", first_word(&text[1..]), 16),
        [b'%', ..] => number("0b", first_word(&text[1..]), 2),
        [b'\'', character, b'\'', ..] => {
            Some(format!("ASB has no character literals, so write `{character:#04x}`"))
        }
        [b'-', b'-', ..] | [b'@', b' ', ..] => Some(COMMENTS.to_owned()),
        _ => match first_word(text) {
            "" => None,
            word => match (word.as_bytes(), &word[..word.len() - 1]) {
                ([b'0', b'o' | b'O', ..], _) => number("0_", &word[2..], 8),
                ([b'0'..=b'9', .., b'h' | b'H'], digits) => {
                    number("0x", without_leading_zeros(digits), 16)
                }
                ([_, _, .., b'b' | b'B'], digits) => number("0b", digits, 2),
                ([b'0', ..], _) => not_octal(word),
                _ => None,
            },
        },
    }
}

fn not_octal(word: &str) -> Option<String> {
    let is_decimal = word.bytes().all(|digit| digit.is_ascii_digit()) && word.contains(['8', '9']);
    let decimal = without_leading_zeros(word);
    is_decimal.then(|| format!("`{word}` starts with 0 but is not octal, so write `{decimal}`"))
}

/// Whether a number is octal by its leading 0 alone, and would be another number in decimal.
pub(in crate::asb) fn is_padded_with_zeros(number: &str) -> bool {
    matches!(number.as_bytes(), [b'0', b'0'..=b'7', ..])
        && without_leading_zeros(number).bytes().filter(u8::is_ascii_digit).count() > 1
}

pub(in crate::asb) fn read_as_octal(span: Span, number: &str) -> Problem {
    let digits = without_leading_zeros(number).trim_start_matches('_');
    let value = u128::from_str_radix(&digits.replace('_', ""), 8);
    let value = value.map(|value| format!(", and means {value}")).unwrap_or_default();
    Problem::warning(span, format!("`{number}` is octal, as it starts with 0{value}")).note(
        format!("write `{digits}` for decimal, or `0_{digits}` for octal without this warning"),
    )
}

/// What ASB has in place of a directive of other assemblers.
pub(super) fn foreign_directive(name: &str) -> Option<&'static str> {
    Some(match name {
        ".org" => "`.rom .origin N` sets the first address",
        ".byte" | ".db" | ".half" | ".word" | ".dw" | ".long" | ".ascii" | ".asciz" | ".string" => {
            "data is a command that uses `.emit`, such as `byte` and `word` of `risc-v/system.asb`"
        }
        ".align" | ".space" | ".zero" | ".fill" => "padding is a command that uses `.emit`",
        ".text" | ".data" | ".bss" | ".section" | ".global" | ".globl" => {
            "ASB has no sections and no linker, so leave it out"
        }
        ".equ" => "a define, such as `-D NAME=1`, names a number",
        ".macro" => "`.define` makes a command",
        _ => return None,
    })
}

/// For an unknown command that is a directive, here or elsewhere, but for the dot.
pub(in crate::asb) fn directive_without_dot(command: &str) -> Option<String> {
    let name = format!(".{command}");
    match Directive::named(&name) {
        Some(_) => Some(format!("the directive is `{name}`")),
        None => foreign_directive(&name).map(str::to_owned),
    }
}

fn first_word(text: &str) -> &str {
    &text[..text.bytes().position(|byte| !is_word_byte(byte)).unwrap_or(text.len())]
}

fn without_leading_zeros(digits: &str) -> &str {
    match digits.trim_start_matches('0') {
        "" => digits,
        significant => significant,
    }
}

fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t')
}
