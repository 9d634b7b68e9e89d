//! Reads `project.yaml`.

use std::rc::Rc;
use std::sync::Arc;

use assemble_runtime::fuse::rules::maths::wrap_direction;

use super::keys::{self, Shape};
use super::reader::{Fields, Reader};
use super::yaml::{self, Node};
use super::{Asset, ROTATION_STYLES, Setup, Target};
use crate::Limit;
use crate::diagnostic::{Problem, counted};
use crate::session::Session;
use crate::source::{LoadError, Source, Span};
use crate::support::{Map, Set};

/// Aliases could otherwise make a short file describe billions.
const MAX_ASSETS: usize = 100_000;

const MAX_VOLUME: f64 = 100.0;

/// Those of plain Scratch.
#[rustfmt::skip]
const EXTENSIONS: [&str; 12] = [
    "pen", "music", "videoSensing", "faceSensing", "text2speech", "translate", "makeymakey",
    "microbit", "ev3", "boost", "wedo2", "gdxfor",
];

pub(super) fn read(session: &mut Session<'_>, source: &Source) -> Option<Setup> {
    let root = yaml::parse(source).map_err(|problem| session.report(problem)).ok()?;
    let mut reader = Reader::new(session, source);
    let setup = reader.setup(&root, source.span(0, 0)).filter(|_| !reader.session.has_errors())?;
    reader.report_warnings();
    Some(setup)
}

impl Reader<'_, '_> {
    fn setup(&mut self, root: &Node, span: Span) -> Option<Setup> {
        let top = self.map(root, &keys::PROJECT)?;
        let stage = self.required(&top, "stage").and_then(|node| self.map(node, &keys::STAGE));
        let mut targets = vec![Target::new("Stage", 0, span)];
        if let Some(stage) = stage {
            self.fill(&mut targets[0], &stage, "backdrops", "currentBackdrop");
        }
        self.required(&top, "targets");
        let mut names: Map<String, Span> = Map::default();
        for node in self.list(&top, "targets") {
            if self.has_given_up() {
                return None;
            }
            let Some((sprite, at)) = self.sprite(node, &targets) else { continue };
            if let Some(first) = names.insert(sprite.name.clone(), at) {
                let problem =
                    Problem::error(at, format!("two sprites are named `{}`", sprite.name));
                self.session.report(problem.related(first, "the first is here"));
            }
            targets.push(sprite);
        }
        let types = self.types(&top);
        let extensions = self.list(&top, "extensions").iter();
        let extensions = extensions.filter_map(|node| self.extension(node)).collect();
        let root = self.root(&top).unwrap_or_default();
        Some(Setup { targets, types, root: self.folder.join(root), extensions, span })
    }

    /// Each file once, as every sprite goes through them all.
    fn types(&mut self, top: &Fields<'_>) -> Vec<Arc<Source>> {
        let mut seen = Set::default();
        let sources = self.list(top, "types").iter().filter_map(|it| self.source(it, "types"));
        sources.filter(|source| seen.add(source.id)).collect()
    }

    fn extension(&mut self, node: &Node) -> Option<String> {
        let name = self.text(node, "extensions")?;
        if !EXTENSIONS.contains(&name.as_str()) {
            let problem = Problem::warning(node.span, format!("Scratch has no extension `{name}`"))
                .note(format!("it has `{}`", EXTENSIONS.join("`, `")));
            self.warn(problem.suggest(&name, EXTENSIONS));
        }
        Some(name)
    }

    fn root(&mut self, top: &Fields<'_>) -> Option<String> {
        let node = self.optional(top, "root")?;
        let root = self.text(node, "root")?;
        if self.session.sources.files.list(&self.folder.join(&root)).is_none() {
            self.warn(Problem::warning(node.span, format!("there is no folder `{root}`")));
        }
        Some(root)
    }

