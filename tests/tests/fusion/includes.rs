//! Random graphs of includes, with cycles, diamonds and several spellings of each path.

use assemble_compilers::{Input, Language, MemoryFiles, Options, compile};
use assemble_tests::seeded;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

const FILES: usize = 6;

#[derive(Clone, Copy, Debug)]
enum Declaration {
    Include { file: usize, spelling: usize },
    Binary(usize),
}

fn path(file: usize) -> String {
    if file.is_multiple_of(2) { format!("f{file}.fusion") } else { format!("lib/f{file}.fusion") }
}

fn source(file: usize, declarations: &[Declaration]) -> String {
    let lines = declarations.iter().map(|declaration| match *declaration {
        Declaration::Binary(bits) => format!("binary {bits}\n"),
        Declaration::Include { file, spelling } => {
            let prefix = ["", "./", "lib/../", ".\\"][spelling];
            format!("include \"{prefix}{}\"\n", path(file))
        }
    });
    format!("{}macro m{file} {{ {file} }}\n", lines.collect::<String>())
}

/// The specification: each file is read once, at its first `include`, and the last `binary` wins.
fn read(file: usize, graph: &[Vec<Declaration>], order: &mut Vec<usize>, bits: &mut usize) {
    order.push(file);
    for declaration in &graph[file] {
        match *declaration {
            Declaration::Binary(width) => *bits = width,
            Declaration::Include { file, .. } if order.contains(&file) => {}
            Declaration::Include { file, .. } => read(file, graph, order, bits),
        }
    }
}

fn declarations() -> impl Strategy<Value = Vec<Declaration>> {
    let include = (0..FILES, 0..4_usize);
    let includes =
        vec(include.prop_map(|(file, spelling)| Declaration::Include { file, spelling }), 0..4);
    (includes, 0..6_usize, select(vec![8, 16, 32])).prop_map(|(mut declarations, at, bits)| {
        if at <= declarations.len() {
            declarations.insert(at, Declaration::Binary(bits));
        }
        declarations
    })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn each_reachable_file_is_read_once(graph in vec(declarations(), FILES)) {
        let (mut order, mut bits) = (Vec::new(), 8);
        read(0, &graph, &mut order, &mut bits);
        let build = |called: &[usize]| {
            let calls: String = called.iter().map(|file| format!("m{file} ")).collect();
            let mut files = MemoryFiles::new();
            for (file, declarations) in graph.iter().enumerate() {
                // `main` may be in any file.
                let is_last = order.last() == Some(&file);
                let main = if is_last { format!("macro main {{ {calls} }}") } else { String::new() };
                files.insert(path(file), source(file, declarations) + &main);
            }
            compile(&Input::file(Language::Fusion, path(0)), &Options::new(), &files).program
        };
        let program = build(&order).unwrap();
        prop_assert_eq!(program.cell_bytes() * 8, bits);
        prop_assert!(program.cells().eq(order.iter().map(|file| *file as u64)));
        for unread in (0..FILES).filter(|file| !order.contains(file)) {
            prop_assert!(build(&[unread]).is_none());
        }
    }
}
