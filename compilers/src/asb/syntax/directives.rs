//! The directives of the top level, and the sub-directives that follow them.

use assemble_runtime::asb::internal::Shape;

use super::scanner::{Parsed, SEPARATOR, Word};
use super::{Parser, habits};
use crate::ByteOrder;
use crate::diagnostic::Problem;
use crate::source::Span;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Directive {
    Memory,
    Counter,
    Rom,
    Register,
    Alias,
    Virtual,
    Define,
    Include,
    IncludeOnce,
    Variable,
    Encode,
    Emit,
    GetAddress,
}

const SPELLINGS: [(Directive, &str); 13] = [
    (Directive::Memory, ".memory"),
    (Directive::Counter, ".program_counter .pc"),
    (Directive::Rom, ".rom"),
    (Directive::Register, ".register .reg"),
    (Directive::Alias, ".register_alias .reg_alias"),
    (
        Directive::Virtual,
        ".virtual_register .virtual_reg .virt_register .virt_reg \
         .register_virtual .register_virt .reg_virtual .reg_virt",
    ),
    (Directive::Define, ".define .def"),
    (Directive::Include, ".include"),
    (Directive::IncludeOnce, ".include_once"),
    (Directive::Variable, ".variable .var"),
    (Directive::Encode, ".encode"),
    (Directive::Emit, ".emit"),
    (Directive::GetAddress, ".get_address"),
];

impl Directive {
    pub fn named(text: &str) -> Option<Self> {
        let is_it = |spelling: &str| spelling.eq_ignore_ascii_case(text);
        let found = SPELLINGS.iter().find(|(_, spellings)| spellings.split(' ').any(is_it));
        found.map(|(directive, _)| *directive)
    }

    pub fn of(Word { text, span }: Word<'_>) -> Parsed<Self> {
        Self::named(text).ok_or_else(|| {
            let known = SPELLINGS.iter().flat_map(|(_, spellings)| spellings.split(' '));
            let text = text.to_ascii_lowercase();
            let problem = Problem::error(span, format!("there is no directive `{text}`"));
            match habits::foreign_directive(&text) {
                Some(advice) => problem.hint(Some(advice)),
                None => problem.suggest(&text, known),
            }
        })
    }
}

/// Stores the value of a sub-directive that may be given once.
pub(super) fn set_once<T>(slot: &mut Option<T>, value: T, name: &str, span: Span) -> Parsed<()> {
    match slot.replace(value) {
        Some(_) => Err(Problem::error(span, format!("`{name}` is given twice"))),
        None => Ok(()),
    }
}

pub(super) fn required<T>(slot: Option<T>, name: &str, directive: Word<'_>) -> Parsed<T> {
    let text = directive.text.to_ascii_lowercase();
    slot.ok_or_else(|| Problem::error(directive.span, format!("`{text}` needs a `{name}`")))
}

impl Parser<'_, '_> {
    pub(super) fn directive(&mut self, word: Word<'_>) -> Parsed<()> {
        match Directive::of(word)? {
            Directive::Memory => self.memory(word)?,
            Directive::Counter => {
                self.require_no_invocation(word)?;
                self.description.model.pc_bits = self.length()?;
            }
            Directive::Rom => self.rom(word)?,
            kind @ (Directive::Register | Directive::Alias | Directive::Virtual) => {
                self.register(kind, word)?;
            }
            Directive::Define => self.define()?,
            kind @ (Directive::Include | Directive::IncludeOnce) => {
                self.include(kind == Directive::IncludeOnce)?;
            }
            Directive::Variable | Directive::Encode | Directive::Emit | Directive::GetAddress => {
                let message =
                    format!("`{}` can stand only in a body", word.text.to_ascii_lowercase());
                return Err(Problem::error(word.span, message));
            }
        }
        self.scanner.end_of_statement()
    }

