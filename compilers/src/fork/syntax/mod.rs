//! Reads the preludes and the program into macros and the text that is left around them.

mod body;
mod definitions;
mod lexer;

pub(super) use body::{Body, Call, Item, Term};
pub(super) use lexer::{Kind, Token};

use crate::diagnostic::Problem;
use crate::session::Session;
use crate::source::Span;
use crate::support::{Name, Names};

/// The words with a meaning of their own, which are interned first.
pub(super) mod word {
    use crate::support::Name;

    pub(super) const ALL: [&str; 7] = ["def", "end", "next", "var", "free", "dat", "buffer"];
    pub const DEF: Name = Name(0);
    pub const END: Name = Name(1);
    pub const NEXT: Name = Name(2);
    pub const VAR: Name = Name(3);
    pub const FREE: Name = Name(4);
    pub const DAT: Name = Name(5);
    pub const BUFFER: Name = Name(6);
}

pub(super) struct Syntax {
    pub names: Names,
    /// By name: its value, saturated, if it is a hex word.
    pub numbers: Vec<Option<u32>>,
    /// By name: the value macro.
    pub values: Vec<Option<ValueMacro>>,
    /// By name: the function macro.
    pub functions: Vec<Option<Box<Function>>>,
    pub top_level: Body,
    /// The spelling that each literal starts with, in the order of the source as written.
    pub spellings: Vec<(Name, Span)>,
    /// The name of every label definition in the source as written.
    pub label_names: Vec<Name>,
}

#[derive(Clone, Copy)]
pub(super) struct ValueMacro {
    pub name: Span,
    /// A word or a literal.
    pub value: Token,
}

pub(super) struct Function {
    pub name: Span,
    pub parameters: usize,
    pub body: Body,
}

/// `None` comes after an error.
pub(super) fn read(session: &mut Session<'_>) -> Option<Syntax> {
    let (preludes, main) = (session.preludes(), session.main_source());
    let mut names = Names::default();
    for word in word::ALL {
        names.intern(word);
    }
    let sources = preludes?.into_iter().chain([main?]);
    let files: Vec<Vec<Token>> =
        sources.map(|source| lexer::tokens(&source, &mut names, session)).collect();
    let defines = defines(session, &mut names);
    if session.has_errors() {
        return None;
    }

    let (mut spellings, mut label_names) = (Vec::new(), Vec::new());
    for file in &files {
        for token in file {
            match token.kind {
                Kind::Literal => spellings.extend(leading_digits(token, &mut names)),
                Kind::Label => label_names.push(token.name),
                _ => {}
            }
        }
    }
    let count = names.len() as u32;
    let mut syntax = Syntax {
        numbers: (0..count).map(|name| number(&names[Name(name)])).collect(),
        values: vec![None; names.len()],
        functions: (0..count).map(|_| None).collect(),
        names,
        top_level: Body::default(),
        spellings,
        label_names,
    };
    definitions::lift(&files, &mut syntax, session);
    for (name, value) in defines {
        syntax.values[name.0 as usize] = Some(value);
    }
    (!session.has_errors()).then_some(syntax)
}

/// The warning for a definition of the name `next`.
pub(super) fn next_is_taken(span: Span, what: &str) -> Problem {
    let message = format!("this {what} cannot be used: `next` always means the next address");
    Problem::warning(span, message)
}

fn leading_digits(literal: &Token, names: &mut Names) -> Option<(Name, Span)> {
    let text = &names[literal.name];
    let spelling = match text.bytes().position(|byte| !byte.is_ascii_hexdigit()) {
        None => literal.name,
        Some(0) => return None,
        Some(length) => {
            let digits = text[..length].to_owned();
            names.intern(&digits)
        }
    };
    Some((spelling, literal.span))
}

fn number(word: &str) -> Option<u32> {
    let mut value: u32 = 0;
    for digit in word.chars() {
        value = value.saturating_mul(16).saturating_add(digit.to_digit(16)?);
    }
    Some(value)
}

/// Each define is a value macro.
fn defines(session: &mut Session<'_>, names: &mut Names) -> Vec<(Name, ValueMacro)> {
    let mut macros = Vec::new();
    for define in session.defines() {
        let name = define.name;
        if !name.starts_with(|first: char| !first.is_ascii_digit())
            || !name.bytes().all(lexer::is_word_byte)
        {
            let message = format!("`{name}` cannot be the name of a macro");
            session.report(Problem::error(define.name_span, message));
            continue;
        }
        let Some(integer) = define.value.as_integer().filter(|integer| !integer.negative) else {
            let message =
                format!("the value {} of `{name}` is not an unsigned integer", define.value);
            session.report(Problem::error(define.value_span, message));
            continue;
        };
        let written = define.value.to_string();
        let fewest = format!("{:x}", integer.magnitude);
        let digits = names.intern(written.strip_prefix("0x").unwrap_or(&fewest));
        let name = names.intern(name);
        if name == word::NEXT {
            session.report(next_is_taken(define.name_span, "define"));
        }
        let value = Token { kind: Kind::Word, name: digits, span: define.value_span };
        macros.push((name, ValueMacro { name: define.name_span, value }));
    }
    macros
}
