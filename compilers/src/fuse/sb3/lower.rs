//! Builds what plain Scratch lacks: results, locals, and loops whose conditions call.
//!
//! A result goes in one hidden variable, which the caller reads at once. A local or a pending
//! operand is a *cell*: a hidden variable or, in a function that is [shared](super::sharing), the
//! item of a hidden list that the call's *frame* number picks. Free numbers wait in another list.

use serde_json::Value;

use super::node::{Field, Input, Node, Store, escaped, id};
use super::sharing::shared_functions;
use crate::fuse::checked::{Body, Function, Project, STAGE, StatementKind, Type};
use crate::source::Span;
use crate::support::Map;

/// The scripts that one function or hat becomes.
pub(super) struct Lowered {
    pub target: usize,
    pub stacks: Vec<Vec<Node>>,
    pub span: Span,
}

pub(super) struct Lowering<'p> {
    project: &'p Project,
    shared: Vec<bool>,
    /// Starts every hidden name, and none of the user's.
    prefix: String,
}

/// A custom block.
#[derive(Clone)]
pub(super) struct Procedure {
    pub proccode: String,
    /// Each name, and whether it is a `bool`.
    pub parameters: Vec<(String, bool)>,
    pub warps: bool,
}

pub(super) struct Routine<'l, 'p> {
    pub project: &'p Project,
    lowering: &'l Lowering<'p>,
    target: usize,
    pub function: Option<usize>,
    /// Sets its hidden names apart from those of other routines.
    name: String,
    pub is_framed: bool,
    /// The parameters of the custom block that holds its body.
    parameters: Vec<(String, bool)>,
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
}

impl<'p> Lowering<'p> {
    pub fn new(project: &'p Project) -> Self {
        let variables = project.variables.iter().map(|it| it.scratch_name());
        let lists = project.lists.iter().map(|it| it.scratch_name());
        let names = variables.chain(lists).chain(project.functions.iter().map(|it| &*it.proccode));
        let longest = names.map(|name| name.len() - name.trim_start_matches('#').len()).max();
        Self {
            project,
            shared: shared_functions(project),
            prefix: "#".repeat(longest.unwrap_or(0) + 1),
        }
    }

    pub fn script(&self, index: usize) -> Lowered {
        let script = &self.project.scripts[index];
        let mut routine = self.routine(script.target, None, format!("script {}", index + 1), false);
        let mut stack = vec![routine.block(&script.hat, &mut Vec::new())];
        stack.extend(routine.body(&script.body));
        routine.helpers.insert(0, stack);
        Lowered { target: script.target, stacks: routine.helpers, span: script.hat.span }
    }

    pub fn function(&self, index: usize) -> Lowered {
        let function = &self.project.functions[index];
        let mut routine = self.routine(function.target, Some(index), function.name.clone(), false);
        let mut body = routine.body(&function.body);
        let outer = procedure_of(self.project, function);
        let mut stacks = Vec::new();
        if routine.cells > 0 && self.shared[index] {
            routine = self.routine(function.target, Some(index), function.name.clone(), true);
            let inner = routine.body(&function.body);
            let arguments = outer.parameters.iter().map(pass_on).collect();
            body = routine.call_with_frame(arguments).into();
            stacks = vec![routine.framed().define(inner), routine.frame_taker()];
        }
        stacks.insert(0, outer.define(body));
        stacks.extend(routine.helpers);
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
        let mut parameters =
            own.map(|it| procedure_of(self.project, it).parameters).unwrap_or_default();
        parameters.extend(is_framed.then(|| (FRAME.to_owned(), false)));
        let mut parameter_of = Map::default();
        for (index, parameter) in own.into_iter().flat_map(|it| &it.parameters).enumerate() {
            parameter_of.insert(parameter.local, index);
        }
        Routine {
            project: self.project,
            lowering: self,
            target,
            function,
            name,
            is_framed,
            parameters,
            parameter_of,
            cell_of: Map::default(),
            top: 0,
            cells: 0,
            helpers: Vec::new(),
            helper_depth: 0,
            helper_returns: 0,
        }
    }
}

/// The name of the hidden parameter, which no parameter in FUSE can have.
const FRAME: &str = "#frame";

