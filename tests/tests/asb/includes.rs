//! Random graphs of includes, against a model of the language's rules.

use std::fs;
use std::path::Path;

use assemble_compilers::{DiskFiles, Input, Language, Options, compile};
use assemble_runtime::asb::Machine;

use crate::{MEMORY_LIMIT, Random, run};

const FILES: [&str; 6] = ["f0.asb", "f1.asb", "a/f2.asb", "a/f3.asb", "a/b/f4.asb", "c/f5.asb"];

/// No file can be open more often than once for each new file, unless it is without end.
const ENDLESS: usize = FILES.len() * (FILES.len() + 1);

#[derive(Clone, Copy)]
enum Statement {
    Print(usize),
    Include(usize),
    IncludeOnce(usize),
}

struct Model<'a> {
    files: &'a [Vec<Statement>],
    seen: [bool; FILES.len()],
    printed: String,
}

impl Model<'_> {
    /// `None` if the includes nest without end.
    fn read(&mut self, file: usize, depth: usize) -> Option<()> {
        if depth > ENDLESS {
            return None;
        }
        self.seen[file] = true;
        for statement in &self.files[file] {
            match *statement {
                Statement::Print(number) => self.printed += &format!("{number}\n"),
                Statement::IncludeOnce(other) if self.seen[other] => {}
                Statement::Include(other) | Statement::IncludeOnce(other) => {
                    self.read(other, depth + 1)?;
                }
            }
        }
        Some(())
    }
}

/// One of the paths to a file from the root.
fn spelling(random: &mut Random, root: &Path, file: usize) -> String {
    match random.below(5) {
        0 => format!("./a/../{}", FILES[file]),
        1 => format!("{}/{}", root.display(), FILES[file]),
        2 if cfg!(unix) => format!("links/to{file}.asb"),
        _ => FILES[file].to_owned(),
    }
}

fn write_file(random: &mut Random, root: &Path, file: usize, statements: &[Statement]) {
    let to_root = "../".repeat(FILES[file].matches('/').count());
    let mut path = |other: usize| Path::new(&to_root).join(spelling(random, root, other));
    let line = |statement: &Statement| match *statement {
        Statement::Print(number) => format!("&println {number}\n"),
        Statement::Include(other) => format!(".include {:?}\n", path(other)),
        Statement::IncludeOnce(other) => format!(".include_once {:?}\n", path(other)),
    };
    fs::write(root.join(FILES[file]), statements.iter().map(line).collect::<String>()).unwrap();
}

fn random_file(random: &mut Random, file: usize) -> Vec<Statement> {
    let count = 1 + random.below(5);
    let statement = |line: usize| match random.below(6) {
        0 => Statement::Include(random.below(FILES.len())),
        1 | 2 => Statement::IncludeOnce(random.below(FILES.len())),
        _ => Statement::Print(100 + 10 * file + line),
    };
    (0..count).map(statement).collect()
}

#[test]
fn includes_preludes_and_several_files_are_read_as_the_rules_say() {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path();
    for name in ["a/b", "c", "links"] {
        fs::create_dir_all(root.join(name)).unwrap();
    }
    #[cfg(unix)]
    for (file, name) in FILES.iter().enumerate() {
        let link = root.join(format!("links/to{file}.asb"));
        std::os::unix::fs::symlink(format!("../{name}"), link).unwrap();
    }
    let mut endless = 0;
    for seed in 0..400 {
        let random = &mut Random(seed);
        let files: Vec<_> = (0..FILES.len()).map(|file| random_file(random, file)).collect();
        for (file, statements) in files.iter().enumerate() {
            write_file(random, root, file, statements);
        }
        let given: Vec<usize> = (0..=random.below(3)).map(|_| random.below(FILES.len())).collect();
        let paths: Vec<String> = given.iter().map(|file| spelling(random, root, *file)).collect();
        let (preludes, main) = paths.split_at(random.below(paths.len()));
        let mut options = Options::new();
        for prelude in preludes {
            options.prelude(prelude);
        }
        let compilation =
            compile(&Input::files(Language::Asb, main), &options, &DiskFiles::new(root));

        let mut model = Model { files: &files, seen: [false; _], printed: String::new() };
        let errors: Vec<String> = compilation.errors().map(|error| error.short()).collect();
        if given.iter().all(|file| model.read(*file, 0).is_some()) {
            let program = compilation.program.unwrap_or_else(|| panic!("seed {seed}: {errors:?}"));
            let mut machine = Machine::new(program.bytes(), MEMORY_LIMIT).unwrap();
            assert_eq!(run(&mut machine, u64::MAX).1, model.printed, "seed {seed}");
        } else {
            let is_told = matches!(&errors[..], [only] if only.contains("includes itself"));
            assert!(is_told, "seed {seed}: {errors:?}");
            endless += 1;
        }
    }
    assert!((40..360).contains(&endless), "{endless}");
}

#[test]
fn a_library_that_comes_too_late_is_one_error() {
    let compilation = crate::compile_rom("&println\n.include \"risc-v/risc-v.asb\"\nnop");
    assert_eq!(compilation.errors().count(), 1);
}