    /// The sprite, and where its name stands. `earlier` starts with the stage.
    fn sprite(&mut self, node: &Node, earlier: &[Target]) -> Option<(Target, Span)> {
        let map = self.map(node, &keys::SPRITE)?;
        let name = self.required(&map, "name")?;
        let mut sprite = Target::new(&self.text(name, "name")?, earlier.len(), name.span);
        self.fill(&mut sprite, &map, "costumes", "currentCostume");
        sprite.x = self.number(&map, "x", sprite.x);
        sprite.y = self.number(&map, "y", sprite.y);
        sprite.direction = wrap_direction(self.number(&map, "direction", sprite.direction));
        sprite.size = self.number_up_to(&map, "size", sprite.size, f64::INFINITY);
        sprite.layer = self.number(&map, "layerOrder", sprite.layer);
        sprite.visible = self.bool(&map, "visible", sprite.visible);
        sprite.draggable = self.bool(&map, "draggable", sprite.draggable);
        if let Some(node) = map.get("tempo").filter(|_| sprite.tempo != earlier[0].tempo) {
            let message = "a sprite's `tempo` is ignored: Scratch has one, which the stage sets";
            self.warn(Problem::warning(node.span, message));
        }
        if let Some(node) = self.optional(&map, "rotationStyle") {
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
        target.entry = self.optional(map, "entry").and_then(|node| self.source(node, "entry"));
        target.volume = self.number_up_to(map, "volume", target.volume, MAX_VOLUME);
        target.tempo = self.number(map, "tempo", target.tempo);
        let costumes = self.assets(map, costumes, &keys::COSTUME);
        if !costumes.is_empty() {
            target.costumes = costumes;
        }
        target.sounds = self.assets(map, "sounds", &keys::SOUND);

        let index = self.number(map, current, 0.0);
        target.costume = (index as usize).min(target.costumes.len() - 1);
        if let Some(node) = map.get(current)
            && target.costume as f64 != index
        {
            let (count, used) = (counted(target.costumes.len() as u64, "costume"), target.costume);
            let message =
                format!("`{current}` counts from 0, and there is no {index} among {count}");
            self.warn(Problem::warning(node.span, message).note(format!("{used} is used")));
        }
    }

    /// A number that is kept between 0 and `most`.
    fn number_up_to(&mut self, map: &Fields<'_>, key: &str, default: f64, most: f64) -> f64 {
        let written = self.number(map, key, default);
        let used = written.clamp(0.0, most);
        if let Some(node) = map.get(key).filter(|_| used != written) {
            let side = if written < used { "below" } else { "above" };
            let message = format!("`{key}` cannot be {side} {used}, so that is used");
            self.warn(Problem::warning(node.span, message));
        }
        used
    }

    fn assets(&mut self, map: &Fields<'_>, key: &str, shape: &Shape) -> Vec<Asset> {
        let nodes = self.list(map, key);
        self.asset_count += nodes.len();
        if self.asset_count > MAX_ASSETS {
            let message = format!("the project has over {MAX_ASSETS} costumes and sounds");
            return self.give_up(Problem::error(map.span, message)).unwrap_or_default();
        }
        nodes.iter().filter_map(|node| self.asset(node, shape)).collect()
    }

    fn asset(&mut self, node: &Node, shape: &Shape) -> Option<Asset> {
        let map = self.map(node, shape)?;
        let (name, path) = (self.required(&map, "name"), self.required(&map, "path"));
        let (name, span) = (self.text(name?, "name")?, path?.span);
        let path = self.text(path?, "path")?;
        let center = (self.number(&map, "x", 0.0), self.number(&map, "y", 0.0));
        Some(Asset { content: self.content(&path, span)?, name, path, center, span })
    }

    fn content(&mut self, path: &str, span: Span) -> Option<Rc<Vec<u8>>> {
        if let Some(known) = self.contents.get(path) {
            return known.clone();
        }
        let content = self.read_content(path, span);
        self.contents.insert(path.to_owned(), content.clone());
        content
    }

    fn read_content(&mut self, path: &str, span: Span) -> Option<Rc<Vec<u8>>> {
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
        Some(content)
    }

    fn source(&mut self, node: &Node, key: &str) -> Option<Arc<Source>> {
        let path = self.text(node, key)?;
        if let Some(known) = self.sources.get(&path) {
            return known.clone();
        }
        let loaded = self.session.include(&path, node.span, &[self.folder.join(&path)]);
        let source = loaded.map_or_else(|problem| self.fail(problem), Some);
        self.sources.insert(path, source.clone());
        source
    }
}
