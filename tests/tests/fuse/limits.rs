//! Programs that are too deep, too long or too hungry end in an error.

use assemble_compilers::{Input, Language, Limit, MemoryFiles, Options, compile};
use assemble_runtime::Stop;
use assemble_runtime::fuse::FaultKind;
use assemble_tests::{accepted, compile_text};

use crate::{limited, machine, speech, with_spare};

#[track_caller]
fn only_error(source: &str, options: &Options) -> String {
    let compilation = compile_text(Language::Fuse, source, options);
    let errors: Vec<_> = compilation.errors().collect();
    assert_eq!(errors.len(), 1, "{errors:?}");
    assert!(errors[0].location.is_some());
    errors[0].message.clone()
}

/// Each way to nest, as what comes before, what opens, the middle and what closes.
const NESTINGS: [[&str; 4]; 10] = [
    ["x = ", "(", "1", ")"],
    ["x = ", "!", "true", ""],
    ["x = 1", "", "", " + x"],
    ["x = x", "", "", ".length"],
    ["x = ", "f(", "1", ")"],
    ["x = ", "math.abs(", "1", ")"],
    ["", "{", "", "}"],
    ["", "if (x == 1) x++ else ", "x++", ""],
    ["", "for (; x < 0;) ", "x++", ""],
    ["", "control.repeat(0) {", "", "}"],
];

fn nested([before, open, middle, close]: [&str; 4], depth: usize) -> String {
    let code = [before, &open.repeat(depth), middle, &close.repeat(depth)].concat();
    format!("let x = 0 fn f(n: any) -> any {{ return n }} event.start {{ {code} }}")
}

#[test]
fn nesting_is_limited() {
    for nesting in NESTINGS {
        assert_eq!(
            only_error(&nested(nesting, 20_000), &Options::new()),
            "expressions and blocks are nested more than 10000 deep"
        );
    }
    for source in ["module m { ".repeat(200_000), format!("extern e = {}", "[".repeat(200_000))] {
        assert_eq!(
            only_error(&source, &Options::new()),
            "expressions and blocks are nested more than 10000 deep"
        );
    }
}

#[test]
fn nesting_just_under_the_limit_fits_the_stack() {
    for nesting in NESTINGS {
        let source = nested(nesting, 9_990);
        assert_eq!(speech(&mut machine(&source)), "");
        accepted(compile_text(
            Language::Fuse,
            source,
            Options::new().format("sb3".parse().unwrap()),
        ));
    }
}

#[test]
fn a_long_chain_of_initial_values_is_no_nesting() {
    let chain: String = (0..20_000).map(|at| format!("let v{at} = v{} + 1\n", at + 1)).collect();
    assert_eq!(
        speech(&mut machine(&(chain + "let v20000 = 0 event.start { looks.say(v0) }"))),
        "20000\n"
    );
}

/// `module m0 = m1`, and so on up to `m{length}`.
fn chain_of_aliases(length: usize) -> String {
    (0..length).map(|at| format!("module m{at} = m{}\n", at + 1)).collect()
}

#[test]
fn a_long_chain_of_aliases_is_no_nesting() {
    for length in [150, 20_000] {
        let end = format!("module m{length} {{ let v = 7 }} event.start {{ looks.say(m0.v) }}");
        assert_eq!(speech(&mut machine(&(chain_of_aliases(length) + &end))), "7\n");
    }
}

#[test]
fn a_long_chain_of_aliases_that_leads_nowhere_is_one_error() {
    let chain = chain_of_aliases(5_000);
    assert_eq!(only_error(&chain, &Options::new()), "there is no module `m5000`");
    let cycle = chain + "module m5000 = m10";
    assert_eq!(only_error(&cycle, &Options::new()), "the alias `m10` leads back to itself");
}

#[test]
fn an_alias_of_a_module_that_is_too_deep_is_no_second_error() {
    let modules = "module m { ".repeat(150) + &"}".repeat(150);
    let source = format!("{modules} module deepest = m{}", ".m".repeat(149));
    assert_eq!(only_error(&source, &Options::new()), "modules are nested more than 100 deep");
}

