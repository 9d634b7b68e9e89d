//! Writes trees of blocks as the flat JSON of `project.json`.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Map, Value, json};

use super::lower::Lowered;
use super::node::{Field, Input, Node, id};

/// No block is shorter as JSON.
const BLOCK_BYTES: u64 = 100;

/// About how high the editor draws a block.
const BLOCK_HEIGHT: usize = 48;

pub(super) struct Scripts {
    pub targets: Vec<Written>,
    /// The id of each message.
    pub broadcasts: BTreeMap<String, String>,
    pub extensions: BTreeSet<&'static str>,
    target: usize,
    count: usize,
    /// How many more bytes the output may take.
    room: Option<u64>,
}

#[derive(Clone, Default)]
pub(super) struct Written {
    pub blocks: Map<String, Value>,
    pub variables: Map<String, Value>,
    pub lists: Map<String, Value>,
    /// Where the next script goes in the editor.
    y: usize,
}

impl Scripts {
    pub fn new(targets: usize, limit: u64) -> Self {
        Self {
            targets: vec![Written::default(); targets],
            broadcasts: BTreeMap::new(),
            extensions: BTreeSet::new(),
            target: 0,
            count: 0,
            room: Some(limit),
        }
    }

    /// It is false once the output is over its limit.
    pub fn add(&mut self, lowered: Lowered) -> bool {
        self.target = lowered.target;
        for stack in lowered.stacks {
            let y = self.targets[self.target].y;
            if let Some(first) = self.stack(stack, None) {
                let written = &mut self.targets[self.target];
                written.y += 2 * BLOCK_HEIGHT;
                let block = &mut written.blocks[&first];
                (block["topLevel"], block["x"], block["y"]) = (json!(true), json!(0), json!(y));
            }
        }
        self.room.is_some()
    }

    /// Gives the id of the first block.
    fn stack(&mut self, nodes: Vec<Node>, parent: Option<&str>) -> Option<String> {
        let (mut first, mut previous, mut left) = (None, None::<String>, nodes.len());
        for mut node in nodes {
            left -= 1;
            if left > 0 && node.is_cap() {
                node = Node::when(Node::truth(true), vec![node]);
            }
            self.targets[self.target].y += BLOCK_HEIGHT;
            let id = self.block(node, previous.as_deref().or(parent), false)?;
            match previous.replace(id.clone()) {
                Some(previous) => self.targets[self.target].blocks[&previous]["next"] = json!(id),
                None => first = Some(id),
            }
        }
        first
    }

    /// Gives its id, unless the output is over its limit.
    fn block(&mut self, mut node: Node, parent: Option<&str>, is_shadow: bool) -> Option<String> {
        self.spend(BLOCK_BYTES)?;
        self.count += 1;
        let own = id("block", self.count);
        if node.opcode == "control_stop" {
            node.mutation.push(("hasnext", (!node.is_cap()).to_string()));
        }
        let module = node.opcode.split('_').next();
        self.extensions.extend(["pen", "translate"].into_iter().find(|it| Some(*it) == module));

        let mut block =
            json!({ "next": null, "parent": parent, "shadow": is_shadow, "topLevel": false });
        block["opcode"] = node.opcode.into();
        let inputs =
            node.inputs.into_iter().filter_map(|(name, it)| Some((name, self.input(it, &own)?)));
        block["inputs"] = inputs.collect::<Map<String, Value>>().into();
        let fields = node.fields.into_iter().map(|(name, field)| (name, self.field(field)));
        block["fields"] = fields.collect::<Map<String, Value>>().into();
        if !node.mutation.is_empty() {
            block["mutation"] = json!({ "tagName": "mutation", "children": [] });
            for (key, value) in node.mutation {
                self.spend(value.len() as u64);
                block["mutation"][key] = value.into();
            }
        }
        self.targets[self.target].blocks.insert(own.clone(), block);
        Some(own)
    }

    fn input(&mut self, input: Input, parent: &str) -> Option<Value> {
        Some(match input {
            Input::Literal(text) => {
                self.spend(text.len() as u64)?;
                json!([1, [10, text]])
            }
            Input::Reporter(node) => json!([3, self.block(node, Some(parent), false)?, [10, ""]]),
            Input::Condition(node) => json!([2, self.block(node, Some(parent), false)?]),
            Input::Stack(nodes) => json!([2, self.stack(nodes, Some(parent))?]),
            Input::Message(name) => json!([1, [11, name, self.message(&name)]]),
            Input::Shadow(node) => json!([1, self.block(node, Some(parent), true)?]),
        })
    }

    fn field(&mut self, field: Field) -> Value {
        match field {
            Field::Plain(text) => json!([text, null]),
            Field::Message(name) => json!([name, self.message(&name)]),
            Field::Stored(store) => {
                let written = &mut self.targets[self.target];
                if store.is_hidden && store.is_list {
                    written.lists.insert(store.id.clone(), json!([store.name, []]));
                } else if store.is_hidden {
                    written.variables.insert(store.id.clone(), json!([store.name, 0]));
                }
                json!([store.name, store.id])
            }
        }
    }

    fn message(&mut self, name: &str) -> String {
        let next = id("message", self.broadcasts.len());
        self.broadcasts.entry(name.to_owned()).or_insert(next).clone()
    }

    fn spend(&mut self, bytes: u64) -> Option<()> {
        self.room = self.room?.checked_sub(bytes);
        self.room.map(drop)
    }
}
