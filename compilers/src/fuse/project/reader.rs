//! Takes values of the right types from the maps of `project.yaml`.

use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use super::keys::Shape;
use super::yaml::{Node, Value};
use crate::diagnostic::{Problem, closest};
use crate::session::Session;
use crate::source::{Source, Span};
use crate::support::{Map, Set, sorted_order};

/// An alias is read again at each use, so a short file could describe any amount. This much is
/// allowed beyond the length of the file.
const MAX_REPEATED_BYTES: usize = 64 << 20;

/// What a key counts for, besides its letters.
const KEY_BYTES: usize = 64;

/// Each method reports what is wrong, and gives `None` for it.
pub(super) struct Reader<'a, 's> {
    pub session: &'a mut Session<'s>,
    pub folder: PathBuf,
    /// The files by their paths as written, with `None` for one that could not be read.
    pub sources: Map<String, Option<Arc<Source>>>,
    pub contents: Map<String, Option<Rc<Vec<u8>>>>,
    pub asset_count: usize,
    pub asset_bytes: u64,
    /// Shown only if there is no error, which they may follow from.
    warnings: Set<Problem>,
    /// The maps whose keys have been checked.
    seen: Set<(Span, &'static str)>,
    /// `None` after a limit was passed, when nothing more is read.
    bytes_left: Option<usize>,
}

pub(super) struct Fields<'n> {
    pub span: Span,
    /// What it describes, for messages.
    subject: &'static str,
    by_key: Map<&'n str, (Span, &'n Node)>,
}

impl<'n> Fields<'n> {
    /// A key without a value counts as absent.
    pub fn get(&self, key: &str) -> Option<&'n Node> {
        self.by_key.get(key).map(|entry| entry.1).filter(|node| !matches!(node.value, Value::Null))
    }
}

impl<'a, 's> Reader<'a, 's> {
    pub fn new(session: &'a mut Session<'s>, source: &Source) -> Self {
        Self {
            session,
            folder: source.folder.clone(),
            sources: Map::default(),
            contents: Map::default(),
            asset_count: 0,
            asset_bytes: 0,
            warnings: Set::default(),
            seen: Set::default(),
            bytes_left: Some(source.text.len() + MAX_REPEATED_BYTES),
        }
    }

    pub fn warn(&mut self, warning: Problem) {
        self.warnings.add(warning);
    }

    /// Reports them in the order of the file.
    pub fn report_warnings(self) {
        let warnings = self.warnings.entries();
        for index in
            sorted_order(warnings.len(), &|a, b| warnings[a].0.span() < warnings[b].0.span())
        {
            self.session.report(warnings[index].0.clone());
        }
    }

    pub fn has_given_up(&self) -> bool {
        self.bytes_left.is_none() || self.session.is_full()
    }

    /// Reports a passed limit, as the last error.
    pub fn give_up<T>(&mut self, problem: Problem) -> Option<T> {
        self.bytes_left.take()?;
        self.fail(problem)
    }

    fn spend(&mut self, bytes: usize, span: Span) -> Option<()> {
        let Some(left) = self.bytes_left?.checked_sub(bytes) else {
            let limit = MAX_REPEATED_BYTES >> 20;
            let message = format!("with its aliases written out, the project is over {limit} MiB");
            return self.give_up(Problem::error(span, message));
        };
        self.bytes_left = Some(left);
        Some(())
    }

