//! A program past a limit is a located error, and never brings rustc down.

use std::fmt::Write;

use assemble_tests::cargo::Scratch;

fn nested(open: &str, inner: &str, close: &str) -> String {
    format!("{}{inner}{}", open.repeat(200_000), close.repeat(200_000))
}

/// Sixty definitions that each use the one before twice.
fn doubling(definition: impl Fn(&str, &str) -> String) -> String {
    (0..60).map(|level| definition(&format!("x{}", level + 1), &format!("x{level}"))).collect()
}

/// Gives each program to the macro `name` as a file and as a string. The work is bounded by
/// `options`, as the compilers' own tests have tried the default limits.
fn assert_rejected(name: &str, options: &str, programs: &[String]) {
    let scratch = Scratch::new(&format!("macros-runaway-{name}"));
    let mut calls = String::new();
    for (index, program) in programs.iter().enumerate() {
        scratch.write(format!("{index}.src"), program);
        writeln!(calls, "assemble_macros::{name}!({options} file = \"{index}.src\");").unwrap();
        writeln!(calls, "assemble_macros::{name}!({options} {program:?});").unwrap();
    }
    scratch.write("src/main.rs", format!("fn main() {{\n{calls}}}"));
    let outcome = scratch.cargo(&["check", "--message-format=short"]);
    let errors = outcome.stderr;
    assert!(!outcome.success, "{errors}");
    for crash in ["panicked", "overflowed", "signal", "internal error"] {
        assert!(!errors.contains(crash), "{errors}");
    }
    for line in 2..2 + 2 * programs.len() {
        let is_its_error =
            |it: &str| it.contains(&format!("main.rs:{line}:")) && it.contains("error");
        assert!(errors.lines().any(is_its_error), "line {line}: {errors}");
    }
}

#[test]
fn fusion() {
    let twice = |name: &str, inner: &str| format!("macro {name} {{ {inner} {inner} }}\n");
    let programs = [
        "macro main { again } macro again { again }".to_owned(),
        format!("macro x0 {{ 1 }} {} macro main {{ x60 }}", doubling(twice)),
        format!("macro x0 {{ print 1 }} {} macro main {{ x60 }}", doubling(twice)),
        "macro grow s { grow s + s } macro main { grow \"a\" }".to_owned(),
        format!("macro main {{ {} }}", nested("(", "1", ")")),
    ];
    assert_rejected("fusion", "max_expansion = 4_000_000,", &programs);
}

#[test]
fn masfix() {
    let twice =
        |name: &str, inner: &str| format!("%macro {name}() {{\n%{inner}()\n%{inner}()\n}}\n");
    let programs = [
        "%macro again() {\n%again()\n}\n%again()".to_owned(),
        format!("%macro x0() {{ }}\n{}%x60()", doubling(twice)),
        "%macro spin() { jmpa 0 }\nld !spin()".to_owned(),
        format!("ld {}", nested("(", "1", ")")),
    ];
    assert_rejected("masfix", "max_expansion = 1_000_000, max_compile_steps = 100_000,", &programs);
}

#[test]
fn fork() {
    let twice = |name: &str, inner: &str| format!("def {name}() {inner}() {inner}() end\n");
    let programs = [
        "def again() again() end\nagain()".to_owned(),
        format!("def x0() end\n{}x60()", doubling(twice)),
        nested("x(", "1", ")"),
    ];
    assert_rejected("fork", "max_expansion = 1_000_000,", &programs);
}

#[test]
fn fuse() {
    let programs = [
        format!("event.start {{ looks.say({}) }}", nested("(", "1", ")")),
        format!("event.start {}", nested("{", "", "}")),
        format!("event.start {{ looks.say({}) }}", nested("-", "1", " ").replace("--", "- -")),
        format!("extern data = {}", nested("[", "", "]")),
    ];
    assert_rejected("fuse", "", &programs);
}

#[test]
fn asb() {
    let programs = [
        ".include \"0.src\"".to_owned(),
        ".define spin { .encode { top: &jump top } }\nspin".to_owned(),
        format!(".register r ''8\n&print {}", nested("r'(", "1", ")")),
        nested(".define c {", "", "}"),
    ];
    assert_rejected("asb", "format = \"rom\", max_compile_steps = 100_000,", &programs);
}
