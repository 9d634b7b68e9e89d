//! Reads `project.yaml`.

use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use assemble_runtime::fuse::rules::maths::wrap_direction;

use super::yaml::{self, Node, Value};
use super::{Asset, ROTATION_STYLES, Setup, Target};
use crate::Limit;
use crate::diagnostic::{Problem, closest, counted};
use crate::session::Session;
use crate::source::{LoadError, Source, Span};
use crate::support::Map;

/// Aliases could otherwise make a short file describe billions.
const MAX_ASSETS: usize = 100_000;

pub(super) fn read(session: &mut Session<'_>, source: &Source) -> Option<Setup> {
    let root = yaml::parse(source).map_err(|problem| session.report(problem)).ok()?;
    let (folder, contents) = (source.folder.clone(), Map::default());
    let mut reader = Reader { session, folder, contents, asset_count: 0, asset_bytes: 0 };
    reader.setup(&root, source.span(0, 0)).filter(|_| !reader.session.has_errors())
}

/// Each method reports what is wrong, and gives `None` for it.
struct Reader<'a, 's> {
    session: &'a mut Session<'s>,
    folder: PathBuf,
    contents: Map<String, Rc<Vec<u8>>>,
    asset_count: usize,
    asset_bytes: u64,
}

struct Fields<'n> {
    span: Span,
    /// What it describes, for messages.
    subject: &'static str,
    by_key: Map<&'n str, (Span, &'n Node)>,
}

impl<'n> Fields<'n> {
    /// A key without a value counts as absent.
    fn get(&self, key: &str) -> Option<&'n Node> {
        self.by_key.get(key).map(|entry| entry.1).filter(|node| !matches!(node.value, Value::Null))
    }
}

impl Reader<'_, '_> {
    fn setup(&mut self, root: &Node, span: Span) -> Option<Setup> {
        let top = self.map(root, "the project")?;
        let stage = self.required(&top, "stage").and_then(|node| self.map(node, "the stage"));
        let mut targets = vec![Target::new("Stage", 0, span)];
        if let Some(stage) = stage {
            self.fill(&mut targets[0], &stage, "backdrops", "currentBackdrop");
        }
        self.required(&top, "targets");
        let mut names: Map<String, Span> = Map::default();
        for node in self.list(&top, "targets") {
            if self.session.is_full() {
                return None;
            }
            let Some((sprite, at)) = self.sprite(node, targets.len()) else { continue };
            if let Some(first) = names.insert(sprite.name.clone(), at) {
                let problem =
                    Problem::error(at, format!("two sprites are named `{}`", sprite.name));
                self.session.report(problem.related(first, "the first is here"));
            }
            targets.push(sprite);
        }
        let types =
            self.list(&top, "types").iter().filter_map(|it| self.source(it, "types")).collect();
        let extensions = self.list(&top, "extensions").iter();
        let extensions = extensions.filter_map(|node| self.text(node, "extensions")).collect();
        let root = top.get("root").and_then(|node| self.text(node, "root")).unwrap_or_default();
        Some(Setup { targets, types, root: self.folder.join(root), extensions, span })
    }

    /// The sprite, and where its name stands.
    fn sprite(&mut self, node: &Node, position: usize) -> Option<(Target, Span)> {
        let map = self.map(node, "a sprite")?;
        let name = self.required(&map, "name")?;
        let mut sprite = Target::new(&self.text(name, "name")?, position, name.span);
        self.fill(&mut sprite, &map, "costumes", "currentCostume");
        sprite.x = self.number(&map, "x", sprite.x);
        sprite.y = self.number(&map, "y", sprite.y);
        sprite.direction = wrap_direction(self.number(&map, "direction", sprite.direction));
        sprite.size = self.number(&map, "size", sprite.size).max(0.0);
        sprite.layer = self.number(&map, "layerOrder", sprite.layer);
        sprite.visible = self.bool(&map, "visible", sprite.visible);
        sprite.draggable = self.bool(&map, "draggable", sprite.draggable);
        if let Some(node) = map.get("rotationStyle") {
            let style = self.text(node, "rotationStyle")?;
            let Some(index) = ROTATION_STYLES.iter().position(|known| *known == style) else {
                let problem =
                    Problem::error(node.span, format!("there is no rotation style `{style}`"))
                        .note("the styles are `all around`, `left-right` and `don't rotate`");
                return self.fail(problem.suggest(&style, ROTATION_STYLES));
            };
            sprite.rotation_style = index;
        }
        Some((sprite, name.span))
    }

    /// Reads the keys that sprites share with the stage.
    fn fill(&mut self, target: &mut Target, map: &Fields<'_>, costumes: &str, current: &str) {
        target.entry = map.get("entry").and_then(|node| self.source(node, "entry"));
        target.volume = self.number(map, "volume", target.volume).clamp(0.0, 100.0);
        target.tempo = self.number(map, "tempo", target.tempo);
        let costumes = self.assets(map, costumes, "a costume");
        if !costumes.is_empty() {
            target.costumes = costumes;
        }
        target.sounds = self.assets(map, "sounds", "a sound");

        let index = self.number(map, current, 0.0);
        target.costume = (index as usize).min(target.costumes.len() - 1);
        if let Some(node) = map.get(current)
            && target.costume as f64 != index
            && !self.session.has_errors()
        {
            let (count, used) = (counted(target.costumes.len() as u64, "costume"), target.costume);
            let message =
                format!("`{current}` counts from 0, and there is no {index} among {count}");
            self.session
                .report(Problem::warning(node.span, message).note(format!("{used} is used")));
        }
    }

