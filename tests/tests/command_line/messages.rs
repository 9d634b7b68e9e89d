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
    let span =
        |line: usize, columns: [usize; 2], bytes: [usize; 2], text: &str, marks: [usize; 2]| {
            json!({
                "file_name": "a.fusion",
                "byte_start": bytes[0], "byte_end": bytes[1],
                "line_start": line, "line_end": line,
                "column_start": columns[0], "column_end": columns[1],
                "is_primary": true,
                "text": [{ "text": text, "highlight_start": marks[0], "highlight_end": marks[1] }],
                "label": null,
                "suggested_replacement": null, "suggestion_applicability": null, "expansion": null,
            })
        };
    let mut error: Value = serde_json::from_str(&stderr).unwrap();
    let rendered = error["rendered"].take();
    assert!(rendered.as_str().unwrap().starts_with("error: too large\n"), "{rendered}");
    // Tools rely on each of these fields, so none may go or change its meaning.
    let expected = json!({
        "$message_type": "diagnostic",
        "level": "error", "message": "too large", "code": null, "rendered": null,
        "spans": [span(1, [30, 35], [29, 34], SOURCE.lines().next().unwrap(), [30, 35])],
        "children": [{
            "level": "note", "message": "in `small`, called here", "code": null, "rendered": null,
            "spans": [span(3, [10, 15], [74, 79], "    /* é */ small 10", [13, 18])],
            "children": [],
        }],
    });
    assert_eq!(error, expected);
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

#[test]
fn columns_count_characters_far_into_a_long_line() {
    let mut line = "macro main {".to_owned();
    let mut expected = String::new();
    for number in 0..40 {
        line += &format!(" /* {} */ ", "aé€😀".repeat(37 + number));
        let column = line.chars().count() + 1;
        expected += &format!("a.fusion:2:{column}: error: unknown name `missing{number}`\n");
        line += &format!("missing{number}");
    }
    let bench = workbench!();
    bench.write("a.fusion", format!("/* é */\n{line} }}"));
    assert_eq!(bench.run(&["check", "a.fusion", "--message-format", "short"]).stderr, expected);
}
