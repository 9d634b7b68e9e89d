//! What Cargo shows of errors and warnings.

use assemble_tests::cargo::Scratch;

use crate::{INDEX, printing};

/// The lines of the package's build script, as `KIND: TEXT`.
fn script_lines(log: &str) -> Vec<String> {
    let parts = log.lines().filter_map(|line| line.split_once("@0.0.0: "));
    parts.map(|(start, text)| format!("{}: {text}", start.split(':').next().unwrap())).collect()
}

#[test]
fn two_bad_files_give_two_located_errors_and_no_panic() {
    let package = Scratch::new("two-bad-files");
    package.build_script(r#"Build::new("roms").run();"#).write("src/main.rs", printing(INDEX, &[]));
    package.write("roms/a.fusion", "macro jump { 1 }\nmacro main { jmup }");
    package.write("roms/sub/b.fusion", "macro main {\n  1\n  256\n}");
    let log = package.errors();
    let lines = script_lines(&log);
    assert!(
        lines[0].starts_with("error: roms/a.fusion:2:14: ") && lines[0].contains("`jmup`"),
        "{log}"
    );
    let excerpt = [
        "error: 2 | macro main { jmup }",
        "error:   |              ^^^^",
        "error:   = help: did you mean `jump`?",
    ];
    assert_eq!(lines[1..4], excerpt);
    assert!(lines[4].starts_with("error: roms/sub/b.fusion:3:3: "), "{log}");
    assert!(!log.contains("panic") && !log.contains("--- stdout"), "{log}");

    package.write("roms/a.fusion", "macro main { 010 }").remove("roms/sub");
    for _ in 0..2 {
        let lines = script_lines(&package.cargo(&["check"]).succeeded().stderr);
        assert!(lines[0].starts_with("warning: roms/a.fusion:1:14: "), "{lines:?}");
        package.write("roms/notes.txt", "The program stays fresh.");
    }
}

#[test]
fn line_ends_change_neither_bytes_nor_positions() {
    let package = Scratch::new("line-ends");
    let write = |source: &str| {
        package
            .write("roms/lf.fusion", source)
            .write("roms/crlf.fusion", source.replace('\n', "\r\n"));
    };
    let by_macro =
        ["lf", "crlf"].map(|it| format!(r#"assemble_macros::fusion!(file = "roms/{it}.fusion")"#));
    let values = [&by_macro[0], &by_macro[1], "lf::BYTES", "crlf::BYTES"];

    package.write("src/main.rs", printing("", &values[..2]));
    write("; a comment\nmacro main {\n\t1 ; one\n\t2 oops\n}\n");
    let from_macros = package.errors();
    package
        .build_script(r#"Build::new("roms").run();"#)
        .write("src/main.rs", printing(INDEX, &values));
    for log in [from_macros, package.errors()] {
        assert!(
            log.contains("roms/lf.fusion:4:4") && log.contains("roms/crlf.fusion:4:4"),
            "{log}"
        );
        assert!(!log.contains('\r') && !log.contains("\\r"), "{log}");
    }

    write("; a comment\nmacro main {\n\t1 ; one\n\t2\n}\n");
    assert_eq!(package.run(), "[1, 2]\n".repeat(4));

    // In a string the line end is data, so there the copies do differ.
    write("macro main { \"\n\" }");
    let outcome = package.cargo(&["run"]).succeeded();
    assert_eq!(outcome.stdout, "[10, 0]\n[13, 10, 0]\n".repeat(2));
    let lines = script_lines(&outcome.stderr);
    assert!(lines[0].starts_with("warning: roms/crlf.fusion:1:"), "{lines:?}");
}

#[cfg(unix)]
#[test]
fn no_name_or_message_becomes_a_directive_or_moves_the_cursor() {
    let package = Scratch::new("text-stays-text");
    let directive = "\ncargo::rustc-cfg=injected\n\x1b[2J";
    package.build_script(&format!(
        r#"Build::new("roms").include_dir({:?}).exclude({directive:?})
            .program("roms/plain.fusion", |it| it.link_section("\")] compile_error!(\"\n")).run();"#,
        format!("lib/{directive}"),
    ));
    package.write("src/main.rs", printing(&format!("#![allow(warnings)] {INDEX}"), &[]));
    package.write(
        "src/main.rs",
        package.text("src/main.rs") + r#"const _: () = assert!(!cfg!(injected));"#,
    );
    package.write("roms/plain.fusion", r#"include "value.inc" macro main { value }"#);
    package.write(format!("lib/{directive}/value.inc"), "macro value { 1 }");
    let odd = format!("roms/{directive}.fusion");
    package.write(&odd, format!("macro main {{ print \"{directive}\" 010 }}"));
    let passed = package.cargo(&["check"]).succeeded().stderr;

    // The folder that no directive can name is watched all the same.
    package.write(format!("lib/{directive}/value.inc"), "macro value { 2 }");
    package.cargo(&["check"]).succeeded();
    assert_eq!(package.out_dir().read("roms/plain.bin"), [2]);

    package.write(&odd, format!("macro main {{ error \"{directive}\" }}"));
    for log in [passed, package.errors()] {
        assert!(log.contains(r"\ncargo::rustc-cfg=injected\n\u{1b}[2J"), "{log}");
        assert!(!log.contains('\x1b') && !log.contains("\ncargo::"), "{log}");
    }
}
