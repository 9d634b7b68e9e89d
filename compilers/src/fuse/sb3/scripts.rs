//! Writes trees of blocks as the flat JSON of `project.json`.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Map, Value, json};

use super::lower::Lowered;
use super::node::{Field, Input, Node, id};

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
    /// Each as the text of a key and its value, which is far smaller than a [`Value`].
    pub blocks: Vec<String>,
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
            self.stack(stack, None);
            self.targets[self.target].y += 2 * BLOCK_HEIGHT;
        }
        self.room.is_some()
    }

    /// Gives the id of the first block. Without a parent, it is a script.
    fn stack(&mut self, nodes: Vec<Node>, parent: Option<&str>) -> Option<String> {
        let ids: Vec<String> = nodes.iter().map(|_| self.new_id()).collect();
        for (index, mut node) in nodes.into_iter().enumerate() {
            let (above, next) =
                (ids[..index].last().map(String::as_str).or(parent), ids.get(index + 1));
            if next.is_some() && node.is_cap() {
                node = Node::when(Node::truth(true), vec![node]);
            }
            let mut links = json!({ "next": next, "parent": above, "shadow": false, "topLevel": above.is_none() });
            let y = &mut self.targets[self.target].y;
            if above.is_none() {
                (links["x"], links["y"]) = (json!(0), json!(*y));
            }
            *y += BLOCK_HEIGHT;
            self.block(node, &ids[index], links)?;
        }
        ids.into_iter().next()
    }

    /// Gives the id of a block in an input.
    fn child(&mut self, node: Node, parent: &str, is_shadow: bool) -> Option<String> {
        let id = self.new_id();
        let links =
            json!({ "next": null, "parent": parent, "shadow": is_shadow, "topLevel": false });
        self.block(node, &id, links).map(|()| id)
    }

    fn new_id(&mut self) -> String {
        self.count += 1;
        id("block", self.count)
    }

    /// Completes `block`, which holds the links. It gives `None` once the output is over its limit.
    fn block(&mut self, mut node: Node, own: &str, mut block: Value) -> Option<()> {
        self.room?;
        if node.opcode == "control_stop" {
            node.mutation.push(("hasnext", (!node.is_cap()).to_string()));
        }
        let module = node.opcode.split('_').next();
        self.extensions.extend(["pen", "translate"].into_iter().find(|it| Some(*it) == module));

        block["opcode"] = node.opcode.into();
        let inputs =
            node.inputs.into_iter().filter_map(|(name, it)| Some((name, self.input(it, own)?)));
        block["inputs"] = inputs.collect::<Map<String, Value>>().into();
        let fields = node.fields.into_iter().map(|(name, field)| (name, self.field(field)));
        block["fields"] = fields.collect::<Map<String, Value>>().into();
        if !node.mutation.is_empty() {
            block["mutation"] = json!({ "tagName": "mutation", "children": [] });
            for (key, value) in node.mutation {
                block["mutation"][key] = value.into();
            }
        }
        block.sort_all_objects();
        let text = format!("\"{own}\":{block}");
        self.room = self.room?.checked_sub(text.len() as u64);
        self.targets[self.target].blocks.push(text);
        self.room.map(drop)
    }

    fn input(&mut self, input: Input, parent: &str) -> Option<Value> {
        Some(match input {
            Input::Literal(text) => json!([1, [10, text]]),
            Input::Reporter(node) => json!([3, self.child(node, parent, false)?, [10, ""]]),
            Input::Condition(node) => json!([2, self.child(node, parent, false)?]),
            Input::Stack(nodes) => json!([2, self.stack(nodes, Some(parent))?]),
            Input::Message(name) => json!([1, [11, name, self.message(&name)]]),
            Input::Shadow(node) => json!([1, self.child(node, parent, true)?]),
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
}
