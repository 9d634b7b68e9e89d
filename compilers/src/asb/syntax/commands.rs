//! The heads of commands and functions.

use assemble_runtime::asb::internal::Variable;

use super::Parser;
use super::bodies::Scope;
use super::scanner::{Parsed, Word, is_symbol, starts_name};
use crate::asb::description::Lengths;
use crate::asb::forms::{Form, Part, Target};
use crate::diagnostic::Problem;
use crate::support::Name;

const KINDS: [&str; 7] = ["/register", "/reg", "/variable", "/var", "/immediate", "/imm", "/label"];

/// The parameters, as the body sees them and as an `.encode` does.
#[derive(Default)]
struct Scopes {
    body: Scope,
    encoding: Scope,
}

impl Parser<'_, '_> {
    pub(super) fn define(&mut self) -> Parsed<()> {
        let word = if self.scanner.peek() == b'&' && starts_name(self.scanner.byte(1)) {
            self.scanner.word(1)
        } else {
            self.scanner.name("a command")?
        };
        let name = self.description.name(word.text);
        let form = self.form(name, word);
        self.description.meaning_mut(name).is_broken |= form.is_err();
        self.description.define(form?)
    }

    fn form(&mut self, name: Name, word: Word<'_>) -> Parsed<Form> {
        let (mut parts, mut scopes, mut head) = (Vec::new(), Scopes::default(), word.span);
        loop {
            parts.push(match self.scanner.peek() {
                b'{' => break,
                b'/' => self.parameter(&mut scopes)?,
                byte if byte == b'\\' || is_symbol(byte) && byte != b'}' => {
                    Part::Symbol(self.scanner.symbol()?.0)
                }
                _ => return Err(self.scanner.expected("a parameter, a command symbol or `{`")),
            });
            let read = self.scanner.source.text[..self.scanner.at].trim_end_matches([' ', '\t']);
            head.end = self.scanner.source.base + read.len() as u32;
        }
        let is_function = word.text.starts_with('&');
        let (body, encoding) = self.body(scopes.body, (!is_function).then_some(scopes.encoding))?;
        Ok(Form { name, parts, target: Target::Defined { head, body, encoding, is_function } })
    }

    fn parameter(&mut self, scopes: &mut Scopes) -> Parsed<Part> {
        let kind = self.scanner.word(1);
        let text = kind.text.to_ascii_lowercase();
        if !KINDS.contains(&text.as_str()) {
            return Err(Problem::error(kind.span, format!("`{text}` is no kind of parameter"))
                .note("the kinds are `/register`, `/immediate` and `/label`; the symbol is `\\/`")
                .suggest(&text, KINDS));
        }
        let Word { text: name, span } = self.scanner.name("the parameter")?;
        let name = self.description.name(name);
        if let Some((_, first)) = scopes.body.variables.get(&name) {
            return Err(self.description.duplicate("parameter", name, span, *first));
        }
        // The length of a label is filled in when the program is linked, as `.pc` may follow.
        let (part, variable, lengths, encoded_bits) = match text.as_str() {
            "/label" => {
                let bits = self.description.model.pc_bits;
                (Part::Label, Variable::Label(bits), Lengths::exactly(bits), 64)
            }
            "/immediate" | "/imm" => {
                let bits = self.length()?;
                (Part::Immediate(bits), Variable::Immediate(bits), Lengths::exactly(bits), bits)
            }
            _ => {
                let (lengths, group) = (self.length_range()?, self.parameter_group()?);
                (Part::Register { lengths, group }, Variable::Reference, lengths, 64)
            }
        };
        let group = if let Part::Register { group, .. } = part { group } else { None };
        let groups = self.description.add_groups(group);
        scopes.body.add_parameter(name, span, variable, lengths, groups);
        let (variable, lengths) =
            (Variable::Constant(encoded_bits), Lengths::exactly(encoded_bits));
        scopes.encoding.add_parameter(name, span, variable, lengths, groups);
        Ok(part)
    }

    fn parameter_group(&mut self) -> Parsed<Option<Name>> {
        let mut group = None;
        while self.scanner.peek() == b'.' {
            let Word { text, span } = self.scanner.word(0);
            if group.is_some() || !text.eq_ignore_ascii_case(".group") {
                let message = format!("`{text}` cannot stand here; a parameter takes one `.group`");
                return Err(Problem::error(span, message).suggest(text, [".group"]));
            }
            let text = self.scanner.name("a group")?.text;
            group = Some(self.description.name(text));
        }
        Ok(group)
    }
}
