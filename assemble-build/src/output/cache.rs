//! Keeps what came of each source, in a file of its own.
//!
//! A file proves itself: it has a checksum, and the digests of all that it was made from. So it is
//! written in place, a failed write is ignored, and whatever is wrong with it costs one recompile.

use std::fs;
use std::path::PathBuf;

use assemble_compilers::internal::{FINGERPRINTS, IdleDefine};

use super::codec::{Reader, Writer};
use super::files::sweep;
use crate::assembly::{Record, RomShape, Seen};
use crate::digest;
use crate::plan::{Plan, Source};

/// A hash of this crate's source, from `build.rs`. The compilers bring their own.
const FINGERPRINT: &str = env!("ASSEMBLE_FINGERPRINT");

pub(crate) struct Cache {
    /// One for each tree.
    folders: Vec<PathBuf>,
}

impl Cache {
    /// Opens the cache in `folders`, and forgets the sources that are gone.
    pub(super) fn open(folders: Vec<PathBuf>, plan: &Plan) -> Self {
        for (tree, folder) in folders.iter().enumerate() {
            let sources = plan.sources.iter().filter(|source| source.tree == tree);
            let wanted: Vec<PathBuf> = sources.map(file_name).collect();
            let _ = sweep(folder, wanted.iter().map(PathBuf::as_path));
            let _ = fs::create_dir_all(folder);
        }
        Self { folders }
    }

    /// The record made by these compilers with the same settings. Its files may have changed since.
    pub fn load(&self, source: &Source) -> Option<Record> {
        let file = fs::read(self.path(source)).ok()?;
        let mut reader = Reader::new(&file)?;
        if reader.number()? != key(source) {
            return None;
        }
        Some(Record {
            seen: reader.list(|it| {
                Some(Seen { path: it.path()?, digest: it.number()?, was_read: it.number()? != 0 })
            })?,
            failed: reader.number()? != 0,
            items: reader.text()?,
            files: reader.list(|it| Some((it.text()?, it.bytes()?.to_vec())))?,
            warnings: reader.list(Reader::text)?,
            idle_defines: reader.list(|it| {
                Some(IdleDefine { name: it.text()?, suggestion: it.optional(Reader::text)? })
            })?,
            rom: reader
                .optional(|it| Some(RomShape { cell_bytes: it.size()?, length: it.size()? }))?,
            diagnostics: Vec::new(),
            is_cached: true,
        })
    }

    pub fn store(&self, source: &Source, record: &Record) {
        let mut writer = Writer::default();
        writer.number(key(source));
        writer.list(&record.seen, |it, seen| {
            it.path(&seen.path);
            it.number(seen.digest);
            it.number(seen.was_read.into());
        });
        writer.number(record.failed.into());
        writer.bytes(record.items.as_bytes());
        writer.list(&record.files, |it, (extension, content)| {
            it.bytes(extension.as_bytes());
            it.bytes(content);
        });
        writer.list(&record.warnings, |it, warning| it.bytes(warning.as_bytes()));
        writer.list(&record.idle_defines, |it, define| {
            it.bytes(define.name.as_bytes());
            it.list(define.suggestion.as_slice(), |it, meant| it.bytes(meant.as_bytes()));
        });
        writer.list(record.rom.as_slice(), |it, rom| {
            it.number(rom.cell_bytes as u64);
            it.number(rom.length as u64);
        });
        let _ = fs::write(self.path(source), writer.finish());
    }

    fn path(&self, source: &Source) -> PathBuf {
        self.folders[source.tree].join(file_name(source))
    }
}

fn file_name(source: &Source) -> PathBuf {
    format!("{:016x}", digest(source.below.as_os_str())).into()
}

fn key(source: &Source) -> u64 {
    let Source { path, language, recipe, .. } = source;
    let compilers = (env!("CARGO_PKG_VERSION"), FINGERPRINT, FINGERPRINTS);
    digest(&(compilers, path.as_os_str(), language, language.is_enabled(), recipe))
}
