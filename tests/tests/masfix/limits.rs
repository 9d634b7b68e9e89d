//! Runaway and enormous programs.

use assemble_compilers::{Input, Language, Limit, MemoryFiles, Options};
use assemble_runtime::Stop;
use assemble_tests::{accepted, compile_text};

use crate::{compile, image, machine};

#[track_caller]
fn assert_stopped(source: &str, options: &Options, cause: &str) {
    let compilation = compile_text(Language::Masfix, source, options);
    let errors: Vec<_> = compilation.errors().collect();
    let [error] = errors[..] else { panic!("{errors:?}") };
    assert!(error.message.contains(cause) && error.location.is_some(), "{error}");
    assert!(error.to_string().len() < 4000);
}

fn with(limit: Limit, value: u64) -> Options {
    Options::new().limit(limit, value).clone()
}

fn chain(length: usize, body: impl Fn(usize) -> String) -> String {
    let macros: String =
        (1..length).map(|n| format!("%macro m{n}(x) {{\n{}\n}}\n", body(n - 1))).collect();
    format!("%macro m0(x) {{}}\n{macros}%m{}(a)", length - 1)
}

#[test]
fn macros_nest_1025_deep_unless_raised() {
    let nested = |depth| chain(depth, |inner| format!("%m{inner}()"));
    image(&nested(1025));
    assert_stopped(&nested(1026), &Options::new(), "more than 1025 deep");
    accepted(compile_text(Language::Masfix, nested(1026), &with(Limit::Depth, 1026)));
}

#[test]
fn no_nesting_overflows_the_stack() {
    let unlimited = with(Limit::Depth, u64::MAX);
    for body in ["%f()", "ld !f()", "%(x(!f()))", "\n%define a (!f())\n", "((((!f()))))"] {
        assert_stopped(&format!("%macro f() {{ {body} }}\n%f()"), &unlimited, "nested more than");
    }
    assert_stopped(&"(".repeat(200_000), &Options::new(), "brackets are nested");
    let namespaces: String = (0..10_000).map(|n| format!("%namespace n{n} {{\n")).collect();
    image(&format!("{namespaces}ld 1{}", "}".repeat(10_000)));
}

#[test]
fn doubling_is_stopped() {
    let little = with(Limit::Expansion, 200_000);
    assert_stopped(
        &chain(60, |inner| format!("%m{inner}()\n%m{inner}()")),
        &little,
        "units of work",
    );
    assert_stopped(&chain(60, |inner| format!("%m{inner}([%x %x])")), &little, "units of work");
    assert_stopped(
        &chain(60, |inner| format!("%m{inner}(%x %x)")),
        &Options::new(),
        "units of work",
    );
    let digits = chain(60, |inner| format!("%macro (k{inner}_(%x)_(%x))() {{}}\n%m{inner}(%x)"));
    assert_stopped(
        &digits.replace("(a)", &format!("({})", "a".repeat(600))),
        &little,
        "longer than",
    );
}

#[test]
fn a_long_name_is_charged_for_its_length() {
    let name = "a".repeat(16_000);
    let source = format!("%define {name} 1\n%macro f() {{ ld %{name} }}\n{}", "%f()\n".repeat(20));
    assert_stopped(&source, &with(Limit::Expansion, 10_000), "units of work");
}

#[test]
fn compile_time_steps_are_counted_over_all_calls() {
    let source = "%macro two() {\nld 1\nld 2\n}\nld !two()\nld !two()";
    accepted(compile_text(Language::Masfix, source, &with(Limit::CompileSteps, 4)));
    assert_stopped(source, &with(Limit::CompileSteps, 3), "limit of 3 steps");
}

#[test]
fn endless_printing_is_stopped() {
    let source = "%macro f() {\n:again outu 65535\njmp again\n}\nld !f()";
    assert_stopped(source, &with(Limit::CompileSteps, 1_000_000), "1048576 printed bytes");
}

#[test]
fn endless_reading_is_stopped() {
    let source = "%macro f() {\n:again ipc\njmp again\n}\nld !f()";
    assert_stopped(source, &with(Limit::CompileSteps, 3_000_000), "1048576 reads");
}

#[test]
fn the_output_has_a_limit() {
    accepted(compile_text(Language::Masfix, "ld 1\nld 2", &with(Limit::Output, 26)));
    assert_stopped("ld 1\nld 2", &with(Limit::Output, 25), "limit of 25 bytes");
    assert_stopped("", &with(Limit::Output, 3), "limit of 3 bytes");
}

#[test]
fn includes_nest_1000_deep() {
    let mut files = MemoryFiles::new();
    for n in 0..1002 {
        files.insert(
            format!("{n}.mx"),
            if n < 1001 { format!("%include \"{}\"", n + 1) } else { String::new() },
        );
    }
    let from = |path| {
        assemble_compilers::compile(&Input::file(Language::Masfix, path), &Options::new(), &files)
    };
    accepted(from("1.mx"));
    assert!(from("0.mx").diagnostics[0].message.contains("nested more than 1000"));
}

#[test]
fn a_program_has_up_to_65536_instructions() {
    let almost = "lda 3\n".repeat(65535);
    let full = image(&format!("{almost}ldap\n:unused"));
    let mut machine = machine(&full);
    assert_eq!(machine.run(70_000, &mut (), &mut ()), Stop::Halted);
    assert_eq!((machine.steps(), machine.state().r), (65536, 65532));

    for (tail, line, cause) in [
        ("swap\nswap", 65537, "more than 65536"),
        ("jmp end", 65536, "65536"),
        ("jmp x\n:x", 65536, "65536"),
    ] {
        let error = &compile(&format!("{almost}{tail}")).diagnostics[0];
        assert!(error.message.contains(cause), "{error}");
        assert_eq!(error.location.as_ref().unwrap().line(), line);
    }
}
