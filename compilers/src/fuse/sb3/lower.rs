//! Builds what plain Scratch lacks: results, locals, and loops whose conditions call.
//!
//! A result goes in one hidden variable, which the caller reads at once. A local or a pending
//! operand is a *cell*: a hidden variable or, in a function that is [shared](super::sharing), the
//! item of a hidden list that the call's *frame* number picks. Free numbers wait in another list.

use std::rc::Rc;

use super::json::escaped;
use super::name::Name;
use super::node::{Input, Node, Store, id};
use super::procedure::{Parameter, Parameters, Procedure};
use super::sharing::shared_functions;
use crate::fuse::checked::{Body, Function, Project, STAGE, StatementKind, Stored, Type};
use crate::fuse::scalar::Scalar;
use crate::source::Span;
use crate::support::Map;

/// The name of the hidden parameter, which no parameter in FUSE can have.
const FRAME: &str = "#frame";

/// A parameter of a helper is a block in its definition and one in its call. With the inputs that
/// hold them, they are never shorter than this.
const BYTES_PER_HELPER_PARAMETER: u64 = 380;

/// The scripts that one function or hat becomes.
pub(super) struct Lowered {
    pub target: usize,
    /// `None` if they were not built, as they cannot fit in the output.
    pub stacks: Option<Vec<Vec<Node>>>,
    pub span: Span,
}

pub(super) struct Lowering<'p> {
    project: &'p Project,
    shared: Vec<bool>,
    /// Starts every hidden name, and none of the user's.
    prefix: Name,
    pub variables: Vec<Store>,
    pub lists: Vec<Store>,
    /// The custom block of each function.
    procedures: Vec<Procedure>,
    max_output: u64,
}

pub(super) struct Routine<'l, 'p> {
    pub project: &'p Project,
    lowering: &'l Lowering<'p>,
    target: usize,
    pub function: Option<usize>,
    /// Sets its hidden names apart from those of other routines.
    name: Name,
    pub is_framed: bool,
    /// The parameters of the custom block that holds its body.
    parameters: Rc<Parameters>,
    pub parameter_of: Map<usize, usize>,
    pub cell_of: Map<usize, usize>,
    /// How many cells are in use, and the most that ever were.
    pub top: usize,
    cells: usize,
    /// Custom blocks that it needs besides its own.
    pub helpers: Vec<Vec<Node>>,
    /// How many of those the current statement is inside, and how many returns were inside one.
    pub helper_depth: usize,
    pub helper_returns: usize,
    /// What their parameters take in the output, at least.
    helper_bytes: u64,
}

impl<'p> Lowering<'p> {
    pub fn new(project: &'p Project, max_output: u64) -> Self {
        let variables = project.variables.iter().map(|it| it.scratch_name());
        let lists = project.lists.iter().map(|it| it.scratch_name());
        let names = variables.chain(lists).chain(project.functions.iter().map(|it| &*it.proccode));
        let longest = names.map(|name| name.len() - name.trim_start_matches('#').len()).max();
        Self {
            project,
            shared: shared_functions(project),
            prefix: Name::new("#".repeat(longest.unwrap_or(0) + 1)),
            variables: stores_of(&project.variables, false),
            lists: stores_of(&project.lists, true),
            procedures: project.functions.iter().map(|it| procedure_of(project, it)).collect(),
            max_output,
        }
    }

    pub fn script(&self, index: usize) -> Lowered {
        let script = &self.project.scripts[index];
        let mut routine = self.routine(script.target, None, format!("script {}", index + 1), false);
        let mut stack = vec![routine.block(&script.hat, &mut Vec::new())];
        stack.extend(routine.body(&script.body));
        routine.helpers.insert(0, stack);
        Lowered { target: script.target, stacks: Some(routine.helpers), span: script.hat.span }
    }

