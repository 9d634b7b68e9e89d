//! Runaway programs end in one located error, and large honest ones compile.

use assemble_compilers::{Input, Language, Limit, MemoryFiles, Options, compile};
use assemble_tests::{accepted, compile_text};

#[track_caller]
fn assert_refused(source: &str, options: &Options, cause: &str) {
    let diagnostics = compile_text(Language::Fusion, source, options).diagnostics;
    let [error] = diagnostics.as_slice() else { panic!("{diagnostics:#?}") };
    assert!(error.location.is_some() && error.message.contains(cause), "{error}");
    assert!(error.to_string().len() < 3000, "{error}");
}

#[test]
fn what_multiplies_is_refused() {
    let mut options = Options::new();
    options.limit(Limit::Expansion, 2_000_000).limit(Limit::Output, 1 << 20);
    let cases = [
        ("macro f n { if (n) { f n - 1  f n - 1 } } macro main { f 60 }", "units of work"),
        ("macro f n, s { if (n) { f n - 1, s + s } } macro main { f 60, \"ab\" }", "units of work"),
        (
            "macro f n, x { if (n) { f n - 1, two x } else { x } } macro two x { x x } macro main { f 25, 1 }",
            "1048576 bytes",
        ),
        (
            "macro f n, x { if (n) { f n - 1, two x } } macro two x { x x } macro main { f 60, 1 }",
            "2147483647 cells",
        ),
        (
            "macro f n, x { if (n) { f n - 1, two x } else { x } } macro two x { x x } macro main { f 60, if (e) { } e: }",
            "units of work",
        ),
        (
            "macro f n { if (n) { f n - 1  f n - 1 } else { } } macro main { if (e) { f 60 } e: }",
            "units of work",
        ),
    ];
    for (source, cause) in cases {
        assert_refused(source, &options, cause);
    }
}

#[test]
fn the_default_limit_on_work_ends_a_macro_that_doubles() {
    let source = "macro f n { if (n) { f n - 1  f n - 1 } else { 1 } } macro main { f 60 }";
    assert_refused(source, &Options::new(), "units of work");
}

#[test]
fn depth_is_counted_in_calls() {
    let source = "macro f n { if (n) { f n - 1 } } macro main { f 10 }";
    accepted(compile_text(Language::Fusion, source, Options::new().limit(Limit::Depth, 11)));
    assert_refused(source, Options::new().limit(Limit::Depth, 10), "more than 10 deep");
}

#[test]
fn nesting_is_bounded_for_every_construct() {
    let constructs = [
        ("(", ")"),
        ("-", ""),
        ("f ", ""),
        ("g [", "]"),
        ("if (1) {", "}"),
        ("1 + (", ")"),
        ("if (e) {", "} else { 1 }"),
    ];
    for (open, close) in constructs {
        // Each late `if` measures all those inside it, so their work grows with the square.
        let allowed = if open.contains("(e)") { 200 } else { 4900 };
        let nested = |depth: usize| {
            let (open, close) = (open.repeat(depth), close.repeat(depth));
            format!(
                "binary 32 macro f x {{ x }} macro g [x] {{ x }} macro main {{ {open} 1 {close} e: }}"
            )
        };
        assert_eq!(
            accepted(compile_text(Language::Fusion, nested(allowed), &Options::new()))
                .bytes()
                .len(),
            4
        );
        assert_refused(&nested(50_000), &Options::new(), "nested more than");
    }
}

#[test]
fn long_chains_need_no_stack() {
    let sum = format!("binary 32 macro main {{ e {} e: }}", "+ 1 ".repeat(100_000));
    let count = "binary 32 macro f n, x { if (n) { f n - 1, x + 1 } else { x } } macro main { f 100000, e e: }";
    for source in [&sum, count] {
        let program = accepted(compile_text(Language::Fusion, source, &Options::new()));
        assert_eq!(program.cells().collect::<Vec<_>>(), [100_001]);
    }
}

#[test]
fn values_that_wait_inside_one_another_are_bounded() {
    let source =
        "macro f n, x, e { if (n) { f n - 1, e && x, e } else { x } } macro main { f N, 1, e e: }";
    assert_eq!(
        accepted(compile_text(Language::Fusion, source, Options::new().define("N", 9_000))).bytes(),
        [1]
    );
    assert_refused(source, Options::new().define("N", 20_000), "nested more than");
}

#[test]
fn includes_are_bounded() {
    let mut files = MemoryFiles::new();
    for index in 0..2000 {
        files.insert(format!("{index}.fusion"), format!("include \"{}.fusion\"", index + 1));
    }
    let compilation = compile(&Input::file(Language::Fusion, "0.fusion"), &Options::new(), &files);
    let errors: Vec<String> = compilation.errors().map(|error| error.short()).collect();
    assert_eq!(errors, ["1000.fusion:1:9: error: includes are nested more than 1000 deep"]);
}
