//! Writes variables and trees of blocks as the flat JSON of `project.json`.
//!
//! Each piece of text is taken from the room that the limit on the output leaves as soon as it is
//! made. Whatever gives `None` has found no room, and nothing more is written.

use std::collections::{BTreeMap, BTreeSet};

use super::json::{Members, escaped_text, json_of_number, object, quoted};
use super::lower::Lowered;
use super::node::{Field, Input, Node, Store, id};
use crate::fuse::scalar::Scalar;
use crate::fuse::text::Memo;

/// About how high the editor draws a block.
const BLOCK_HEIGHT: usize = 48;

pub(super) struct Scripts {
    pub targets: Vec<Written>,
    /// The id of each message, by its name as JSON.
    pub broadcasts: BTreeMap<String, String>,
    pub extensions: BTreeSet<&'static str>,
    /// Literals as JSON.
    literals: Memo<String>,
    target: usize,
    count: usize,
    /// How many more bytes the output may take.
    room: u64,
}

#[derive(Clone, Default)]
pub(super) struct Written {
    /// Each as the text of a key and its value.
    pub blocks: Vec<String>,
    pub variables: Members,
    pub lists: Members,
    /// Where the next script goes in the editor.
    y: usize,
}

/// Where a block stands among the others.
struct Links<'a> {
    parent: Option<&'a str>,
    next: Option<&'a str>,
    is_shadow: bool,
}

impl Scripts {
    pub fn new(targets: usize, limit: u64) -> Self {
        Self {
            targets: vec![Written::default(); targets],
            broadcasts: BTreeMap::new(),
            extensions: BTreeSet::new(),
            literals: Memo::new(),
            target: 0,
            count: 0,
            room: limit,
        }
    }

    /// Declares a variable, whose initial value is one item, or a list.
    pub fn declare(&mut self, target: usize, store: &Store, initial: &[Scalar]) -> Option<()> {
        let name = self.take(quoted(&store.name.spelt()))?;
        let mut items = Vec::new();
        for item in initial {
            let json = match item {
                Scalar::Number(number) if number.is_finite() => json_of_number(*number).to_string(),
                Scalar::Bool(truth) => truth.to_string(),
                _ => self.literal(item),
            };
            items.push(self.take(json)?);
        }
        let items = items.join(",");
        let written = &mut self.targets[target];
        if store.is_list {
            written.lists.insert(store.id.spelt(), format!("[{name},[{items}]]"));
        } else {
            written.variables.insert(store.id.spelt(), format!("[{name},{items}]"));
        }
        Some(())
    }

    pub fn add(&mut self, lowered: Lowered) -> Option<()> {
        self.target = lowered.target;
        for stack in lowered.stacks? {
            self.stack(stack, None)?;
            self.targets[self.target].y += 2 * BLOCK_HEIGHT;
        }
        Some(())
    }

    /// Gives the id of the first of `nodes`, which are not empty. Without a parent, it is a script.
    fn stack(&mut self, nodes: Vec<Node>, parent: Option<&str>) -> Option<String> {
        let ids: Vec<String> = nodes.iter().map(|_| self.new_id()).collect();
        for (index, mut node) in nodes.into_iter().enumerate() {
            let parent = ids[..index].last().map(String::as_str).or(parent);
            let next = ids.get(index + 1).map(String::as_str);
            if next.is_some() && node.is_cap() {
                node = Node::when(Node::truth(true), vec![node]);
            }
            let y = self.targets[self.target].y;
            self.targets[self.target].y += BLOCK_HEIGHT;
            self.block(node, &ids[index], Links { parent, next, is_shadow: false }, y)?;
        }
        ids.into_iter().next()
    }

    /// Gives the id of a block in an input.
    fn child(&mut self, node: Node, parent: &str, is_shadow: bool) -> Option<String> {
        let id = self.new_id();
        self.block(node, &id, Links { parent: Some(parent), next: None, is_shadow }, 0)?;
        Some(id)
    }

    fn new_id(&mut self) -> String {
        self.count += 1;
        id("block", self.count)
    }

