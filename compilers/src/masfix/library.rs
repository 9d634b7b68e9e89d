//! The standard library, which is Masfix source that is built into the compiler.

use std::path::Path;

use crate::source::normalize;

/// What diagnostics show before the path of a file of the library.
const ROOT: &str = "<built-in>";

/// The label that each `assert` branches to if it fails.
pub(super) const ASSERT_FAILED: &str = "__assert_failed";

/// Where an include is looked for.
const FOLDERS: [&str; 4] = ["std", "std/core", "std/ds", ""];

macro_rules! files {
    ($($path:literal)*) => { &[$(File { path: $path, text: include_str!($path) }),*] };
}

const FILES: &[File] = files! {
    "std/core/memory.mx" "std/core/control.mx" "std/core/procedures.mx" "std/core/structs.mx"
    "std/core/heap.mx" "std/ds/array.mx" "std/ds/list.mx" "std/ds/pair.mx" "std/ds/strings.mx"
    "std/math.mx" "std/exceptions.mx" "std/io.mx" "std/debug.mx"
};

pub(super) struct File {
    path: &'static str,
    pub text: &'static str,
}

impl File {
    pub fn shown_path(&self) -> String {
        format!("{ROOT}/{}", self.path)
    }
}

pub(super) fn find(path: &Path) -> Option<&'static File> {
    FOLDERS.iter().find_map(|folder| {
        let path = normalize(&Path::new(folder).join(path));
        let path = path.to_str()?.replace(std::path::MAIN_SEPARATOR, "/");
        FILES.iter().find(|file| file.path == path)
    })
}

/// The shortest way to include each file.
pub(super) fn names() -> impl Iterator<Item = &'static str> {
    FILES.iter().filter_map(|file| Path::new(file.path).file_stem()?.to_str())
}

/// The file to include for a top-level macro, constant or namespace.
pub(super) fn home_of(name: &str) -> Option<&'static str> {
    let defines = |line: &str| {
        let mut words = line.split([' ', '(']);
        matches!(words.next(), Some("%macro" | "%define" | "%namespace"))
            && words.next() == Some(name)
    };
    names().zip(FILES).find(|(_, file)| file.text.lines().any(defines)).map(|(name, _)| name)
}

/// The file to include for the label of a routine.
pub(super) fn home_of_routine(label: &str) -> Option<&'static str> {
    let routine = label.strip_prefix("proc_")?;
    let defines = |line: &str| {
        let definition = line.strip_prefix('%').and_then(|line| line.split_once(" { "));
        definition.is_some_and(|(_, arguments)| arguments.split(',').next() == Some(routine))
    };
    names().zip(FILES).find(|(_, file)| file.text.lines().any(defines)).map(|(name, _)| name)
}
