//! Custom blocks: their definitions and calls.

use std::rc::Rc;

use serde_json::Value;

use super::name::Name;
use super::node::{Field, Input, Node};
use crate::fuse::scalar::Scalar;

#[derive(Clone)]
pub(super) struct Procedure {
    pub proccode: Name,
    pub parameters: Rc<Parameters>,
    pub warps: bool,
}

#[derive(Clone)]
pub(super) struct Parameter {
    pub name: Scalar,
    pub is_bool: bool,
}

/// The parameters of a custom block, and the texts that every mutation of it has about them.
pub(super) struct Parameters {
    pub list: Vec<Parameter>,
    /// ` %s` or ` %b` for each.
    pub slots: Name,
    ids: Name,
    names: Name,
    defaults: Name,
}

fn argument_id(index: usize) -> String {
    format!("argument-{index}")
}

impl Parameter {
    pub fn reporter(&self) -> Node {
        let opcode = if self.is_bool {
            "argument_reporter_boolean"
        } else {
            "argument_reporter_string_number"
        };
        Node::new(opcode).field("VALUE", Field::Plain(self.name.clone()))
    }

    /// Its value as the argument of another call.
    pub fn pass_on(&self) -> Input {
        let wrap = if self.is_bool { Input::Condition } else { Input::Reporter };
        wrap(self.reporter())
    }
}

impl Parameters {
    pub fn new(list: Vec<Parameter>) -> Rc<Self> {
        let slots: String = list.iter().map(|it| if it.is_bool { " %b" } else { " %s" }).collect();
        let ids: Value = (0..list.len()).map(argument_id).collect();
        let names: Value = list.iter().map(|it| it.name.string()).collect();
        let defaults: Value = list.iter().map(|it| if it.is_bool { "false" } else { "" }).collect();
        Rc::new(Self {
            list,
            slots: Name::new(slots),
            ids: Name::new(ids.to_string()),
            names: Name::new(names.to_string()),
            defaults: Name::new(defaults.to_string()),
        })
    }

    pub fn pass_on(&self) -> Vec<Input> {
        self.list.iter().map(Parameter::pass_on).collect()
    }
}

impl Procedure {
    pub fn call(&self, arguments: Vec<Input>) -> Node {
        self.with_inputs("procedures_call", arguments)
    }

    pub fn define(&self, body: Vec<Node>) -> Vec<Node> {
        let shadows = self.parameters.list.iter().map(|it| Input::Shadow(it.reporter())).collect();
        let mut prototype = self.with_inputs("procedures_prototype", shadows);
        prototype.mutation.push(("argumentnames", self.parameters.names.clone()));
        prototype.mutation.push(("argumentdefaults", self.parameters.defaults.clone()));
        let head =
            Node::new("procedures_definition").input("custom_block", Input::Shadow(prototype));
        [head].into_iter().chain(body).collect()
    }

    fn with_inputs(&self, opcode: &str, inputs: Vec<Input>) -> Node {
        let mutation = vec![
            ("proccode", self.proccode.clone()),
            ("argumentids", self.parameters.ids.clone()),
            ("warp", Name::new(self.warps.to_string())),
        ];
        let inputs = (0..inputs.len()).map(argument_id).zip(inputs).collect();
        Node { inputs, mutation, ..Node::new(opcode) }
    }
}
