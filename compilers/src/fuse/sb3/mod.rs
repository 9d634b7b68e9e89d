//! From the checked form to a project for plain Scratch 3.
//!
//! [`lower`] turns each body into trees of blocks that Scratch has, [`scripts`] writes those as
//! JSON, and this module puts the targets and the assets in a zip.

mod expressions;
mod json;
mod lower;
mod name;
mod node;
mod procedure;
mod scripts;
mod sharing;
mod statements;

use std::collections::{BTreeMap, BTreeSet};
use std::error::Error;
use std::io::Write;
use std::path::Path;
use std::{mem, slice};

use serde_json::{Value, json};

use self::json::{ESCAPE, Members, escaped, json_of_number, object};
use self::lower::Lowering;
use self::scripts::Scripts;
use super::checked::{Project, STAGE};
use super::project::{Asset, ROTATION_STYLES, Setup};
use crate::diagnostic::Problem;
use crate::format::Product;
use crate::session::Session;
use crate::source::Span;
use crate::{Language, Program};

const BLANK_COSTUME: &[u8] = br#"<svg xmlns="http://www.w3.org/2000/svg" width="2" height="2"/>"#;

const COSTUME_FORMATS: &[&str] = &["svg", "png", "jpg", "jpeg", "bmp", "gif"];
const SOUND_FORMATS: &[&str] = &["wav", "wave", "mp3"];

pub(super) fn write(
    session: &mut Session<'_>,
    setup: &Setup,
    project: &Project,
) -> Option<Program> {
    let mut export =
        Export { session, setup, project, files: BTreeMap::new(), hashes: BTreeMap::new() };
    let json = export.project_json()?;
    let files = export.files.iter().map(|(name, content)| (name.as_str(), *content));
    let bytes = zip([("project.json", json.as_bytes())].into_iter().chain(files))
        .map_err(|error| session.fail(format!("cannot write the zip: {error}")))
        .ok()?;
    if bytes.len() as u64 > session.max_output() {
        session.report(session.output_too_large(setup.span));
    }
    Some(Program::new(Language::Fuse, Product::Sb3, bytes))
}

/// Stored, and with no dates, so that the bytes depend on nothing but the files.
fn zip<'a>(files: impl Iterator<Item = (&'a str, &'a [u8])>) -> Result<Vec<u8>, Box<dyn Error>> {
    let mut archive = rawzip::ZipArchiveWriter::new(Vec::new());
    for (name, content) in files {
        let (mut entry, config) = archive.new_file(name).start()?;
        let mut writer = config.wrap(&mut entry);
        writer.write_all(content)?;
        let (_, descriptor) = writer.finish()?;
        entry.finish(descriptor)?;
    }
    Ok(archive.finish()?)
}

struct Export<'a, 's, 'p> {
    session: &'a mut Session<'s>,
    setup: &'p Setup,
    project: &'p Project,
    /// The assets, by their names in the zip.
    files: BTreeMap<String, &'p [u8]>,
    /// By path.
    hashes: BTreeMap<&'p str, String>,
}

impl<'p> Export<'_, '_, 'p> {
    fn project_json(&mut self) -> Option<String> {
        let setup = self.setup;
        let scripts = self
            .scripts()
            .map_err(|span| self.session.report(self.session.output_too_large(span)))
            .ok()?;
        let mut broadcasts: Members =
            scripts.broadcasts.into_iter().map(|(name, id)| (id, name)).collect();
        let (mut targets, layers) = (Vec::new(), layer_orders(setup));
        for (index, mut written) in scripts.targets.into_iter().enumerate() {
            let mut target = members_of(self.target(index, layers[index]));
            target.insert("variables".to_owned(), object(&written.variables));
            target.insert("lists".to_owned(), object(&written.lists));
            // The stage comes first, and takes them all.
            target.insert("broadcasts".to_owned(), object(&mem::take(&mut broadcasts)));
            // Scratch starts scripts in the order of the file, which is that of their ids.
            written.blocks.sort_unstable();
            target.insert("blocks".to_owned(), format!("{{{}}}", written.blocks.join(",")));
            targets.push(object(&target));
        }
        let mut seen = BTreeSet::new();
        let extensions = setup.extensions.iter().map(|name| escaped(name));
        let extensions = extensions.chain(scripts.extensions.into_iter().map(str::to_owned));
        let extensions: Vec<String> = extensions.filter(|name| seen.insert(name.clone())).collect();
        let json = json!({
            "monitors": [],
            "extensions": extensions,
            "meta": { "semver": "3.0.0", "vm": "0.2.0", "agent": "" },
        });
        let rest = object(&members_of(json));
        let text = format!("{{\"targets\":[{}],{}", targets.join(","), &rest[1..]);
        (!self.session.has_errors()).then(|| text.replace(ESCAPE, "\\u"))
    }

