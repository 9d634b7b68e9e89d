//! A mistake that shows inside a built-in library is reported once, at the user's own line.

use assemble_compilers::{Compilation, Input, Language, Limit, MemoryFiles, Options, compile};
use assemble_tests::command::Outcome;
use assemble_tests::{compile_text, workbench};
use serde_json::Value;

/// These take lines 1 to 7 of each Masfix program below.
const INCLUDES: &str = "%include \"memory\"\n%include \"control\"\n%include \"procedures\"\n\
                        %include \"math\"\n%include \"exceptions\"\n%include \"structs\"\n\
                        %include \"array\"\n";
const RISC_V: &str = ".include \"risc-v/risc-v.asb\"\n";

fn masfix(source: &str) -> Compilation {
    compile_text(Language::Masfix, format!("{INCLUDES}{source}"), &Options::new())
}

fn places(compilation: &Compilation) -> Vec<String> {
    compilation.diagnostics.iter().map(|it| it.location.as_ref().unwrap().to_string()).collect()
}

fn run_masfix(source: &str, args: &[&str], input: &str) -> Outcome {
    let bench = workbench!();
    bench.write("main.mx", format!("{INCLUDES}{source}"));
    let args = [&["run", "main.mx", "--message-format", "short"], args].concat();
    bench.run_with_input(&args, input.as_bytes())
}

#[test]
fn one_mistake_is_one_diagnostic_at_the_users_call() {
    let cases = [
        ("%call(divde)", "8:2"),
        ("%stack:push(70000)", "8:2"),
        ("%abs(70000)", "8:2"),
        ("ld !max(70000, 1)", "8:5"),
        ("%stack:apply_op(q)", "8:2"),
        ("%func { divide, 1, 0, }", "8:2"),
        ("%func { f, 1, 0, }\n%func { f, 1, 0, }", "9:2"),
        ("%while { ld 1,\n    %if { ld 1, %loop_break() }\n}", "9:18"),
        ("%macro f() { %stack:push(70000) }\n%f()\n%f()", "8:15"),
        ("%namespace n {\n%struct:begin()\n%struct:end()\n}\n%n:constructor()", "12:2"),
        // A warning, and a note.
        ("%namespace n {\n%struct:begin()\n%struct:field(stack, 1)\n}", "10:2"),
        ("%struct:end()", "8:2"),
    ];
    for (source, place) in cases {
        let compilation = masfix(source);
        assert_eq!(places(&compilation), [format!("main.mx:{place}")], "{source}");
        assert!(compilation.diagnostics[0].related.last().unwrap().location.is_built_in());
    }
}

#[test]
fn different_mistakes_in_one_line_are_all_reported() {
    assert_eq!(masfix("%callWith2Arg(divde, 70000, 80000)").errors().count(), 3);
    assert_eq!(masfix("%macro f(name) { %call(%name) }\n%f(one)\n%f(two)").errors().count(), 2);
}

#[test]
fn the_first_of_two_definitions_is_at_the_users_line_too() {
    let fields =
        "%namespace n { ld 0\n%struct:begin()\n%struct:field(x, 1)\n%struct:field(x, 1)\n}";
    for (source, line) in [("%proc { f, }\n%func { f, 1, 0, }", 8), (fields, 10)] {
        assert_eq!(masfix(source).diagnostics[0].related[0].location.line(), line, "{source}");
    }
}

#[test]
fn a_shortened_chain_keeps_the_users_innermost_call() {
    // The library nests more calls here than the inner part of a chain shows.
    let mut source = "%namespace n {\n%struct:begin()\n%define sizeof 70000\n%macro init() {}\n}\n\
                      %macro m0() { %n:construct_here() }\n"
        .to_owned();
    for level in 1..20 {
        source += &format!("%macro m{level}() {{ %m{}() }}\n", level - 1);
    }
    let compilation = masfix(&format!("{source}%m19()"));
    assert_eq!(places(&compilation), ["main.mx:13:16"]);
    let calls = &compilation.diagnostics[0].calls;
    assert_eq!(calls[0].name, "m0");
    assert_eq!(calls.iter().map(|call| 1 + call.omitted_after).sum::<usize>(), 20);
}