    /// Reads the sub-directives, of which `each` gets the one of `known` that it is.
    pub(super) fn sub_directives(
        &mut self,
        known: &[&'static str],
        mut each: impl FnMut(&mut Self, &'static str, Span) -> Parsed<()>,
    ) -> Parsed<()> {
        let has_braces = self.scanner.eat(b'{');
        let opening = self.scanner.span_from(self.scanner.at - 1);
        loop {
            let next =
                if has_braces { self.scanner.skip_separators()? } else { self.scanner.peek() };
            match next {
                b'.' => {}
                b'}' if has_braces => {
                    self.scanner.at += 1;
                    return Ok(());
                }
                SEPARATOR if has_braces => {
                    return Err(Problem::error(opening, "this `{` is never closed"));
                }
                _ if has_braces => return Err(self.scanner.expected("a sub-directive or `}`")),
                _ => return Ok(()),
            }
            let Word { text, span } = self.scanner.word(0);
            let text = text.to_ascii_lowercase();
            let Some(name) = known.iter().find(|name| **name == text) else {
                let message =
                    format!("`{text}` cannot stand here; this takes `{}`", known.join("`, `"));
                return Err(Problem::error(span, message).suggest(&text, known.iter().copied()));
            };
            each(self, name, span)?;
        }
    }

    fn require_no_invocation(&self, directive: Word<'_>) -> Parsed<()> {
        let Some(first) = self.description.invocations.first() else { return Ok(()) };
        let text = directive.text.to_ascii_lowercase();
        Err(Problem::error(directive.span, format!("`{text}` must come before the user program"))
            .related(first.span, "the first invocation"))
    }

    fn memory(&mut self, directive: Word<'_>) -> Parsed<()> {
        self.require_no_invocation(directive)?;
        let (mut word, mut address) = (None, None);
        self.sub_directives(&[".word", ".address", ".addr"], |parser, name, span| {
            let slot = if name == ".word" { &mut word } else { &mut address };
            set_once(slot, parser.length()?, name, span)
        })?;
        self.description.model.memory = Some(Shape {
            word_bits: required(word, ".word", directive)?,
            address_bits: required(address, ".address", directive)?,
        });
        Ok(())
    }

    fn rom(&mut self, directive: Word<'_>) -> Parsed<()> {
        self.require_no_invocation(directive)?;
        let (mut word_bits, mut byte_order, mut origin) = (None, None, None);
        self.sub_directives(&[".word", ".endian", ".origin"], |parser, name, span| match name {
            ".word" => match parser.length()? {
                bits @ (8 | 16 | 32) => set_once(&mut word_bits, bits, name, span),
                bits => Err(Problem::error(
                    span,
                    format!("a ROM word has 8, 16 or 32 bits, not {bits}"),
                )),
            },
            ".endian" => set_once(&mut byte_order, parser.byte_order()?, name, span),
            _ => set_once(&mut origin, parser.word_sized("an address")?, name, span),
        })?;
        let rom = &mut self.description.rom;
        rom.word_bits = word_bits.unwrap_or(rom.word_bits);
        rom.byte_order = byte_order.unwrap_or(rom.byte_order);
        rom.origin = origin.unwrap_or(rom.origin);
        Ok(())
    }

    fn byte_order(&mut self) -> Parsed<ByteOrder> {
        self.scanner.peek();
        let before = self.scanner;
        match self.scanner.word(0).text.to_ascii_lowercase().as_str() {
            "little" => Ok(ByteOrder::Little),
            "big" => Ok(ByteOrder::Big),
            _ => Err({ before }.expected("`little` or `big`")),
        }
    }

    /// Reads a number that 64 bits hold.
    pub(super) fn word_sized(&mut self, what: &str) -> Parsed<u64> {
        let word = self.scanner.signed_word();
        self.unsigned(word, what)?.ok_or_else(|| {
            Problem::error(word.span, format!("{what} is from 0 to 2^64 - 1, not {}", word.text))
        })
    }
}