#[test]
fn text_that_doubles_at_compile_time_is_stopped() {
    let doubling: String =
        (0..60).map(|at| format!("let v{} = v{at} .. v{at}\n", at + 1)).collect();
    let error = only_error(&(doubling + "let v0 = 'ab'"), &Options::new());
    assert_eq!(error, "the initial values take too much text to compute");
}

#[test]
fn the_output_is_limited() {
    let source = format!("let x = 0 event.start {{ {} }}", "x++ ".repeat(1000));
    for format in ["image", "sb3"] {
        let mut options = Options::new();
        options.limit(Limit::Output, 2000).format(format.parse().unwrap());
        assert_eq!(only_error(&source, &options), "the output is over the limit of 2000 bytes");
    }
}

#[test]
fn a_project_file_cannot_nest_or_multiply_without_end() {
    let aliases: String =
        (0..200).map(|at| format!("a{}: &a{} [*a{at}, *a{at}]\n", at + 1, at + 1)).collect();
    for text in ["[".repeat(200_000), "- ".repeat(200_000), format!("a0: &a0 1\n{aliases}")] {
        let mut files = MemoryFiles::new();
        files.insert("project.yaml", text);
        let compilation =
            compile(&Input::file(Language::Fuse, "project.yaml"), &Options::new(), &files);
        let error = compilation.errors().next().unwrap();
        assert!(error.location.is_some());
        assert_eq!(error.message, "lists and maps are nested more than 100 deep");
    }
}

#[test]
fn sprites_cannot_repeat_a_file_without_end() {
    let sprites: String =
        (0..100).map(|at| format!("- {{ name: s{at}, entry: s.fuse }}\n")).collect();
    let mut files = MemoryFiles::new();
    files
        .insert("s.fuse", " ".repeat(1000))
        .insert("project.yaml", format!("stage: {{}}\ntargets:\n{sprites}"));
    let input = Input::file(Language::Fuse, "project.yaml");
    let compilation = compile(&input, Options::new().limit(Limit::Output, 40_000), &files);
    assert_eq!(
        compilation.diagnostics[0].message,
        "with `s11`, the sprites repeat too much source"
    );
}

#[track_caller]
fn fault_of(source: &str, limit: usize) -> FaultKind {
    let mut machine = limited(source, limit);
    let Stop::Fault(fault) = machine.run(50_000_000, &mut ()) else { panic!("it did not fail") };
    assert!(machine.memory_used() <= limit);
    assert_eq!(machine.run(1, &mut ()), Stop::Fault(fault.clone()));
    fault.kind()
}

#[test]
fn every_way_to_take_memory_is_limited() {
    let hogs = [
        "loop s = s .. s",
        "loop s ..= 'x'",
        "loop xs.push(1)",
        "loop xs.insert(1, 'item ' .. xs.length)",
        "loop xs.push(xs)",
        "deeper(1)",
        "control.repeat(500) { xs.push(1) } loop control.clone('_myself_')",
        "loop { event.broadcast('ask'); event.broadcast('ask too'); control.wait(0) }",
    ];
    for hog in hogs {
        let source = format!(
            "let s = 'ab' let xs = ['ab'] fn deeper(n: any) -> void {{ deeper(n) }}
            event.onBroadcast('ask') {{ sensing.ask() }} event.onBroadcast('ask too') {{ sensing.ask() }}
            event.start {{ {hog} }}"
        );
        assert_eq!(fault_of(&source, 20_000), FaultKind::OutOfMemory, "{hog}");
    }
}

#[test]
fn endless_recursion_is_a_fault() {
    let source = "fn f() once -> void { f() } event.start { f() }";
    assert_eq!(fault_of(source, 1 << 28), FaultKind::TooDeep);
}

#[test]
fn garbage_does_not_count() {
    let mut machine = with_spare(
        "let kept = [] let line = ''
        control.onClone { line = 'clone ' .. line; control.deleteSelf() }
        event.start {
          for (let k = 1; k <= 5000; k++) {
            if (k % 100 == 1) { line = ''; control.clone('_myself_') }
            line ..= k % 10
            if (k % 1000 == 60) kept.push(line .. '!' .. k)
          }
          looks.say(kept.length .. ' ' .. kept[1] .. ' ' .. kept[5].length .. ' ' .. line.length)
        }",
        3 << 10,
    );
    assert_eq!(speech(&mut machine), format!("5 {}!60 65 100\n", "1234567890".repeat(6)));
}