#[test]
fn a_mistake_that_no_call_leads_to_is_at_the_include() {
    let mut files = MemoryFiles::new();
    files.insert("main.mx", "%include \"mine\"\n%include \"heap\"");
    files.insert("mine.mx", ":proc_divide");
    let clash = compile(&Input::file(Language::Masfix, "main.mx"), &Options::new(), &files);
    assert_eq!(places(&clash), ["main.mx:2:10"]);
    assert_eq!(clash.diagnostics[0].related[0].location.to_string(), "mine.mx:1:2");

    for (limit, value) in [(Limit::Expansion, 1000), (Limit::Output, 100), (Limit::Depth, 1)] {
        let stopped =
            compile_text(Language::Masfix, "\n%include \"io\"", Options::new().limit(limit, value));
        assert_eq!(places(&stopped), ["main.mx:2:10"], "{limit:?}");
    }
}

#[test]
fn a_copy_of_a_library_file_beside_the_built_in_one_is_one_error() {
    for main in
        ["%include \"own/math\"\n%include \"math\"", "%include \"math\"\n%include \"own/math\""]
    {
        let mut files = MemoryFiles::new();
        files.insert("main.mx", main).insert("own/math.mx", ":proc_divide\n:proc_power");
        let compilation =
            compile(&Input::file(Language::Masfix, "main.mx"), &Options::new(), &files);
        let [error] = &compilation.diagnostics[..] else { panic!("{compilation:?}") };
        assert!(error.notes.concat().contains("include folder"), "{error}");
    }
}

#[test]
fn every_message_format_starts_at_the_users_line() {
    let cases = [
        ("main.mx", format!("{INCLUDES}%stack:push(70000)"), 8, "memory.mx"),
        ("main.mx", format!("{INCLUDES}ld 60000\n%call_ptr()"), 9, "procedures.mx"),
        ("main.mx", format!("{INCLUDES}%callWith1Arg(malloc, 0)"), 8, "heap.mx"),
        ("main.asb", format!("{RISC_V}div a0, a0, zero"), 2, "risc-v.asb"),
        ("main.asb", format!("{RISC_V}.define f {{\nslli a0, a0, -1\n}}\nf"), 3, "risc-v.asb"),
    ];
    for (file, source, line, library_file) in cases {
        let bench = workbench!();
        bench.write(file, source);
        let shown = |format| bench.run(&["run", file, "--message-format", format]).stderr;

        let short = shown("short");
        assert!(short.starts_with(&format!("{file}:{line}:")), "{short}");
        assert_eq!(short.lines().count(), 1, "{short}");

        let human = shown("human");
        let (_, from_first_place) = human.split_once("--> ").unwrap();
        assert!(from_first_place.starts_with(&format!("{file}:{line}:")), "{human}");
        assert!(human.contains(library_file), "{human}");

        let json: Value = serde_json::from_str(&shown("json")).unwrap();
        let spans = json["spans"].as_array().unwrap();
        assert_eq!(spans[0]["file_name"], file);
        assert_eq!(spans[0]["line_start"], line);
        assert_eq!(spans[0]["is_primary"], true);
        assert!(spans.last().unwrap()["file_name"].as_str().unwrap().ends_with(library_file));
    }
}

