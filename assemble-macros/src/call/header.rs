//! The start of the module form: `ATTRIBUTES VISIBILITY mod NAME;`.

use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};

use super::attributes::Attributes;
use super::cursor::{Cursor, stream_of};
use super::entry::Entry;
use super::settings::is_option;
use crate::message::Message;

pub struct Header {
    pub attributes: Attributes,
    /// The visibility and the keyword `mod`.
    pub keywords: TokenStream,
    pub name: Ident,
}

impl Header {
    /// The header, if the call has one, and what follows it.
    ///
    /// Nothing is certain before `mod`: a program can start with a doc comment, or with `# [a]`.
    pub fn parse<'a>(input: Cursor<'a>, messages: &mut Vec<Message>) -> (Option<Self>, Cursor<'a>) {
        let (mut written, mut rest) = (Vec::new(), input);
        while let Some((attribute, after)) = attribute(rest) {
            written.push(attribute);
            rest = after;
        }
        let mut keywords: Vec<TokenTree> = Vec::new();
        if let Some((public, after)) = rest.keyword("pub") {
            keywords.push(public.clone().into());
            rest = after;
            if let Some((scope, after)) = rest.group(Delimiter::Parenthesis) {
                keywords.push(scope.clone().into());
                rest = after;
            }
        }
        let Some((keyword, rest)) = rest.keyword("mod") else {
            // Fork and ASB would take the whole line for a comment.
            if let Some((pound, _)) = written.first().filter(|_| starts_as_no_program_does(rest)) {
                let text = "an attribute or a doc comment here needs `mod NAME;` after it";
                messages.push(Message::error(pound.span(), text));
                return (None, rest);
            }
            return (None, input);
        };
        let is_public = !keywords.is_empty();
        let Some((name, rest)) = rest.ident() else {
            if is_public || rest.punct(';').is_some() {
                messages.push(Message::error(keyword.span(), "expected a name after `mod`"));
                let name = Ident::new("unnamed", keyword.span());
                let keywords = stream_of(&[keyword.clone().into()]);
                let header = Self { attributes: Attributes::default(), keywords, name };
                return (Some(header), rest.end());
            }
            return (None, input);
        };

        let rest = match rest.punct(';') {
            Some(rest) => rest,
            None if is_public || lacks_only_semicolon(rest) => {
                let text = format!("expected `;` after `mod {name}`, and then the program");
                messages.push(Message::error(name.span(), text));
                rest.end()
            }
            None => return (None, input),
        };
        keywords.push(keyword.clone().into());
        let attributes = Attributes::sort(&written, messages);
        (Some(Self { attributes, keywords: stream_of(&keywords), name: name.clone() }), rest)
    }
}

fn starts_as_no_program_does(rest: Cursor<'_>) -> bool {
    let (entry, _) = Entry::split(rest);
    super::starts_with_string(rest)
        || entry.shape().is_some_and(|(name, shape)| is_option(&name.to_string(), &shape, false))
}

/// `mod a, b` can be a statement of ASB or Fork, but these cannot follow `mod a` in a program.
fn lacks_only_semicolon(rest: Cursor<'_>) -> bool {
    let rest = rest.punct(',').unwrap_or(rest);
    rest.group(Delimiter::Brace).is_some()
        || super::starts_with_string(rest)
        || rest.ident().is_some_and(|(word, after)| word == "macro" || after.punct('=').is_some())
}

/// The `#` and the brackets of an attribute.
fn attribute(input: Cursor<'_>) -> Option<((&TokenTree, &Group), Cursor<'_>)> {
    let (brackets, rest) = input.punct('#')?.group(Delimiter::Bracket)?;
    Some(((input.token()?.0, brackets), rest))
}