pub(super) fn procedure_of(project: &Project, function: &Function) -> Procedure {
    let parameters =
        function.parameters.iter().map(|it| (project.locals[it.local].clone(), it.is_bool));
    Procedure {
        proccode: escaped(&function.proccode),
        parameters: parameters.collect(),
        warps: function.warps,
    }
}

fn reporter((name, is_bool): &(String, bool)) -> Node {
    let opcode =
        if *is_bool { "argument_reporter_boolean" } else { "argument_reporter_string_number" };
    Node::new(opcode).field("VALUE", Field::Plain(name.clone()))
}

fn pass_on(parameter: &(String, bool)) -> Input {
    if parameter.1 {
        Input::Condition(reporter(parameter))
    } else {
        Input::Reporter(reporter(parameter))
    }
}

impl Procedure {
    pub fn call(&self, arguments: Vec<Input>) -> Node {
        self.with_inputs("procedures_call", arguments)
    }

    pub fn define(&self, body: Vec<Node>) -> Vec<Node> {
        let shadows = self.parameters.iter().map(|it| Input::Shadow(reporter(it))).collect();
        let mut prototype = self.with_inputs("procedures_prototype", shadows);
        let names = self.parameters.iter().map(|(name, _)| name.as_str());
        let defaults =
            self.parameters.iter().map(|(_, is_bool)| if *is_bool { "false" } else { "" });
        prototype.mutation.push(("argumentnames", names.collect::<Value>().to_string()));
        prototype.mutation.push(("argumentdefaults", defaults.collect::<Value>().to_string()));
        let head =
            Node::new("procedures_definition").input("custom_block", Input::Shadow(prototype));
        [head].into_iter().chain(body).collect()
    }

    fn with_inputs(&self, opcode: &str, inputs: Vec<Input>) -> Node {
        let ids = (0..self.parameters.len()).map(|index| format!("argument-{index}"));
        let mutation = vec![
            ("proccode", self.proccode.clone()),
            ("argumentids", ids.clone().collect::<Value>().to_string()),
            ("warp", self.warps.to_string()),
        ];
        Node { inputs: ids.zip(inputs).collect(), mutation, ..Node::new(opcode) }
    }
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
        self.hidden(name.to_owned(), false)
    }

    pub fn stored(&self, index: usize, is_list: bool) -> Store {
        let (name, kind) = if is_list {
            (self.project.lists[index].scratch_name(), "list")
        } else {
            (self.project.variables[index].scratch_name(), "variable")
        };
        Store { name: escaped(name), id: id(kind, index), is_list, is_hidden: false }
    }

    pub fn parameter(&self, index: usize) -> Node {
        reporter(&self.parameters[index])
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
            self.own_procedure("new frame", Vec::new()).call(Vec::new()),
            self.framed().call(arguments),
        ]
    }

    /// Defines a custom block that sees the same parameters, and gives a call of it.
    pub fn call_helper(&mut self, body: Vec<Node>) -> Node {
        let helper = self
            .own_procedure(&format!("loop {}", self.helpers.len() + 1), self.parameters.clone());
        self.helpers.push(helper.define(body));
        helper.call(self.parameters.iter().map(pass_on).collect())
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
        self.own_procedure("new frame", Vec::new()).define(body)
    }

    fn own_procedure(&self, role: &str, parameters: Vec<(String, bool)>) -> Procedure {
        let slots: String = parameters.iter().map(|it| if it.1 { " %b" } else { " %s" }).collect();
        let proccode = format!("{}{} {role}{slots}", self.lowering.prefix, self.name);
        Procedure { proccode, parameters, warps: false }
    }

    fn frame(&self) -> Input {
        pass_on(&(FRAME.to_owned(), false))
    }

    fn cell(&self, cell: usize) -> Store {
        self.own_store(&format!("cell {}", cell + 1), self.is_framed)
    }

    fn own_store(&self, role: &str, is_list: bool) -> Store {
        self.hidden(format!("{} {role}", self.name), is_list)
    }

    fn hidden(&self, name: String, is_list: bool) -> Store {
        // If the stage had one of the same name, the editor would show two alike.
        let (mark, target) = (if self.target == STAGE { "stage " } else { "" }, self.target);
        let name = format!("{}{mark}{name}", self.lowering.prefix);
        Store { id: format!("hidden-{target}-{name}"), name, is_list, is_hidden: true }
    }
}