    pub fn function(&self, index: usize) -> Lowered {
        let function = &self.project.functions[index];
        let mut routine = self.routine(function.target, Some(index), function.name.clone(), false);
        let mut body = routine.body(&function.body);
        let outer = &self.procedures[index];
        let mut stacks = Vec::new();
        if routine.cells > 0 && self.shared[index] {
            routine = self.routine(function.target, Some(index), function.name.clone(), true);
            let inner = routine.body(&function.body);
            body = routine.call_with_frame(outer.parameters.pass_on()).into();
            stacks = vec![routine.framed().define(inner), routine.frame_taker()];
        }
        stacks.insert(0, outer.define(body));
        stacks.extend(routine.helpers);
        let stacks = (routine.helper_bytes <= self.max_output).then_some(stacks);
        Lowered { target: function.target, stacks, span: function.body.end }
    }

    fn routine(
        &self,
        target: usize,
        function: Option<usize>,
        name: String,
        is_framed: bool,
    ) -> Routine<'_, 'p> {
        let own = function.map(|index| &self.project.functions[index]);
        let declared = function.map(|index| &self.procedures[index].parameters);
        let mut parameters = declared.map(|it| it.list.clone()).unwrap_or_default();
        parameters.extend(is_framed.then(frame_parameter));
        let mut parameter_of = Map::default();
        for (index, parameter) in own.into_iter().flat_map(|it| &it.parameters).enumerate() {
            parameter_of.insert(parameter.local, index);
        }
        Routine {
            project: self.project,
            lowering: self,
            target,
            function,
            name: Name::new(name),
            is_framed,
            parameters: Parameters::new(parameters),
            parameter_of,
            cell_of: Map::default(),
            top: 0,
            cells: 0,
            helpers: Vec::new(),
            helper_depth: 0,
            helper_returns: 0,
            helper_bytes: 0,
        }
    }
}

fn stores_of<T>(all: &[Stored<T>], is_list: bool) -> Vec<Store> {
    let kind = if is_list { "list" } else { "variable" };
    let store = |(index, stored): (usize, &Stored<T>)| Store {
        name: Name::new(escaped(stored.scratch_name())),
        id: Name::new(id(kind, index)),
        is_list,
        is_hidden: false,
    };
    all.iter().enumerate().map(store).collect()
}

fn procedure_of(project: &Project, function: &Function) -> Procedure {
    let parameters = function
        .parameters
        .iter()
        .map(|it| Parameter { name: Scalar::of(&project.locals[it.local]), is_bool: it.is_bool });
    Procedure {
        proccode: Name::new(escaped(&function.proccode)),
        parameters: Parameters::new(parameters.collect()),
        warps: function.warps,
    }
}

fn frame_parameter() -> Parameter {
    Parameter { name: Scalar::of(FRAME), is_bool: false }
}

impl Routine<'_, '_> {
    fn body(&mut self, body: &Body) -> Vec<Node> {
        let mut nodes = self.statements(&body.statements);
        if matches!(body.statements.last(), Some(last) if matches!(last.kind, StatementKind::Return(_)))
        {
            nodes.pop();
        } else {
            self.finish(None, &mut nodes);
        }
        nodes
    }

    /// What a function does last.
    pub fn finish(&mut self, result: Option<Input>, out: &mut Vec<Node>) {
        if self.function.is_some_and(|it| self.project.functions[it].result != Type::Void) {
            out.push(Node::set(&self.register("result"), result.unwrap_or(Input::text(""))));
        }
        if self.is_framed {
            out.push(
                Node::on("data_addtolist", &self.own_store("free", true))
                    .input("ITEM", self.frame()),
            );
        }
    }

    /// A hidden variable that all routines share. Nothing may yield between setting and reading it.
    pub fn register(&self, name: &str) -> Store {
        self.hidden(&Name::new(name), false)
    }

    pub fn stored(&self, index: usize, is_list: bool) -> Store {
        let all = if is_list { &self.lowering.lists } else { &self.lowering.variables };
        all[index].clone()
    }

    pub fn procedure_of(&self, function: usize) -> &Procedure {
        &self.lowering.procedures[function]
    }

    pub fn parameter(&self, index: usize) -> Node {
        self.parameters.list[index].reporter()
    }

    pub fn new_cell(&mut self) -> usize {
        self.top += 1;
        self.cells = self.cells.max(self.top);
        self.top - 1
    }