#[test]
fn a_budget_that_ends_at_any_step_of_a_routine_names_its_call() {
    // `malloc` is called on line 9 from inside a frame, and on line 11 from outside all.
    let source = "%void_func { f, 0, 0,\n%callWith1Arg(malloc, 1)\n}\n\
                  %callWith1Arg(malloc, 1)\n%call(f)";
    let trace = run_masfix(source, &["--trace"], "").stderr;
    let mut own_place = "";
    let mut checked = 0;
    for (steps, step) in trace.lines().enumerate() {
        let place = step.rsplit(' ').next().unwrap();
        if place.starts_with("main.mx") {
            own_place = place;
        } else if !own_place.is_empty() && steps % 5 == 0 {
            let outcome = run_masfix(source, &["--max-steps", &steps.to_string()], "");
            assert!(outcome.stderr.starts_with(&format!("{own_place}: ")), "{step}: {outcome:?}");
            checked += 1;
        }
    }
    assert!(checked > 20);
}

#[test]
fn a_stop_in_a_shared_routine_names_the_open_call() {
    let sort = "%array:constructor()\n%stack:dup()\n%callWith1Arg(push_back, 2)\n\
                %stack:dup()\n%callWith1Arg(push_back, 1)\n";
    let cases = [
        // Start-up code, which nothing calls.
        (String::new(), "1", 1),
        // A chunk whose size leads back to itself, for longer than a replay would watch.
        ("%store(2048, 65534)\n%store(2049, 1)\n%callWith1Arg(malloc, 1)".into(), "3000000", 10),
        (format!("{sort}%callWith1Arg(array_sort, 60000)"), "100000", 13),
        // The routine overwrites its own return address with what it has read.
        ("%stack:push(20)\n%stack:push(1)\ninu\n%stack:pushr()\n%call(memset)".into(), "1000", 12),
    ];
    for (source, budget, line) in cases {
        for engine in ["interpreter", "native"] {
            let outcome =
                run_masfix(&source, &["--max-steps", budget, "--engine", engine], "60000");
            assert_eq!(outcome.status, 3, "{outcome:?}");
            assert!(outcome.stderr.starts_with(&format!("main.mx:{line}:")), "{outcome:?}");
        }
    }
}

#[test]
fn a_failed_assertion_ends_as_usual_with_a_note() {
    let assertion = "note: an assertion failed, which ends the program\n";
    let error = "note: the library ends the program with an error\n";
    let cases = [
        ("%assert(ld 1)\n%assert(ld 0)", 0, format!("main.mx:9:2: {assertion}")),
        ("%array:constructor()\n%call(pop_back)", 0, format!("main.mx:9:2: {assertion}")),
        // `reserve` calls a routine, which calls `malloc`.
        (
            "%array:constructor()\n%callWith1Arg(reserve, 65000)",
            0,
            format!("main.mx:9:2: {assertion}"),
        ),
        ("%callWith1Arg(free, 5)", 1, format!("main.mx:8:2: {error}")),
        ("%error(7)", 7, String::new()),
    ];
    for (source, code, note) in cases {
        for engine in ["interpreter", "native"] {
            let outcome = run_masfix(&format!("{source}\noutu 9"), &["--engine", engine], "");
            assert_eq!(outcome.status, 0);
            assert_eq!(outcome.stdout, format!("\nERROR: {code}\n").as_bytes());
            assert_eq!(outcome.stderr, note, "{source}");
        }
    }
}

#[test]
fn watching_for_a_failure_changes_no_step() {
    let bench = workbench!();
    bench.write("main.mx", "%include \"exceptions\"\n%assert(ld 1)\n%assert(ld 0)");
    assert_eq!(bench.run(&["build", "main.mx", "-o", "main.bin"]).status, 0);
    let of_image = bench.run(&["run", "main.bin", "--trace"]).stderr;
    let of_source = bench.run(&["run", "main.mx", "--trace"]).stderr;
    assert!(of_source.lines().zip(of_image.lines()).all(|(with, bare)| with.starts_with(bare)));

    let steps = of_image.lines().count();
    let status = |steps: usize| bench.run(&["run", "main.mx", "--max-steps", &steps.to_string()]);
    assert_eq!(status(steps).status, 0);
    assert_eq!(status(steps - 1).status, 3);
}
