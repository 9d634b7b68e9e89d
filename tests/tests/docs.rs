//! Compiles the assembly examples of the README and `docs/`. The Rust ones are doctests.
//!
//! A block fenced with a language's name is a whole program. After the name, `error` says that it
//! is rejected, `file:NAME` that it is a file for later blocks, and `prelude:NAME` gives it a prelude.

use std::fs;
use std::path::Path;

use assemble_compilers::{Input, Language, MemoryFiles, Options, compile};
use assemble_tests::root;

fn check_page(page: &Path) -> usize {
    let text = fs::read_to_string(page).unwrap();
    let mut files = MemoryFiles::new();
    let mut programs = 0;
    for block in text.split("\n```").skip(1).step_by(2) {
        let (info, source) = block.split_once('\n').unwrap_or((block, ""));
        let words: Vec<&str> = info.split_whitespace().collect();
        let setting = |key| words.iter().find_map(|word| word.strip_prefix(key));
        if let Some(name) = setting("file:") {
            files.insert(name, source);
            continue;
        }
        let Some(language) = words.first().and_then(|name| name.parse::<Language>().ok()) else {
            continue;
        };
        let mut options = Options::new();
        if let Some(prelude) = setting("prelude:") {
            options.prelude(prelude);
        }
        if let Some(format) = setting("format:") {
            options.format(format.parse().unwrap());
        }
        let compilation = compile(&Input::text(language, "example", source), &options, &files);
        let errors: Vec<String> = compilation.errors().map(ToString::to_string).collect();
        let is_rejected = !errors.is_empty();
        assert_eq!(
            is_rejected,
            words.contains(&"error"),
            "{}:\n{source}\n{}",
            page.display(),
            errors.join("\n")
        );
        programs += 1;
    }
    programs
}

#[test]
fn assembly_examples_compile() {
    let pages = fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.filter(|page| page.extension().is_some_and(|extension| extension == "md"));
    let programs: usize =
        pages.chain([root().join("README.md")]).map(|page| check_page(&page)).sum();
    assert!(programs > 0);
}
