//! Compiles the sources of a plan, in parallel, and decides which of them are programs.

mod clashes;
mod mentions;
mod parallel;
mod record;
mod roles;
mod snapshot;
mod unused;

use std::collections::BTreeSet;
use std::path::PathBuf;

use assemble_compilers::{Diagnostic, Severity};

use mentions::Mentions;
use parallel::in_parallel;
pub(crate) use record::{Record, RomShape};
pub(crate) use snapshot::{Seen, Snapshot};

use crate::Build;
use crate::cargo::render;
use crate::output::Cache;
use crate::plan::{Plan, Source};

/// The programs of a build, with their outputs still in memory.
pub(crate) struct Assembly<'a> {
    pub programs: Vec<(&'a Source, Record)>,
    /// What is wrong with the build as a whole.
    general: Vec<Diagnostic>,
}

impl<'a> Assembly<'a> {
    pub fn new(
        build: &Build,
        plan: &'a Plan,
        snapshot: &Snapshot<'_>,
        cache: Option<&Cache>,
        jobs: usize,
    ) -> Self {
        let mut programs = compile_programs(plan, snapshot, cache, jobs);
        hold_back_probable_includes(&mut programs, snapshot);
        let mut assembly = Self { general: plan.warnings.clone(), programs };
        assembly.general.extend(clashes::find(&assembly.programs));
        assembly.general.extend(unused::find(build, plan, &assembly, snapshot.package));
        assembly
    }

    /// The programs of one tree.
    pub fn programs_of(&self, tree: usize) -> &[(&'a Source, Record)] {
        let start = |tree| self.programs.partition_point(|(source, _)| source.tree < tree);
        &self.programs[start(tree)..start(tree + 1)]
    }

    /// The output files of one tree: the path from its folder, and the content.
    pub fn outputs_of(&self, tree: usize) -> Vec<(PathBuf, &[u8])> {
        let mut outputs = Vec::new();
        for (source, record) in self.programs_of(tree) {
            outputs
                .extend(record.files.iter().map(|(it, content)| (source.output(it), &**content)));
        }
        outputs
    }

    /// The diagnostics of the whole build, and of each program that is not cached. What a shared
    /// file or option causes in many programs comes once.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let mut diagnostics = Vec::new();
        let mut earlier = BTreeSet::new();
        for (source, record) in &self.programs {
            let texts: Vec<String> = record.diagnostics.iter().map(Diagnostic::to_string).collect();
            let new =
                record.diagnostics.iter().zip(&texts).filter(|(_, it)| !earlier.contains(*it));
            diagnostics.extend(new.map(|(it, _)| record::attribute(it.clone(), source)));
            earlier.extend(texts);
        }
        diagnostics.extend_from_slice(&self.general);
        diagnostics
    }

    pub fn errors(&self) -> Vec<Diagnostic> {
        self.diagnostics().into_iter().filter(|it| it.severity == Severity::Error).collect()
    }

    /// The warnings and notes, rendered, of cached programs too.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        let mut earlier = BTreeSet::new();
        for (_, record) in &self.programs {
            warnings.extend(record.warnings.iter().filter(|it| !earlier.contains(it)).cloned());
            earlier.extend(&record.warnings);
        }
        warnings
            .extend(self.general.iter().filter(|it| it.severity != Severity::Error).map(render));
        warnings
    }
}

/// Only its compiler knows what a file includes, so every source is compiled, or found in the cache.
fn compile_programs<'a>(
    plan: &'a Plan,
    snapshot: &Snapshot<'_>,
    cache: Option<&Cache>,
    jobs: usize,
) -> Vec<(&'a Source, Record)> {
    let sources: Vec<&Source> = plan.sources.iter().collect();
    let compile = |source: &Source| {
        let record = Record::compile(source, snapshot);
        cache.inspect(|cache| cache.store(source, &record));
        record
    };
    let mut records = in_parallel(&sources, jobs, |source| {
        let cached = cache.and_then(|cache| cache.load(source));
        cached.filter(|record| record.is_current(snapshot)).unwrap_or_else(|| compile(source))
    });
    loop {
        let is_program = roles::find_programs(&sources, snapshot, |index| {
            records[index].seen.iter().filter(|seen| seen.was_read).map(|seen| &seen.path)
        });
        // A cached failure spares compiling an include-only file. A program gets another try: the
        // cause may have passed, and the cache holds no errors.
        let again: Vec<usize> = (0..sources.len())
            .filter(|&index| is_program[index] && records[index].failed && records[index].is_cached)
            .collect();
        if again.is_empty() {
            let all = sources.into_iter().zip(records).zip(is_program);
            return all.filter_map(|(program, is_program)| is_program.then_some(program)).collect();
        }
        let compiled = in_parallel(&again, jobs, |index| compile(sources[*index]));
        for (index, record) in again.into_iter().zip(compiled) {
            records[index] = record;
        }
    }
}

/// Drops the failures that another broken program seems to include. At least one failure stays.
fn hold_back_probable_includes(programs: &mut Vec<(&Source, Record)>, snapshot: &Snapshot<'_>) {
    let (sources, records): (Vec<&Source>, Vec<&Record>) = programs
        .iter()
        .filter(|(_, record)| record.failed)
        .map(|(it, record)| (*it, record))
        .unzip();
    if sources.len() > 1 {
        let mut mentions = Mentions::new(snapshot);
        let reached = |index: usize| mentions.reached_from(sources[index], records[index]);
        let mut stays = roles::find_programs(&sources, snapshot, reached).into_iter();
        programs.retain(|(_, record)| !record.failed || stays.next() == Some(true));
    }
}
