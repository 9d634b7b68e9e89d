//! Reads a call: `[ATTRIBUTES VISIBILITY mod NAME;] [OPTION,]* SOURCE`.

mod attributes;
mod cursor;
mod defines;
mod entry;
mod header;
mod settings;

use assemble_compilers::Language;
use proc_macro2::{Span, TokenStream, TokenTree};

use cursor::{Cursor, Tokens};
pub use entry::Text;
use entry::{Entry, Shape};
pub use header::Header;
use settings::Settings;

use crate::message::Message;

pub struct Call {
    /// There in the module form.
    pub header: Option<Header>,
    pub settings: Settings,
    pub source: Source,
}

pub enum Source {
    /// The program, and the token before it.
    Tokens(TokenStream, Option<Span>),
    Strings(Vec<Text>),
    /// Those of [`Settings::files`].
    Files,
}

impl Call {
    /// Reads as much as it can, and adds a message for each mistake.
    pub fn parse(language: Language, input: TokenStream, messages: &mut Vec<Message>) -> Self {
        let tokens = Tokens::new(input);
        let (header, mut rest) = Header::parse(tokens.begin(), messages);
        let mut settings = Settings::new(language);
        while starts_with_option(language, rest) {
            let entry;
            (entry, rest) = Entry::split(rest);
            messages.extend(settings.read(&entry));
        }
        messages.extend(settings.unused(header.is_some()));

        let source = if !settings.files.is_empty() {
            if !rest.is_at_end() {
                let text = "the program is in a file, so no other source can follow";
                messages.push(Message::error(rest.span(), text));
            }
            Source::Files
        } else if starts_with_string(rest) {
            Source::Strings(parse_strings(rest, messages))
        } else {
            Source::Tokens(rest.rest(), rest.previous_span())
        };
        Self { header, settings, source }
    }
}

/// Whether an option comes next, perhaps a misspelt one, rather than the first tokens of a program.
fn starts_with_option(language: Language, mut input: Cursor<'_>) -> bool {
    // Only these have statements that look like options: `r1 = 5, 6`, or `load(a, b), c`.
    let is_ambiguous = matches!(language, Language::Asb | Language::Fork);
    loop {
        let (entry, rest) = Entry::split(input);
        let Some((name, shape)) = entry.shape() else { return false };
        let name = name.to_string();
        let is_assignment = matches!(shape, Shape::Value(_));
        if settings::is_option(&name, &shape, entry.has_comma)
            || is_assignment && (language != Language::Asb || settings::nearest(&name).is_some())
        {
            return true;
        }
        if !entry.has_comma {
            return false;
        }
        if !is_ambiguous || starts_with_string(rest) {
            return true;
        }
        input = rest;
    }
}

/// No language starts a program with a string, or with a macro that is meant to give one.
fn starts_with_string(input: Cursor<'_>) -> bool {
    if let Some((TokenTree::Literal(literal), _)) = input.token() {
        return literal.to_string().contains('"');
    }
    input.ident().is_some_and(|(name, rest)| {
        matches!(&*name.to_string(), "concat" | "env" | "include_str" | "stringify")
            && rest.punct('!').is_some()
    })
}

fn parse_strings(mut rest: Cursor<'_>, messages: &mut Vec<Message>) -> Vec<Text> {
    let mut strings = Vec::new();
    while !rest.is_at_end() {
        let entry;
        (entry, rest) = Entry::split(rest);
        let string = match entry.shape() {
            Some((name, shape)) if settings::is_option(&name.to_string(), &shape, true) => {
                Err(Message::error(name.span(), format!("`{name}` must come before the strings")))
            }
            _ => entry.string(),
        };
        match string {
            Ok(string) => strings.push(string),
            Err(message) => messages.push(message),
        }
    }
    strings
}
