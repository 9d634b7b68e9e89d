//! Lays out the bodies that the program can reach, after the user program, and drops the others.

use std::mem;

use assemble_runtime::asb::internal::{Action, Body, Model, Run, Storage, Variable};

use crate::asb::description::{Description, Step};
use crate::source::Span;

pub(super) struct Linked {
    pub model: Model,
    /// The source of each statement.
    pub spans: Vec<Span>,
}

/// Numbers bodies in the order that they are first reached.
struct Reached {
    numbers: Vec<Option<u32>>,
    order: Vec<u32>,
}

impl Reached {
    fn renumber(&mut self, body: &mut u32) {
        *body = *self.numbers[*body as usize].get_or_insert_with(|| {
            self.order.push(*body);
            self.order.len() as u32 - 1
        });
    }

    fn renumber_call(&mut self, action: &mut Action) {
        if let Action::Call(body) = action {
            self.renumber(body);
        }
    }
}

pub(super) fn link(description: &mut Description) -> Linked {
    let mut model = mem::take(&mut description.model);
    model.invocations = model.statements.len() as u32;
    model.labels = description.used_labels().map(u64::from).collect();
    let mut spans: Vec<Span> = description.invocations.iter().map(|invoked| invoked.span).collect();

    let mut reached = Reached { numbers: vec![None; description.bodies.len()], order: Vec::new() };
    for statement in &mut model.statements {
        reached.renumber_call(&mut statement.action);
    }
    for register in &mut model.registers {
        if let Storage::Virtual { getter, setter } = &mut register.storage {
            reached.renumber(getter);
            reached.renumber(setter);
        }
    }
    let label_bits = if description.is_for_rom { 64 } else { model.pc_bits };
    while let Some(index) = reached.order.get(model.bodies.len()) {
        let body = &description.bodies[*index as usize];
        let (first_statement, first_variable) = (model.statements.len(), model.variables.len());
        model.variables.extend(body.variables.iter().map(|variable| match variable {
            Variable::Label(_) => Variable::Label(label_bits),
            other => *other,
        }));
        for (step, span) in &body.steps {
            if let Step::Resolved(mut statement) = *step {
                reached.renumber_call(&mut statement.action);
                model.statements.push(statement);
                spans.push(*span);
            }
        }
        model.bodies.push(Body {
            statements: Run::new(first_statement, model.statements.len()),
            variables: Run::new(first_variable, model.variables.len()),
            parameters: body.parameters,
            loops: false,
        });
    }
    Linked { model, spans }
}
