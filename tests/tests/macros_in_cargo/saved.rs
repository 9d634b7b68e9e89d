//! Files as people save them.

use std::fmt::Write;

use assemble_tests::cargo::Scratch;

/// Each macro, its extension, and a program with `é` in a comment.
const PROGRAMS: &[(&str, &str, &str)] = &[
    ("fusion", "fusion", "macro main { ; café\n  1 2\n  end: end\n}\n"),
    ("masfix", "mx", "ld 1 ; café\n:again outur\n"),
    ("fork", "frk", "8000 8001 # café\nagain: 8000 'ff\n"),
    ("fuse", "fuse", "event.start { // café\n  looks.say(1)\n}\n"),
    // An image keeps each invocation as it was written, for traces, so this has no blank in one.
    ("asb", "asb", ".register r ''8\n&print\"a\" # café\nagain: &halt\n"),
];

fn variants(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    vec![
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.chars().map(|character| character as u8).collect(),
        text.replace('\n', "\r\n").into_bytes(),
        text.trim_end().into(),
        text.replace(' ', "\t").into_bytes(),
    ]
}

#[test]
fn every_variant_of_a_file_gives_the_bytes_of_the_clean_one() {
    let scratch = Scratch::new("macros-saved");
    let mut checks = String::new();
    for (name, extension, text) in PROGRAMS {
        for (index, content) in variants(text).into_iter().enumerate() {
            let path = format!("mes ROMs é/n° {index}.{}", extension.to_uppercase());
            scratch.write(&path, content);
            writeln!(checks, "assert_eq!({name}!(file = {path:?}), {name}!({text:?}), {path:?});")
                .unwrap();
        }
    }
    scratch.write("src/main.rs", format!("use assemble_macros::*;\nfn main() {{\n{checks}}}"));
    scratch.run();
    assert!(scratch.is_fresh());
}

#[test]
fn columns_count_characters_in_every_variant() {
    let scratch = Scratch::new("macros-columns");
    let variants = variants("macro main {\n/* é */ oops }\n");
    let mut calls = String::new();
    for (index, content) in variants.iter().enumerate() {
        scratch.write(format!("{index}.fusion"), content);
        writeln!(calls, "assemble_macros::fusion!(file = \"{index}.fusion\");").unwrap();
    }
    scratch.write("src/main.rs", format!("fn main() {{ {calls} }}"));
    let errors = scratch.errors();
    for index in 0..variants.len() {
        assert!(errors.contains(&format!("--> {index}.fusion:2:9\n")), "{errors}");
    }
}

#[test]
fn the_rust_file_may_have_a_mark_tabs_and_crlf() {
    let scratch = Scratch::new("macros-crlf");
    let save = |last: &str| {
        let main = format!(
            "\u{feff}macro_rules! rom {{ ($a:tt) => {{ assemble_macros::fusion! {{ macro main {{ /* é */ 1$a ; $a
\t$a\t; 9
}} }} }} }}
const TEXT: &[u8] = &assemble_macros::fusion!(\"macro main {{ 3 ; é
\t/* é */ {last} }}\");
fn main() {{ print!(\"{{:?}} {{TEXT:?}}\", rom!(2)); }}"
        );
        scratch.write("src/main.rs", main.replace('\n', "\r\n"));
        &scratch
    };
    assert_eq!(save("4").run(), "[12, 2] [3, 4]");
    let errors = save("oops").errors();
    assert!(errors.contains("main.rs:5:10\n"), "{errors}");
}

#[test]
fn what_cannot_be_read_for_certain_is_named() {
    let cases: [(&[u8], &str); 5] = [
        ("macro main { “a” }".as_bytes(), "curly quote"),
        ("macro main {\u{a0}1 }".as_bytes(), "no-break space"),
        (b"macro main { \"caf\xe9\" }", "Windows-1252"),
        (b"include \"CPU.inc\" macro main {}", "letter case"),
        (b"\x7fELF\x02\x01\x01\0\0\0", "binary"),
    ];
    let scratch = Scratch::new("macros-unreadable");
    scratch.write("cpu.inc", "");
    let mut calls = String::new();
    for (index, (content, _)) in cases.iter().enumerate() {
        scratch.write(format!("{index}.fusion"), content);
        writeln!(calls, "assemble_macros::fusion!(file = \"{index}.fusion\");").unwrap();
    }
    scratch.write("src/main.rs", format!("fn main() {{ {calls} }}"));
    let errors = scratch.errors();
    let ignores_case = scratch.path("CPU.inc").exists();
    for (_, cause) in cases {
        assert!(
            errors.contains(cause) || ignores_case && cause == "letter case",
            "{cause}: {errors}"
        );
    }
}

#[test]
fn a_fuse_project_is_read_in_every_variant_and_its_sources_are_tracked() {
    let scratch = Scratch::new("macros-project");
    let project = "# café\nstage: { entry: 'stage.fuse' }\ntargets: []\n";
    let mut calls = String::new();
    for (index, content) in variants(project).into_iter().enumerate() {
        scratch.write(format!("{index}/PROJECT.YAML"), content);
        scratch.write(format!("{index}/stage.fuse"), "event.start { looks.say(1) }");
        write!(calls, "&assemble_macros::fuse!(file = \"{index}/PROJECT.YAML\"),").unwrap();
    }
    let main = format!(
        "const ALL: &[&[u8]] = &[{calls}];
        fn main() {{ print!(\"{{}}\", ALL.iter().all(|image| *image == ALL[0])); }}"
    );
    scratch.write("src/main.rs", main);
    assert_eq!(scratch.run(), "true");
    scratch.write("1/stage.fuse", "event.start { looks.say(2) }");
    assert_eq!(scratch.run(), "false");
}
