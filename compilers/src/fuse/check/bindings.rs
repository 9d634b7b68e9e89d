//! How a name is bound to a Scratch block: by an extern, or as a built-in.

use std::borrow::Cow;

use super::{Checked, Checker};
use crate::diagnostic::Problem;
use crate::fuse::blocks::{Row, SlotKind};
use crate::fuse::checked::Type;
use crate::fuse::scalar::Scalar;
use crate::fuse::syntax::tree::{Data, DataKind, Entry};

type Label = Cow<'static, str>;

pub(super) struct Binding {
    pub opcode: Label,
    pub row: Option<&'static Row>,
    pub result: Type,
    pub parameters: Vec<(Label, ParameterKind)>,
    pub fields: Vec<(Label, Scalar)>,
    pub inputs: Vec<(Label, Scalar)>,
}

pub(super) enum ParameterKind {
    Any,
    Bool,
    Substack,
    /// With its menu: each spelling, and the value that it stands for.
    Field(Option<Vec<(Label, Label)>>),
}

impl Binding {
    pub fn of(row: &'static Row) -> Self {
        let (mut parameters, mut fields) = (Vec::new(), Vec::new());
        for slot in row.slots {
            let choice = |choice: &&'static str| {
                let (spelling, value) = choice.split_once('>').unwrap_or((choice, choice));
                (spelling.into(), value.into())
            };
            let kind = match slot.kind {
                SlotKind::Fixed(value) => {
                    fields.push((slot.name.into(), Scalar::of(value)));
                    continue;
                }
                SlotKind::Condition => ParameterKind::Bool,
                SlotKind::Substack => ParameterKind::Substack,
                SlotKind::Field([]) => ParameterKind::Field(None),
                SlotKind::Field(menu) => {
                    ParameterKind::Field(Some(menu.iter().map(choice).collect()))
                }
                _ => ParameterKind::Any,
            };
            parameters.push((slot.name.into(), kind));
        }
        Self {
            opcode: row.opcode.into(),
            row: Some(row),
            result: row.result,
            parameters,
            fields,
            inputs: Vec::new(),
        }
    }

    pub fn takes_block(&self) -> bool {
        self.parameters.iter().any(|(_, kind)| matches!(kind, ParameterKind::Substack))
    }
}

impl Checker<'_, '_, '_> {
    /// The binding that the data of the extern `name` describes.
    pub fn binding(&self, name: &str, data: &Data) -> Checked<Binding> {
        let object = Object::of(data, format!("the extern `{name}`"))?;
        let opcode = text(object.required("opcode")?)?;
        let types = [
            ("void", Type::Void),
            ("any", Type::Any),
            ("bool", Type::Bool),
            ("hat", Type::Hat),
            ("command", Type::Void),
            ("conditional", Type::Void),
            ("reporter", Type::Any),
            ("boolean", Type::Bool),
        ];
        let written = object.required("type")?;
        let result = text(written)?;
        let Some((_, result)) = types.iter().find(|(name, _)| *name == result) else {
            return Err(unknown_type(written, &result, ["void", "any", "bool", "hat"]));
        };
        let arguments = object.required("args")?;
        let DataKind::Array(arguments) = &arguments.kind else {
            return Err(Problem::error(
                arguments.span,
                format!("the `args` of `{name}` must be a list"),
            ));
        };
        let mut parameters = Vec::new();
        for argument in arguments {
            parameters.push(parameter(argument)?);
        }
        let input =
            |data: &Data| scalar(Object::of(data, "an input".to_owned())?.required("value")?);
        Ok(Binding {
            row: self.catalogue.with_opcode(&opcode),
            opcode: opcode.into(),
            result: *result,
            parameters,
            fields: object.table("fields", scalar)?.unwrap_or_default(),
            inputs: object.table("inputs", input)?.unwrap_or_default(),
        })
    }
}

fn parameter(data: &Data) -> Checked<(Label, ParameterKind)> {
    let object = Object::of(data, "an argument".to_owned())?;
    let (name, written) = (text(object.required("name")?)?, object.required("type")?);
    let kind = match text(written)?.as_str() {
        "any" => ParameterKind::Any,
        "bool" | "boolean" => ParameterKind::Bool,
        "substack" => ParameterKind::Substack,
        "field" => {
            ParameterKind::Field(object.table("menu", |it| Ok(scalar(it)?.string().into()))?)
        }
        other => return Err(unknown_type(written, other, ["any", "bool", "field", "substack"])),
    };
    Ok((name.into(), kind))
}

fn unknown_type(data: &Data, written: &str, known: [&str; 4]) -> Problem {
    Problem::error(data.span, format!("there is no type `{written}` here"))
        .note(format!("the types are `{}`", known.join("`, `")))
        .suggest(written, known)
}

fn text(data: &Data) -> Checked<String> {
    match &data.kind {
        DataKind::Scalar(text @ Scalar::Text(_)) => Ok(text.string()),
        _ => Err(Problem::error(data.span, "this must be a string")),
    }
}

fn scalar(data: &Data) -> Checked<Scalar> {
    match &data.kind {
        DataKind::Scalar(value) => Ok(Scalar::Text(value.text())),
        _ => Err(Problem::error(data.span, "this must be a string or a number")),
    }
}

struct Object<'a> {
    data: &'a Data,
    entries: &'a [Entry],
    subject: String,
}

impl<'a> Object<'a> {
    fn of(data: &'a Data, subject: String) -> Checked<Self> {
        match &data.kind {
            DataKind::Object(entries) => Ok(Self { data, entries, subject }),
            _ => {
                Err(Problem::error(data.span, format!("{subject} must be an object, `{{ ... }}`")))
            }
        }
    }

    fn get(&self, key: &str) -> Option<&'a Data> {
        let entry = self.entries.iter().rfind(|entry| entry.key == key);
        entry.map(|entry| &entry.value).filter(|data| !matches!(data.kind, DataKind::Null))
    }

    fn required(&self, key: &str) -> Checked<&'a Data> {
        let missing =
            || Problem::error(self.data.span, format!("{} needs the key `{key}`", self.subject));
        self.get(key).ok_or_else(missing)
    }

    /// The entries of an optional object, each read by `value`.
    fn table<T>(
        &self,
        key: &str,
        value: fn(&Data) -> Checked<T>,
    ) -> Checked<Option<Vec<(Label, T)>>> {
        let Some(data) = self.get(key) else { return Ok(None) };
        let mut table = Vec::new();
        for entry in Self::of(data, format!("`{key}`"))?.entries {
            table.push((entry.key.clone().into(), value(&entry.value)?));
        }
        Ok(Some(table))
    }
}
