//! Long things that are used often, and many things of a kind, cost no more than their size.

use assemble_compilers::{Language, Limit, Options};
use assemble_tests::{accepted, compile_text};

use crate::{compile, image, output};

fn each(count: usize, text: impl Fn(usize) -> String) -> String {
    (0..count).map(text).collect()
}

fn with_work(units: u64) -> Options {
    Options::new().limit(Limit::Expansion, units).clone()
}

#[test]
fn the_listing_cuts_a_long_label_at_its_uses() {
    let label = "q".repeat(20_000);
    let source = format!(":{label}\n%macro f() {{ jmp {label} }}\n{}", "%f()\n".repeat(1000));
    let program = accepted(compile_text(Language::Masfix, source, Options::new().listing(true)));
    assert!(program.listing().unwrap().len() < 250_000);
}

#[test]
fn a_chain_of_calls_cuts_a_long_name() {
    let name = "q".repeat(20_000);
    let warnings = compile(&format!("%macro {name}() {{ ldr }}\n%{name}()")).diagnostics;
    assert!(warnings[0].calls[0].name.len() < 300);
}

#[test]
fn a_wide_gap_is_not_searched_at_each_use() {
    let gap = " ".repeat(2_000_000);
    let source = format!("%macro f() {{ lda{gap}1 }}\n{}outur", "%f()\n".repeat(20_000));
    assert_eq!(output(&image(&source), ""), "20000");
}

#[test]
fn long_joined_names_quoted_names_and_paths_are_charged() {
    let joined = format!("%macro f(n) {{ :{}(%n) }}\n", "q".repeat(1000));
    let quoted = format!("%macro f(n) {{\n%define (\"{}\") 1\n}}\n", "q".repeat(4000));
    let nest = each(100, |level| format!("%namespace n{level} {{\n")) + "%define v 1\n";
    let path = each(100, |level| format!("n{level}:"));
    let path = format!("{nest}{}%macro f(n) {{ ld %{path}v }}\n", "}\n".repeat(100));
    for definition in [joined, quoted, path] {
        let source = definition + &each(100, |n| format!("%namespace u{n} {{\n%f({n})\n}}\n"));
        image(&source);
        let stopped = compile_text(Language::Masfix, source, &with_work(15_000));
        assert!(stopped.diagnostics[0].message.contains("units of work"));
    }
}

#[test]
fn many_parameters_take_work_in_proportion() {
    let names = each(5000, |n| format!("q{n},"));
    let values = each(5000, |n| format!("{n},"));
    let source = format!("%macro f({names}last) {{\noutu %q4321\noutu %last\n}}\n%f({values}7)");
    let program = accepted(compile_text(Language::Masfix, source, &with_work(100_000)));
    assert_eq!(output(program.bytes(), ""), "43217");
}

#[test]
fn many_used_namespaces_take_work_in_proportion() {
    let namespace = |n| format!("%namespace n{n} {{\n%define c{n} 1\n}}\n%using n{n}\nlda %c{n}\n");
    let source = each(3000, namespace) + "outur";
    let program = accepted(compile_text(Language::Masfix, source, &with_work(300_000)));
    assert_eq!(output(program.bytes(), ""), "3000");
}
