//! Externs, the data of namespaces, and defines.

use std::rc::Rc;

use super::bindings::lost_keys;
use super::repeats::ENTRY_BYTES;
use super::scopes::{Callee, Module, Site, Value};
use super::{Checked, Checker, Define, Table};
use crate::diagnostic::Problem;
use crate::fuse::scalar::Scalar;
use crate::fuse::syntax::is_name;
use crate::fuse::syntax::tree::{Data, DataKind, Entry, Word};

/// A double holds every integer up to this.
const MAX_EXACT: u64 = 1 << 53;

impl Checker<'_, '_, '_> {
    pub fn declare_extern(&mut self, site: Site, word: Word, data: &Data) -> Checked<()> {
        let binding = self.binding(&self.names[word.name], data)?;
        lost_keys(data).into_iter().for_each(|warning| self.session.report(warning));
        self.declare_callee(site, word, Callee::Extern(Rc::new(binding)))
    }

    pub fn declare_namespace(&mut self, site: Site, word: Word, entries: &[Entry]) -> Checked<()> {
        let inner = self.open_module(site, word)?;
        for entry in entries {
            let word = Word { name: self.names.intern(&entry.key), span: entry.span };
            let declared = self.declare_data(inner, word, &entry.value);
            self.attempt(declared);
        }
        Ok(())
    }

    fn declare_data(&mut self, site: Site, word: Word, data: &Data) -> Checked<()> {
        let scalar = |item: &Data| match &item.kind {
            DataKind::Scalar(scalar) => Some(scalar.clone()),
            _ => None,
        };
        let value = match &data.kind {
            DataKind::Object(entries) if entries.iter().any(|entry| entry.key == "opcode") => {
                return self.declare_extern(site, word, data);
            }
            DataKind::Object(entries) => return self.declare_namespace(site, word, entries),
            DataKind::Scalar(scalar) => Value::Constant(scalar.clone()),
            DataKind::Array(items) if let Some(items) = items.iter().map(scalar).collect() => {
                self.tables.push(Table {
                    name: self.path(site, word)?,
                    items,
                    span: word.span,
                    list: None,
                });
                Value::Table(self.tables.len() - 1)
            }
            DataKind::Array(_) | DataKind::Null => Value::Opaque,
        };
        self.declare_value(site, word, value)
    }

    pub fn list_of_table(&mut self, table: usize) -> usize {
        if let Some(list) = self.tables[table].list {
            return list;
        }
        let name = std::mem::take(&mut self.tables[table].name);
        let list = self.private_list(&name, self.tables[table].span);
        self.project.lists[list].initial = std::mem::take(&mut self.tables[table].items);
        self.project.lists[list].is_read_only = true;
        *self.tables[table].list.insert(list)
    }

    pub fn read_defines(&mut self) {
        for define in self.session.defines() {
            let name = define.name;
            if !name.split('.').all(is_name) {
                self.session.report(Problem::error(
                    define.name_span,
                    format!("`{name}` is not a FUSE name"),
                ));
                continue;
            }
            let exact = define.value.as_integer().and_then(|integer| integer.to::<i64>());
            let value = match (define.value.as_text(), exact) {
                (Some(text), _) => Scalar::of(text),
                (_, Some(whole)) if whole.unsigned_abs() <= MAX_EXACT => {
                    Scalar::Number(whole as f64)
                }
                _ => {
                    let message = format!(
                        "the value of `{name}` is too large: FUSE's integers are exact up to 2^53"
                    );
                    self.session.report(Problem::error(define.value_span, message));
                    continue;
                }
            };
            let path = name.split('.').map(|part| self.names.intern(part)).collect();
            self.defines.push(Define { path, value, span: define.name_span });
        }
    }

    /// A define is a constant. It replaces one of the source, or the initial value of a variable.
    pub fn declare_defines(&mut self, target: usize) {
        let top = Site { target, module: Module::TOP };
        let Some(first) = self.defines.first() else { return };
        let names: usize = self.defines.iter().map(|define| define.path.len()).sum();
        let charged = self.repeats.charge(names * ENTRY_BYTES, first.span, "the defines");
        if self.attempt(charged).is_none() {
            return;
        }
        for index in 0..self.defines.len() {
            let declared = self.declare_define(top, index);
            self.attempt(declared);
        }
    }

    fn declare_define(&mut self, mut site: Site, index: usize) -> Checked<()> {
        let Define { path, value, span } = &self.defines[index];
        let (path, constant, span) = (path.clone(), value.clone(), *span);
        let Some((name, modules)) = path.split_last() else { return Ok(()) };
        for name in modules {
            site = self.open_module(site, Word { name: *name, span })?;
        }
        match self.scopes.member(site, *name, |members| members.value.clone()) {
            Some((Value::Variable(variable), _)) => {
                self.pending.defined.push((variable, constant));
            }
            Some((Value::Constant(_), _)) => {
                self.scopes.entry(site.layer(), site.module, *name).value =
                    Some((Value::Constant(constant), span));
            }
            Some((_, declared)) => {
                let message =
                    format!("a define cannot replace `{}`, which is no scalar", &self.names[*name]);
                return Err(Problem::error(span, message).related(declared, "it is declared here"));
            }
            None => {
                self.declare_value(site, Word { name: *name, span }, Value::Constant(constant))?
            }
        }
        Ok(())
    }
}
