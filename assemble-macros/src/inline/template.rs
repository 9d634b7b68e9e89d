//! The white space between tokens that a `macro_rules!` wrapper has brought together.
//!
//! In `ld $name`, `ld` stands in the wrapper and the name at its call, so their positions do not
//! tell what is between them. The wrapper's own text does, and is read here.

use std::cell::RefCell;
use std::fs;
use std::path::PathBuf;
use std::rc::Rc;

use crate::place::Place;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    Glued,
    Space,
    LineBreak,
    /// The tokens are neighbours in one file, so their lines and columns say it exactly.
    AsWritten,
}

/// The Rust files that have been asked for, by the name that their spans give.
#[derive(Default)]
pub struct Templates(Vec<(String, Option<Rc<File>>)>);

struct File {
    text: String,
    lines: Vec<Line>,
}

struct Line {
    start: usize,
    /// The offset of each character from there, and of the end. `None` if all are single bytes.
    columns: Option<Vec<usize>>,
}

thread_local! {
    /// A file of many calls is split into lines once.
    static LAST_FILE: RefCell<Option<Rc<File>>> = const { RefCell::new(None) };
}

/// A byte of a Rust file.
#[derive(Clone)]
pub struct Mark {
    file: Rc<File>,
    offset: usize,
}

impl Templates {
    /// The gap between a token that ends at `end` and one that starts at `next`.
    ///
    /// `resume` is where the template goes on if the first stood for a variable, and the same is
    /// returned for the second.
    pub fn gap(&mut self, end: &Place, resume: Option<&Mark>, next: &Place) -> (Gap, Option<Mark>) {
        let (own, target) = (self.mark(end), self.mark(next));
        let target = target.as_ref();
        if let Some(own) = own.as_ref().filter(|_| resume.is_none_or(Mark::ends_run))
            && end.precedes(next)
            && own.skip_blank().1.is(target)
        {
            return (Gap::AsWritten, resume.cloned());
        }
        let arrival = target.and_then(|target| gap_after_substitution(target.before()));
        let is_in_list = own.as_ref().is_some_and(|own| {
            let comma = own.skip_blank().1;
            comma.rest().starts_with(',') && comma.moved(1).skip_blank().1.is(target)
        });
        let walk = Walk { target, has_left: arrival.is_some(), is_in_list };
        // The tokens of a run may have variables of their own, from a wrapper further out.
        let inner = own.filter(|_| resume.is_none_or(Mark::ends_run));
        let followed =
            [inner, resume.cloned()].into_iter().find_map(|from| walk.follow(from?, Gap::Glued));
        match (followed, arrival) {
            // Both are known if what stands between the tokens came to nothing.
            (Some((gap, _)), Some(arrival)) => (gap.max(arrival), None),
            (Some(followed), None) => followed,
            (None, Some(arrival)) => (arrival, None),
            (None, None) => (guess(end, next), resume.filter(|mark| mark.ends_run()).cloned()),
        }
    }

    /// Where the template goes on after the first token of a program, if that stands for a variable.
    ///
    /// The program follows the `,` or `;` that ends at `head`, or else the bracket of the `call`.
    pub fn start(&mut self, call: &Place, head: Option<&Place>, first: &Place) -> Option<Mark> {
        let from = match head {
            Some(head) => self.mark(head)?,
            None => {
                let name = self.mark(call)?;
                name.moved(name.rest().find(['(', '[', '{'])? + 1)
            }
        };
        let target = self.mark(first);
        let walk = Walk { target: target.as_ref(), has_left: true, is_in_list: false };
        walk.follow(from, Gap::Glued)?.1
    }

    fn mark(&mut self, place: &Place) -> Option<Mark> {
        let index = self.0.iter().position(|(name, _)| *name == place.file).unwrap_or_else(|| {
            self.0.push((place.file.clone(), place.span.local_file().and_then(File::read)));
            self.0.len() - 1
        });
        let file = self.0[index].1.clone()?;
        let (line, column) = place.at;
        let line = file.lines.get(line.checked_sub(1)?)?;
        let characters = column.checked_sub(1)?;
        let offset = match &line.columns {
            Some(columns) => line.start + columns.get(characters)?,
            None => line.start + characters,
        };
        file.text.is_char_boundary(offset).then_some(Mark { file, offset })
    }
}

impl File {
    fn read(path: PathBuf) -> Option<Rc<Self>> {
        // An example in the docs has positions that are not those of its file.
        let is_rust = path.is_file() && std::env::var_os("UNSTABLE_RUSTDOC_TEST_PATH").is_none();
        let text = is_rust.then(|| fs::read_to_string(path))?.ok()?;
        let text = text.trim_start_matches('\u{feff}');
        LAST_FILE.with_borrow_mut(|last| {
            last.take_if(|file| file.text != text);
            Some(Rc::clone(last.get_or_insert_with(|| Rc::new(Self::new(text)))))
        })
    }

    fn new(text: &str) -> Self {
        let mut lines = Vec::new();
        let mut start = 0;
        for line in text.split_inclusive('\n') {
            let offsets = line.char_indices().map(|(offset, _)| offset).chain([line.len()]);
            lines.push(Line { start, columns: (!line.is_ascii()).then(|| offsets.collect()) });
            start += line.len();
        }
        Self { text: text.to_owned(), lines }
    }
}