    fn assets(&mut self, map: &Fields<'_>, key: &str, subject: &'static str) -> Vec<Asset> {
        let nodes = self.list(map, key);
        self.asset_count += nodes.len();
        if self.asset_count > MAX_ASSETS {
            let message = format!("the project has over {MAX_ASSETS} costumes and sounds");
            return self.fail(Problem::error(map.span, message)).unwrap_or_default();
        }
        nodes.iter().filter_map(|node| self.asset(node, subject)).collect()
    }

    fn asset(&mut self, node: &Node, subject: &'static str) -> Option<Asset> {
        let map = self.map(node, subject)?;
        let (name, path) = (self.required(&map, "name"), self.required(&map, "path"));
        let (name, span) = (self.text(name?, "name")?, path?.span);
        let path = self.text(path?, "path")?;
        let center = (self.number(&map, "x", 0.0), self.number(&map, "y", 0.0));
        Some(Asset { content: self.content(&path, span)?, name, path, center, span })
    }

    fn content(&mut self, path: &str, span: Span) -> Option<Rc<Vec<u8>>> {
        if let Some(content) = self.contents.get(path) {
            return Some(Rc::clone(content));
        }
        if self.asset_bytes > self.session.max_output() || self.session.is_full() {
            return None;
        }
        let place = self.folder.join(path);
        let content = match self.session.sources.read_bytes(&place) {
            Ok(content) => Rc::new(content),
            Err(LoadError::NotFound) => {
                return self.fail(self.session.include_not_found(path, span, &[place]));
            }
            Err(error) => {
                return self.fail(Problem::error(span, format!("cannot read `{path}`: {error}")));
            }
        };
        self.asset_bytes += content.len() as u64;
        if self.asset_bytes > self.session.max_output() {
            let limit = self.session.max_output();
            let message = format!("with `{path}`, the assets are over the limit of {limit} bytes");
            return self.fail(Problem::error(span, message).raised_by(Limit::Output));
        }
        self.contents.insert(path.to_owned(), Rc::clone(&content));
        Some(content)
    }

    fn source(&mut self, node: &Node, key: &str) -> Option<Arc<Source>> {
        let path = self.text(node, key)?;
        let loaded = self.session.include(&path, node.span, &[self.folder.join(&path)]);
        loaded.map_or_else(|problem| self.fail(problem), Some)
    }

    fn map<'n>(&mut self, node: &'n Node, subject: &'static str) -> Option<Fields<'n>> {
        let Value::Map(children) = &node.value else {
            return self.wrong_type(node, subject, "a map of keys to values");
        };
        let mut by_key = Map::default();
        for [key, value] in children.as_chunks::<2>().0 {
            let Value::Text(name) = &key.value else { continue };
            if let Some((first, _)) = by_key.insert(name.as_str(), (key.span, value)) {
                let problem = Problem::error(key.span, format!("the key `{name}` is given twice"));
                self.session.report(problem.related(first, "first given here"));
            }
        }
        Some(Fields { span: node.span, subject, by_key })
    }

    fn required<'n>(&mut self, map: &Fields<'n>, key: &str) -> Option<&'n Node> {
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

    fn list<'n>(&mut self, map: &Fields<'n>, key: &str) -> &'n [Node] {
        match map.get(key) {
            None => &[],
            Some(Node { value: Value::List(items), .. }) => items,
            Some(node) => self.wrong_type(node, &format!("`{key}`"), "a list").unwrap_or_default(),
        }
    }

    fn text(&mut self, node: &Node, key: &str) -> Option<String> {
        match &node.value {
            Value::Text(text) => Some(text.to_string()),
            Value::Number(_) | Value::Bool(_) => {
                self.wrong_type(node, &format!("`{key}`"), "text in quotes")
            }
            _ => self.wrong_type(node, &format!("`{key}`"), "text"),
        }
    }

    fn number(&mut self, map: &Fields<'_>, key: &str, default: f64) -> f64 {
        let number = map.get(key).and_then(|node| match node.value {
            // Adding zero takes the sign off a negative zero.
            Value::Number(number) if number.is_finite() => Some(number + 0.0),
            _ => self.wrong_type(node, &format!("`{key}`"), "a finite number"),
        });
        number.unwrap_or(default)
    }

    fn bool(&mut self, map: &Fields<'_>, key: &str, default: bool) -> bool {
        let truth = map.get(key).and_then(|node| match node.value {
            Value::Bool(truth) => Some(truth),
            _ => self.wrong_type(node, &format!("`{key}`"), "`true` or `false`"),
        });
        truth.unwrap_or(default)
    }

    fn wrong_type<T>(&mut self, node: &Node, subject: &str, wanted: &str) -> Option<T> {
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

    fn fail<T>(&mut self, problem: Problem) -> Option<T> {
        self.session.report(problem);
        None
    }
}
