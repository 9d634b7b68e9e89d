//! The symbols and arguments of an invocation.

use assemble_runtime::asb::internal::{Operand, Slice};

use super::numbers::{self, Literal};
use super::scanner::{Parsed, SEPARATOR, Word, is_symbol, is_word_byte};
use super::{Parser, habits};
use crate::asb::description::{Doubts, Item, ItemKind, Lengths, Typed};
use crate::diagnostic::{Problem, counted};
use crate::source::Span;
use crate::support::Name;

impl Parser<'_, '_> {
    /// Reads up to the end of the statement into `items`.
    pub(super) fn read_items(&mut self) -> Parsed<Doubts> {
        self.items.clear();
        let mut has_octal = false;
        loop {
            let item = match self.scanner.peek() {
                SEPARATOR => {
                    return Ok(Doubts { has_octal, comment: self.scanner.operand_like_comment() });
                }
                b'0' if matches!(self.scanner.byte(1), b'0'..=b'7') => {
                    has_octal = true;
                    self.argument()?
                }
                byte if is_word_byte(byte) || byte == b'-' => self.argument()?,
                byte if is_symbol(byte) || byte == b'\\' => {
                    let (symbol, span) = self.scanner.symbol()?;
                    Item { kind: ItemKind::Symbol(symbol), span }
                }
                b'"' => {
                    let (text, span) = self.scanner.string()?;
                    Item { kind: ItemKind::Text(self.description.model.add_text(&text)), span }
                }
                _ => return Err(self.scanner.expected("an argument or a command symbol")),
            };
            self.items.push(item);
        }
    }

    /// Reads a word or a slice.
    pub(super) fn argument(&mut self) -> Parsed<Item> {
        let word = self.scanner.signed_word();
        let Word { text, span } = word;
        if self.scanner.byte(0) == b':' {
            let message =
                format!("`{text}:` defines a label, which cannot be done inside a statement");
            return Err(Problem::error(span, message));
        }
        if !word.is_name() {
            let kind = match numbers::parse(text, &mut self.description.model) {
                Literal::Number(number) => ItemKind::Number(Some(number)),
                Literal::TooLarge => ItemKind::Number(None),
                Literal::NotANumber if text == "-" && self.scanner.byte(0) == b'-' => {
                    return Err(bad_sign(word).hint(Some(habits::COMMENTS)));
                }
                Literal::NotANumber if text.starts_with('-') => return Err(bad_sign(word)),
                Literal::NotANumber => ItemKind::Word(self.description.name(text), None),
            };
            return Ok(Item { kind, span });
        }
        let name = self.description.name(text);
        if self.scanner.peek() == b'\'' {
            return self.slice(name, span);
        }
        let kind = match self.variable(name) {
            Some(typed) => ItemKind::Variable(name, typed),
            None => ItemKind::Word(name, self.description.meaning(name).number),
        };
        Ok(Item { kind, span })
    }

    /// The parameter, local or register that `name` means here.
    pub(super) fn variable(&self, name: Name) -> Option<Typed> {
        let own = self.scope.as_ref().and_then(|scope| scope.variables.get(&name));
        own.or(self.description.meaning(name).register.as_ref()).map(|(typed, _)| *typed)
    }

    pub(super) fn known_variable(&self, name: Name, span: Span) -> Parsed<Typed> {
        self.variable(name).ok_or_else(|| {
            let (description, text) = (&self.description, &self.description.names[name]);
            let own =
                self.scope.iter().flat_map(|scope| scope.variables.entries()).map(|(name, _)| name);
            let registers = description.names_where(|meaning| meaning.register.is_some());
            let known = own.map(|name| &description.names[*name]).chain(registers);
            Problem::error(span, format!("there is no variable `{text}`")).suggest(text, known)
        })
    }

