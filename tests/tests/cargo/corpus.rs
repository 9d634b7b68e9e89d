//! The library, the macros, the build helper and the command line agree on the conformance cases.

use std::fmt::Write;
use std::path::Path;

use assemble_compilers::embed::rust_name;
use assemble_compilers::{Compilation, DiskFiles, Format, Input, Limit, Options, compile};
use assemble_tests::cargo::{Outcome, Scratch};
use assemble_tests::conformance::{Case, cases};

/// A case in a folder of a package, with its options as each front end spells them.
struct Placed {
    case: Case,
    path: String,
    flags: Vec<String>,
    macro_options: String,
    build_calls: String,
    library: Compilation,
}

fn place(package: &Scratch, index: usize, case: Case) -> Placed {
    let folder = format!("cases/c{index}");
    for (path, text) in case.all_files() {
        package.write(format!("{folder}/{path}"), text);
    }
    let mut options = Options::new();
    let (mut flags, mut macro_options, mut build_calls) =
        (Vec::new(), String::new(), String::new());
    // The other arguments of a case concern its run, or how its ROM is written as text.
    let words: Vec<&str> = case.args.iter().flat_map(|argument| split(argument)).collect();
    for pair in words.windows(2) {
        let (flag, value) = (pair[0], pair[1]);
        let path = format!("{folder}/{value}");
        let limit =
            Limit::ALL.iter().find(|it| flag == format!("--{}", it.name().replace('_', "-")));
        let is_shared = matches!(flag, "-i" | "--include");
        let plain =
            |name: &str, value: &str| (format!("{name} = {value}"), format!("{name}({value})"));
        let (value, (in_macro, in_build)) = match flag {
            _ if flag == "--prelude" || is_shared && case.language.takes_several_files() => {
                options.prelude(&path);
                (path.clone(), plain("prelude", &format!("{path:?}")))
            }
            _ if is_shared || matches!(flag, "-I" | "--include-dir") => {
                options.include_dir(&path);
                (path.clone(), plain("include_dir", &format!("{path:?}")))
            }
            "-D" | "--define" => {
                let (name, literal) = value.split_once('=').unwrap();
                options.define(name, literal.parse::<assemble_compilers::DefineValue>().unwrap());
                let parsed =
                    format!("define({name:?}, {literal:?}.parse::<DefineValue>().unwrap())");
                (value.to_owned(), (format!("define({name} = {literal})"), parsed))
            }
            "--index-base" => {
                options.index_base(value.parse().unwrap());
                (value.to_owned(), plain("index_base", value))
            }
            "--format" if value.parse().is_ok_and(|it: Format| it.raw() == Format::Rom) => {
                options.format(Format::Rom);
                (
                    "rom".to_owned(),
                    (r#"format = "rom""#.to_owned(), "format(Format::Rom)".to_owned()),
                )
            }
            _ => {
                let Some(limit) = limit else { continue };
                options.limit(*limit, value.parse().unwrap());
                let spelt = (
                    format!("{} = {value}", limit.name()),
                    format!("limit(Limit::{limit:?}, {value})"),
                );
                (value.to_owned(), spelt)
            }
        };
        flags.extend([flag.to_owned(), value]);
        write!(macro_options, "{in_macro}, ").unwrap();
        write!(build_calls, ".{in_build}").unwrap();
    }
    let path = format!("{folder}/{}", case.entry());
    let files = DiskFiles::new(package.path(""));
    let library = compile(&Input::file(case.language, &path), &options, &files);
    Placed { case, path, flags, macro_options, build_calls, library }
}

/// Parts a flag from a value in the same argument, as in `--define=A=1` and `-DA=1`.
fn split(argument: &str) -> Vec<&str> {
    match argument.as_bytes() {
        [b'-', b'-', ..] => argument.splitn(2, '=').collect(),
        [b'-', b'D' | b'I' | b'i', _, ..] => vec![&argument[..2], &argument[2..]],
        _ => vec![argument],
    }
}

impl Placed {
    fn macro_call(&self) -> String {
        let Self { case, macro_options, path, .. } = self;
        format!("assemble_macros::{}!({macro_options}file = {path:?})", case.language.name())
    }

    fn module(&self) -> String {
        let path = Path::new(&self.path).with_extension("");
        path.iter().map(|part| rust_name(part.to_str().unwrap())).collect::<Vec<_>>().join("::")
    }

    fn on_the_command_line(&self, package: &Scratch) -> Outcome {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_assemble-under-test"));
        command.args(["build", &self.path, "-o", "built", "--message-format", "short"]);
        Outcome::of(command.args(&self.flags).current_dir(package.path("")))
    }
}

/// A build of just the cases' main files, whatever else lies beside them.
fn build_script(cases: &[Placed]) -> String {
    let mut script = r#"let mut build = Build::new("cases"); build.exclude("cases");"#.to_owned();
    for Placed { case, path, build_calls, .. } in cases {
        if assemble_compilers::Language::from_path(path).is_none() {
            let extension = Path::new(path).extension().unwrap();
            writeln!(script, "build.extension({extension:?}, Language::{:?});", case.language)
                .unwrap();
        }
        writeln!(script, "build.program({path:?}, |it| it{build_calls});").unwrap();
    }
    script + "build.run();"
}

fn place_all(package: &Scratch, is_wanted: impl Fn(&Case) -> bool) -> Vec<Placed> {
    let cases = cases().into_iter().filter(is_wanted).enumerate();
    let placed: Vec<Placed> = cases.map(|(index, case)| place(package, index, case)).collect();
    assert!(!placed.is_empty());
    placed
}

#[test]
fn all_four_front_ends_give_the_same_bytes() {
    let package = Scratch::new("corpus-accepted");
    let cases = place_all(&package, |case| !case.is_rejected());
    let pairs =
        cases.iter().map(|it| format!("[&{}, &{}::BYTES],\n", it.macro_call(), it.module()));
    let main = format!(
        r#"#![allow(warnings)]
        mod cases {{ include!(concat!(env!("OUT_DIR"), "/cases.rs")); }}
        static PAIRS: &[[&[u8]; 2]] = &[{}];
        fn main() {{
            for (index, [by_macro, by_script]) in PAIRS.iter().enumerate() {{
                std::fs::write(format!("cases/c{{index}}/by-macro"), by_macro).unwrap();
                std::fs::write(format!("cases/c{{index}}/by-script"), by_script).unwrap();
            }}
        }}"#,
        pairs.collect::<String>()
    );
    package.build_script(&build_script(&cases)).write("src/main.rs", main);
    package.run();

    for (index, placed) in cases.iter().enumerate() {
        let id = placed.case.id();
        let bytes = placed.library.program.as_ref().expect(&id).bytes();
        placed.on_the_command_line(&package).succeeded();
        for file in [
            format!("cases/c{index}/by-macro"),
            format!("cases/c{index}/by-script"),
            "built".into(),
        ] {
            assert!(package.read(&file) == bytes, "{id}: {file} differs from the library's bytes");
        }
    }
}

#[test]
fn all_four_front_ends_give_the_same_errors() {
    let package = Scratch::new("corpus-rejected");
    let mut cases = place_all(&package, Case::is_rejected);
    // The rest are refused for a format or a layout, or have no place in a file.
    let is_in_a_case = |it: &assemble_compilers::Location| it.path().starts_with("cases");
    cases.retain(|it| {
        it.library.errors().any(|error| error.location.as_ref().is_some_and(is_in_a_case))
    });

    let calls = cases.iter().map(|it| format!("const _: &[u8] = &{};\n", it.macro_call()));
    package.write("src/main.rs", calls.collect::<String>() + "fn main() {}");
    let from_macros = package.errors();
    let from_script = package.build_script(&build_script(&cases)).errors();

    for placed in &cases {
        let (id, from_command) = (placed.case.id(), placed.on_the_command_line(&package).stderr);
        for error in placed.library.errors() {
            let Some(place) = error.location.as_ref().filter(|it| is_in_a_case(it)) else {
                continue;
            };
            let message = assemble_compilers::internal::printable(&error.message);
            assert!(from_command.contains(&error.short()), "{id}: {error}\n{from_command}");
            assert!(
                from_script.contains(&format!("{place}: {message}")),
                "{id}, by script: {error}"
            );
            let reports = from_macros.split("\nerror: ");
            let mut reports = reports.filter(|report| report.contains(&place.to_string()));
            assert!(reports.any(|report| report.contains(&*message)), "{id}, by macro: {error}");
        }
    }
}
