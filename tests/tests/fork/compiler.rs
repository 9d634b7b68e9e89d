//! The compiler's limits and its line table.

use assemble_compilers::{Language, Limit, Options};
use assemble_tests::{accepted, compile_text, conformance, seeded};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

#[track_caller]
fn assert_refused(source: &str, options: &Options, cause: &str) {
    let compilation = compile_text(Language::Fork, source, options);
    let error = compilation.errors().next().expect("the program compiles");
    let shown = error.to_string();
    assert!(error.location.is_some() && shown.contains(cause) && shown.len() < 3000, "{shown}");
}

/// Calls `leaf` two to the power of `levels` times.
fn doubling(levels: u32, leaf: &str) -> String {
    let level = |n| format!("def m{n}(p)\nm{0}(p)\nm{0}(p)\nend\n", n - 1);
    format!("def m0(p)\n{leaf}\nend\n{}m{levels}(t)\n", (1..=levels).map(level).collect::<String>())
}

#[test]
fn exploding_macros_are_refused() {
    assert_refused(&doubling(60, "p p"), &Options::new(), "raise the limit `max_expansion`");
    let mut options = Options::new();
    options.limit(Limit::Expansion, 100_000);
    for leaf in ["", "here:", "var t\nfree t", "dat", "1 2 3 4 5 6"] {
        assert_refused(&doubling(60, leaf), &options, "limit of 100000 units");
    }
    assert_refused(&doubling(60, "missing()"), &options, "no macro `missing`");
    assert_refused(&doubling(13, "1 1"), &Options::new(), "over 49152 bytes");
    assert_refused(&doubling(15, "var t"), &Options::new(), "no slot is left for `t`");
}

#[test]
fn slow_lookups_count_as_work() {
    let mut options = Options::new();
    options.limit(Limit::Expansion, 100_000);
    let shadowed =
        format!("def m(p)\nvar{}\nfree{}\nend\nm(t)", " t".repeat(999), " p".repeat(999));
    assert_refused(&shadowed, &options, "limit of 100000 units");
    let aliases: String = (0..999).map(|n| format!("def v{n} v{}\n", n + 1)).collect();
    assert_refused(&format!("{aliases}def v999 1\n{}", "v0 v0\n".repeat(99)), &options, "limit of");
}

#[test]
fn calls_nest_256_deep_unless_that_is_raised() {
    let nested = |depth: u32| {
        let inner: String = (1..depth).map(|n| format!("def m{n}() m{}() end\n", n + 1)).collect();
        format!("{inner}def m{depth}() 1 2 end\nm1()")
    };
    accepted(compile_text(Language::Fork, nested(256), &Options::new()));
    assert_refused(&nested(257), &Options::new(), "raise the limit `max_depth`");
    accepted(compile_text(
        Language::Fork,
        nested(20_000),
        Options::new().limit(Limit::Depth, 20_000),
    ));
    assert_refused("def m() m() end m()", &Options::new(), "calls itself");
}

#[test]
fn brackets_and_output_are_bounded() {
    assert_refused(&"m(".repeat(200_000), &Options::new(), "malformed");
    assert_refused(&"(".repeat(200_000), &Options::new(), "follows no macro");
    assert_refused("1 1\n2 2", Options::new().limit(Limit::Output, 15), "limit of 15 bytes");
    assert_refused("buffer ffffffffffffffffff", &Options::new(), "over 49152 bytes");
}

#[test]
fn an_address_leads_to_its_statement_and_its_calls() {
    let source = "def inner(p)\n  p 'ff\nend\ndef outer(p)\n  inner(p)\nend\n1 2\nouter(8000)\n";
    let program = accepted(compile_text(Language::Fork, source, Options::new().line_table(true)));
    let origin = program.origin_of(12).unwrap();
    assert_eq!((&source[origin.location.range()], origin.addresses), ("p 'ff", 8..16));
    let calls: Vec<_> =
        origin.calls.iter().map(|call| (&*call.name, call.location.line())).collect();
    assert_eq!(calls, [("inner", 5), ("outer", 8)]);
    assert_eq!(&source[program.origin_of(16).unwrap().location.range()], "'ff");
    assert!(program.origin_of(17).is_none());
}

#[test]
fn a_damaged_program_compiles_or_gets_a_located_error() {
    let cases = conformance::cases_of(Language::Fork).into_iter();
    let sources: Vec<String> = cases.filter_map(|case| case.source).collect();
    let words = "def end end: var free dat buffer next ( ) , & ' 'ff '1ff p: p m(p) # é 0 ffff";
    let words: Vec<&str> = words.split(' ').chain(["\n", ""]).collect();
    let edits = vec((any::<Index>(), select(words)), 1..4);
    proptest!(seeded(1500), |(source in select(sources), edits in edits)| {
        let mut parts: Vec<&str> = source.split_inclusive([' ', '\n', '(', ')']).collect();
        let edits: Vec<_> = edits.iter().map(|(at, word)| (at, format!("{word} "))).collect();
        for (at, word) in &edits {
            *at.get_mut(&mut parts) = word;
        }
        let compilation = compile_text(Language::Fork, parts.concat(), Options::new().listing(true).line_table(true));
        prop_assert!(compilation.errors().all(|error| error.location.is_some()), "{}", parts.concat());
    });
}
