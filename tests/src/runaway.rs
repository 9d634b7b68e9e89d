//! Programs that pass a default limit. The tests give them to the macros, and a benchmark times them.

use assemble_compilers::Language;

/// A program that must be rejected. ASB's are compiled to a ROM.
pub struct Runaway {
    /// What it tries.
    pub name: &'static str,
    /// A part of the first error.
    pub cause: &'static str,
    /// Saved as `runaway.src`, as one of them includes itself by that name.
    pub source: String,
}

/// The programs in `language`.
pub fn programs(language: Language) -> Vec<Runaway> {
    let programs = match language {
        Language::Fusion => fusion(),
        Language::Masfix => masfix(),
        Language::Fork => fork(),
        Language::Asb => asb(),
        _ => fuse(),
    };
    programs.into_iter().map(|(name, cause, source)| Runaway { name, cause, source }).collect()
}

type Programs = Vec<(&'static str, &'static str, String)>;

const DEPTH: &str = "nested more than";
const WORK: &str = "units of work";
const STEPS: &str = " steps";
const TYPO: &str = "`loaction0`";

fn nested(open: &str, inner: &str, close: &str) -> String {
    format!("{}{inner}{}", open.repeat(200_000), close.repeat(200_000))
}

/// Sixty definitions that each use the one before twice. The last is `x60`.
fn doubling(definition: impl Fn(&str, &str) -> String) -> String {
    (0..60).map(|level| definition(&format!("x{}", level + 1), &format!("x{level}"))).collect()
}

/// Many names, each of which is near every misspelt one.
fn typos(line: impl Fn(&str, &str) -> String) -> String {
    (0..30_000).map(|at| line(&format!("location{at}"), &format!("loaction{at}"))).collect()
}

fn fusion() -> Programs {
    let twice = doubling(|name, inner| format!("macro {name} {{ {inner} {inner} }}\n"));
    let doubled = |body: &str| format!("macro x0 {{ {body} }} {twice} macro main {{ x60 }}");
    let typos = typos(|name, typo| format!("{name}: {typo}\n"));
    vec![
        ("endless recursion", DEPTH, "macro main { again } macro again { again }".to_owned()),
        ("a macro that doubles", WORK, doubled("1")),
        ("an empty macro that doubles", WORK, doubled("")),
        ("printing that doubles", WORK, doubled("print 1")),
        ("labels that double", WORK, doubled("later later:")),
        (
            "a string that doubles",
            WORK,
            "macro grow s { grow s + s } macro main { grow \"a\" }".into(),
        ),
        ("nested brackets", DEPTH, format!("macro main {{ {} }}", nested("(", "1", ")"))),
        ("typos", TYPO, format!("macro main {{ {typos} }}")),
    ]
}

fn masfix() -> Programs {
    let twice = |argument: &str| {
        doubling(|name, inner| {
            format!("%macro {name}(a) {{\n%{inner}({argument})\n%{inner}(%a)\n}}\n")
        })
    };
    let doubled = |body: &str, argument: &str| {
        let callees = "%macro one() { ld 1 }\n%macro say() { outu 1 }";
        format!("{callees}\n%macro x0(a) {{ {body} }}\n{}%x60(1)", twice(argument))
    };
    let spin = |body: &str| format!("%macro spin() {{\n:top\n{body}\njmp top\n}}\nld !spin()");
    vec![
        ("endless recursion", DEPTH, "%macro again() {\n%again()\n}\n%again()".to_owned()),
        ("a macro that doubles", WORK, doubled("ld 1", "%a")),
        ("an empty macro that doubles", WORK, doubled("", "%a")),
        ("an argument that doubles", WORK, doubled("", "[%a %a]")),
        ("compile-time calls that double", WORK, doubled("ld !one()", "%a")),
        ("printing that doubles", WORK, doubled("ld !say()", "%a")),
        ("a compile-time loop", STEPS, spin("lda 1")),
        ("a compile-time loop of rare instructions", STEPS, spin(&"ld^m< 3\nsmbem| 1\n".repeat(4))),
        ("a compile-time loop that prints", "printed bytes", spin("outu 65535")),
        ("a compile-time loop that reads", " reads", spin(&"inu\n".repeat(8))),
        ("nested brackets", DEPTH, format!("ld {}", nested("(", "1", ")"))),
        ("typos", TYPO, typos(|name, typo| format!(":{name}\njmp {typo}\n"))),
    ]
}

fn fork() -> Programs {
    let twice = doubling(|name, inner| format!("def {name}() {inner}() {inner}() end\n"));
    let doubled = |body: &str| format!("def x0()\n{body}\nend\n{twice}x60()");
    vec![
        ("endless recursion", DEPTH, "def again() again() end\nagain()".to_owned()),
        ("a macro that doubles", WORK, doubled("8000 8000")),
        ("an empty macro that doubles", WORK, doubled("")),
        ("labels that double", WORK, doubled("here:")),
        ("nested brackets", "malformed", nested("x(", "1", ")")),
        ("typos", TYPO, typos(|name, typo| format!("{name}: dat {typo}\n"))),
    ]
}

fn asb() -> Programs {
    let encoded = |body: &str| format!(".define spin {{ .encode {{\n{body}\n}} }}\nspin\n");
    let function = |name: &str, body: &str| format!(".define &{name} {{\n{body}\n}}\n");
    let twice = doubling(|name, inner| function(name, &format!("&{inner}; &{inner}")));
    let wide = |statement: &str| {
        let variables = ".variable a ''4096; .variable b ''8192; &not a, a";
        encoded(&format!("{variables}\ntop: {statement}; &jump top"))
    };
    let typos = typos(|name, typo| format!("{name}: go {typo}\n"));
    let slices = nested("r'(", "1", ")");
    vec![
        ("a file that includes itself", "includes itself", ".include \"runaway.src\"".to_owned()),
        ("endless recursion", "20000", function("again", "&again") + &encoded("&again")),
        ("a function that doubles", STEPS, function("x0", "") + &twice + &encoded("&x60")),
        ("a compile-time loop", STEPS, encoded("top: &jump top")),
        ("a loop that emits", STEPS, wide(".emit a")),
        ("a loop that prints", STEPS, wide("&print a")),
        ("a loop that prints bits", STEPS, wide("&print_b a")),
        ("a loop of long products", STEPS, wide("&mul b, a, a")),
        ("a loop of failed assertions", STEPS, wide("&assert a == 0")),
        (
            "a loop of small assertions",
            STEPS,
            encoded(".variable a ''8; top: &assert a == 1; &jump top"),
        ),
        ("nested brackets", "slice", format!(".register r ''8\n&print {slices}")),
        ("nested definitions", "cannot stand in a body", nested(".define c {", "", "}")),
        ("typos", TYPO, format!(".define go /label to {{ .encode {{ .emit to; }} }}\n{typos}")),
    ]
}

fn fuse() -> Programs {
    let said = |value: String| format!("event.start {{ looks.say({value}) }}");
    let twice = doubling(|name, inner| format!("let {name} = {inner} .. {inner}\n"));
    vec![
        ("a string that doubles", "too much text", format!("let x0 = 'ab'\n{twice}")),
        ("nested brackets", DEPTH, said(nested("(", "1", ")"))),
        ("nested operators", DEPTH, said(nested("- ", "1", ""))),
        ("nested blocks", DEPTH, format!("event.start {}", nested("{", "", "}"))),
        ("nested data", DEPTH, format!("extern data = {}", nested("[", "", "]"))),
        ("typos", TYPO, typos(|name, typo| format!("let {name} = {typo}\n"))),
    ]
}
