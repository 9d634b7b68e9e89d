//! Registers, aliases and virtual registers.

use assemble_runtime::asb::internal::{Alias, Operand, Run, Variable};

use super::Parser;
use super::bodies::Scope;
use super::directives::{Directive, required, set_once};
use super::scanner::{Parsed, Word};
use crate::asb::description::{Lengths, Typed};
use crate::diagnostic::Problem;
use crate::source::Span;
use crate::support::{Name, Set};

/// The groups of a variable, in order.
#[derive(Default)]
pub(super) struct Groups {
    pub list: Vec<Name>,
    seen: Set<Name>,
}

/// What the sub-directives of a register say.
#[derive(Default)]
struct Parts {
    groups: Groups,
    code: Option<u32>,
    getter: Option<u32>,
    setter: Option<u32>,
    store: Option<(Typed, Span)>,
}

impl Parser<'_, '_> {
    pub(super) fn register(&mut self, kind: Directive, directive: Word<'_>) -> Parsed<()> {
        let Word { text, span } = self.scanner.name("a register")?;
        let name = self.description.name(text);
        let meaning = self.description.meaning(name);
        if let Some((_, first)) = meaning.register {
            return Err(self.description.duplicate("register", name, span, first));
        }
        if meaning.number.is_some() {
            let message = format!("the register `{text}` hides the define of that name");
            self.session.report(Problem::warning(span, message));
        }
        let typed = match kind {
            Directive::Alias => self.alias(name),
            _ => self.own_register(name, kind == Directive::Virtual, directive),
        };
        let meaning = self.description.meaning_mut(name);
        meaning.is_broken |= typed.is_err();
        meaning.register = Some((typed?, span));
        Ok(())
    }

    /// Reads the name that follows `.group`.
    pub(super) fn group(&mut self, groups: &mut Groups) -> Parsed<()> {
        let Word { text, span } = self.scanner.name("a group")?;
        let group = self.description.name(text);
        if !groups.seen.add(group) {
            let text = &self.description.names[group];
            return Err(Problem::error(span, format!("the group `{text}` is given twice")));
        }
        groups.list.push(group);
        Ok(())
    }

    fn alias(&mut self, name: Name) -> Parsed<Typed> {
        if !self.scanner.eat(b',') {
            return Err(self.scanner.expected("`,` and the register that the alias is for"));
        }
        let Word { text, span } = self.scanner.name("a register")?;
        let target = self.description.name(text);
        let target = self.known_variable(target, span)?;
        let parts = self.parts(&[".group", ".code"], target.lengths.max)?;
        let description = &mut *self.description;
        if let Operand::Register(register) = target.operand {
            let name = description.model.add_text(&description.names[name]);
            description.model.aliases.push(Alias { name, register });
        }
        let groups = description.add_groups(parts.groups.list);
        Ok(Typed { groups, code: parts.code.or(target.code), ..target })
    }

    fn own_register(&mut self, name: Name, is_virtual: bool, directive: Word<'_>) -> Parsed<Typed> {
        let known = [".group", ".code", ".get", ".set", ".store"];
        let bits = self.length()?;
        let parts = self.parts(if is_virtual { &known } else { &known[..2] }, bits)?;
        let mut bodies = None;
        if is_virtual {
            let getter = required(parts.getter, ".get", directive)?;
            bodies = Some([getter, required(parts.setter, ".set", directive)?]);
        }
        let description = &mut *self.description;
        let name = description.model.add_text(&description.names[name]);
        Ok(Typed {
            operand: Operand::Register(description.model.add_register(name, bits, bodies)),
            lengths: Lengths::exactly(bits),
            groups: description.add_groups(parts.groups.list),
            code: parts.code,
        })
    }

    fn parts(&mut self, known: &[&'static str], bits: u16) -> Parsed<Parts> {
        let mut parts = Parts::default();
        self.sub_directives(known, |parser, name, span| match name {
            ".group" => parser.group(&mut parts.groups),
            ".code" => {
                let code = parser.word_sized("a register's code")?;
                let code = parser.description.model.add_number(false, &[code]);
                set_once(&mut parts.code, code, name, span)
            }
            ".get" => set_once(
                &mut parts.getter,
                parser.accessor("out", bits, parts.store, span)?,
                name,
                span,
            ),
            ".set" => set_once(
                &mut parts.setter,
                parser.accessor("in", bits, parts.store, span)?,
                name,
                span,
            ),
            _ => set_once(&mut parts.store, (parser.store()?, span), name, span),
        })?;
        Ok(parts)
    }

    /// A virtual register's `store` is a register without a name.
    fn store(&mut self) -> Parsed<Typed> {
        let (bits, model) = (self.length()?, &mut self.description.model);
        let name = model.add_text("");
        let operand = Operand::Register(model.add_register(name, bits, None));
        Ok(Typed { operand, lengths: Lengths::exactly(bits), groups: Run::default(), code: None })
    }

    fn accessor(
        &mut self,
        parameter: &str,
        bits: u16,
        store: Option<(Typed, Span)>,
        span: Span,
    ) -> Parsed<u32> {
        let mut scope = Scope::default();
        let name = self.description.name(parameter);
        scope.add_parameter(
            name,
            span,
            Variable::Reference,
            Lengths::exactly(bits),
            Run::default(),
        );
        if let Some(store) = store {
            scope.variables.insert(self.description.name("store"), store);
        }
        Ok(self.body(scope, None)?.0)
    }
}
