//! Diagnostics for tools, in the JSON that rustc writes.

use assemble_compilers::internal::Excerpt;
use assemble_compilers::{Diagnostic, Location};
use serde_json::{Value, json};

pub(super) fn render(diagnostic: &Diagnostic) -> String {
    let primary = diagnostic.location.iter().map(|location| span(location, true, None));
    let related = diagnostic
        .related
        .iter()
        .map(|related| span(&related.location, false, Some(&related.message)));
    let spans = primary.chain(related).collect();

    let mut children = Vec::new();
    if let Some(name) = &diagnostic.suggestion {
        children.push(message("help", &format!("did you mean `{name}`?"), Vec::new()));
    }
    for call in &diagnostic.calls {
        let text = format!("in `{}`, called here", call.name);
        children.push(message("note", &text, vec![span(&call.location, true, None)]));
        if call.omitted_after > 0 {
            children.push(message(
                "note",
                &format!("... {} more calls ...", call.omitted_after),
                Vec::new(),
            ));
        }
    }
    children.extend(diagnostic.notes.iter().map(|note| message("note", note, Vec::new())));

    let mut object = message(&diagnostic.severity.to_string(), &diagnostic.message, spans);
    object["$message_type"] = json!("diagnostic");
    object["children"] = json!(children);
    object["rendered"] = json!(format!("{diagnostic}\n"));
    escape_controls(&object.to_string())
}

fn message(level: &str, text: &str, spans: Vec<Value>) -> Value {
    json!({ "message": text, "code": null, "level": level, "spans": spans, "children": [], "rendered": null })
}

fn span(location: &Location, is_primary: bool, label: Option<&str>) -> Value {
    let Excerpt { text, range } = Excerpt::of(location);
    let column = |offset: usize| text[..offset].chars().count() + 1;
    json!({
        "file_name": location.path().to_string_lossy(),
        "byte_start": location.range().start,
        "byte_end": location.range().end,
        "line_start": location.line(),
        "line_end": location.end().line(),
        "column_start": location.column(),
        "column_end": location.end().column(),
        "is_primary": is_primary,
        "text": [{ "text": text, "highlight_start": column(range.start), "highlight_end": column(range.end) }],
        "label": label,
        "suggested_replacement": null,
        "suggestion_applicability": null,
        "expansion": null,
    })
}

/// JSON lets some control characters stand in a string, and a terminal would obey them.
fn escape_controls(json: &str) -> String {
    let mut escaped = String::with_capacity(json.len());
    for character in json.chars() {
        if character.is_control() || matches!(character, '\u{2028}'..='\u{202e}') {
            escaped += &format!("\\u{:04x}", u32::from(character));
        } else {
            escaped.push(character);
        }
    }
    escaped
}
