//! Enters variables, functions and modules into their scopes.

use super::aliases::Alias;
use super::initial::Initialiser;
use super::labels::Sort;
use super::scopes::{Callee, Layer, Module, Site, Value};
use super::{Checked, Checker, Code, types};
use crate::diagnostic::Problem;
use crate::fuse::checked::{Body, Function, Parameter, STAGE, Stored, Type};
use crate::fuse::scalar::Scalar;
use crate::fuse::syntax::tree::{self, Export, ExprKind, Item, StatementKind, Word};
use crate::source::Span;

/// Every lookup and every Scratch name is as long as its module's path.
const MAX_MODULE_DEPTH: usize = 100;

impl<'t> Checker<'_, '_, 't> {
    /// `shared` are the items of the project's `types` files.
    pub fn declare_target(&mut self, target: usize, shared: &[&'t Item], own: &[&'t Item]) {
        let top = Site { target, module: Module::TOP };
        let is_shared = |item: &&&Item| types::unshared(item).is_none();
        let first_body = self.pending.bodies.len();
        for item in shared.iter().filter(is_shared).chain(own) {
            self.declare(top, item);
        }
        for index in first_body..self.pending.bodies.len() {
            let (site, code) = self.pending.bodies[index];
            let block = match code {
                Code::Function(_, function) => Some(&function.body),
                Code::Hat(hat) => hat.block.as_ref(),
            };
            block.into_iter().for_each(|block| self.declare_globals_in(site, &block.statements));
        }
    }

    fn declare(&mut self, site: Site, item: &'t Item) {
        let declared = match item {
            Item::Variable(variable, export) => {
                self.declare_variable(site, variable, export.as_ref())
            }
            Item::Function(function, export) => {
                self.declare_function(site, function, export.as_ref())
            }
            Item::Hat(hat) => {
                self.pending.bodies.push((site, Code::Hat(hat)));
                Ok(())
            }
            Item::Import { .. } => Ok(()),
            Item::Module(name, items) => self
                .open_module(site, *name)
                .map(|inner| items.iter().for_each(|item| self.declare(inner, item))),
            Item::Alias(name, path) => {
                self.pending.aliases.push(Alias { site, word: *name, path });
                Ok(())
            }
            Item::Extern(name, data) => self.declare_extern(site, *name, data),
            Item::Namespace(name, entries) => self.declare_namespace(site, *name, entries),
        };
        self.attempt(declared);
    }

    pub fn open_module(&mut self, site: Site, word: Word) -> Checked<Site> {
        self.enter_module(site, word).inspect_err(|_| self.has_lost_module = true)
    }

    fn enter_module(&mut self, site: Site, word: Word) -> Checked<Site> {
        if self.scopes.outwards(site.module).count() > MAX_MODULE_DEPTH {
            return Err(Problem::too_deep(word.span, "modules", MAX_MODULE_DEPTH as u64));
        }
        let module = self.scopes.child(site.module, word.name);
        let members = self.scopes.entry(site.layer(), site.module, word.name);
        let earlier =
            members.value.as_ref().map(|it| it.1).or(members.callee.as_ref().map(|it| it.1));
        members.module.get_or_insert((module, word.span));
        self.unique(word, earlier).map(|()| Site { module, ..site })
    }

    pub fn declare_value(&mut self, site: Site, word: Word, value: Value) -> Checked<()> {
        let members = self.scopes.entry(site.layer(), site.module, word.name);
        let earlier = members.value.as_ref().map(|it| it.1).or(members.module.map(|it| it.1));
        members.value.get_or_insert((value, word.span));
        self.unique(word, earlier)
    }

    pub fn declare_callee(&mut self, site: Site, word: Word, callee: Callee) -> Checked<()> {
        let built_in = self.scopes.get(Layer::BuiltIn, site.module, word.name);
        match (built_in.and_then(|members| members.callee.as_ref()), &callee) {
            (None, _) => {}
            // A file of declarations may restate the built-ins.
            (Some((Callee::Extern(old), _)), Callee::Extern(new)) if old.opcode == new.opcode => {}
            _ => {
                let path = self.path(site, word)?;
                return Err(Problem::error(word.span, format!("`{path}` is already a built-in")));
            }
        }
        let members = self.scopes.entry(site.layer(), site.module, word.name);
        let earlier = members.callee.as_ref().map(|it| it.1).or(members.module.map(|it| it.1));
        members.callee.get_or_insert((callee, word.span));
        self.unique(word, earlier)
    }

    pub fn unique(&self, word: Word, earlier: Option<Span>) -> Checked<()> {
        let Some(earlier) = earlier else { return Ok(()) };
        let problem =
            Problem::error(word.span, format!("`{}` is declared twice", &self.names[word.name]));
        Err(problem.related(earlier, "it is also declared here"))
    }

    /// The name of a declaration, with the path of its module before it.
    pub fn path(&self, site: Site, word: Word) -> Checked<String> {
        let parts = self.scopes.path(&self.names, site.module, word.name);
        let repeated = parts.iter().rev().skip(1).map(|module| module.len()).sum();
        self.repeats.charge(repeated, word.span, "the names of the modules around this")?;
        Ok(parts.join("."))
    }

    fn declare_variable(
        &mut self,
        site: Site,
        variable: &'t tree::Variable,
        export: Option<&Export>,
    ) -> Checked<()> {
        let name = self.path(site, variable.name)?;
        let value = self.storage(site, variable, &name)?;
        self.declare_value(site, variable.name, value.clone())?;
        let label = export.map(|export| export.label.clone());
        let (sort, index, kept) = match value {
            Value::List(list) => (Sort::List, list, &mut self.project.lists[list].label),
            Value::Variable(index) => {
                (Sort::Variable, index, &mut self.project.variables[index].label)
            }
            _ => return Ok(()),
        };
        *kept = label.clone().or(kept.take());
        self.pending.initialisers.push(Initialiser { site, sort, index, variable });
        let span = export.map_or(variable.name.span, |export| export.span);
        self.claim_scratch_name(site.target, sort, &label.unwrap_or(name), span)
    }

