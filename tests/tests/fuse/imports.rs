//! Random graphs of imports, against a model of the language's rules.

use assemble_compilers::{Input, Language, MemoryFiles, Options, compile};
use assemble_runtime::fuse::Machine;
use assemble_tests::{accepted, seeded};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::{MEMORY, speech};

const FILES: [&str; 6] = ["f0", "f1", "a/f2", "a/f3", "a/b/f4", "c/f5"];

#[derive(Clone, Copy, Debug)]
enum Item {
    Hat,
    Import { file: usize, spelling: usize },
}

fn item() -> impl Strategy<Value = Item> {
    let import = (0..FILES.len(), 0..3_usize);
    prop_oneof![
        Just(Item::Hat),
        import.prop_map(|(file, spelling)| Item::Import { file, spelling })
    ]
}

/// Each hat says where it stands, and counts in a variable that only the sprite's entry declares.
fn source(file: usize, items: &[Item]) -> String {
    let to_root = format!("./{}", "../".repeat(FILES[file].matches('/').count()));
    let line = |(line, item): (usize, &Item)| match *item {
        Item::Hat => format!("event.start {{ n++; looks.say('{file}.{line}=' .. n) }}\n"),
        Item::Import { file, spelling } => {
            let start = [to_root.clone(), "/".to_owned(), format!("{to_root}a/../")];
            format!("import \"{}{}.fuse\"\n", start[spelling], FILES[file])
        }
    };
    items.iter().enumerate().map(line).collect()
}

/// A file's own hats, then those of each import in turn, and each file once.
fn hats(files: &[Vec<Item>], file: usize, seen: &mut Vec<usize>, found: &mut Vec<String>) {
    if seen.contains(&file) {
        return;
    }
    seen.push(file);
    for (line, item) in files[file].iter().enumerate() {
        if let Item::Hat = item {
            found.push(format!("{file}.{line}"));
        }
    }
    for item in &files[file] {
        if let Item::Import { file, .. } = item {
            hats(files, *file, seen, found);
        }
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn each_sprite_gets_each_file_once_and_in_order(
        graph in vec(vec(item(), 0..6), FILES.len()),
        entries in vec(0..FILES.len(), 1..4),
    ) {
        let mut files = MemoryFiles::new();
        for (file, items) in graph.iter().enumerate() {
            files.insert(format!("{}.fuse", FILES[file]), source(file, items));
        }
        let mut project = "stage: {}\ntargets:\n".to_owned();
        for (sprite, file) in entries.iter().enumerate() {
            project += &format!("- {{ name: s{sprite}, entry: s{sprite}.fuse }}\n");
            let entry = format!("let n = 0 import \"./{}.fuse\"", FILES[*file]);
            files.insert(format!("s{sprite}.fuse"), entry);
        }
        files.insert("project.yaml", project);

        // The last sprite is in front, and starts first.
        let mut expected = String::new();
        for file in entries.iter().rev() {
            let mut found = Vec::new();
            hats(&graph, *file, &mut Vec::new(), &mut found);
            expected.extend(found.iter().zip(1..).map(|(hat, count)| format!("{hat}={count}\n")));
        }
        let input = Input::file(Language::Fuse, "project.yaml");
        let program = accepted(compile(&input, &Options::new(), &files));
        prop_assert_eq!(speech(&mut Machine::new(program.bytes(), MEMORY).unwrap()), expected);
    }
}

/// Each import adds `../lib/` to the spelling of the next, which no system takes without end.
#[test]
fn a_long_chain_of_imports_through_a_parent_folder_is_read() {
    const LENGTH: usize = 1_000;
    let bench = assemble_tests::workbench!();
    for file in 0..LENGTH {
        bench.write(format!("lib/{file}.fuse"), format!("import \"../lib/{}.fuse\"", file + 1));
    }
    bench.write(format!("lib/{LENGTH}.fuse"), "event.start { looks.say('end') }");
    let outcome = bench.run(&["run", "lib/0.fuse"]);
    assert_eq!(outcome.stdout, b"end\n", "{}", outcome.stderr);
}