    pub fn read_cell(&self, cell: usize) -> Node {
        if self.is_framed {
            Node::on("data_itemoflist", &self.cell(cell)).input("INDEX", self.frame())
        } else {
            Node::on("data_variable", &self.cell(cell))
        }
    }

    pub fn write_cell(&self, cell: usize, value: Input) -> Node {
        if self.is_framed {
            Node::on("data_replaceitemoflist", &self.cell(cell))
                .input("INDEX", self.frame())
                .input("ITEM", value)
        } else {
            Node::set(&self.cell(cell), value)
        }
    }

    /// Takes a frame, and calls the body of this function with it.
    pub fn call_with_frame(&self, mut arguments: Vec<Input>) -> [Node; 2] {
        arguments.push(Input::Reporter(Node::on("data_variable", &self.register("frame"))));
        [
            self.own_procedure("new frame", Parameters::new(Vec::new())).call(Vec::new()),
            self.framed().call(arguments),
        ]
    }

    /// Defines a custom block that sees the same parameters, and gives a call of it. Many parameters
    /// in many helpers multiply, so it gives up once they alone are too much for the output.
    pub fn call_helper(&mut self, body: Vec<Node>) -> Option<Node> {
        self.helper_bytes += self.parameters.list.len() as u64 * BYTES_PER_HELPER_PARAMETER;
        if self.helper_bytes > self.lowering.max_output {
            return None;
        }
        let role = format!("loop {}", self.helpers.len() + 1);
        let helper = self.own_procedure(&role, self.parameters.clone());
        self.helpers.push(helper.define(body));
        Some(helper.call(self.parameters.pass_on()))
    }

    fn framed(&self) -> Procedure {
        let warps = self.function.is_some_and(|it| self.project.functions[it].warps);
        Procedure { warps, ..self.own_procedure("body", self.parameters.clone()) }
    }

    /// The custom block that puts a free frame number in the register `frame`.
    fn frame_taker(&self) -> Vec<Node> {
        let (free, frame) = (self.own_store("free", true), self.register("frame"));
        let length = |list: &Store| Node::on("data_lengthoflist", list);
        let grow = |cell: usize| {
            Node::on("data_addtolist", &self.cell(cell)).input("ITEM", Input::text(""))
        };
        let mut fresh: Vec<Node> = (0..self.cells).map(grow).collect();
        fresh.push(Node::set(&frame, Input::Reporter(length(&self.cell(0)))));
        let last = |opcode: &str| Node::on(opcode, &free).input("INDEX", Input::text("last"));
        let reused = vec![
            Node::set(&frame, Input::Reporter(last("data_itemoflist"))),
            last("data_deleteoflist"),
        ];
        let body = vec![Node::either(length(&free).equals("0"), fresh, reused)];
        self.own_procedure("new frame", Parameters::new(Vec::new())).define(body)
    }

    fn own_procedure(&self, role: &str, parameters: Rc<Parameters>) -> Procedure {
        let title = self.lowering.prefix.clone().then(&self.own_name(role));
        Procedure { proccode: title.then(&parameters.slots), parameters, warps: false }
    }

    fn own_name(&self, role: &str) -> Name {
        self.name.clone().then(&Name::new(format!(" {role}")))
    }

    fn frame(&self) -> Input {
        frame_parameter().pass_on()
    }

    fn cell(&self, cell: usize) -> Store {
        self.own_store(&format!("cell {}", cell + 1), self.is_framed)
    }

    fn own_store(&self, role: &str, is_list: bool) -> Store {
        self.hidden(&self.own_name(role), is_list)
    }

    fn hidden(&self, name: &Name, is_list: bool) -> Store {
        // If the stage had one of the same name, the editor would show two alike.
        let mark = Name::new(if self.target == STAGE { "stage " } else { "" });
        let name = self.lowering.prefix.clone().then(&mark).then(name);
        let id = Name::new(format!("hidden-{}-", self.target)).then(&name);
        Store { id, name, is_list, is_hidden: true }
    }
}