    /// A new variable or list for a declaration, or the global that another has made.
    fn storage(&mut self, site: Site, variable: &tree::Variable, name: &str) -> Checked<Value> {
        let (word, is_list) = (variable.name, matches!(variable.value.kind, ExprKind::List(_)));
        let is_global = variable.is_global || site.target == STAGE;
        let globals = self.scopes.get(Layer::Globals, site.module, word.name).filter(|_| is_global);
        if let Some((value, span)) = globals.and_then(|members| members.value.clone()) {
            if matches!(value, Value::List(_)) == is_list {
                return Ok(value);
            }
            let [this, that] = if is_list { ["list", "scalar"] } else { ["scalar", "list"] };
            let message = format!("the global `{name}` is a {that}, not a {this}");
            return Err(Problem::error(word.span, message).related(span, "it is declared here"));
        }
        let target = if is_global { STAGE } else { site.target };
        let value = if is_list {
            Value::List(self.new_list(target, name.to_owned(), word.span))
        } else {
            Value::Variable(self.new_variable(target, name.to_owned(), word.span))
        };
        if is_global {
            self.scopes.publish(Layer::Globals, site.module);
            self.scopes.entry(Layer::Globals, site.module, word.name).value =
                Some((value.clone(), word.span));
        }
        Ok(value)
    }

    pub fn new_variable(&mut self, target: usize, name: String, span: Span) -> usize {
        let initial = Scalar::Number(0.0);
        self.project.variables.push(Stored {
            target,
            name,
            label: None,
            initial,
            is_read_only: false,
            span,
        });
        self.project.variables.len() - 1
    }

    pub fn new_list(&mut self, target: usize, name: String, span: Span) -> usize {
        let initial = Vec::new();
        self.project.lists.push(Stored {
            target,
            name,
            label: None,
            initial,
            is_read_only: false,
            span,
        });
        self.project.lists.len() - 1
    }

    pub fn new_local(&mut self, name: String) -> usize {
        self.project.locals.push(name);
        self.project.locals.len() - 1
    }

    fn declare_globals_in(&mut self, site: Site, statements: &[tree::Statement]) {
        statements.iter().for_each(|statement| self.declare_globals_of(site, statement));
    }

    fn declare_globals_of(&mut self, site: Site, statement: &tree::Statement) {
        match &statement.kind {
            StatementKind::Declare(variable) if variable.is_global => {
                let declared = self.declare_global_in_body(site, variable);
                self.attempt(declared);
            }
            StatementKind::Block(block)
            | StatementKind::Call(tree::Call { block: Some(block), .. }) => {
                self.declare_globals_in(site, &block.statements);
            }
            StatementKind::If(_, then, otherwise) => {
                self.declare_globals_of(site, then);
                otherwise.iter().for_each(|otherwise| self.declare_globals_of(site, otherwise));
            }
            StatementKind::Loop(repetition) => {
                self.declare_globals_in(site, repetition.start.as_slice());
                self.declare_globals_of(site, &repetition.body);
            }
            _ => {}
        }
    }

    fn declare_global_in_body(&mut self, site: Site, variable: &tree::Variable) -> Checked<()> {
        let word = variable.name;
        let own = self.scopes.get(site.layer(), site.module, word.name);
        let is_known = match own.and_then(|members| members.value.as_ref()) {
            Some((Value::Variable(index), _)) => self.project.variables[*index].target == STAGE,
            Some((Value::List(index), _)) => self.project.lists[*index].target == STAGE,
            _ => false,
        };
        let name = self.path(site, word)?;
        let value = self.storage(site, variable, &name)?;
        if is_known {
            return Ok(());
        }
        let sort = if matches!(value, Value::List(_)) { Sort::List } else { Sort::Variable };
        self.declare_value(site, word, value)?;
        self.claim_scratch_name(site.target, sort, &name, word.span)
    }

    fn declare_function(
        &mut self,
        site: Site,
        function: &'t tree::Function,
        export: Option<&Export>,
    ) -> Checked<()> {
        let mut parameters = Vec::new();
        for (name, written) in &function.parameters {
            let type_name = &self.names[written.name];
            if type_name != "any" && type_name != "bool" {
                let message = format!("a parameter's type is `any` or `bool`, not `{type_name}`");
                self.session.report(Problem::error(written.span, message));
            }
            let is_bool = type_name == "bool";
            parameters.push(Parameter {
                local: self.new_local(self.names[name.name].to_owned()),
                is_bool,
            });
        }
        let result = match &self.names[function.result.name] {
            "void" => Type::Void,
            "bool" => Type::Bool,
            _ => Type::Any,
        };
        let index = self.project.functions.len();
        let name = self.path(site, function.name)?;
        let proccode = self.proccode(&name, &parameters, export)?;
        self.declare_callee(site, function.name, Callee::Function(index))?;
        self.pending.bodies.push((site, Code::Function(index, function)));
        self.project.functions.push(Function {
            target: site.target,
            name: name.clone(),
            proccode: proccode.clone(),
            parameters,
            result,
            warps: function.is_once,
            body: Body::default(),
        });
        let span = export.map_or(function.name.span, |export| export.span);
        let name = export.map_or(&name, |export| &export.label);
        self.claim_scratch_name(site.target, Sort::Function, name, span)?;
        self.claim_scratch_name(site.target, Sort::Proccode, &proccode, span)
    }
}
