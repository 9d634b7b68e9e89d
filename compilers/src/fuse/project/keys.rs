//! The keys of `project.yaml`, and the warning for any other.

use super::yaml::{Node, Value};
use crate::diagnostic::{Problem, closest_in_time};

/// One kind of map.
pub(super) struct Shape {
    /// What it describes, for messages.
    pub subject: &'static str,
    keys: &'static [&'static str],
    /// A word that is likely to be written here, and the key that it means.
    synonyms: &'static [(&'static str, &'static str)],
}

pub(super) const PROJECT: Shape = Shape {
    subject: "the project",
    keys: &["stage", "targets", "types", "root", "extensions"],
    synonyms: &[("sprites", "targets")],
};

pub(super) const STAGE: Shape = Shape {
    subject: "the stage",
    keys: &["entry", "backdrops", "sounds", "currentBackdrop", "volume", "tempo"],
    synonyms: &[("costumes", "backdrops"), ("currentCostume", "currentBackdrop")],
};

#[rustfmt::skip]
pub(super) const SPRITE: Shape = Shape {
    subject: "a sprite",
    keys: &[
        "name", "entry", "costumes", "sounds", "currentCostume", "x", "y", "direction", "size",
        "visible", "draggable", "rotationStyle", "volume", "tempo", "layerOrder",
    ],
    synonyms: &[
        ("backdrops", "costumes"), ("currentBackdrop", "currentCostume"), ("layer", "layerOrder"),
    ],
};

pub(super) const COSTUME: Shape = Shape {
    subject: "a costume",
    keys: &["name", "path", "x", "y"],
    synonyms: &[("rotationCenterX", "x"), ("rotationCenterY", "y")],
};

pub(super) const SOUND: Shape =
    Shape { subject: "a sound", keys: &["name", "path"], synonyms: &[] };

impl Shape {
    /// The warning for an entry that nothing reads, if this is one.
    pub fn unread(&self, key: &Node, value: &Node) -> Option<Problem> {
        let Value::Text(name) = &key.value else {
            return Some(Problem::warning(key.span, "this key is no name, so it is ignored"));
        };
        let name = name.as_str();
        if self.keys.contains(&name) {
            return None;
        }
        if name == "<<" {
            let message = "the merge key `<<` is ignored: write out the keys that it would add";
            return Some(Problem::warning(key.span, message));
        }
        let synonym = self.synonyms.iter().find(|(word, _)| *word == name).map(|(_, key)| *key);
        let mut keys = self.keys.iter().copied();
        let typo = closest_in_time(name, &mut || keys.next()).filter(|_| synonym.is_none());
        // YAML has no other place for what only aliases use.
        let holds_anchor = value.has_anchor && self.subject == PROJECT.subject;
        if holds_anchor && synonym.or(typo).is_none() {
            return None;
        }
        let instead = synonym.map(|key| format!(": write `{key}`")).unwrap_or_default();
        let message = format!("{} has no key `{name}`, so it is ignored{instead}", self.subject);
        let known = format!("its keys are `{}`", self.keys.join("`, `"));
        Some(Problem::warning(key.span, message).note(known).suggest(name, typo))
    }
}
