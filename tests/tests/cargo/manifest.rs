//! `[package.metadata.assemble]`, read by a build script and by the command line.

use std::process::Command;

use assemble_tests::cargo::{Folder, Outcome, Scratch};
use assemble_tests::command::Workbench;
use assemble_tests::workbench;

use crate::{INDEX, printing};

const TABLE: &str = r#"
[package.metadata.assemble]
roots = ["roms", { path = "test/roms", name = "tests" }]
include-dirs = ["lib"]
exclude = ["roms/old"]
extensions = { asm = "fusion" }
defines = { A = 1, B = "b", C = { literal = "0x0c" } }
formats = ["text-hex"]
layout = { row-width = 4, separator = "," }
symbols = true
max-depth = 100

[package.metadata.assemble.programs."roms/boot.fusion"]
defines = { A = 2 }
listing = true
cells = true
align = 64
"#;

const SOURCES: [(&str, &str); 4] = [
    ("roms/boot.fusion", r#"include "ops.inc" macro main { op A B end: C }"#),
    ("roms/old/broken.fusion", "@"),
    ("test/roms/sub/probe.asm", "macro main { A }"),
    ("lib/ops.inc", "macro op { 9 }"),
];

/// A package for the command line alone, which builds no Rust.
fn package_with(table: &str) -> Workbench {
    let bench = workbench!();
    bench.write("Cargo.toml", format!("{}[workspace]\n{table}", header("firmware")));
    for (path, text) in SOURCES.into_iter().chain([("src/lib.rs", "")]) {
        bench.write(path, text);
    }
    bench
}

fn header(name: &str) -> String {
    format!("[package]\nname = \"{name}\"\nedition = \"2024\"\n")
}

fn assemble_in(folder: &Folder, arguments: &[&str]) -> Outcome {
    let mut command = Command::new(env!("CARGO_BIN_EXE_assemble-under-test"));
    Outcome::of(command.args(arguments).current_dir(folder.path("")))
}

fn outputs(folder: &Folder, tree: &str) -> Vec<(String, Vec<u8>)> {
    folder.contents(tree).into_iter().filter(|(file, _)| !file.starts_with('.')).collect()
}

#[test]
fn the_build_script_and_the_command_line_make_the_same_files() {
    let package = Scratch::new("from-manifest");
    package.manifest(TABLE).build_script("Build::from_manifest().run();");
    for (path, text) in SOURCES {
        package.write(path, text);
    }
    let items = INDEX.to_owned() + &INDEX.replace("roms.rs", "tests.rs");
    let values = ["(boot::CELLS, align_of_val(&boot::ROM), sub::probe::BYTES)"];
    package.write("src/main.rs", printing(&items, &values));
    assert_eq!(package.run(), "([9, 2, 98, 0, 12], 64, [1])\n");

    assert_eq!(assemble_in(&package, &["check"]).succeeded().stderr, "");
    assemble_in(&package, &["build", "-o", "dist"]).succeeded();
    assert_eq!(package.text("dist/roms/boot.hex.txt"), "09,02,62,00,\n0C");
    assert_eq!(outputs(&package, "dist/roms").len(), 4);
    for tree in ["roms", "tests"] {
        assert_eq!(outputs(&package, &format!("dist/{tree}")), outputs(&package.out_dir(), tree));
    }
    assert!(package.is_fresh());

    package.manifest(&TABLE.replace("A = 1", "A = 3"));
    assert!(package.run().ends_with("[3])\n"));

    package.manifest(&TABLE.replace("include-dirs", "include_dirs"));
    let log = package.errors();
    let line = package.text("Cargo.toml").lines().position(|it| it.starts_with("include_dirs"));
    let place = format!("Cargo.toml:{}:1", line.unwrap() + 1);
    let expected = format!("{place}: unknown key `package.metadata.assemble.include_dirs`");
    assert!(log.contains(&expected), "{log}");
    assert!(log.contains("did you mean `include-dirs`?") && !log.contains("panic"), "{log}");
}

#[test]
fn only_from_manifest_needs_cargo_and_it_reads_a_vendored_package() {
    let package = Scratch::new("cargo-in-script");
    package.build_script(
        r#"match std::env::var_os("BY_MANIFEST") {
            Some(_) => Build::from_manifest().run(),
            None => Build::new("roms").run(),
        }"#,
    );
    package.write("roms/a.fusion", "macro main { 1 }");
    package.cargo(&["check"]).succeeded();

    // As `cargo vendor` leaves it: inside the workspace, but no member of it.
    let table = "[package.metadata.assemble]\nroots = \"roms\"\n";
    package.write("vendor/it/Cargo.toml", header("it") + table).write("vendor/it/src/lib.rs", "");
    package.write("vendor/it/roms/b.fusion", "macro main { 2 }");
    let script = |out_dir: &str, variables: &[(&str, &str)]| {
        let mut command = Command::new(package.build_script_path());
        command
            .env("CARGO_MANIFEST_DIR", package.path("vendor/it"))
            .env("OUT_DIR", package.path(out_dir));
        Outcome::of(command.envs(variables.iter().copied())).succeeded().stdout
    };
    let no_cargo = package.path("no-such-cargo");
    let no_cargo = ("CARGO", no_cargo.to_str().unwrap());

    script("by-new", &[no_cargo]);
    assert_eq!(package.read("by-new/roms/b.bin"), [2]);
    script("by-manifest", &[("BY_MANIFEST", "1")]);
    assert_eq!(package.read("by-manifest/roms/b.bin"), [2]);
    let directives = script("failed", &[("BY_MANIFEST", "1"), no_cargo]);
    assert!(
        directives.contains("cargo::error=cannot read Cargo.toml: cannot run `"),
        "{directives}"
    );
}

