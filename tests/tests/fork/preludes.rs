//! Preludes are read in order before the program, however often and however they are named.

use assemble_compilers::{Input, Language, MemoryFiles, Options, compile};
use assemble_tests::{accepted, seeded};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

const FILES: usize = 4;

/// It ends in a joined line, which must not run on into the next file.
fn text_of(file: usize) -> String {
    format!("def last 0{file}\ndat 1{file} last &")
}

#[test]
fn each_prelude_adds_its_statements_and_the_last_definition_serves_all() {
    let mut files = MemoryFiles::new();
    for file in 0..FILES {
        files.insert(format!("lib/f{file}.frk"), text_of(file));
    }
    let path = (0..FILES, select(vec!["lib", "./lib", "lib/../lib"]));
    proptest!(seeded(100), |(preludes in vec(path, 0..6), main in 0..FILES)| {
        let mut options = Options::new();
        for (file, folder) in &preludes {
            options.prelude(format!("{folder}/f{file}.frk"));
        }
        let input = Input::file(Language::Fork, format!("lib/f{main}.frk"));
        let program = accepted(compile(&input, &options, &files));
        let read = preludes.iter().map(|(file, _)| *file).chain([main]);
        let row = |file: usize| [0x10 + file as u8, main as u8, 0, 0, 0, 0, 0, 0];
        prop_assert_eq!(program.bytes(), read.flat_map(row).collect::<Vec<u8>>());
    });
}
