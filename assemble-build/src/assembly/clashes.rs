//! Finds programs that would share a module or an output file.

use std::collections::{BTreeMap, BTreeSet};

use assemble_compilers::Diagnostic;

use super::record::Record;
use crate::output::module_path;
use crate::plan::Source;
use crate::report::error;

/// One error for each pair of sources that clash.
pub(super) fn find(programs: &[(&Source, Record)]) -> Vec<Diagnostic> {
    // The program that took each name first, in each tree.
    let mut modules: BTreeMap<(usize, String), &Source> = BTreeMap::new();
    let mut files: BTreeMap<(usize, String), &Source> = BTreeMap::new();
    let mut reported = BTreeSet::new();
    let mut errors = Vec::new();
    'programs: for (source, record) in programs.iter().filter(|(_, record)| !record.failed) {
        let both = |first: &Source| {
            format!("`{}` and `{}` would both", first.path.display(), source.path.display())
        };
        let names = module_path(source);
        for depth in 1..=names.len() {
            let module = names[..depth].join("::");
            let first = *modules.entry((source.tree, module.clone())).or_insert(source);
            if !first.below.iter().take(depth).eq(source.below.iter().take(depth)) {
                // Two folders clash once, however many programs they hold.
                if reported
                    .insert((source.tree, source.below.iter().take(depth).collect::<Vec<_>>()))
                {
                    errors.push(error(format!(
                        "{} need the module `{module}`: rename one",
                        both(first)
                    )));
                }
                continue 'programs;
            }
        }
        for (extension, _) in &record.files {
            let output = source.output(extension).display().to_string();
            let first = *files.entry((source.tree, output.to_lowercase())).or_insert(source);
            // Where letter case counts for the sources, it counts for the outputs too.
            let folded = |source: &Source| source.below.to_string_lossy().to_lowercase();
            if !std::ptr::eq(first, *source) && folded(first) != folded(source) {
                errors.push(error(format!("{} be written to `{output}`: rename one", both(first))));
                continue 'programs;
            }
        }
    }
    errors
}