    /// It fails with the place of whatever took the output past its limit.
    fn scripts(&self) -> Result<Scripts, Span> {
        let project = self.project;
        let mut scripts = Scripts::new(self.setup.targets.len(), self.session.max_output());
        let lowering = Lowering::new(project, self.session.max_output());
        for (variable, store) in project.variables.iter().zip(&lowering.variables) {
            let initial = slice::from_ref(&variable.initial);
            scripts.declare(variable.target, store, initial).ok_or(variable.span)?;
        }
        for (list, store) in project.lists.iter().zip(&lowering.lists) {
            scripts.declare(list.target, store, &list.initial).ok_or(list.span)?;
        }
        let hats = (0..project.scripts.len()).map(|index| lowering.script(index));
        let functions = (0..project.functions.len()).map(|index| lowering.function(index));
        for lowered in hats.chain(functions) {
            let span = lowered.span;
            scripts.add(lowered).ok_or(span)?;
        }
        Ok(scripts)
    }

    fn target(&mut self, index: usize, layer: f64) -> Value {
        let target = &self.setup.targets[index];
        let costumes = target.costumes.iter().map(|costume| {
            let mut json = self.asset(costume, COSTUME_FORMATS);
            json["rotationCenterX"] = json_of_number(costume.center.0);
            json["rotationCenterY"] = json_of_number(costume.center.1);
            json
        });
        let costumes: Vec<Value> = costumes.collect();
        let sounds: Vec<Value> =
            target.sounds.iter().map(|it| self.asset(it, SOUND_FORMATS)).collect();
        let mut json = json!({
            "isStage": index == STAGE,
            "name": escaped(&target.name),
            "comments": {},
            "costumes": costumes,
            "currentCostume": target.costume,
            "sounds": sounds,
            "volume": json_of_number(target.volume),
            "layerOrder": json_of_number(layer),
        });
        if index == STAGE {
            json["tempo"] = json_of_number(target.tempo);
            return json;
        }
        for (key, number) in [
            ("x", target.x),
            ("y", target.y),
            ("size", target.size),
            ("direction", target.direction),
        ] {
            json[key] = json_of_number(number);
        }
        json["visible"] = target.visible.into();
        json["draggable"] = target.draggable.into();
        json["rotationStyle"] = ROTATION_STYLES[target.rotation_style].into();
        json
    }

    fn asset(&mut self, asset: &'p Asset, formats: &[&str]) -> Value {
        let extension = Path::new(&asset.path).extension().unwrap_or_default();
        let (content, format) = match asset.path.as_str() {
            "" => (BLANK_COSTUME, "svg".to_owned()),
            _ => (asset.content.as_slice(), extension.to_string_lossy().to_lowercase()),
        };
        if !formats.contains(&format.as_str()) {
            let problem =
                Problem::error(asset.span, format!("Scratch cannot load `{}`", asset.path));
            self.session.report(
                problem.note(format!("its extension must be one of {}", formats.join(", "))),
            );
        }
        let hash = self
            .hashes
            .entry(&asset.path)
            .or_insert_with(|| format!("{:x}", md5::compute(content)));
        let file = format!("{hash}.{format}");
        self.files.insert(file.clone(), content);
        json!({ "assetId": hash, "name": escaped(&asset.name), "md5ext": file, "dataFormat": format })
    }
}

fn members_of(mut object: Value) -> Members {
    // Another crate in the user's build may have asked `serde_json` to keep the order of keys.
    object.sort_all_objects();
    let members = object.as_object().into_iter().flatten();
    members.map(|(key, value)| (key.clone(), value.to_string())).collect()
}

/// The project's own numbers where Scratch takes them, and otherwise the next that keep the order.
fn layer_orders(setup: &Setup) -> Vec<f64> {
    let (mut orders, mut below) = (vec![0.0; setup.targets.len()], 0.0);
    for target in setup.layers().into_iter().skip(1) {
        below = setup.targets[target].layer.floor().min(f64::from(u32::MAX)).max(below + 1.0);
        orders[target] = below;
    }
    orders
}
