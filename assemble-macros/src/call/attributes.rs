//! Sends each attribute of the module form to the item that it is meant for.

use assemble_compilers::embed::check_alignment;
use proc_macro2::{Group, Literal, TokenStream, TokenTree};
use quote::quote;

use super::entry::{Entry, Shape};
use crate::message::Message;

#[derive(Default)]
pub struct Attributes {
    pub module: TokenStream,
    /// For the type of `ROM`, which is where an alignment goes.
    pub rom_type: TokenStream,
    rom: TokenStream,
    pub has_docs: bool,
    /// The condition of each `link_section`, and of each `used`.
    placed_if: Vec<TokenStream>,
    used_if: Vec<TokenStream>,
}

impl Attributes {
    /// `written` has the `#` and the brackets of each attribute.
    pub(super) fn sort(written: &[(&TokenTree, &Group)], messages: &mut Vec<Message>) -> Self {
        let mut sorted = Self::default();
        for &(pound, brackets) in written {
            match &Entry::list(brackets.stream())[..] {
                [attribute] if concerns_rom(attribute) => sorted.add(attribute, &[], messages),
                others => {
                    sorted.has_docs |= others.iter().any(|attribute| is_named(attribute, "doc"));
                    sorted.module.extend([quote!(#pound #brackets)]);
                }
            }
        }
        sorted
    }

    /// The attributes of `ROM`. One that is placed is kept, though only another CPU may read it.
    pub fn rom(&self) -> TokenStream {
        let Self { rom, placed_if, used_if, .. } = self;
        if placed_if.is_empty() {
            return rom.clone();
        }
        quote!(#rom #[cfg_attr(all(any(#(#placed_if),*), not(any(#(#used_if),*))), used)])
    }

    /// `conditions` are those of the `cfg_attr`s around `attribute`.
    fn add(&mut self, attribute: &Entry, conditions: &[TokenStream], messages: &mut Vec<Message>) {
        let condition = quote!(all(#(#conditions),*));
        let (target, content) = match attribute.shape() {
            Some((name, Shape::List(list))) if name == "cfg_attr" && !list.is_empty() => {
                let conditions = [conditions, &[list[0].stream()]].concat();
                list[1..].iter().for_each(|inner| self.add(inner, &conditions, messages));
                return;
            }
            _ if is_named(attribute, "align") => match alignment(attribute) {
                Ok(bytes) => (&mut self.rom_type, quote!(repr(align(#bytes)))),
                Err(message) => return messages.push(message),
            },
            _ if concerns_rom(attribute) => {
                if is_named(attribute, "link_section") {
                    self.placed_if.push(condition.clone());
                } else if is_named(attribute, "used") {
                    self.used_if.push(condition.clone());
                }
                (&mut self.rom, attribute.stream())
            }
            _ => (&mut self.module, attribute.stream()),
        };
        target.extend(if conditions.is_empty() {
            quote!(#[#content])
        } else {
            quote!(#[cfg_attr(#condition, #content)])
        });
    }
}

fn concerns_rom(attribute: &Entry) -> bool {
    match attribute.shape() {
        Some((name, Shape::List(list))) if name == "cfg_attr" => {
            list.iter().skip(1).any(concerns_rom)
        }
        _ => ["align", "link_section", "used", "export_name"]
            .iter()
            .any(|name| is_named(attribute, name)),
    }
}

/// Looks through `unsafe(...)`.
fn is_named(attribute: &Entry, wanted: &str) -> bool {
    match attribute.shape() {
        Some((name, Shape::List(list))) if name == "unsafe" => {
            list.iter().any(|inner| is_named(inner, wanted))
        }
        Some((name, _)) => name == wanted,
        None => false,
    }
}

fn alignment(attribute: &Entry) -> Result<Literal, Message> {
    match attribute.shape() {
        Some((_, Shape::List(list))) if list.len() == 1 => check_alignment(list[0].integer()?)
            .map(Literal::u64_unsuffixed)
            .map_err(|text| Message::error(list[0].underline(), text)),
        _ => Err(attribute.expected("`align(BYTES)`")),
    }
}
