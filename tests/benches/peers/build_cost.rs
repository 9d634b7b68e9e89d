//! What a user's build pays: a cold `cargo check`, a large ROM, and the build script after an edit.

use std::fmt::Write;
use std::process::Command;

use assemble_compilers::Language;
use assemble_tests::cargo::Folder;
use assemble_tests::root;

use crate::contestant::{Contestant, race};
use crate::table::Table;
use crate::tools::{prepare, scratch, unoptimised};

/// Where there is no peer, the CPU seconds that a step may take.
const BUDGET: f64 = 0.3;

const PROGRAMS: usize = 1_000;

pub fn measure(table: &mut Table) {
    cold_checks(table);
    large_rom(table);
    one_edit(table);
}

fn cold_checks(table: &mut Table) {
    let cold = |name: &str, dependencies: &str, library: &str| {
        let package = package(name, dependencies);
        package.write("src/lib.rs", library);
        if dependencies.contains("[build-dependencies]") {
            package.write("build.rs", "fn main() {}");
        }
        shell(name, r#"rm -rf target && "$0" check --quiet --offline"#)
    };
    let with = |name: &str, languages: &[Language]| {
        let programs: String = languages.iter().map(|language| small_program(*language)).collect();
        cold(name, &ours("dependencies", "assemble-macros", languages), &programs)
    };
    let [dynasm, customasm, all, fusion, masfix, fork, asb, fuse] = race([
        cold("dynasm-user", "[dependencies]\ndynasmrt = \"5\"", ""),
        cold("customasm-user", "[build-dependencies]\ncustomasm = \"=0.14.2\"", ""),
        with("all-user", Language::ALL),
        with("fusion-user", &[Language::Fusion]),
        with("masfix-user", &[Language::Masfix]),
        with("fork-user", &[Language::Fork]),
        with("asb-user", &[Language::Asb]),
        with("fuse-user", &[Language::Fuse]),
    ]);
    let work = "cold `cargo check`";
    table.time(
        &format!("{work}, all five macros"),
        all.seconds,
        "dynasmrt 5",
        dynasm.seconds,
        Some(0.7),
    );
    for (language, cost) in Language::ALL.iter().zip([fusion, masfix, fork, asb, fuse]) {
        let (work, peer) = (format!("{work}, only {language}"), "customasm 0.14.2");
        table.time(&work, cost.seconds, peer, customasm.seconds, Some(1.0));
    }
}

fn small_program(language: Language) -> String {
    let source = match language {
        Language::Fusion => "macro main { 1 }",
        Language::Masfix => "ld 1",
        Language::Fork => "8000 '7",
        Language::Asb => "&halt",
        _ => "event.start { looks.say(1) }",
    };
    let name = language.name();
    format!("pub static {}: &[u8] = &assemble_macros::{name}!({source:?});\n", name.to_uppercase())
}

/// What checking a crate takes with a ROM of 1 MiB, over one of a byte and the time to assemble.
fn large_rom(table: &mut Table) {
    let package =
        package("rom-user", &ours("dependencies", "assemble-macros", &[Language::Fusion]));
    // A string ends in a zero. Most of these bytes need an escape in Rust, as a real ROM's do.
    let text: String =
        (1..1 << 20).map(|index: u32| char::from(0x60 + (index % 0xa0) as u8)).collect();
    package.write("large.fusion", format!("macro main {{ \"{text}\" }}"));
    package.write("small.fusion", "macro main { 1 }");
    let check = |name: &str, length: usize| {
        let call = format!("assemble_macros::fusion!(file = \"{name}.fusion\")");
        package.write(format!("{name}.rs"), format!("pub static ROM: [u8; {length}] = {call};"));
        shell("rom-user", &format!(r#"cp {name}.rs src/lib.rs && "$0" check --quiet --offline"#))
    };
    let command = unoptimised();
    let assemble =
        |name: &str| Contestant::new(&command).args(["check", &format!("rom-user/{name}.fusion")]);
    check("small", 1).run();
    let [large, small, assembling_large, assembling_small] =
        race([check("large", 1 << 20), check("small", 1), assemble("large"), assemble("small")]);
    let added =
        large.seconds - small.seconds - (assembling_large.seconds - assembling_small.seconds);
    table.time("`cargo check` of a 1 MiB ROM, assembly aside", added, "budget", BUDGET, Some(1.0));
}

/// The programs have 100 instructions and 10 labels each, and share an include.
fn one_edit(table: &mut Table) {
    let package =
        package("tree-user", &ours("build-dependencies", "assemble-build", &[Language::Fusion]));
    package.write(
        "build.rs",
        r#"fn main() {
            let report = assemble_build::Build::new("roms").include_dir("lib").try_run().unwrap();
            std::fs::write("compiled", report.compiled.len().to_string()).unwrap();
        }"#,
    );
    package.write(
        "lib/cpu.fusion",
        "macro load value { 0xA9 value } macro jump to { 0x4C to & 255 to >> 8 }",
    );
    for index in 0..PROGRAMS {
        let mut source = "include \"cpu.fusion\"\nmacro main {\n".to_owned();
        for block in 0..10 {
            let loads = format!("  load {}\n", index % 256).repeat(9);
            let _ = write!(source, "block{block}:\n{loads}  jump block{block}\n");
        }
        package.write(format!("roms/group{}/p{index}.fusion", index / 50), source + "}\n");
    }
    let cold = r#"rm -rf target && "$0" check --quiet --offline"#;
    shell("tree-user", cold).writes("tree-user/compiled", PROGRAMS.to_string()).run();

    // A label with a new name each time makes the index change too.
    let edit_and_run = r#"echo "macro main { 7 label$$: }" >roms/group0/p0.fusion
        export CARGO_MANIFEST_DIR=$PWD OUT_DIR=$(echo "$PWD"/target/debug/build/tree-user-*/out)
        exec target/debug/build/tree-user-*/build-script-build"#;
    let [cost] = race([shell("tree-user", edit_and_run).writes("tree-user/compiled", "1")]);
    let work = "the build script after one edit among 1,000 programs";
    table.time(work, cost.seconds, "budget", BUDGET, Some(1.0));
}

/// A library with Cargo's default profiles, whose dependencies are downloaded.
fn package(name: &str, dependencies: &str) -> Folder {
    let package = Folder::empty(scratch().join(name));
    let header = format!("[package]\nname = \"{name}\"\nedition = \"2024\"\n[workspace]\n");
    package.write("Cargo.toml", header + dependencies).write("src/lib.rs", "");
    prepare(Command::new(env!("CARGO")).args(["fetch", "--quiet"]).current_dir(package.path("")));
    package
}

/// The table `kind` of a manifest, with our crate `name` for `languages`. All of them are the default.
fn ours(kind: &str, name: &str, languages: &[Language]) -> String {
    let features: Vec<&str> = languages.iter().map(|language| language.name()).collect();
    let (path, defaults) = (root().join(name), languages == Language::ALL);
    let settings =
        format!("path = {path:?}, default-features = {defaults}, features = {features:?}");
    format!("[{kind}]\n{name} = {{ {settings} }}")
}

/// Runs `script` in the package `name`, with Cargo as `$0`.
fn shell(name: &str, script: &str) -> Contestant {
    // Our crates come by path here. From git or a registry, as the peers do, they are not incremental.
    let setup = format!("cd {name} && export CARGO_INCREMENTAL=0 CARGO_TARGET_DIR=target");
    Contestant::new("bash").args(["-ec", &format!("{setup}\n{script}"), env!("CARGO")])
}
