//! What a program or its path says cannot become Rust, or reach a terminal as a command.

use assemble_tests::cargo::Scratch;

const HOSTILE: &str = "\u{1b}[2J\u{7}\r\u{202e}\nerror: forged";

#[test]
fn messages_hold_no_control_characters() {
    let scratch = Scratch::new("macros-controls");
    scratch.write("print.fusion", format!("macro main {{ print \"{HOSTILE}\" }}"));
    let many = format!("print \"{HOSTILE}\" ").repeat(30);
    scratch.write("many.fusion", format!("macro main {{ {many} }}"));
    scratch.write("error.fusion", format!("macro main {{ error \"{HOSTILE}\" }}"));
    let calls = format!(
        r#"fusion!(file = "print.fusion"); fusion!(file = "many.fusion"); fusion!(file = "error.fusion");
        fusion!(file = {HOSTILE:?}); fusion!(include_dir = {HOSTILE:?}, ""); fusion!({HOSTILE:?});
        fusion!(format = {HOSTILE:?}, ""); fusion!(define({HOSTILE:?} = 1), "macro main {{}}");"#
    );
    scratch.write("src/main.rs", format!("use assemble_macros::fusion; fn main() {{ {calls} }}"));
    let errors = scratch.errors();
    assert!(errors.contains(r"assemble_note`: \u{1b}[2J"), "{errors}");
    assert!(!errors.contains(['\u{1b}', '\u{7}', '\r', '\u{202e}']), "{errors:?}");
    assert!(!errors.lines().any(|line| line.trim().starts_with("error: forged")), "{errors}");
}

#[cfg(unix)]
#[test]
fn a_file_of_any_name_is_embedded_and_tracked() {
    let scratch = Scratch::new("macros-names");
    let path = r#"a"); compile_error!("b \n #{} $x.fusion"#;
    let main =
        format!("fn main() {{ print!(\"{{:?}}\", assemble_macros::fusion!(file = {path:?})); }}");
    scratch.write("src/main.rs", main);
    scratch.write(path, "macro main { 1 }");
    assert_eq!(scratch.run(), "[1]");
    assert!(scratch.is_fresh());
    scratch.write(path, "macro main { 2 }");
    assert_eq!(scratch.run(), "[2]");
}
