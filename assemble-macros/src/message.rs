//! Errors, warnings and notes, as tokens that make rustc show them.

use assemble_compilers::Severity;
use assemble_compilers::internal::{Map, printable};
use proc_macro2::{Delimiter, Group, Ident, Literal, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

/// The tokens that a message underlines. Stable Rust cannot join spans, but rustc does.
#[derive(Clone, Copy)]
pub struct Underline {
    pub first: Span,
    pub last: Span,
}

impl From<Span> for Underline {
    fn from(span: Span) -> Self {
        Self { first: span, last: span }
    }
}

pub struct Message {
    pub severity: Severity,
    pub underline: Underline,
    /// Safe to print: the user's text in it has been escaped.
    pub text: String,
}

impl Message {
    pub fn error(underline: impl Into<Underline>, text: impl AsRef<str>) -> Self {
        Self::new(Severity::Error, underline.into(), text.as_ref())
    }

    pub fn warning(underline: impl Into<Underline>, text: impl AsRef<str>) -> Self {
        Self::new(Severity::Warning, underline.into(), text.as_ref())
    }

    fn new(severity: Severity, underline: Underline, text: &str) -> Self {
        Self { severity, underline, text: printable(text).into_owned() }
    }

    pub fn help(mut self, help: impl AsRef<str>) -> Self {
        self.text = format!("{}\n  = help: {}", self.text, printable(help.as_ref()));
        self
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// A call of `compile_error!`, which as an expression fits any type.
    fn to_error(&self) -> TokenStream {
        let Underline { first, last } = self.underline;
        let mut text = Literal::string(&self.text);
        text.set_span(last);
        let mut arguments = Group::new(Delimiter::Parenthesis, TokenTree::from(text).into());
        arguments.set_span(last);
        quote_spanned!(first=> ::core::compile_error! #arguments)
    }

    /// The use of a deprecated item is the only warning that stable Rust lets a macro give. Of all
    /// items, a macro is named most briefly in it.
    fn to_warning(&self, name: &str) -> TokenStream {
        let name = Ident::new(name, self.underline.first);
        let text = &self.text;
        let call = quote_spanned!(self.underline.first=> #name!(););
        quote! {
            const _: () = {
                #[deprecated(note = #text)]
                macro_rules! #name { () => {} }
                #call
            };
        }
    }
}

/// One call of `compile_error!` for each error.
pub fn errors(messages: &[Message]) -> Vec<TokenStream> {
    messages.iter().filter(|message| message.is_error()).map(Message::to_error).collect()
}

/// Items that show the warnings and notes.
pub fn warnings(messages: &[Message]) -> TokenStream {
    let mut repeats: Map<&str, usize> = Map::default();
    let mut items = TokenStream::new();
    for message in messages.iter().filter(|message| !message.is_error()) {
        let mut name = format!("assemble_{}", message.severity);
        // rustc drops a message that it has shown before, but a program may mean to repeat itself.
        if message.severity == Severity::Note {
            let count = repeats.get_or_insert_with(&message.text, || 0);
            *count += 1;
            if *count > 1 {
                name = format!("{name}_{count}");
            }
        }
        items.extend(message.to_warning(&name));
    }
    items
}
