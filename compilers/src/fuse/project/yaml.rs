//! YAML as a tree whose nodes know their place in the file.

use std::rc::Rc;

use granit_parser::{Event, Marker, Parser, ScalarStyle};

use crate::Severity;
use crate::diagnostic::{Problem, stray_character, undecodable_in_string};
use crate::source::{Source, Span};

/// A project file nests five deep.
const MAX_DEPTH: usize = 100;

#[derive(Clone)]
pub(super) struct Node {
    pub span: Span,
    pub value: Value,
    /// Aliases can make a tree far higher than its text is nested.
    height: usize,
    /// Whether it, or anything in it, has an anchor.
    pub has_anchor: bool,
}

#[derive(Clone)]
pub(super) enum Value {
    Null,
    Bool(bool),
    Number(f64),
    Text(Rc<String>),
    List(Rc<Vec<Node>>),
    /// Keys and values, by turns.
    Map(Rc<Vec<Node>>),
}

struct Open {
    span: Span,
    anchor: usize,
    children: Vec<Node>,
    height: usize,
}

pub(super) fn parse(source: &Source) -> Result<Node, Problem> {
    if let Some(at) = source.text.find(|c: char| c.is_control() && !c.is_whitespace()) {
        return Err(stray_character(source, at));
    }
    let offset = |marker: &Marker| marker.byte_offset().unwrap_or(0).min(source.text.len());
    let character = |at: usize| source.span(at, source.text.ceil_char_boundary(at + 1));
    let mut open: Vec<Open> = Vec::new();
    // The parser numbers anchors from 1.
    let mut anchors: Vec<Option<Node>> = Vec::new();
    let mut root: Option<Node> = None;
    for parsed in Parser::new_from_str(&source.text) {
        let (event, place) = parsed.map_err(|error| {
            syntax_error(source, character(offset(error.marker())), &error.info())
        })?;
        let span = character(offset(&place.start));
        let (node, anchor) = match event {
            Event::DocumentStart { .. } if root.is_some() => {
                return Err(Problem::error(span, "a project file holds only one YAML document"));
            }
            Event::SequenceStart { anchor_id, .. } | Event::MappingStart { anchor_id, .. } => {
                open.push(Open { span, anchor: anchor_id, children: Vec::new(), height: 1 });
                check_depth(open.len(), span)?;
                continue;
            }
            Event::SequenceEnd { .. } | Event::MappingEnd { .. } => {
                let Some(Open { span, anchor, children, height }) = open.pop() else { continue };
                check_depth(height, span)?;
                // A map in block style has no bracket, and is known by its first key.
                let first = children.first().map(|first| first.span);
                let span = first.filter(|first| first.start <= span.start).unwrap_or(span);
                let is_map = matches!(event, Event::MappingEnd { .. });
                let wrap = if is_map { Value::Map } else { Value::List };
                let has_anchor = anchor != 0 || children.iter().any(|child| child.has_anchor);
                (Node { span, value: wrap(Rc::new(children)), height, has_anchor }, anchor)
            }
            Event::Scalar { value, style, anchor_id, tag, .. } => {
                let span = source.span(offset(&place.start), offset(&place.end));
                let is_text = tag.is_some_and(|tag| tag.suffix() == "str");
                let is_plain = matches!(style, ScalarStyle::Plain { .. });
                let value = scalar(source, span, &value, is_plain, is_text)?;
                (Node { span, value, height: 0, has_anchor: anchor_id != 0 }, anchor_id)
            }
            Event::Alias { anchor_id, .. } => match anchors.get(anchor_id) {
                Some(Some(node)) => (Node { has_anchor: false, ..node.clone() }, 0),
                _ => return Err(Problem::error(span, "this alias is inside its own anchor")),
            },
            _ => continue,
        };
        if anchor != 0 {
            anchors.resize(anchors.len().max(anchor + 1), None);
            anchors[anchor] = Some(node.clone());
        }
        match open.last_mut() {
            Some(parent) => {
                parent.height = parent.height.max(node.height + 1);
                parent.children.push(node);
            }
            None => root = Some(node),
        }
    }
    let empty = Node { span: source.span(0, 0), value: Value::Null, height: 0, has_anchor: false };
    Ok(root.unwrap_or(empty))
}

fn scalar(
    source: &Source,
    span: Span,
    text: &str,
    is_plain: bool,
    is_text: bool,
) -> Result<Value, Problem> {
    if let Some(problem) = undecodable_in_string(source, span, Severity::Error) {
        return Err(problem);
    }
    if is_plain && let Some(pasted) = pasted_character(text) {
        let start = (span.start - source.base) as usize;
        let found = source.text[start..].find(pasted).unwrap_or(0);
        return Err(stray_character(source, start + found));
    }
    let typed = if is_plain && !is_text { typed(text) } else { None };
    Ok(typed.unwrap_or_else(|| Value::Text(Rc::new(text.to_owned()))))
}

/// What a plain scalar is by the core schema of YAML 1.2, unless that is text.
fn typed(plain: &str) -> Option<Value> {
    let whole = |digits: &str, radix: u32| {
        u128::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'))
    };
    Some(match plain.as_bytes() {
        b"" | b"~" | b"null" | b"Null" | b"NULL" => Value::Null,
        b"true" | b"True" | b"TRUE" => Value::Bool(true),
        b"false" | b"False" | b"FALSE" => Value::Bool(false),
        b".nan" | b".NaN" | b".NAN" => Value::Number(f64::NAN),
        b".inf" | b".Inf" | b".INF" | b"+.inf" | b"+.Inf" | b"+.INF" => {
            Value::Number(f64::INFINITY)
        }
        b"-.inf" | b"-.Inf" | b"-.INF" => Value::Number(f64::NEG_INFINITY),
        [b'0', b'x', ..] => Value::Number(whole(&plain[2..], 16)? as f64),
        [b'0', b'o', ..] => Value::Number(whole(&plain[2..], 8)? as f64),
        // Rust would read `inf` and `nan` too.
        [.., b'0'..=b'9' | b'.'] => Value::Number(plain.parse().ok()?),
        _ => return None,
    })
}

fn syntax_error(source: &Source, span: Span, reason: &str) -> Problem {
    // The parser looks ahead through brackets, so it may reach its own, higher limit first.
    if reason.contains("recursion limit") {
        return too_deep(span);
    }
    let (_, start, end) = source.line_at((span.start - source.base) as usize);
    let line = &source.text[start..end];
    match line[..line.len() - line.trim_start().len()].find('\t') {
        Some(at) => Problem::error(
            source.span(start + at, start + at + 1),
            "YAML cannot be indented with tabs",
        )
        .note("write spaces"),
        None => Problem::error(span, format!("bad YAML: {reason}")),
    }
}

/// A character that was meant as YAML's space or quote, and would quietly become part of a value.
fn pasted_character(plain: &str) -> Option<char> {
    let first =
        plain.chars().next().filter(|first| matches!(first, '\u{a0}' | '\u{2018}' | '\u{201c}'));
    first
        .or_else(|| (plain.contains(":\u{a0}") || plain.starts_with("-\u{a0}")).then_some('\u{a0}'))
}

fn check_depth(depth: usize, span: Span) -> Result<(), Problem> {
    if depth > MAX_DEPTH { Err(too_deep(span)) } else { Ok(()) }
}

fn too_deep(span: Span) -> Problem {
    Problem::too_deep(span, "lists and maps", MAX_DEPTH as u64)
}
