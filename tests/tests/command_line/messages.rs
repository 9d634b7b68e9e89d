//! The three message formats.

use assemble_tests::workbench;
use serde_json::{Value, json};

const SOURCE: &str =
    "macro small x { if (x > 9) { error \"too large\" } }\nmacro main {\n\t/* é */ small 10\n}\n";

#[test]
fn people_see_each_line_with_a_caret() {
    let bench = workbench!();
    let expected = "\
error: too large
 --> a.fusion:1:30
  |
1 | macro small x { if (x > 9) { error \"too large\" } }
  |                              ^^^^^
  |
note: in `small`, called here
 --> a.fusion:3:10
  |
3 |     /* é */ small 10
  |             -----

";
    assert_eq!(bench.write("a.fusion", SOURCE).run(&["check", "a.fusion"]).stderr, expected);
}

#[test]
fn json_follows_rustc() {
    let bench = workbench!();
    let stderr =
        bench.write("a.fusion", SOURCE).run(&["check", "a.fusion", "--message-format=json"]).stderr;
    let error: Value = serde_json::from_str(&stderr).unwrap();
    assert_eq!((&error["level"], &error["message"]), (&json!("error"), &json!("too large")));
    let place = |span: &Value| {
        json!([span["file_name"], span["line_start"], span["column_start"], span["column_end"]])
    };
    assert_eq!(place(&error["spans"][0]), json!(["a.fusion", 1, 30, 35]));
    assert_eq!(place(&error["children"][0]["spans"][0]), json!(["a.fusion", 3, 10, 15]));
}

#[cfg(unix)]
#[test]
fn no_format_lets_text_steer_the_terminal_or_forge_a_line() {
    let bench = workbench!();
    let (name, text) = ("a\u{1b}[2J\n.fusion", "\u{1b}[H\u{9b}1A\r\u{7}\u{202e}\nforged");
    bench.write(name, format!("macro main {{ error \"{text}\" }}"));
    for format in ["human", "short", "json"] {
        let stderr = bench.run(&["check", name, "--message-format", format]).stderr;
        assert!(
            !stderr.contains(|c: char| c.is_control() && c != '\n' || c == '\u{202e}'),
            "{stderr:?}"
        );
        assert!(stderr.contains("[2J") && !stderr.contains("\nforged"), "{stderr:?}");
        if format == "json" {
            assert_eq!(serde_json::from_str::<Value>(&stderr).unwrap()["message"], text);
        }
    }
}
