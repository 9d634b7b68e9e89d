//! The Rust that a call expands to.

mod package;
mod unknown;

use assemble_compilers::Program;
use assemble_compilers::embed::Module;
use proc_macro2::{Literal, TokenStream, TokenTree};
use quote::quote;

pub use package::Package;
pub use unknown::{failed_expression, likely_labels, unknown_expression, unknown_items};

use crate::call::Header;
use crate::message::Message;
use crate::place::is_in_editor;

/// Stands for the bytes in the text of the items, which spares rustc lexing them.
const BYTES_PLACEHOLDER: &str = "__bytes";

/// The block is `const` so that a reference to it lives for ever, in a function too.
pub fn expression(program: &Program, tracking: TokenStream, warnings: TokenStream) -> TokenStream {
    let bytes = bytes(program);
    quote!(const { #tracking #warnings #bytes })
}

/// rustc checks one literal some sixty times faster than a list of numbers.
fn bytes(program: &Program) -> TokenStream {
    let literal = Literal::byte_string(program.bytes());
    quote!(*#literal)
}

pub fn module(header: &Header, content: impl IntoIterator<Item = TokenStream>) -> TokenStream {
    let Header { attributes, keywords, name } = header;
    let docs = (!attributes.has_docs).then(|| quote!(#[doc = "An assembled program."]));
    let (attributes, content) = (&attributes.module, content.into_iter());
    quote!(#docs #attributes #keywords #name { #(#content)* })
}

/// The items of the module form. A label that has to be left out adds a warning.
pub fn items(
    header: &Header,
    program: &Program,
    cells: bool,
    messages: &mut Vec<Message>,
) -> TokenStream {
    // An editor checks names by itself, in an expansion too.
    let is_unlinted = !is_in_editor();
    let module = Module { bytes: BYTES_PLACEHOLDER, cells, is_unlinted, ..Module::default() };
    let (text, clashes) = module.items(program);
    let name = header.name.span();
    messages.extend(clashes.iter().map(|clash| Message::warning(name, clash.to_string())));

    // The user's attributes go in as tokens, so that they keep their spans and their edition.
    let mut items = TokenStream::new();
    let mut tokens = parse(&text).into_iter().peekable();
    while let Some(token) = tokens.next() {
        let is = |token: Option<&TokenTree>, word: &str| matches!(token, Some(TokenTree::Ident(found)) if found == word);
        if is(Some(&token), BYTES_PLACEHOLDER) {
            items.extend(bytes(program));
            continue;
        }
        if is(tokens.peek(), "struct") {
            items.extend(header.attributes.rom_type.clone());
        } else if is(tokens.peek(), "static") {
            items.extend(header.attributes.rom());
        }
        items.extend([token]);
    }
    items
}

/// Uses rustc's own lexer, which unlike that of `proc-macro2` is optimised.
fn parse(generated: &str) -> TokenStream {
    generated.parse::<proc_macro::TokenStream>().expect("generated Rust is valid").into()
}