#[test]
fn a_bad_table_is_an_error_that_names_the_key() {
    let cases = [
        ("root = 'roms'", "key `package.metadata.assemble.root`; did you mean `roots`?"),
        ("include = 'lib'", "did you mean `include-dirs`?"),
        ("max-dept = 1", "did you mean `max-depth`?"),
        ("symbols = true", "there is no root"),
        ("roots = [1]", "assemble.roots`: expected a string, not `1`"),
        ("roots = { name = 'x' }", "a root needs a `path`"),
        ("roots = { pth = 'x' }", "did you mean `path`?"),
        ("roots = ['roms', 'test/roms']", "`roms` and `test/roms` would both"),
        ("roots = 'nowhere'", "`nowhere`"),
        ("formats = ['text-hx']", "did you mean `text-hex`?"),
        ("defines = { A = 1.5 }", "defines.A`: expected an integer or a string"),
        ("defines = { A = { literal = 'x' } }", "defines.A.literal`: `x` is neither"),
        ("defines = ['A']", "expected a table"),
        ("index-base = 300", "300 is too large"),
        ("align = -1", "expected an integer from 0 up"),
        ("listing = 'yes'", "expected `true` or `false`"),
        ("layout = { row_width = 1 }", "did you mean `row-width`?"),
        ("layout = { byte-order = 'middle' }", r#"expected `"little"` or `"big"`"#),
        ("layout = { fill = 256 }", "256 is too large"),
        ("extensions = { asm = 'fusoin' }", "did you mean `fusion`?"),
        ("programs.'a b'.roots = 'x'", r#"key `package.metadata.assemble.programs."a b".roots`"#),
        ("roots = ", "cannot read Cargo.toml"),
    ];
    for (line, expected) in cases {
        let bench = package_with(&format!("[package.metadata.assemble]\n{line}\n"));
        let outcome = bench.run(&["check", "--message-format", "short"]);
        assert!(outcome.status == 1 && outcome.stderr.contains(expected), "{line}: {outcome:?}");
    }
}

#[test]
fn an_error_in_the_table_has_its_line_and_column_however_the_table_is_written() {
    // The mark stands where the error must point.
    let cases = [
        "[package.metadata.assemble]\nroots = 'roms'\n^simbols = true",
        "[package.metadata.^assemble]\nsymbols = true",
        "[package.metadata.assemble]\nroots = [\n  'roms', # 1\n  ^1,\n]",
        "[package.metadata.assemble]\nroots = ['roms', ^'nowhere']",
        "[package.metadata.assemble]\nroots = [{ name = 'é', path = ^'nowhere' }]",
        "[package.metadata.assemble]\nroots = 'roms'\nalign = ^3",
        "[package.metadata.assemble]\nroots = 'roms'\nindex-base = ^2",
        "[package.metadata]\nassemble = { roots = 'roms', layout.fill = ^256 }",
        "[package.metadata.other]\nalign = 'x'\n[package.metadata.\"\\u0061ssemble\"]\nalign = ^'x'",
        "[package.metadata.assemble]\nnote = \"\"\"\n[x]\n\"\"\"\n[package.metadata.assemble.defines]\nA = ^1.5",
        "[[package.metadata.assemble.roots]]\npath = 'roms'\n[[package.metadata.assemble.roots]]\n^pth = 'x'",
        "[package.metadata.assemble]\nroots = 'roms'\n[package.metadata.assemble.programs.^'roms/bot.fusion']",
    ];
    for case in cases {
        let bench = package_with(&case.replace('^', ""));
        let marked = format!("{}[workspace]\n{case}", header("firmware"));
        let before = marked.split_once('^').unwrap().0;
        let column = before.rsplit('\n').next().unwrap().chars().count() + 1;
        let place = format!("Cargo.toml:{}:{column}: error: ", before.split('\n').count());
        let clean = marked.replace('^', "");
        for saved in [format!("\u{feff}{}", clean.replace('\n', "\r\n")), clean] {
            let stderr =
                bench.write("Cargo.toml", saved).run(&["check", "--message-format=short"]).stderr;
            assert!(stderr.lines().any(|line| line.starts_with(&place)), "{case}\n{stderr}");
        }
    }
}

/// A key that is released is kept for ever.
#[test]
fn every_key_is_read() {
    let settings = r#"
        include-dirs = ["lib"]
        preludes = ["empty"]
        defines = { A = 1, B = "b", C = { literal = "0x0c" } }
        index-base = 0
        max-depth = 100
        max-expansion = 1_000_000
        max-output = 1_000
        max-compile-steps = 1_000_000
        formats = ["ihex", "text-hex"]
        layout = { size = 8, fill = 1, byte-order = "big", word-bytes = 2, lanes = 2, base-address = 4, addressing = "word", row-width = 2, separator = "," }
        listing = true
        symbols = true
        cells = true
        align = 4
        link-section = ".rom"
    "#;
    let bench = package_with(&format!(
        r#"[package.metadata.assemble]
        roots = ["roms", {{ path = "test/roms", name = "tests" }}]
        exclude = ["roms/old"]
        extensions = {{ asm = "fusion" }}
        {settings}
        [package.metadata.assemble.programs."roms/boot.fusion"]
        {settings}"#
    ));
    let outcome = bench.run(&["check"]);
    assert_eq!(outcome.status, 0, "{outcome:?}");
}

#[test]
fn a_programs_table_goes_over_the_packages_and_flags_go_over_both() {
    let bench = package_with(
        r#"[package.metadata.assemble]
        roots = "test/roms"
        formats = "ihex"
        layout = { size = 4, fill = 0xff, base-address = 0x10, addressing = "word", word-bytes = 2 }
        [package.metadata.assemble.programs."test/roms/b.fusion"]
        defines.N = 0x1234
        layout = { byte-order = "big", lanes = 2, word-bytes = 1 }"#,
    );
    let folder = Folder::at(bench.path());
    folder.write("test/roms/a.fusion", "macro main { 1 2 }");
    folder.write("test/roms/b.fusion", "binary 16 macro main { N }");
    let build = |flags: &[&str]| {
        assemble_in(&folder, &[&["build", "-o", "dist"], flags].concat()).succeeded();
        ["a.bin", "b.0.bin", "b.1.bin"].map(|file| folder.read(format!("dist/roms/{file}")))
    };
    assert_eq!(build(&[]), [&[1, 2, 0xff, 0xff][..], &[0x12, 0xff], &[0x34, 0xff]]);
    assert!(folder.text("dist/roms/a.hex").contains("001000"));
    let flags = ["-D", "N=0x5678", "--fill", "7", "--format", "mif"];
    assert_eq!(build(&flags), [&[1, 2, 7, 7][..], &[0x56, 7], &[0x78, 7]]);
    assert!(folder.path("dist/roms/b.1.mif").exists());
}

#[test]
fn what_would_be_ignored_in_the_manifest_or_the_flags_gets_a_warning() {
    let cases: [(&str, &[&str], &str); 7] = [
        (
            "defines = { BUAD = 96 }",
            &[],
            "Cargo.toml:7:13: warning: the define `BUAD` has no effect: no source mentions it; did you mean `BAUD`?",
        ),
        (
            "programs.'own/a.fusion'.defines.BUAD = 96",
            &[],
            "Cargo.toml:7:33: warning: own/a.fusion: the define `BUAD` has no effect",
        ),
        ("", &["-D", "BUAD=96"], "the define `BUAD` has no effect"),
        (
            "programs = { 'own/a.fusion'.defines.BAUD = 1, './own/a.fusion'.defines.BAUD = 2 }",
            &[],
            "own/a.fusion: the define `BAUD` is given two values",
        ),
        ("preludes = 'start.frk'", &["--prelude", "start.frk"], "`start.frk` is given twice"),
        (
            "[package.metadata.assembel.programs.'own/a.fusion']",
            &[],
            "Cargo.toml:7:19: warning: `[package.metadata.assembel]` is not read; did you mean `assemble`?",
        ),
        ("[workspace.metadata.assemble]", &[], "`[workspace.metadata.assemble]` is not read"),
    ];
    let check = |lines: &str, flags: &[&str]| {
        let bench = package_with(&format!("[package.metadata.assemble]\nroots = 'own'\n{lines}"));
        bench.write("own/a.fusion", "macro BAUD { 12 } macro main { BAUD }");
        bench.write("own/b.frk", "").write("start.frk", "8000 8001");
        let outcome = bench.run(&[&["check", "--message-format=short"], flags].concat());
        assert_eq!(outcome.status, 0, "{outcome:?}");
        outcome.stderr
    };
    for (lines, flags, expected) in cases {
        let stderr = check(lines, flags);
        assert!(stderr.lines().count() == 1 && stderr.contains(expected), "{lines}: {stderr}");
    }
    assert_eq!(check("defines.BAUD = 1\n[package.metadata.assembler]\nx = 1", &["-DBAUD=2"]), "");
}

#[cfg(unix)]
#[test]
fn a_long_manifest_is_not_copied_for_each_path_in_it() {
    use wait4::Wait4;

    const MEGABYTE: usize = 1 << 20;
    let paths = "'roms/old',\n".repeat(1_000);
    let comment = "x".repeat(MEGABYTE);
    let table = format!(
        "[package.metadata.assemble]\nroots = 'roms'\nexclude = [{paths}'roms/boot.fusion']"
    );
    let bench = package_with(&format!("{table}\n#{comment}"));
    bench.write("roms/a.fusion", "macro main { 1 }");
    let mut command = Command::new(env!("CARGO_BIN_EXE_assemble-under-test"));
    let ended = command.arg("check").current_dir(bench.path()).spawn().unwrap().wait4().unwrap();
    assert!(ended.status.success());
    assert!(ended.rusage.maxrss < 200 * MEGABYTE as u64, "{} bytes", ended.rusage.maxrss);
}

#[test]
fn with_no_file_and_no_table_the_usage_is_wrong() {
    for bench in [workbench!(), package_with("")] {
        let outcome = bench.run(&["check"]);
        assert!(outcome.status == 2 && outcome.stderr.contains("give a FILE"), "{outcome:?}");
    }
    let bench = package_with(TABLE);
    assert_eq!(bench.run(&["build", "-o", "-"]).status, 2);
    assert_eq!(bench.run(&["build", "-o", "dist", "--symbols", "all.sym"]).status, 2);
}

#[test]
fn a_build_deletes_only_its_own_stale_files_and_an_error_changes_none() {
    let bench = package_with("[package.metadata.assemble]\nroots = 'test/roms'\n");
    let folder = Folder::at(bench.path());
    folder
        .write("test/roms/a.fusion", "macro main { N }")
        .write("test/roms/x/b.fusion", "macro main { 2 }");
    // The outputs land among the sources, where a careless sweep would do harm.
    let build = |define: &str| {
        bench.run(&["build", "-o", "test", "-D", define, "--message-format", "short"])
    };
    folder.write("test/roms/font.bin", "mine");
    assert_eq!(build("N=1").status, 0);
    assert_eq!([folder.read("test/roms/a.bin"), folder.read("test/roms/x/b.bin")], [[1], [2]]);

    folder.remove("test/roms/x/b.fusion");
    let before = folder.contents("test");
    let outcome = build("M=1");
    assert!(outcome.status == 1 && outcome.stderr.starts_with("test/roms/a.fusion:1:14: error"));
    assert_eq!(folder.contents("test"), before);

    assert_eq!(build("N=3").status, 0);
    let files = [".assemble-outputs", "a.bin", "a.fusion", "font.bin", "sub/probe.asm"];
    assert_eq!(folder.files("test/roms"), files);
    assert_eq!(folder.read("test/roms/a.bin"), [3]);
    assert!(!folder.path("test/roms/x").exists());

    folder
        .write("test/roms/a.fusion", r#"include "a.bin""#)
        .write("test/roms/a.bin", "macro main { 1 }");
    assert!(build("N=3").stderr.contains("a program reads it"));
    assert_eq!(folder.text("test/roms/a.bin"), "macro main { 1 }");
}

#[test]
fn a_workspace_root_stands_for_its_members() {
    let bench = workbench!();
    let folder = Folder::at(bench.path());
    folder.write("Cargo.toml", "[workspace]\nresolver = '3'\nmembers = ['one', 'two', 'plain']");
    folder.write("plain/Cargo.toml", header("plain")).write("plain/src/lib.rs", "");
    for (value, name) in [(1, "one"), (2, "two")] {
        folder
            .write(format!("{name}/Cargo.toml"), header(name) + "metadata.assemble.roots = 'roms'");
        folder.write(format!("{name}/src/lib.rs"), "");
        folder.write(format!("{name}/roms/a.fusion"), format!("macro main {{ {value} }}"));
    }
    assemble_in(&folder, &["build", "-o", "dist"]).succeeded();
    assert_eq!(
        [folder.read("dist/one/roms/a.bin"), folder.read("dist/two/roms/a.bin")],
        [[1], [2]]
    );

    assemble_in(&Folder::at(folder.path("two/src")), &["build", "-o", "dist"]).succeeded();
    assert_eq!(folder.read("two/src/dist/roms/a.bin"), [2]);

    // Passed over, it would leave its old files in `dist`.
    folder.write("plain/Cargo.toml", header("plain") + "metadata.asemble.roots = 'roms'");
    let outcome = assemble_in(&folder, &["check"]);
    assert!(!outcome.success && outcome.stderr.contains("did you mean `assemble`?"), "{outcome:?}");
    folder.write("plain/Cargo.toml", header("plain"));

    folder.write("one/roms/a.fusion", "macro main { oops }");
    let outcome = assemble_in(&folder, &["check"]);
    assert!(!outcome.success && outcome.stderr.contains("in the package at `one`"), "{outcome:?}");
    for (start, way) in [("", "one/"), ("one", ""), ("one/src", "../")] {
        let flags = ["check", "--message-format=short"];
        let stderr = assemble_in(&Folder::at(folder.path(start)), &flags).stderr.replace('\\', "/");
        assert!(stderr.starts_with(&format!("{way}roms/a.fusion:1:14: ")), "{stderr}");
    }
}
