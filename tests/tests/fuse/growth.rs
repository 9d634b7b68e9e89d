//! Long things that are used often, and many things of a kind, cost no more than their size.

use assemble_compilers::{Input, Language, MemoryFiles, Options, compile};
use assemble_tests::{accepted, compile_text};

use crate::{machine, speech};

fn long(letters: usize) -> String {
    "q".repeat(letters)
}

fn each(count: usize, text: &str) -> String {
    (0..count).map(|number| text.replace('#', &number.to_string())).collect()
}

/// Without their limit, each of these exports takes gigabytes.
#[cfg(target_os = "linux")]
#[test]
fn an_export_that_repeats_a_long_text_stops_at_the_limit() {
    let name = long(100_000);
    let uses = |statement: &str| format!("event.start {{ {} }}", statement.repeat(20_000));
    for source in [
        format!("@export('{name}') let x = 0 {}", uses("x++ ")),
        format!("@export('{name}') let x = [] {}", uses("x.clear() ")),
        format!("@export('{name}') fn f() -> void {{}} {}", uses("f() ")),
        format!("namespace n = {{ c = '{name}' }} {}", uses("looks.say(n.c) ")),
        format!("namespace n = {{ c = '{name}' }} {}", uses("event.broadcast(n.c) ")),
        format!("fn {name}() -> void {{ let x = 0 {} }}", "x++ ".repeat(20_000)),
    ] {
        let bench = assemble_tests::workbench!();
        bench.write("main.fuse", &source);
        let outcome = bench.shell("ulimit -v 1000000; assemble build main.fuse -o main.sb3");
        let is_stopped = outcome.status == 1 && outcome.stderr.contains("over the limit of");
        assert!(is_stopped, "{source:.12}: {}", outcome.stderr);
    }
}

/// To read the constant at each use would take hours.
#[test]
fn a_long_constant_is_stored_and_read_once() {
    const LETTERS: usize = 1_000_000;
    let uses = "x = n.c; y = n.c * 1; ".repeat(20_000);
    let source = format!(
        "namespace n = {{ c = '{}' }} let x = 0 let y = 0 fn f() -> void {{ {uses} }}
        event.start {{ x = n.c; looks.say(x.length) }}",
        long(LETTERS)
    );
    assert_eq!(speech(&mut machine(&source)), format!("{LETTERS}\n"));
}

#[test]
fn the_listing_cuts_a_long_name() {
    let name = long(20_000);
    let source =
        format!("module {name} {{ let x = 0 fn f() -> void {{ {} }} }}", "x++\n".repeat(1000));
    let program = accepted(compile_text(Language::Fuse, source, Options::new().listing(true)));
    assert!(program.listing().unwrap().len() < 400_000);
}

#[test]
fn what_the_checker_would_copy_for_each_use_is_limited() {
    let name = long(100_000);
    let fields = each(5_000, "f#: 1,");
    for source in [
        format!("module {name} {{ {} }}", each(2_000, "let v# = 0 ")),
        format!("fn {name}() -> void {{ {} }}", each(2_000, "let v# = [] ")),
        format!(
            "extern e = {{ opcode: 'e', type: 'void', args: [], fields: {{ {fields} }} }}
            event.start {{ {} }}",
            "e() ".repeat(2_000)
        ),
    ] {
        let compilation = compile_text(Language::Fuse, source.as_str(), &Options::new());
        let [error] = &compilation.diagnostics[..] else { panic!("{source:.12}") };
        assert!(error.message.ends_with("too large to be repeated this often"), "{error}");
    }
}

#[test]
fn aliases_cannot_repeat_a_long_text_without_end() {
    let sounds = "*sound,".repeat(2_000);
    let project = format!(
        "sound: &sound {{ name: {}, path: a.wav }}\nstage: {{ sounds: [{sounds}] }}\ntargets: []",
        long(100_000)
    );
    let mut files = MemoryFiles::new();
    files.insert("project.yaml", project).insert("a.wav", "");
    let input = Input::file(Language::Fuse, "project.yaml");
    let compilation = compile(&input, &Options::new(), &files);
    let [error] = &compilation.diagnostics[..] else { panic!("{:?}", compilation.errors().next()) };
    assert_eq!(error.message, "with its aliases written out, the project is over 64 MiB");
}
