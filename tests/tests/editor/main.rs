//! The macros where tokens have no positions: in rust-analyzer, and behind another procedural macro.

use std::env;
use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};

use assemble_tests::cargo::Scratch;
use walkdir::WalkDir;

/// In `package/`, each line that must have an error ends in `//~` and a part of its message.
#[test]
#[ignore = "needs rust-analyzer"]
fn rust_analyzer_shows_the_true_errors_and_no_others() {
    let scratch = Scratch::new("editor");
    let package = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/editor/package");
    let mut expected = Vec::new();
    for entry in WalkDir::new(&package).into_iter().map(Result::unwrap) {
        if entry.file_type().is_file() {
            let text = fs::read_to_string(entry.path()).unwrap();
            for (line, code) in text.lines().enumerate() {
                for message in code.split("//~").skip(1) {
                    let file = entry.file_name().display();
                    expected.push((format!("{file}:{}", line + 1), message.trim().to_owned()));
                }
            }
            scratch.write(entry.path().strip_prefix(&package).unwrap(), text);
        }
    }
    // The program checks that a real build has the true bytes wherever the editor has a stand-in.
    assert_eq!(scratch.run(), "ok\n");

    let mut found: Vec<_> = analyse(&scratch).lines().filter_map(diagnostic).collect();
    for (place, part) in expected {
        let index = found.iter().position(|(at, message)| *at == place && message.contains(&part));
        found.remove(index.unwrap_or_else(|| panic!("no `{part}` at {place}: {found:#?}")));
    }
    assert_eq!(found, []);
}

/// What `rust-analyzer diagnostics` prints until it is done with the package. It would go on to
/// our own crates, which takes many times as long.
fn analyse(scratch: &Scratch) -> String {
    let mut command = Command::new(env::var_os("RUST_ANALYZER").unwrap_or("rust-analyzer".into()));
    command.args(["diagnostics", "."]).current_dir(scratch.path("")).stdout(Stdio::piped());
    command.envs(scratch.command(&[]).get_envs().filter_map(|(name, value)| Some((name, value?))));
    // It fetches the standard library's dependencies, without which no built-in macro resolves.
    command.env_remove("CARGO_NET_OFFLINE");
    let mut analyzer = command.spawn().expect("rust-analyzer is installed");

    let mut pending = scratch.files("src");
    let mut output = String::new();
    let mut is_done = false;
    // Its progress line is `DONE/ALL PERCENT% processing PATH`.
    let mut parts = BufReader::new(analyzer.stdout.take().unwrap()).split(b'%');
    while !is_done && let Some(part) = parts.next() {
        let part = String::from_utf8_lossy(&part.unwrap()).into_owned();
        output += &part;
        let is_ours = |file: &String| part.contains(&format!("editor/src/{file}"));
        is_done = pending.is_empty() && !part.contains("editor/src/");
        pending.retain(|file| !is_ours(file));
    }
    let _ = analyzer.kill();
    analyzer.wait().unwrap();
    assert!(pending.is_empty(), "it never reached {pending:?}");
    output
}

/// `FILE:LINE` and the message, if `line` reports an error or a warning of the package.
fn diagnostic(line: &str) -> Option<(String, String)> {
    let (path, rest) = line.split_once("at crate editor, file ")?.1.split_once(".rs: ")?;
    let number: usize = rest.split_once("line: ")?.1.split_once(',')?.0.parse().unwrap();
    let place = format!("{}.rs:{}", Path::new(path).file_name()?.display(), number + 1);
    let message = rest.split_once(" }: ")?.1;
    (!rest.starts_with("WeakWarning")).then(|| (place, message.to_owned()))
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
