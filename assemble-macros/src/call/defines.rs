//! The entries of `define(NAME = VALUE, ...)`.

use assemble_compilers::DefineValue;
use proc_macro2::TokenTree;
use syn::Lit;

use super::cursor::is_punct;
use super::entry::Entry;
use crate::message::{Message, Underline};

const VALUE: &str = "an integer or a string";

pub struct Define {
    pub name: String,
    pub value: DefineValue,
    pub name_tokens: Underline,
    pub value_tokens: Underline,
}

impl Define {
    pub(super) fn parse(entry: &Entry) -> Result<Self, Message> {
        let (name, value) = entry.assignment().ok_or_else(|| entry.expected("`NAME = VALUE`"))?;
        Ok(Self {
            name: parse_name(&name)?,
            value: parse_value(&value)?,
            name_tokens: name.underline(),
            value_tokens: value.underline(),
        })
    }
}

/// Each language checks the name itself, and some allow more than Rust does: `1st`, `port.a`.
fn parse_name(name: &Entry) -> Result<String, Message> {
    if let Ok(quoted) = name.string() {
        return Ok(quoted.value);
    }
    let is_dot = |token: &TokenTree| is_punct(token, '.');
    let is_word = |token: &TokenTree| matches!(token, TokenTree::Ident(_) | TokenTree::Literal(_));
    if name.tokens.is_empty()
        || !name.tokens.iter().all(|token| is_word(token) || is_dot(token))
        || name.tokens.windows(2).any(|pair| pair.iter().all(is_word))
    {
        return Err(name.expected("a name"));
    }
    Ok(name.tokens.iter().map(|token| token.to_string().replace("r#", "")).collect())
}

fn parse_value(value: &Entry) -> Result<DefineValue, Message> {
    let text = match &value.tokens[..] {
        [minus, TokenTree::Literal(magnitude)] if is_punct(minus, '-') => format!("-{magnitude}"),
        [TokenTree::Ident(word)] if word == "true" || word == "false" => {
            return Err(value.expected(VALUE));
        }
        _ if is_computed(&value.tokens) => {
            let text = "a macro cannot evaluate a Rust `const` or expression: \
                        a define takes an integer or a string literal";
            return Err(Message::error(value.underline(), text).help(
                "to compute the value, assemble the program from `build.rs`, \
                 with `define` of the build helper `assemble-build`",
            ));
        }
        _ => match value.literal(VALUE)? {
            Lit::Str(_) => return Ok(value.string()?.value.into()),
            _ => value.stream().to_string(),
        },
    };
    text.parse().map_err(|error| Message::error(value.underline(), format!("{error}")))
}

/// Whether it is more than a literal, but not a literal that lacks the comma after it.
fn is_computed(tokens: &[TokenTree]) -> bool {
    match tokens {
        [] | [TokenTree::Literal(_)] => false,
        [TokenTree::Literal(_), TokenTree::Ident(next), ..] => next == "as",
        _ => true,
    }
}
