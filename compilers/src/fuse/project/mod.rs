//! What a program is made of: its targets, their entry files and their assets.

#[cfg(feature = "fuse-project")]
mod keys;
#[cfg(feature = "fuse-project")]
mod manifest;
#[cfg(feature = "fuse-project")]
mod reader;
#[cfg(feature = "fuse-project")]
mod yaml;

use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use crate::session::Session;
use crate::source::{Provenance, Source, Span};
use crate::support::sort;

/// In the order of the image format.
pub(super) const ROTATION_STYLES: [&str; 3] = ["all around", "left-right", "don't rotate"];

pub(super) struct Setup {
    /// The stage comes first.
    pub targets: Vec<Target>,
    /// Files whose externs, namespaces and modules every target sees.
    pub types: Vec<Arc<Source>>,
    /// Where an import that starts with `/` is looked for.
    pub root: PathBuf,
    pub extensions: Vec<String>,
    /// The start of the main file, for errors about the whole program.
    pub span: Span,
}

pub(super) struct Target {
    pub name: String,
    pub entry: Option<Arc<Source>>,
    /// There is at least one.
    pub costumes: Vec<Asset>,
    pub sounds: Vec<Asset>,
    pub costume: usize,
    pub x: f64,
    pub y: f64,
    pub direction: f64,
    pub size: f64,
    pub volume: f64,
    pub tempo: f64,
    pub visible: bool,
    pub draggable: bool,
    /// One of [`ROTATION_STYLES`].
    pub rotation_style: usize,
    pub layer: f64,
}

pub(super) struct Asset {
    pub name: String,
    /// As the project wrote it. It is empty for the blank costume.
    pub path: String,
    /// Assets with one path share it.
    pub content: Rc<Vec<u8>>,
    pub center: (f64, f64),
    pub span: Span,
}

impl Target {
    fn new(name: &str, layer: usize, span: Span) -> Self {
        let (content, center) = (Rc::default(), (0.0, 0.0));
        Self {
            name: name.to_owned(),
            entry: None,
            costumes: vec![Asset {
                name: "empty".to_owned(),
                path: String::new(),
                content,
                center,
                span,
            }],
            sounds: Vec::new(),
            costume: 0,
            x: 0.0,
            y: 0.0,
            direction: 90.0,
            size: 100.0,
            volume: 100.0,
            tempo: 60.0,
            visible: true,
            draggable: false,
            rotation_style: 0,
            layer: layer as f64,
        }
    }
}

impl Setup {
    /// The targets from the back to the front.
    pub fn layers(&self) -> Vec<usize> {
        let mut layers: Vec<usize> = (0..self.targets.len()).collect();
        sort(&mut layers[1..], &|a, b| self.targets[*a].layer < self.targets[*b].layer);
        layers
    }
}

pub(super) fn read(session: &mut Session<'_>) -> Option<Setup> {
    let main = session.main_source()?;
    let extension = main.path.extension().unwrap_or_default().to_ascii_lowercase();
    if main.provenance == Provenance::File && (extension == "yaml" || extension == "yml") {
        return read_project(session, &main);
    }
    let (span, root) = (main.span(0, 0), main.folder.clone());
    let sprite = Target { entry: Some(main), ..Target::new("Sprite1", 1, span) };
    let targets = vec![Target::new("Stage", 0, span), sprite];
    Some(Setup { targets, types: Vec::new(), root, extensions: Vec::new(), span })
}

#[cfg(feature = "fuse-project")]
use manifest::read as read_project;

#[cfg(not(feature = "fuse-project"))]
fn read_project(session: &mut Session<'_>, main: &Source) -> Option<Setup> {
    let message = "project files are not built in: turn on the Cargo feature `fuse-project`";
    session.report(crate::diagnostic::Problem::error(main.span(0, 0), message));
    None
}