    /// Only a block without a parent has a use for `y`.
    fn block(&mut self, node: Node, own: &str, links: Links<'_>, y: usize) -> Option<()> {
        let module = node.opcode.split('_').next();
        self.extensions.extend(["pen", "translate"].into_iter().find(|it| Some(*it) == module));

        // The parts take their room early, as one block can hold any number of long literals.
        let mut taken = 0;
        let mutation = mutation_of(&node);
        let mutation = self.take(mutation)?;
        taken += mutation.len();
        let mut inputs = Members::new();
        for (name, input) in node.inputs {
            if !matches!(&input, Input::Stack(nodes) if nodes.is_empty()) {
                let json = self.input(input, own)?;
                taken += json.len();
                inputs.insert(name, self.take(json)?);
            }
        }
        let mut fields = Members::new();
        for (name, field) in node.fields {
            fields.insert(name, self.field(field));
        }
        self.room += taken as u64;

        let link = |id: Option<&str>| id.map_or("null".to_owned(), |id| format!("\"{id}\""));
        let place = match links.parent {
            Some(_) => r#""topLevel":false"#.to_owned(),
            None => format!(r#""topLevel":true,"x":0,"y":{y}"#),
        };
        let text = self.take(format!(
            r#""{own}":{{"fields":{fields},"inputs":{inputs},{mutation}"next":{next},"opcode":{opcode},"parent":{parent},"shadow":{shadow},{place}}}"#,
            fields = object(&fields),
            inputs = object(&inputs),
            next = link(links.next),
            opcode = quoted(&node.opcode),
            parent = link(links.parent),
            shadow = links.is_shadow,
        ))?;
        self.targets[self.target].blocks.push(text);
        Some(())
    }

    fn input(&mut self, input: Input, parent: &str) -> Option<String> {
        Some(match input {
            Input::Literal(text) => format!("[1,[10,{}]]", self.literal(&text)),
            Input::Reporter(node) => {
                format!(r#"[3,"{}",[10,""]]"#, self.child(node, parent, false)?)
            }
            Input::Condition(node) => format!(r#"[2,"{}"]"#, self.child(node, parent, false)?),
            Input::Stack(nodes) => format!(r#"[2,"{}"]"#, self.stack(nodes, Some(parent))?),
            Input::Message(name) => format!("[1,[11,{}]]", self.message(&name)),
            Input::Shadow(node) => format!(r#"[1,"{}"]"#, self.child(node, parent, true)?),
        })
    }

    fn field(&mut self, field: Field) -> String {
        match field {
            Field::Plain(text) => format!("[{},null]", self.literal(&text)),
            Field::Message(name) => format!("[{}]", self.message(&name)),
            Field::Stored(store) => {
                let name = quoted(&store.name.spelt());
                let id = store.id.spelt();
                let json = format!("[{name},{}]", quoted(&id));
                let written = &mut self.targets[self.target];
                if store.is_hidden && store.is_list {
                    written.lists.insert(id, format!("[{name},[]]"));
                } else if store.is_hidden {
                    written.variables.insert(id, format!("[{name},0]"));
                }
                json
            }
        }
    }

    /// Its name and its id, with a comma between them.
    fn message(&mut self, name: &Scalar) -> String {
        let name = self.literal(name);
        let next = id("message", self.broadcasts.len());
        format!(r#"{name},"{}""#, self.broadcasts.entry(name.clone()).or_insert(next))
    }

    fn literal(&mut self, value: &Scalar) -> String {
        let text = value.text();
        self.literals.get_or_make(&text, || quoted(&escaped_text(&text)))
    }

    /// Takes the room for `json`.
    fn take(&mut self, json: String) -> Option<String> {
        self.room = self.room.checked_sub(json.len() as u64)?;
        Some(json)
    }
}

/// The member `mutation` and a comma, or nothing for a block that has none.
fn mutation_of(node: &Node) -> String {
    let mut members = Members::new();
    for (key, value) in &node.mutation {
        members.insert((*key).to_owned(), quoted(&value.spelt()));
    }
    if node.opcode == "control_stop" {
        members.insert("hasnext".to_owned(), quoted(&(!node.is_cap()).to_string()));
    }
    if members.is_empty() {
        return String::new();
    }
    members.insert("tagName".to_owned(), quoted("mutation"));
    members.insert("children".to_owned(), "[]".to_owned());
    format!(r#""mutation":{},"#, object(&members))
}
