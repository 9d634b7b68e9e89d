//! The token form: the text is rebuilt from each token's line and column.
//!
//! `Span::source_text` will not do, as behind `macro_rules!` it gives the text of the wrapper.

use std::iter;

use assemble_compilers::Language;
use proc_macro2::{Delimiter, Group, Spacing, Span, TokenStream, TokenTree};

use super::template::{Gap, Mark, Templates};
use super::{Fidelity, Inline};
use crate::place::Place;

impl Inline {
    /// `head` is the last token before the program, unless that is the whole call.
    pub fn from_tokens(language: Language, tokens: TokenStream, head: Option<Span>) -> Self {
        let call = (Place::before(Span::call_site()), Place::after(Span::call_site()));
        let mut writer = Writer {
            language,
            inline: Self::new(),
            call,
            head: head.map(Place::after),
            templates: Templates::default(),
            has_positions: true,
            has_semicolon: false,
        };
        writer.write_all(tokens, None);

        let Writer { mut inline, has_positions, has_semicolon, .. } = writer;
        inline.fidelity = match language {
            _ if has_positions => Fidelity::Exact,
            // In Fusion a line break only ends a comment.
            Language::Fusion if !has_semicolon => Fidelity::Respaced,
            _ => Fidelity::Lost,
        };
        inline
    }
}

struct Writer {
    language: Language,
    inline: Inline,
    /// The start and the end of the macro call.
    call: (Place, Place),
    head: Option<Place>,
    templates: Templates,
    has_positions: bool,
    has_semicolon: bool,
}

/// The token before a gap.
struct Previous {
    start: Place,
    end: Place,
    is_joint: bool,
    /// Where a wrapper's template goes on, if the token was put in for one of its variables.
    resume: Option<Mark>,
}

impl Previous {
    fn new(span: Span) -> Self {
        Self { start: Place::before(span), end: Place::after(span), is_joint: false, resume: None }
    }
}

impl Writer {
    /// Writes tokens that follow `previous`, and returns the last.
    fn write_all(
        &mut self,
        tokens: TokenStream,
        mut previous: Option<Previous>,
    ) -> Option<Previous> {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect();
        let mut rest = &tokens[..];
        while let [token, after @ ..] = rest {
            if let Some(after) = skip_doc_comment(rest) {
                rest = after;
                continue;
            }
            rest = after;
            let mut current = Previous::new(token.span());
            if let Some(previous) = &previous {
                current.resume = self.write_gap(previous, &current.start);
            } else if self.inline.text.is_empty() && !self.is_in_call(&current.start) {
                let head = self.head.as_ref();
                current.resume = self.templates.start(&self.call.0, head, &current.start);
            }
            // Only a token that another macro made up can stand where the macro's own name does.
            self.has_positions &= current.start != self.call.0;
            match token {
                TokenTree::Group(group) => self.write_group(group),
                TokenTree::Punct(punct) => {
                    current.is_joint = punct.spacing() == Spacing::Joint;
                    self.has_semicolon |= punct.as_char() == ';';
                    self.inline.push(punct.as_char().encode_utf8(&mut [0; 4]), punct.span(), None);
                }
                word => self.inline.push(&word.to_string(), word.span(), None),
            }
            previous = Some(current);
        }
        previous
    }

    fn is_in_call(&self, place: &Place) -> bool {
        self.call.0.precedes(place) && place.precedes(&self.call.1)
    }

    fn write_group(&mut self, group: &Group) {
        let (open, close) = match group.delimiter() {
            Delimiter::Parenthesis => ("(", ")"),
            Delimiter::Brace => ("{", "}"),
            Delimiter::Bracket => ("[", "]"),
            Delimiter::None => return self.write_fragment(group),
        };
        self.inline.push(open, group.span_open(), None);
        let last = self.write_all(group.stream(), Some(Previous::new(group.span_open())));
        if let Some(last) = last {
            self.write_gap(&last, &Place::before(group.span_close()));
        }
        self.inline.push(close, group.span_close(), None);
    }

    /// Writes an argument of a wrapper, such as an `$e:expr`. It stays one operand, as in Rust.
    fn write_fragment(&mut self, group: &Group) {
        let needs_parentheses = is_operation(self.language, group);
        if needs_parentheses {
            self.inline.push("(", group.span(), None);
        }
        self.write_all(group.stream(), None);
        if needs_parentheses {
            self.inline.push(")", group.span(), None);
        }
    }

    /// Returns where a template goes on after the token at `next`, if it stands for a variable.
    fn write_gap(&mut self, previous: &Previous, next: &Place) -> Option<Mark> {
        let end = &previous.end;
        // The two tokens of a lifetime share one span, and `<<` can be a single argument.
        if previous.is_joint && (previous.start == *next || end == next) {
            return previous.resume.clone();
        }
        let is_direct = self.is_in_call(end) && self.is_in_call(next) && end.precedes(next);
        let (gap, resume) = if !self.has_positions || *next == self.call.0 {
            (if previous.is_joint { Gap::Glued } else { Gap::Space }, None)
        } else if is_direct {
            (Gap::AsWritten, None)
        } else {
            self.templates.gap(end, previous.resume.as_ref(), next)
        };

        let (line_breaks, spaces) = match gap {
            Gap::Glued => (0, 0),
            Gap::Space => (0, 1),
            Gap::LineBreak => (1, 0),
            Gap::AsWritten if next.at.0 > end.at.0 => (next.at.0 - end.at.0, next.at.1 - 1),
            Gap::AsWritten => (0, next.at.1 - end.at.1),
        };
        self.inline
            .text
            .extend(iter::repeat_n('\n', line_breaks).chain(iter::repeat_n(' ', spaces)));
        resume
    }
}

/// A doc comment arrives as `#[doc = "..."]`, with every token at the place of the comment.
fn skip_doc_comment(tokens: &[TokenTree]) -> Option<&[TokenTree]> {
    let [TokenTree::Punct(pound), rest @ ..] = tokens else { return None };
    let rest = match rest {
        _ if pound.as_char() != '#' => return None,
        [TokenTree::Punct(bang), rest @ ..] if bang.as_char() == '!' => rest,
        _ => rest,
    };
    let [TokenTree::Group(brackets), rest @ ..] = rest else { return None };
    let is_doc = brackets.delimiter() == Delimiter::Bracket
        && Place::before(brackets.span()) == Place::before(pound.span())
        && brackets.stream().into_iter().next().is_some_and(|name| name.to_string() == "doc");
    is_doc.then_some(rest)
}

/// Whether operators around a fragment could pull it apart. A statement or an item is left alone.
fn is_operation(language: Language, fragment: &Group) -> bool {
    // The operators as one text, with a letter for every other token.
    let mut outline = String::new();
    for token in fragment.stream() {
        match token {
            TokenTree::Punct(punct) => outline.push(punct.as_char()),
            TokenTree::Ident(word) if word == "return" || word == "fn" => return false,
            _ => outline.push('a'),
        }
    }
    let operators = match language {
        // Fusion has no separators, so `8 -3` is one item and `8 (-3)` is two.
        Language::Fusion => &outline[..],
        Language::Fuse => outline.trim_start_matches(['-', '!']),
        _ => return false,
    };
    let compared =
        ["==", "!=", "<=", ">="].iter().fold(outline.clone(), |it, op| it.replace(op, ""));
    let is_operator = |symbol: char| "+-*/%&|^<>=".contains(symbol);
    !compared.contains('=') && (operators.contains(is_operator) || operators.contains(".."))
}
