//! Register code, and the state of its generator.

use std::ops::Range;

use assemble_runtime::fuse::code::{Hat, Op, Operand, bank};
use assemble_runtime::fuse::rules::text;

use super::numerals::Numerals;
use crate::fuse::blocks::Action;
use crate::fuse::checked::{Body, Place, Project, Script};
use crate::fuse::scalar::Scalar;
use crate::fuse::text::{Memo, Text};
use crate::source::Span;
use crate::support::{Map, sorted_order};

/// As an image writes it: an index, and its bank in the low two bits.
pub(super) type Register = u32;

#[derive(Default)]
pub(super) struct Code {
    pub instructions: Vec<Instruction>,
    /// The functions in their own order, and then the scripts.
    pub routines: Vec<Routine>,
    /// Each with the place that first needed it.
    pub constants: Vec<(Scalar, Span)>,
    pub events: Vec<(Hat, Text)>,
    /// The target, the event and the routine of each script that can start.
    pub scripts: Vec<(usize, u32, u32)>,
    /// An image numbers variables and lists by target. These give the project's number for each.
    pub variables: Vec<usize>,
    pub lists: Vec<usize>,
}

pub(super) struct Instruction {
    pub op: Op,
    pub operands: [u32; 3],
    /// Of a call.
    pub arguments: Vec<Register>,
    pub span: Span,
}

#[derive(Default)]
pub(super) struct Routine {
    pub addresses: Range<u32>,
    pub window: u32,
    pub warps: bool,
    pub locals: Vec<Local>,
}

pub(super) struct Local {
    /// The project's number for it.
    pub local: usize,
    pub register: u32,
    pub addresses: Range<u32>,
}

#[derive(PartialEq, Eq, Hash)]
enum ConstantKey {
    Number(u64),
    Text(Text),
    Bool(bool),
}

pub(super) struct Generator<'p> {
    pub project: &'p Project,
    pub numerals: Numerals<'p>,
    pub code: Code,
    constants: Map<ConstantKey, Register>,
    text_constants: Memo<Register>,
    events: Map<(Hat, Text), u32>,
    variable_registers: Vec<Register>,
    pub list_numbers: Vec<u32>,
    local_registers: Vec<Register>,

    /// The routine that is being generated, and its function if it is one.
    pub routine: Routine,
    pub function: Option<usize>,
    /// Its named locals that are in scope.
    pub open_locals: Vec<usize>,
    /// How many local registers are in use.
    pub top: u32,
    /// The source of the instructions that come next.
    pub span: Span,
}

impl<'p> Generator<'p> {
    pub fn new(project: &'p Project) -> Self {
        let (variables, numbers) =
            by_target(project.variables.iter().map(|it| it.target).collect());
        let (lists, list_numbers) = by_target(project.lists.iter().map(|it| it.target).collect());
        Self {
            project,
            numerals: Numerals::new(project),
            code: Code { variables, lists, ..Code::default() },
            constants: Map::default(),
            text_constants: Memo::new(),
            events: Map::default(),
            variable_registers: numbers.iter().map(|number| number << 2 | bank::VARIABLE).collect(),
            list_numbers,
            local_registers: vec![0; project.locals.len()],
            routine: Routine::default(),
            function: None,
            open_locals: Vec::new(),
            top: 0,
            span: Span::default(),
        }
    }

    pub fn generate(mut self) -> Code {
        let project = self.project;
        for (index, function) in project.functions.iter().enumerate() {
            (self.function, self.routine.warps) = (Some(index), function.warps);
            for parameter in &function.parameters {
                let register = self.temporary();
                self.bind_local(parameter.local, register);
            }
            self.finish_routine(&function.body);
        }
        self.function = None;
        for script in &project.scripts {
            if let Some(event) = self.event_of(script) {
                self.code.scripts.push((script.target, event, self.code.routines.len() as u32));
            }
            self.finish_routine(&script.body);
        }
        self.code
    }

