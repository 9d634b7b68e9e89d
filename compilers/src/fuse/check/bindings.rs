//! How a name is bound to a Scratch block: by an extern, or as a built-in.

use std::borrow::Cow;

use super::{Checked, Checker};
use crate::diagnostic::{Problem, closest_in_time};
use crate::fuse::blocks::{Row, SlotKind};
use crate::fuse::checked::Type;
use crate::fuse::scalar::Scalar;
use crate::fuse::syntax::tree::{Data, DataKind, Entry};
use crate::support::{Map, Set};

type Label = Cow<'static, str>;

pub(super) struct Binding {
    pub opcode: Label,
    pub row: Option<&'static Row>,
    pub result: Type,
    pub parameters: Vec<(Label, ParameterKind)>,
    /// How many of them a call has in its brackets.
    pub argument_count: usize,
    /// The fixed ones, without any that a parameter replaces.
    pub fields: Vec<(Label, Scalar)>,
    pub inputs: Vec<(Label, Scalar)>,
}

pub(super) enum ParameterKind {
    Any,
    Bool,
    Substack,
    Field(Option<Menu>),
}

pub(super) struct Menu {
    pub spellings: Vec<Label>,
    /// By its spelling or, failing that, by its own text.
    values: Map<Label, Scalar>,
}

impl Menu {
    /// Each choice is a spelling, and the value that it stands for.
    fn new(choices: Vec<(Label, Label)>) -> Self {
        let mut values = Map::default();
        for (spelling, value) in &choices {
            values.get_or_insert_with(spelling.clone(), || Scalar::of(value));
        }
        let mut spellings = Vec::new();
        for (spelling, value) in choices {
            values.get_or_insert_with(value.clone(), || Scalar::of(&value));
            spellings.push(spelling);
        }
        Self { spellings, values }
    }

    pub fn value_of(&self, written: &str) -> Option<Scalar> {
        self.values.get(written).cloned()
    }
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
                    ParameterKind::Field(Some(Menu::new(menu.iter().map(choice).collect())))
                }
                _ => ParameterKind::Any,
            };
            parameters.push((slot.name.into(), kind));
        }
        Self {
            opcode: row.opcode.into(),
            row: Some(row),
            result: row.result,
            argument_count: count_arguments(&parameters),
            parameters,
            fields,
            inputs: Vec::new(),
        }
    }

    pub fn takes_block(&self) -> bool {
        self.argument_count < self.parameters.len()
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
        let mut passed = Set::default();
        for argument in arguments {
            let (name, kind) = parameter(argument)?;
            passed.add(name.clone());
            parameters.push((name, kind));
        }
        let not_passed = |fixed: Option<Vec<(Label, Scalar)>>| {
            let mut fixed = fixed.unwrap_or_default();
            fixed.retain(|(name, _)| passed.get(name).is_none());
            fixed
        };
        let input =
            |data: &Data| scalar(Object::of(data, "an input".to_owned())?.required("value")?);
        Ok(Binding {
            row: self.catalogue.with_opcode(&opcode),
            opcode: opcode.into(),
            result: *result,
            argument_count: count_arguments(&parameters),
            parameters,
            fields: not_passed(object.table("fields", scalar)?),
            inputs: not_passed(object.table("inputs", input)?),
        })
    }
}

/// Warnings for the keys of an extern that have no effect, and were surely meant to have one.
pub(super) fn lost_keys(data: &Data) -> Vec<Problem> {
    let mut warnings = Vec::new();
    let DataKind::Object(entries) = &data.kind else { return warnings };
    notice_keys(entries, &["fields", "inputs"], &mut warnings);
    for entry in entries.iter().filter(|entry| entry.key == "args") {
        let DataKind::Array(arguments) = &entry.value.kind else { continue };
        for argument in arguments {
            if let DataKind::Object(entries) = &argument.kind {
                notice_keys(entries, &["menu"], &mut warnings);
            }
        }
    }
    warnings
}

/// Other keys are allowed, so only a typo of an `optional` one is a mistake.
fn notice_keys(entries: &[Entry], optional: &[&str], warnings: &mut Vec<Problem>) {
    let mut seen = Map::default();
    for Entry { key, span, .. } in entries {
        let mut known = optional.iter().copied();
        if let Some(earlier) = seen.insert(key.as_str(), *span) {
            let message = format!("the key `{key}` is given twice, and only the last counts");
            warnings.push(Problem::warning(*span, message).related(earlier, "it is also here"));
        } else if let Some(meant) = closest_in_time(key, &mut || known.next()) {
            let problem = Problem::warning(*span, format!("the key `{key}` is ignored"));
            warnings.push(problem.suggest(key, [meant]));
        }
    }
}

fn count_arguments(parameters: &[(Label, ParameterKind)]) -> usize {
    parameters.iter().filter(|(_, kind)| !matches!(kind, ParameterKind::Substack)).count()
}

fn parameter(data: &Data) -> Checked<(Label, ParameterKind)> {
    let object = Object::of(data, "an argument".to_owned())?;
    let (name, written) = (text(object.required("name")?)?, object.required("type")?);
    let kind = match text(written)?.as_str() {
        "any" => ParameterKind::Any,
        "bool" | "boolean" => ParameterKind::Bool,
        "substack" => ParameterKind::Substack,
        "field" => {
            let choices = object.table("menu", |it| Ok(scalar(it)?.string().into()))?;
            ParameterKind::Field(choices.map(Menu::new))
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
