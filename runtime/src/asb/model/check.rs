//! The rules that a loaded model must keep, on which the machine then relies.

use super::{Action, Body, MAX_BITS, Model, Operand, Statement, Storage, Style, Variable};

impl Model {
    pub(super) fn is_valid(&self) -> bool {
        let is_accessor = |body: u32| {
            self.bodies.get(body as usize).and_then(|body| self.parameters_of(body))
                == Some(&[Variable::Reference])
        };
        let user_program = Scope { model: self, variables: &[], statements: None };
        (self.pc_bits >= 32 || self.invocations <= 1 << self.pc_bits)
            && self.registers.iter().all(|register| match register.storage {
                Storage::Words(_) => true,
                Storage::Virtual { getter, setter } => is_accessor(getter) && is_accessor(setter),
            })
            && self.aliases.iter().all(|alias| (alias.register as usize) < self.registers.len())
            && self.bodies.iter().all(|body| self.is_valid_body(body))
            && self.statements[..self.invocations as usize].iter().all(|s| user_program.allows(*s))
    }

    fn parameters_of(&self, body: &Body) -> Option<&[Variable]> {
        self.variables[body.variables.range()].get(..body.parameters as usize)
    }

    fn is_valid_body(&self, body: &Body) -> bool {
        let variables = &self.variables[body.variables.range()];
        let statements = &self.statements[body.statements.range()];
        let is_local =
            |variable: &Variable| matches!(variable, Variable::Local(_) | Variable::DynamicLocal);
        let scope = Scope { model: self, variables, statements: Some(statements.len()) };
        variables.split_at_checked(body.parameters as usize).is_some_and(|(parameters, locals)| {
            !parameters.iter().any(is_local) && locals.iter().all(is_local)
        }) && statements.iter().all(|statement| scope.allows(*statement))
    }
}

struct Scope<'a> {
    model: &'a Model,
    variables: &'a [Variable],
    /// How many the body has; `None` in the user program.
    statements: Option<usize>,
}

impl Scope<'_> {
    fn allows(&self, statement: Statement) -> bool {
        let mut operands = self.model.operands_of(statement);
        if let Action::Move { condition: Some(_), .. }
        | Action::Jump { condition: Some(_), .. }
        | Action::Assert(_) = statement.action
        {
            match operands {
                [a, b, rest @ ..] if self.are_sources(*a, *b) => operands = rest,
                _ => return false,
            }
        }
        match (statement.action, operands) {
            (Action::Call(body), _) => self.allows_call(body, operands),
            (Action::Declare(local), _) => match (self.variables.get(local as usize), operands) {
                (Some(Variable::Local(_)), []) => true,
                (Some(Variable::DynamicLocal), [length]) => self.is_variable(*length),
                _ => false,
            },
            (Action::Move { from_cell: false, .. } | Action::Not, [to, from]) => {
                self.is_place(*to) && self.is_value(*from)
            }
            (
                Action::Move { .. } | Action::ZeroExtend | Action::SignExtend | Action::Length,
                [to, from],
            ) => self.is_place(*to) && self.is_place(*from),
            (Action::Binary(_), [to, a, b]) => self.is_place(*to) && self.are_sources(*a, *b),
            (Action::Jump { target, .. }, []) => {
                self.statements.is_some_and(|count| target as usize <= count)
            }
            (Action::Return | Action::Halt | Action::Print { cell: false, .. }, []) => true,
            (Action::Assert(_), [Operand::Text(_)] | [Operand::Text(_), Operand::Text(_)]) => true,
            (Action::Print { cell: false, .. }, [Operand::Text(_)]) => true,
            (
                Action::Print { cell: true, .. } | Action::Print { style: Style::Decimal, .. },
                [s],
            ) => self.is_value(*s),
            (
                Action::Print { .. }
                | Action::Normalize
                | Action::GetPc
                | Action::SetPc
                | Action::Query(_)
                | Action::Emit
                | Action::GetAddress,
                [only],
            ) => self.is_place(*only),
            _ => false,
        }
    }

    fn allows_call(&self, body: u32, operands: &[Operand]) -> bool {
        let model = self.model;
        let suits = |(parameter, operand): (&Variable, &Operand)| match (*parameter, *operand) {
            (Variable::Reference, _) => self.is_place(*operand),
            (Variable::Immediate(bits), Operand::Number(number)) => {
                model.numbers[number as usize].fit <= bits
            }
            (Variable::Label(_), Operand::Label(label)) => (label as usize) < model.labels.len(),
            _ => false,
        };
        let parameters = model.bodies.get(body as usize).and_then(|body| model.parameters_of(body));
        parameters
            .is_some_and(|all| all.len() == operands.len() && all.iter().zip(operands).all(suits))
    }

    fn is_variable(&self, operand: Operand) -> bool {
        match operand {
            Operand::Register(register) => (register as usize) < self.model.registers.len(),
            Operand::Local(local) => (local as usize) < self.variables.len(),
            _ => false,
        }
    }

    fn is_place(&self, operand: Operand) -> bool {
        let Operand::Slice(slice) = operand else { return self.is_variable(operand) };
        let slice = self.model.slices[slice as usize];
        let is_position = |position: Operand| match position {
            Operand::Bit(bit) => bit < u32::from(MAX_BITS),
            _ => self.is_variable(position),
        };
        self.is_variable(slice.of) && is_position(slice.first) && is_position(slice.last)
    }

    fn is_value(&self, operand: Operand) -> bool {
        match operand {
            Operand::Number(number) => self.model.numbers[number as usize].fit <= MAX_BITS,
            _ => self.is_place(operand),
        }
    }

    /// Whether both are values, and at most one is a literal.
    fn are_sources(&self, a: Operand, b: Operand) -> bool {
        self.is_value(a) && self.is_value(b) && (self.is_place(a) || self.is_place(b))
    }
}
