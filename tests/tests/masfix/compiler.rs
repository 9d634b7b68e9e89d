//! What the compiler gives beside the image, and what it makes of damaged source.

use assemble_compilers::{Language, Options, Severity};
use assemble_tests::{accepted, compile_text, conformance, seeded};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::{compile, image};

#[test]
fn the_line_table_leads_through_the_library_to_the_users_line() {
    let source = "%include \"memory\"\n%macro twice(n) {\n  %stack:push(%n)\n}\n%twice(4)\n:last  outu 1 ; done";
    let program = accepted(compile_text(Language::Masfix, source, Options::new().line_table(true)));
    let last = program.label("last").unwrap();

    let origin = program.origin_of(last).unwrap();
    assert_eq!((&source[origin.location.range()], origin.calls.len()), ("outu 1", 0));
    let origin = program.origin_of(last - 1).unwrap();
    assert!(origin.location.is_built_in());
    let calls: Vec<_> =
        origin.calls.iter().map(|call| (&*call.name, call.location.line())).collect();
    assert_eq!(calls, [("stack:push", 3), ("twice", 5)]);
    assert!(program.origin_of(last + 1).is_none());
}

#[test]
fn an_error_in_the_library_shows_the_users_line() {
    let compilation = compile("%include \"procedures\"\n\n%callWith3Arg(power, 1, 2, 70000)");
    let [error] = &compilation.diagnostics[..] else { panic!("{:?}", compilation.diagnostics) };
    assert!(error.message.contains("70000") && error.related[1].location.is_built_in());
    assert_eq!(error.location.as_ref().unwrap().to_string(), "main.mx:3:2");
    assert_eq!(error.related[0].location.to_string(), "main.mx:3:28");
}

#[test]
fn every_path_that_could_hide_the_library_is_a_dependency() {
    let compilation = compile("%include \"heap\"");
    let paths: Vec<_> =
        compilation.dependencies.iter().map(|it| (it.path.to_str().unwrap(), it.found)).collect();
    assert_eq!(paths, [("main.mx", true), ("heap.mx", false)]);
}

#[test]
fn long_compile_time_output_is_kept_whole() {
    let source = "%macro f() {\nld 0\n:next outur\noutc 10\nlda 1\nseq 3000\nbmeq next\n}\nld !f()";
    let notes = compile(source).diagnostics;
    assert!(notes.len() > 1 && notes.iter().all(|note| note.severity == Severity::Note));
    let lines = notes.iter().flat_map(|note| note.message.lines());
    assert!(lines.map(|line| line.parse::<u16>().unwrap()).eq(0..3000));
}

#[test]
fn files_as_people_save_them_give_the_same_image() {
    let clean = "; café\n%include \"memory\"\n%macro f(x) {\n\t%store(1, %x)\n}\n%f('a')";
    let utf16: Vec<u8> =
        format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let windows: Vec<u8> = clean.chars().map(|character| character as u8).collect();
    for saved in
        [utf16, windows, format!("\u{feff}{clean}\n").into(), clean.replace('\n', "\r\n").into()]
    {
        let compilation = compile_text(Language::Masfix, saved, &Options::new());
        assert_eq!(compilation.diagnostics, []);
        assert_eq!(accepted(compilation).bytes(), image(clean));
    }
}

#[test]
fn what_cannot_be_read_names_its_cause() {
    let cases: [(&[u8], &str); 9] = [
        ("ld\u{a0}1".as_bytes(), "1:3: error: unexpected no-break space"),
        ("%define\u{a0}a 1".as_bytes(), "1:8: error: unexpected no-break space"),
        ("outc ‘a’".as_bytes(), "1:6: error: unexpected curly quote"),
        ("%define a ‘a’".as_bytes(), "1:11: error: unexpected curly quote"),
        ("%include “io”".as_bytes(), "1:10: error: unexpected curly quote"),
        (b"%include \"caf\xe9\"", "1:14: error: the byte 0xe9 in this string is not valid UTF-8"),
        (b":caf\xe9", "1:5: error: the byte 0xe9 is not valid UTF-8"),
        (b"\x7fELF)\x01\0\0", "1:7: error: this is not source text"),
        (b"; one\rld 1\r", "1:6: warning: a carriage return alone"),
    ];
    for (source, expected) in cases {
        let found = compile_text(Language::Masfix, source, &Options::new()).diagnostics[0].short();
        assert!(found.starts_with(&format!("main.mx:{expected}")), "{found}");
    }
}

fn sources() -> Vec<String> {
    let cases =
        conformance::cases_of(Language::Masfix).into_iter().filter(|case| case.files.is_empty());
    cases.filter_map(|case| case.source).collect()
}

const SPLINTERS: &[&str] = &[
    "",
    "%",
    "!",
    ":",
    ",",
    "\n",
    " ",
    "()",
    "(x)",
    "'a'",
    "\"s\"",
    "0",
    "é",
    "end",
    "%x",
    "!f()",
    "%f()",
    "\n%define x 1\n",
    "\n%macro f() {}\n",
    "\n%namespace x {}\n",
    "\n%using x\n",
];

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn damaged_source_compiles_or_gets_a_located_error(
        source in select(sources()),
        edits in vec((any::<Index>(), 0..3_usize, select(SPLINTERS)), 1..4),
    ) {
        let mut source = source;
        for (at, length, text) in edits {
            let start = source.floor_char_boundary(at.index(source.len() + 1));
            source.replace_range(start..source.ceil_char_boundary(start + length), text);
        }
        let mut options = Options::new();
        options.listing(true).line_table(true).limit(assemble_compilers::Limit::CompileSteps, 100_000);
        for diagnostic in compile_text(Language::Masfix, source, &options).diagnostics {
            prop_assert!(diagnostic.location.is_some() || diagnostic.severity == Severity::Note, "{diagnostic}");
        }
    }
}