    fn finish_routine(&mut self, body: &Body) {
        let start = self.here();
        self.statements(&body.statements);
        self.span = body.end;
        self.return_nothing();
        self.close_locals(0);
        self.routine.addresses = start..self.here();
        self.code.routines.push(std::mem::take(&mut self.routine));
        self.top = 0;
    }

    fn event_of(&mut self, script: &Script) -> Option<u32> {
        let row = script.hat.row?;
        let Action::Starts(Some(hat)) = row.action else { return None };
        let name = script.hat.fixed_text(row.slots.first().map_or("", |slot| slot.name))?.text();
        let name = Text::new(text::lower(&name).collect());
        Some(*self.events.get_or_insert_with((hat, name.clone()), || {
            self.code.events.push((hat, name));
            self.code.events.len() as u32 - 1
        }))
    }

    pub fn here(&self) -> u32 {
        self.code.instructions.len() as u32
    }

    /// Adds an instruction, and gives its address.
    pub fn emit(&mut self, op: Op, given: &[u32]) -> u32 {
        let mut operands = [0; 3];
        operands[..given.len()].copy_from_slice(given);
        self.code.instructions.push(Instruction {
            op,
            operands,
            arguments: Vec::new(),
            span: self.span,
        });
        self.here() - 1
    }

    /// Makes the instructions at `jumps` lead to the next one.
    pub fn land(&mut self, jumps: &[u32]) {
        let here = self.here();
        for jump in jumps {
            let Instruction { op, operands, .. } = &mut self.code.instructions[*jump as usize];
            if let Some(at) = op.operands().iter().position(|kind| *kind == Operand::Address) {
                operands[at] = here;
            }
        }
    }

    pub fn temporary(&mut self) -> Register {
        self.top += 1;
        self.routine.window = self.routine.window.max(self.top);
        (self.top - 1) << 2 | bank::LOCAL
    }

    pub fn constant(&mut self, value: Scalar) -> Register {
        let mut register_of = |key: ConstantKey| {
            *self.constants.get_or_insert_with(key, || {
                self.code.constants.push((value.clone(), self.span));
                (self.code.constants.len() as u32 - 1) << 2 | bank::CONSTANT
            })
        };
        match &value {
            Scalar::Number(number) => register_of(ConstantKey::Number(number.to_bits())),
            Scalar::Bool(truth) => register_of(ConstantKey::Bool(*truth)),
            Scalar::Text(_) | Scalar::Numeral(_) => {
                let text = value.text();
                let find = || register_of(ConstantKey::Text(text.clone()));
                self.text_constants.get_or_make(&text, find)
            }
        }
    }

    pub fn register_of(&self, place: Place) -> Register {
        match place {
            Place::Variable(index) => self.variable_registers[index],
            Place::Local(index) => self.local_registers[index],
        }
    }

    /// The local lives in `register` from the next instruction on.
    pub fn bind_local(&mut self, local: usize, register: Register) {
        self.local_registers[local] = register;
        if !self.project.locals[local].is_empty() {
            self.open_locals.push(self.routine.locals.len());
            self.routine.locals.push(Local {
                local,
                register: register >> 2,
                addresses: self.here()..0,
            });
        }
    }

    /// Ends the scope of all but the first `count` named locals that are in scope.
    pub fn close_locals(&mut self, count: usize) {
        let here = self.here();
        for index in self.open_locals.drain(count..) {
            self.routine.locals[index].addresses.end = here;
        }
    }
}

/// The items in the order of their targets, and for each item its place in that order.
fn by_target(targets: Vec<usize>) -> (Vec<usize>, Vec<u32>) {
    let order = sorted_order(targets.len(), &|a, b| targets[a] < targets[b]);
    let mut places = vec![0; order.len()];
    for (place, item) in order.iter().enumerate() {
        places[*item] = place as u32;
    }
    (order, places)
}