/// The way through a template to the next token.
#[derive(Clone, Copy)]
struct Walk<'a> {
    target: Option<&'a Mark>,
    /// Whether the token is the template's own, and comes after a variable or a repetition.
    has_left: bool,
    /// Whether only a comma parts it from the last token, where the two were written.
    is_in_list: bool,
}

impl Walk<'_> {
    /// The gap from `mark` on, which is at least `gap`, and where the template goes on after that.
    fn follow(self, mark: Mark, gap: Gap) -> Option<(Gap, Option<Mark>)> {
        let (blank, mark) = mark.skip_blank();
        let gap = gap.max(blank);
        if mark.is(self.target) {
            return Some((gap, None));
        }
        if mark.rest().starts_with("$(") {
            return self.follow(mark.moved(2), gap);
        }
        match mark.skip_variable() {
            Some(after) => Some((gap, Some(after))),
            None if self.has_left => None,
            None => self.end_round(&mark, gap),
        }
    }

    /// Goes on from `close`, if that is the `)` of a repetition.
    fn end_round(self, close: &Mark, gap: Gap) -> Option<(Gap, Option<Mark>)> {
        let body = close.start_of_repetition()?;
        let separator = close.moved(1).skip_blank().1;
        if separator.is(self.target) {
            return Some((gap, Some(body)));
        }
        let operator = separator.rest().find(['*', '+', '?'])?;
        let way_out = self.follow(separator.moved(operator + 1), gap);
        let is_at_target = matches!(way_out, Some((_, None)));
        // Another round would have started with the separator, and `?` has no second one.
        if operator > 0 || separator.rest().starts_with('?') || is_at_target {
            return way_out;
        }
        let after_variable = body.skip_blank().1.skip_variable();
        if after_variable.is_some_and(|after| after.skip_blank().1.is(Some(close))) {
            return way_out.filter(|_| !self.is_in_list);
        }
        // Each round of `$(ld $n)*` is a statement.
        Self { has_left: true, ..self }.follow(body, Gap::LineBreak).or(way_out)
    }
}

fn guess(end: &Place, next: &Place) -> Gap {
    match end.file == next.file && end.at.0 == next.at.0 {
        true if end == next => Gap::Glued,
        true => Gap::Space,
        false => Gap::LineBreak,
    }
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The white space at the end of `before`, if a variable or a repetition precedes it.
fn gap_after_substitution(before: &str) -> Option<Gap> {
    let code = before.trim_end();
    let unnamed = code.trim_end_matches(is_in_name);
    let is_variable = unnamed.len() < code.len() && unnamed.ends_with('$');
    let is_repetition = code.strip_suffix(['*', '+', '?']).is_some_and(|body| {
        let closed = body.trim_end_matches([',', ';', '.', '|', '+', ' ']).strip_suffix(')');
        closed.and_then(opening_of_repetition).is_some()
    });
    (is_variable || is_repetition).then(|| gap_of(&before[code.len()..]))
}

/// The offset after the `$(` that is still open at the end of `text`, if the open bracket is one.
fn opening_of_repetition(text: &str) -> Option<usize> {
    let mut depth = 0_usize;
    for (offset, byte) in text.bytes().enumerate().rev() {
        match byte {
            b')' => depth += 1,
            b'(' if depth > 0 => depth -= 1,
            b'(' => return text[..offset].ends_with('$').then_some(offset + 1),
            _ => {}
        }
    }
    None
}

fn gap_of(blank: &str) -> Gap {
    match blank {
        "" => Gap::Glued,
        _ if blank.contains('\n') => Gap::LineBreak,
        _ => Gap::Space,
    }
}

impl Mark {
    fn before(&self) -> &str {
        &self.file.text[..self.offset]
    }

    fn rest(&self) -> &str {
        &self.file.text[self.offset..]
    }

    fn moved(&self, bytes: usize) -> Self {
        Self { file: Rc::clone(&self.file), offset: self.offset + bytes }
    }

    fn is(&self, other: Option<&Self>) -> bool {
        other
            .is_some_and(|other| Rc::ptr_eq(&self.file, &other.file) && self.offset == other.offset)
    }

    /// Skips white space and Rust's comments.
    fn skip_blank(&self) -> (Gap, Self) {
        let mut rest = self.rest().trim_start();
        loop {
            let end = match rest.as_bytes() {
                [b'/', b'/', ..] => "\n",
                [b'/', b'*', ..] => "*/",
                _ => break,
            };
            rest = rest[2..].split_once(end).map_or("", |(_, after)| after.trim_start());
        }
        let length = self.rest().len() - rest.len();
        (gap_of(&self.rest()[..length]), self.moved(length))
    }

    fn skip_variable(&self) -> Option<Self> {
        let name = self.rest().strip_prefix('$')?;
        let length = name.len() - name.trim_start_matches(is_in_name).len();
        (length > 0).then(|| self.moved(1 + length))
    }

    /// Whether this is after the `$t` of a `$($t)*`, whose tokens have their own layout.
    fn ends_run(&self) -> bool {
        let opening = self.before().trim_end_matches(is_in_name).strip_suffix('$');
        let closing = self.rest().trim_start().strip_prefix(')');
        opening.is_some_and(|opening| opening.trim_end().ends_with("$("))
            && closing.is_some_and(|closing| closing.starts_with(['*', '+']))
    }

    /// The start of the body, if this is the `)` of a repetition.
    fn start_of_repetition(&self) -> Option<Self> {
        self.rest().strip_prefix(')')?;
        Some(Self { file: Rc::clone(&self.file), offset: opening_of_repetition(self.before())? })
    }
}
