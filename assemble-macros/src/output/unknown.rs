//! What a call expands to when there is no program, so that its users get no errors of their own.

use assemble_compilers::Language;
use assemble_compilers::embed::rust_name;
use assemble_compilers::internal::sort;
use proc_macro2::TokenStream;
use quote::quote;

use crate::place::is_in_editor;

/// Guessing is for comfort, and must not make a failed build slow.
const MAX_GUESSES: usize = 10_000;
const MAX_NAME_BYTES: usize = 200;

/// The last error is the value, and so the expression has whatever type is wanted of it.
pub fn failed_expression(errors: &[TokenStream], warnings: TokenStream) -> TokenStream {
    // rust-analyzer gives `compile_error!` the type `()`.
    let value = is_in_editor().then(unknown_expression).into_iter();
    quote!({ #warnings #(#errors);* #(; #value)* })
}

pub fn unknown_expression() -> TokenStream {
    quote!([0_u8; _])
}

/// The module's items, with values that cannot be computed and so contradict no assertion.
///
/// rustc does not report a name as missing from a module that holds a `compile_error!`. That covers
/// `Unknown` and every label, but for those that are imported by a glob.
pub fn unknown_items(labels: &[String], errors: &[TokenStream]) -> TokenStream {
    let labels = super::parse(&labels.join(" ")).into_iter();
    let length = if errors.is_empty() { quote!(::core::panic!()) } else { quote!(labels::Unknown) };
    // rustc wants docs even of an expansion, and takes no `allow` under a `forbid`.
    let docs = quote!(#[doc = "Unknown, as there is no program."]);
    let allow = is_in_editor().then(|| quote!(#![allow(dead_code, non_upper_case_globals)]));
    quote! {
        #allow
        #docs pub const LEN: usize = #length;
        #docs pub const BYTES: [u8; LEN] = [0; LEN];
        #docs pub const CELLS: [labels::Unknown; LEN] = [0; LEN];
        #[derive(Clone, Copy, Debug)]
        #docs pub struct Rom(pub [u8; LEN]);
        impl ::core::ops::Deref for Rom {
            type Target = [u8; LEN];
            fn deref(&self) -> &[u8; LEN] {
                &self.0
            }
        }
        #docs pub static ROM: Rom = Rom(BYTES);
        #docs pub mod labels {
            #(#errors;)*
            #(#docs pub const #labels: usize = super::LEN;)*
        }
    }
}

/// The Rust name of every word of `texts` that stands at a colon as a label would.
pub fn likely_labels<'a>(language: Language, texts: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut names = Vec::new();
    for text in texts {
        for (colon, _) in text.match_indices(':').take(MAX_GUESSES) {
            if language == Language::Masfix {
                let after = text[colon + 1..].trim_start();
                names.push(rust_name(after.split(is_outside_word).next().unwrap_or_default()));
                continue;
            }
            let start = text.ceil_char_boundary(colon.saturating_sub(MAX_NAME_BYTES));
            let mut before = text[start..colon].trim_end();
            let mut name = String::new();
            // An ASB name can have dots, which an editor's tokens have spaces around.
            loop {
                let word = before.rsplit(is_outside_word).next().unwrap_or_default();
                name.insert_str(0, word);
                if language != Language::Asb {
                    names.push(rust_name(&name));
                    break;
                }
                names.push(rust_name(&name.to_lowercase()));
                let earlier = before[..before.len() - word.len()].trim_end();
                let Some(earlier) = earlier.strip_suffix('.') else { break };
                name.insert(0, '.');
                names.push(rust_name(&name.to_lowercase()));
                before = earlier.trim_end();
            }
        }
    }
    sort(&mut names, &|a, b| a < b);
    names.dedup();
    names.truncate(MAX_GUESSES);
    names
}

fn is_outside_word(character: char) -> bool {
    !character.is_ascii_alphanumeric() && character != '_'
}
