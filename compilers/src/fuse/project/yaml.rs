//! YAML as a tree whose nodes know their place in the file.

use std::iter;
use std::rc::Rc;

use yaml_rust2::Yaml;
use yaml_rust2::parser::{Event, Parser};
use yaml_rust2::scanner::{Marker, TScalarStyle};

use crate::Severity;
use crate::diagnostic::{Problem, stray_character, undecodable_in_string};
use crate::source::{Source, Span};
use crate::support::FastMap;

/// A project file nests five deep.
const MAX_DEPTH: usize = 100;

#[derive(Clone)]
pub(super) struct Node {
    pub span: Span,
    pub value: Value,
    /// Aliases can make a tree far higher than its text is nested.
    height: usize,
}

#[derive(Clone)]
pub(super) enum Value {
    Null,
    Bool(bool),
    Number(f64),
    Text(Rc<str>),
    List(Rc<[Node]>),
    /// Keys and values, by turns.
    Map(Rc<[Node]>),
}

struct Open {
    span: Span,
    anchor: usize,
    children: Vec<Node>,
}

pub(super) fn parse(source: &Source) -> Result<Node, Problem> {
    if let Some(at) = source.text.find(|c: char| c.is_control() && !c.is_whitespace()) {
        return Err(stray_character(source, at));
    }
    let places = Places::new(source);
    let mut parser = Parser::new(with_plain_gaps(&source.text));
    let mut open: Vec<Open> = Vec::new();
    let mut anchors: FastMap<usize, Node> = FastMap::default();
    let mut root: Option<Node> = None;
    loop {
        let (event, marker) = parser
            .next_token()
            .map_err(|error| syntax_error(source, places.span(*error.marker(), 1), error.info()))?;
        let span = places.span(marker, 1);
        let (node, anchor) = match event {
            Event::StreamEnd => {
                let empty = Node { span: source.span(0, 0), value: Value::Null, height: 0 };
                return Ok(root.unwrap_or(empty));
            }
            Event::DocumentStart if root.is_some() => {
                return Err(Problem::error(span, "a project file holds only one YAML document"));
            }
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                open.push(Open { span, anchor, children: Vec::new() });
                check_depth(open.len(), span)?;
                continue;
            }
            Event::SequenceEnd | Event::MappingEnd => {
                let Some(Open { span, anchor, children }) = open.pop() else { continue };
                let height = 1 + children.iter().map(|child| child.height).max().unwrap_or(0);
                check_depth(height, span)?;
                // The parser puts the start of a map in block style after its first key.
                let span = children.first().map_or(span, |first| span.min(first.span));
                let wrap = if event == Event::MappingEnd { Value::Map } else { Value::List };
                (Node { span, value: wrap(children.into()), height }, anchor)
            }
            Event::Scalar(text, style, anchor, tag) => {
                let is_plain = style == TScalarStyle::Plain;
                let span = places.span(marker, text.chars().count() + if is_plain { 0 } else { 2 });
                if let Some(problem) = undecodable_in_string(source, span, Severity::Error) {
                    return Err(problem);
                }
                if is_plain && let Some(pasted) = pasted_character(&text) {
                    let start = (span.start - source.base) as usize;
                    let found = source.text[start..].find(pasted).unwrap_or(0);
                    return Err(stray_character(source, start + found));
                }
                let is_text = !is_plain || tag.is_some_and(|tag| tag.suffix == "str");
                let value = if is_text { Value::Text(text.into()) } else { plain(text) };
                (Node { span, value, height: 0 }, anchor)
            }
            Event::Alias(anchor) => match anchors.get(&anchor) {
                Some(node) => (node.clone(), 0),
                None => return Err(Problem::error(span, "this alias is inside its own anchor")),
            },
            _ => continue,
        };
        if anchor != 0 {
            anchors.insert(anchor, node.clone());
        }
        match open.last_mut() {
            Some(parent) => parent.children.push(node),
            None => root = Some(node),
        }
    }
}

fn syntax_error(source: &Source, span: Span, reason: &str) -> Problem {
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

/// YAML allows a tab after `:` and `-`, but the parser wants a space. One in quotes is content.
fn with_plain_gaps(text: &str) -> impl Iterator<Item = char> {
    let (mut quote, mut previous, mut is_in_gap) = (None, '\n', false);
    text.chars().map(move |character| {
        quote = match (quote, character) {
            (_, '\n') => None,
            (None, '"' | '\'') if !previous.is_alphanumeric() => Some(character),
            (Some(open), _) if open == character && previous != '\\' => None,
            _ => quote,
        };
        let is_blank = matches!(character, ' ' | '\t');
        is_in_gap = is_blank && quote.is_none() && (is_in_gap || matches!(previous, ':' | '-'));
        previous = character;
        if is_in_gap { ' ' } else { character }
    })
}

fn check_depth(depth: usize, span: Span) -> Result<(), Problem> {
    if depth > MAX_DEPTH {
        return Err(Problem::error(span, format!("this is nested over {MAX_DEPTH} deep")));
    }
    Ok(())
}

fn plain(text: String) -> Value {
    match Yaml::from_str(&text) {
        Yaml::Null => Value::Null,
        Yaml::Boolean(truth) => Value::Bool(truth),
        Yaml::Integer(whole) => Value::Number(whole as f64),
        other => other.as_f64().map_or_else(|| Value::Text(text.into()), Value::Number),
    }
}

/// The parser counts lines and characters, and a span counts bytes.
struct Places<'a> {
    source: &'a Source,
    /// The offset of each character, and of the end.
    offsets: Vec<u32>,
    /// The first character of each line.
    lines: Vec<usize>,
}

impl<'a> Places<'a> {
    fn new(source: &'a Source) -> Self {
        let text = source.text.as_str();
        let offsets = text.char_indices().map(|(at, _)| at as u32).chain([text.len() as u32]);
        let ends = text.char_indices().enumerate().filter(|(_, (at, character))| {
            *character == '\n' || *character == '\r' && !text[*at..].starts_with("\r\n")
        });
        let lines = iter::once(0).chain(ends.map(|(index, _)| index + 1)).collect();
        Self { source, offsets: offsets.collect(), lines }
    }

    fn span(&self, marker: Marker, characters: usize) -> Span {
        let last = self.offsets.len() - 1;
        let line = self.lines.get(marker.line().saturating_sub(1));
        let start = line.map_or(last, |line| line + marker.col());
        let offset = |index: usize| self.offsets[index.min(last)] as usize;
        self.source.span(offset(start), offset(start + characters))
    }
}