    fn slice(&mut self, name: Name, name_span: Span) -> Parsed<Item> {
        let quote = self.scanner.source.span(self.scanner.at, self.scanner.at + 1);
        if self.scanner.byte(1) == b'\'' {
            return Err(Problem::error(quote, "an argument takes no length"));
        }
        if self.scope.is_none() {
            let message = "a slice can be used only in a body, not in the user program";
            return Err(Problem::error(name_span.to(quote), message));
        }
        self.scanner.at += 1;
        let of = self.known_variable(name, name_span)?;
        let longest = of.lengths.max;
        let (first, mut end) = self.position(name, longest)?;
        let mut last = first;
        if self.scanner.eat(b':') {
            (last, end) = self.position(name, longest)?;
        }
        let lengths = match (first, last) {
            (Operand::Bit(p), Operand::Bit(q)) => Lengths::exactly(p.abs_diff(q) as u16 + 1),
            (_, Operand::Bit(q)) => Lengths { min: 1, max: (longest - q as u16).max(q as u16 + 1) },
            _ => Lengths { min: 1, max: longest },
        };
        let slices = &mut self.description.model.slices;
        slices.push(Slice { of: of.operand, first, last });
        let operand = Operand::Slice(slices.len() as u32 - 1);
        let kind = ItemKind::Slice(Typed { operand, lengths, groups: of.groups, code: None });
        Ok(Item { kind, span: name_span.to(end) })
    }

    /// Reads a position in the variable `of`, which has at most `bits` bits.
    fn position(&mut self, of: Name, bits: u16) -> Parsed<(Operand, Span)> {
        let word = self.scanner.signed_word();
        if let Some(variable) = self.variable_named(word)? {
            return Ok((variable.operand, word.span));
        }
        match self.unsigned(word, "a position")? {
            Some(bit) if bit < u64::from(bits) => Ok((Operand::Bit(bit as u32), word.span)),
            _ => {
                let (name, bits) = (&self.description.names[of], counted(bits, "bit"));
                let message =
                    format!("position {} is outside `{name}`, which has {bits}", word.text);
                Err(Problem::error(word.span, message))
            }
        }
    }

    /// The variable that `word` must be, unless it stands for a number.
    pub(super) fn variable_named(&mut self, word: Word<'_>) -> Parsed<Option<Typed>> {
        if !word.is_name() {
            return Ok(None);
        }
        let name = self.description.name(word.text);
        if self.variable(name).is_none() && self.description.meaning(name).number.is_some() {
            return Ok(None);
        }
        self.known_variable(name, word.span).map(Some)
    }

    /// The number that `word` spells or names, which is to be `what`; `None` if it fits no length.
    pub(super) fn number(&mut self, word: Word<'_>, what: &str) -> Parsed<Option<u32>> {
        let name = word.is_name().then(|| self.description.name(word.text));
        if let Some(number) = name.and_then(|name| self.description.meaning(name).number) {
            return Ok(Some(number));
        }
        match numbers::parse(word.text, &mut self.description.model) {
            Literal::Number(number) => {
                if habits::is_padded_with_zeros(word.text) {
                    self.session.report(habits::read_as_octal(word.span, word.text));
                }
                Ok(Some(number))
            }
            Literal::TooLarge => Ok(None),
            Literal::NotANumber if word.text.is_empty() => Err(self.scanner.expected(what)),
            Literal::NotANumber if word.text.starts_with('-') => Err(bad_sign(word)),
            Literal::NotANumber => {
                Err(Problem::error(word.span, format!("expected {what}, found `{}`", word.text))
                    .hint(habits::foreign_notation(word.text)))
            }
        }
    }

    /// As [`Self::number`], with `None` for any that a `u64` cannot hold.
    pub(super) fn unsigned(&mut self, word: Word<'_>, what: &str) -> Parsed<Option<u64>> {
        let number = self.number(word, what)?;
        let number = number.map(|number| self.description.model.numbers[number as usize]);
        Ok(number.filter(|number| !number.negative && number.fit <= 64).map(|number| number.low))
    }
}

fn bad_sign(word: Word<'_>) -> Problem {
    let message =
        format!("`{}` is no number: `-` goes directly before a decimal above 0", word.text);
    Problem::error(word.span, message)
}
