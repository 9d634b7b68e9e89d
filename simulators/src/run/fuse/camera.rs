//! `--stage`: a picture of the last frame, or a film of them all.

use std::fmt::Display;
use std::fs;
use std::path::{Path, PathBuf};

use assemble_runtime::fuse::{Machine, Sprite};

use crate::cli::write_all;
use crate::run::Job;
use crate::stage::{Film, Stage};

pub(super) struct Camera {
    pub stage: Stage,
    path: PathBuf,
    film: Option<Film>,
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

pub(super) fn check_name(path: PathBuf) -> Result<PathBuf, &'static str> {
    let is_known = has_extension(&path, "png") || has_extension(&path, "gif");
    is_known.then_some(path).ok_or("the name must end in .png or .gif")
}

fn cannot_write(path: &Path, reason: impl Display) -> String {
    format!("cannot write `{}`: {reason}", path.display())
}

impl Camera {
    /// What would spoil the picture is found here, before a long run.
    pub fn new(job: &Job<'_>, machine: &Machine, path: &Path) -> Result<Self, String> {
        if path.parent().is_some_and(|folder| !Path::new(".").join(folder).is_dir()) {
            return Err(cannot_write(path, "its folder does not exist"));
        }
        if let (Ok(output), Some(folder)) = (fs::canonicalize(path), job.path.parent()) {
            let mut files = machine.sprites().flat_map(Sprite::costumes).filter_map(|it| it.file());
            if files.any(|file| fs::canonicalize(folder.join(file)).is_ok_and(|it| it == output)) {
                return Err(cannot_write(path, "it is a costume of the program"));
            }
        }
        let film = has_extension(path, "gif").then(Film::new).transpose();
        let film = film.map_err(|error| cannot_write(path, error))?;
        Ok(Self { stage: Stage::new(machine, &job.bytes)?, path: path.to_owned(), film })
    }

    pub fn is_filming(&self) -> bool {
        self.film.is_some()
    }

    /// Records the stage as it is at the end of `frame`.
    pub fn record(&mut self, machine: &Machine, frame: u64) -> Result<(), String> {
        let Some(film) = &mut self.film else { return Ok(()) };
        let view = self.stage.view(machine.sprites());
        film.show(&mut self.stage, view, frame).map_err(|error| cannot_write(&self.path, error))
    }

    pub fn save(mut self, machine: &Machine) -> Result<(), String> {
        // A fault or a spent budget leaves a frame unfinished.
        self.record(machine, machine.frame())?;
        let content = match self.film {
            Some(film) => film.finish(machine.frame()),
            None => self
                .stage
                .render(&self.stage.view(machine.sprites()))
                .encode_png()
                .map_err(Into::into),
        };
        let content = content.map_err(|error| cannot_write(&self.path, error))?;
        write_all(&[(self.path, content)])
    }
}