    pub fn map<'n>(&mut self, node: &'n Node, shape: &Shape) -> Option<Fields<'n>> {
        let subject = shape.subject;
        let Value::Map(children) = &node.value else {
            return self.wrong_type(node, subject, "a map of keys to values");
        };
        let mut by_key = Map::default();
        let is_new = self.seen.add((node.span, subject));
        for [key, value] in children.as_chunks::<2>().0 {
            if is_new {
                shape.unread(key, value).into_iter().for_each(|warning| self.warn(warning));
            } else {
                self.spend(KEY_BYTES, node.span)?;
            }
            let Value::Text(name) = &key.value else { continue };
            self.spend(name.len(), node.span)?;
            if let Some((first, _)) = by_key.insert(name.as_str(), (key.span, value)) {
                let problem = Problem::error(key.span, format!("the key `{name}` is given twice"));
                self.session.report(problem.related(first, "first given here"));
            }
        }
        Some(Fields { span: node.span, subject, by_key })
    }

    pub fn required<'n>(&mut self, map: &Fields<'n>, key: &str) -> Option<&'n Node> {
        map.get(key).or_else(|| {
            if let Some((span, _)) = map.by_key.get(key) {
                let problem = Problem::error(*span, format!("`{key}` has no value"));
                return self.fail(problem.note("an empty map is `{}`, and an empty list `[]`"));
            }
            let mut problem =
                Problem::error(map.span, format!("{} needs the key `{key}`", map.subject));
            if let Some(typo) = closest(key, map.by_key.entries().iter().map(|entry| entry.0)) {
                problem =
                    problem.related(map.by_key[typo].0, format!("is this meant to be `{key}`?"));
            }
            self.fail(problem)
        })
    }

    /// For a key whose default is likely not what an empty value was meant to be.
    pub fn optional<'n>(&mut self, map: &Fields<'n>, key: &str) -> Option<&'n Node> {
        let (span, node) = *map.by_key.get(key)?;
        let is_on_purpose =
            || ["~", "null", "Null", "NULL"].contains(&self.session.sources.text(node.span));
        if matches!(node.value, Value::Null) && !is_on_purpose() {
            let message = format!("`{key}` has no value, so it is ignored");
            self.warn(Problem::warning(span, message));
        }
        map.get(key)
    }

    pub fn list<'n>(&mut self, map: &Fields<'n>, key: &str) -> &'n [Node] {
        match map.get(key) {
            None => &[],
            Some(Node { value: Value::List(items), .. }) => items,
            Some(node) => self.wrong_type(node, &format!("`{key}`"), "a list").unwrap_or_default(),
        }
    }

    pub fn text(&mut self, node: &Node, key: &str) -> Option<String> {
        match &node.value {
            Value::Text(text) => self.spend(text.len(), node.span).map(|()| text.to_string()),
            Value::Number(_) | Value::Bool(_) => {
                self.wrong_type(node, &format!("`{key}`"), "text in quotes")
            }
            _ => self.wrong_type(node, &format!("`{key}`"), "text"),
        }
    }

    pub fn number(&mut self, map: &Fields<'_>, key: &str, default: f64) -> f64 {
        let number = self.optional(map, key).and_then(|node| match node.value {
            // Adding zero takes the sign off a negative zero.
            Value::Number(number) if number.is_finite() => Some(number + 0.0),
            _ => self.wrong_type(node, &format!("`{key}`"), "a finite number"),
        });
        number.unwrap_or(default)
    }

    pub fn bool(&mut self, map: &Fields<'_>, key: &str, default: bool) -> bool {
        let truth = self.optional(map, key).and_then(|node| match node.value {
            Value::Bool(truth) => Some(truth),
            _ => self.wrong_type(node, &format!("`{key}`"), "`true` or `false`"),
        });
        truth.unwrap_or(default)
    }

    fn wrong_type<T>(&mut self, node: &Node, subject: &str, wanted: &str) -> Option<T> {
        let quoted = if let Value::Text(text) = &node.value { text.len() } else { 0 };
        self.spend(KEY_BYTES + quoted, node.span)?;
        let found = match &node.value {
            Value::Null => "empty".to_owned(),
            Value::Bool(truth) => format!("`{truth}`"),
            Value::Number(number) => format!("the number {number}"),
            Value::Text(text) => format!("the text `{text}`"),
            Value::List(_) => "a list".to_owned(),
            Value::Map(_) => "a map".to_owned(),
        };
        self.fail(Problem::error(node.span, format!("{subject} must be {wanted}, not {found}")))
    }

    pub fn fail<T>(&mut self, problem: Problem) -> Option<T> {
        self.session.report(problem);
        None
    }
}
