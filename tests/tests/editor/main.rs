//! The macros where tokens have no positions: in rust-analyzer, and behind another procedural macro.

use std::collections::BTreeSet;
use std::env;
use std::fs;
use std::path::Path;
use std::process::Command;

use assemble_tests::cargo::{Outcome, Scratch};
use walkdir::WalkDir;

/// In `package/`, each line that must have an error ends in `//~ MESSAGE` for each of them.
#[test]
#[ignore = "needs rust-analyzer"]
fn rust_analyzer_shows_the_true_errors_and_no_others() {
    let scratch = Scratch::new("editor");
    let package = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/editor/package");
    let mut expected = BTreeSet::new();
    for entry in WalkDir::new(&package).into_iter().map(Result::unwrap) {
        if entry.file_type().is_file() {
            let text = fs::read_to_string(entry.path()).unwrap();
            for (line, code) in text.lines().enumerate() {
                for message in code.split("//~").skip(1) {
                    let file = entry.file_name().display();
                    expected.insert(format!("{file}:{}: {}", line + 1, message.trim()));
                }
            }
            scratch.write(entry.path().strip_prefix(&package).unwrap(), text);
        }
    }
    // The program checks that a real build has the true bytes wherever the editor has a stand-in.
    assert_eq!(scratch.run(), "ok\n");

    let cargo = scratch.command(&[]);
    let mut command = Command::new(env::var_os("RUST_ANALYZER").unwrap_or("rust-analyzer".into()));
    command.args(["diagnostics", "."]).current_dir(scratch.path(""));
    command.envs(cargo.get_envs().filter_map(|(name, value)| Some((name, value?))));
    let Outcome { stdout, stderr, .. } = Outcome::of(&mut command);
    assert!(stdout.contains("diagnostic scan complete"), "{stderr}");

    let found: BTreeSet<String> = stdout.lines().filter_map(diagnostic).collect();
    assert_eq!(found, expected);
}

/// `FILE:LINE: MESSAGE`, if `line` reports an error or a warning of the package.
fn diagnostic(line: &str) -> Option<String> {
    let (path, rest) = line.split_once("at crate editor, file ")?.1.split_once(".rs: ")?;
    let number: usize = rest.split_once("line: ")?.1.split_once(',')?.0.parse().unwrap();
    let message = rest.split_once(" }: ")?.1;
    let file = Path::new(path).file_name()?.display();
    (!rest.starts_with("WeakWarning")).then(|| format!("{file}.rs:{}: {message}", number + 1))
}

#[test]
fn a_real_build_never_gets_the_stand_in() {
    let scratch = Scratch::new("no-positions");
    scratch.member("respan", "respan").manifest("respan = { path = \"respan\" }");
    scratch.write(
        "respan/Cargo.toml",
        "package = { name = \"respan\", edition = \"2024\" }\nlib.proc-macro = true",
    );
    scratch.write(
        "respan/src/lib.rs",
        "use proc_macro::TokenStream;
        #[proc_macro]
        pub fn respan(input: TokenStream) -> TokenStream { input.to_string().parse().unwrap() }",
    );
    let print = |call: &str| {
        let value = format!("respan::respan!(assemble_macros::{call})");
        scratch.write("src/main.rs", format!("fn main() {{ print!(\"{{:?}}\", {value}); }}"));
    };

    print("fusion! { macro main { 1<<2 end: end } }");
    assert_eq!(scratch.run(), "[4, 1]");
    print("fusion! { macro main { oops } }");
    assert!(scratch.errors().contains("unknown name `oops`"));
    for call in ["fusion! { macro main { 1 ; 2\n3 } }", "masfix! { ld 1\noutur }"] {
        print(call);
        assert!(scratch.errors().contains("needs its line breaks"), "{call}");
    }
}
