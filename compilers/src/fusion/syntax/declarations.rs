//! The first pass: includes, `binary`, and each macro's header and labels.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use super::MacroId;
use super::habits::foreign_form;
use super::lexer::lex;
use super::overloads::{Overloads, Step};
use super::token::{ATOMIC, BINARY, INCLUDE, KEYWORDS, MACRO, Token, TokenKind};
use crate::diagnostic::{Problem, stray_character, unclosed_brace};
use crate::session::{MAX_INCLUDE_DEPTH, Session};
use crate::source::{Source, Span};
use crate::support::{Name, Names, Set};

/// More than could be shown.
const MAX_PROBLEMS_IN_A_BODY: usize = 200;

pub(super) struct Declarations {
    pub names: Names,
    pub overloads: Overloads,
    /// Indexed by [`MacroId`].
    pub macros: Vec<Header>,
    pub cell_bytes: usize,
}

pub(super) struct File {
    pub source: Arc<Source>,
    pub tokens: Vec<Token>,
}

pub(super) struct Header {
    pub name: Span,
    /// The name and the parameters.
    pub signature: Span,
    pub atomic: bool,
    /// The parameters, and then the labels.
    pub locals: Vec<(Name, Span)>,
    pub parameters: usize,
    pub file: Rc<File>,
    /// The index of the body's `{` among the file's tokens.
    pub body: usize,
}

impl Declarations {
    pub fn macro_names(&self) -> impl Iterator<Item = &str> {
        let all = (0..self.names.len() as u32).map(Name);
        all.filter(|name| self.overloads.of(*name).is_some()).map(|name| &self.names[name])
    }
}

pub(super) fn read(session: &mut Session<'_>, main: &Arc<Source>) -> Declarations {
    let mut names = Names::default();
    for keyword in KEYWORDS {
        names.intern(keyword);
    }
    let mut reader = Reader {
        session,
        found: Declarations {
            names,
            overloads: Overloads::default(),
            macros: Vec::new(),
            cell_bytes: 1,
        },
        main_folder: &main.folder,
        files_read: Set::default(),
        local_owners: Vec::new(),
        headers_begun: 0,
    };
    reader.file(Arc::clone(main), 0);
    reader.found
}

struct Reader<'r, 's> {
    session: &'r mut Session<'s>,
    found: Declarations,
    main_folder: &'r Path,
    files_read: Set<usize>,
    /// For each name, the last header that had it as a local, and which of its locals that is.
    local_owners: Vec<(usize, usize)>,
    headers_begun: usize,
}

struct Cursor {
    file: Rc<File>,
    at: usize,
}

impl Cursor {
    fn peek(&self) -> Token {
        self.file.tokens.as_slice()[self.at]
    }

    fn eat(&mut self, kind: TokenKind) -> bool {
        let found = self.peek().kind == kind;
        self.at += usize::from(found);
        found
    }
}

impl Reader<'_, '_> {
    fn file(&mut self, source: Arc<Source>, depth: usize) {
        if !self.files_read.add(source.id) {
            return;
        }
        let tokens = lex(self.session, &source, &mut self.found.names);
        self.local_owners.resize(self.found.names.len(), (0, 0));
        let mut cursor = Cursor { file: Rc::new(File { source, tokens }), at: 0 };
        let mut first_binary = None;
        while !self.session.is_full() {
            let outcome = match cursor.peek().kind {
                TokenKind::End => break,
                TokenKind::Name(MACRO | ATOMIC) => self.macro_definition(&mut cursor),
                TokenKind::Name(INCLUDE) => self.include(&mut cursor, depth),
                TokenKind::Name(BINARY) => self.binary(&mut cursor, &mut first_binary),
                _ => Err(self.no_declaration(&cursor)),
            };
            if let Err(problem) = outcome {
                self.session.report(problem);
                skip_to_declaration(&mut cursor);
            }
        }
    }

    fn no_declaration(&self, cursor: &Cursor) -> Problem {
        let problem = self.unexpected(cursor, "`macro`, `include` or `binary`");
        let TokenKind::Name(name) = cursor.peek().kind else { return problem };
        let next = self.session.sources.text(cursor.file.tokens[cursor.at + 1].span);
        let is_constant = matches!(next, "=" | "equ" | "EQU");
        problem
            .advise(is_constant.then_some("a constant is `macro NAME { VALUE }`"))
            .suggest(&self.found.names[name], KEYWORDS[4..].iter().copied())
    }

    fn unexpected(&self, cursor: &Cursor, wanted: &str) -> Problem {
        let (token, source) = (cursor.peek(), &cursor.file.source);
        match token.kind {
            TokenKind::Stray => {
                let offset = (token.span.start - source.base) as usize;
                foreign_form(self.session.sources.text(token.span), token.span)
                    .unwrap_or_else(|| stray_character(source, offset))
            }
            TokenKind::UnclosedText => Problem::error(token.span, "this string is never closed"),
            TokenKind::UnclosedComment => {
                Problem::error(token.span, "this comment is never closed")
            }
            _ => token.instead_of(wanted, &self.session.sources),
        }
    }

    fn include(&mut self, cursor: &mut Cursor, depth: usize) -> Result<(), Problem> {
        cursor.at += 1;
        let span = cursor.peek().span;
        if !cursor.eat(TokenKind::Text) {
            return Err(self.unexpected(cursor, "a path in double quotes"));
        }
        if depth == self.session.stack.levels(MAX_INCLUDE_DEPTH) {
            return Err(self.session.stack.too_deep(span, "includes", MAX_INCLUDE_DEPTH));
        }
        let literal = self.session.sources.text(span);
        let written = literal[1..literal.len() - 1].to_owned();
        let path = written.replace("\\\\", "/").replace('\\', "/");
        let candidates = self.candidates(Path::new(&path), &cursor.file.source.folder);
        let source = self.session.include(&written, span, &candidates)?;
        self.file(source, depth + 1);
        Ok(())
    }

    /// Where an include is looked for, in order. Joining leaves an absolute path as it is.
    fn candidates(&self, path: &Path, beside: &Path) -> Vec<PathBuf> {
        let mut candidates = Vec::new();
        if self.session.sources.files.searches_working_dir() {
            candidates.push(path.to_path_buf());
        }
        candidates.push(self.main_folder.join(path));
        for folder in &self.session.options.include_dirs {
            candidates.extend([folder.join(path), beside.join(folder).join(path)]);
        }
        candidates.push(beside.join(path));
        candidates
    }

    fn binary(&mut self, cursor: &mut Cursor, first: &mut Option<Span>) -> Result<(), Problem> {
        cursor.at += 1;
        let Token { kind, span } = cursor.peek();
        let written = self.session.sources.text(span);
        let bits = match kind {
            TokenKind::Number(bits @ (8 | 16 | 32)) => bits,
            TokenKind::Number(_) | TokenKind::Oversized(_) => {
                return Err(Problem::error(
                    span,
                    format!("`binary` takes 8, 16 or 32, not `{written}`"),
                ));
            }
            _ => return Err(self.unexpected(cursor, "8, 16 or 32")),
        };
        cursor.at += 1;
        if let Some(first) = first.replace(span) {
            let message = format!("`binary {written}` is the second `binary` in this file");
            return Err(Problem::error(span, message).related(first, "the first is here"));
        }
        self.found.cell_bytes = bits as usize / 8;
        Ok(())
    }

    fn macro_definition(&mut self, cursor: &mut Cursor) -> Result<(), Problem> {
        let atomic = cursor.eat(TokenKind::Name(ATOMIC));
        if !cursor.eat(TokenKind::Name(MACRO)) {
            return Err(self.unexpected(cursor, "`macro`"));
        }
        let (name, span) = self.name(cursor, "the macro's name")?;
        self.headers_begun += 1;
        let mut header = Header {
            name: span,
            signature: span,
            atomic,
            locals: Vec::new(),
            parameters: 0,
            file: Rc::clone(&cursor.file),
            body: 0,
        };
        let shape = self.parameters(cursor, &mut header)?;
        header.signature = span.to(cursor.file.tokens[cursor.at - 1].span);
        header.body = cursor.at;
        if cursor.peek().kind != TokenKind::OpenBrace {
            return Err(self.unexpected(cursor, "`{`"));
        }
        self.declare(name, &header, &shape);
        let outcome = self.body(cursor, &mut header);
        self.found.macros.push(header);
        outcome
    }

    fn name(&self, cursor: &mut Cursor, wanted: &str) -> Result<(Name, Span), Problem> {
        let Token { kind: TokenKind::Name(name), span } = cursor.peek() else {
            return Err(self.unexpected(cursor, wanted));
        };
        cursor.at += 1;
        Ok((name, span))
    }

    fn parameters(
        &mut self,
        cursor: &mut Cursor,
        header: &mut Header,
    ) -> Result<Vec<Step>, Problem> {
        let mut shape = Vec::new();
        if cursor.peek().kind == TokenKind::OpenBrace {
            return Ok(shape);
        }
        if let Token { kind: TokenKind::OpenParen, span } = cursor.peek() {
            let name = self.session.sources.text(header.name);
            let message = format!("unexpected `(`; Fusion writes `macro {name} a, b {{ ... }}`");
            return Err(Problem::error(span, message));
        }
        loop {
            if cursor.peek().kind != TokenKind::OpenBracket {
                self.parameter(cursor, header, &mut shape)?;
            }
            while cursor.eat(TokenKind::OpenBracket) {
                shape.push(Step::Open);
                self.parameter(cursor, header, &mut shape)?;
                while cursor.eat(TokenKind::Comma) {
                    shape.push(Step::Comma);
                    self.parameter(cursor, header, &mut shape)?;
                }
                if !cursor.eat(TokenKind::CloseBracket) {
                    return Err(self.unexpected(cursor, "`,` or `]`"));
                }
                shape.push(Step::Close);
            }
            if !cursor.eat(TokenKind::Comma) {
                return Ok(shape);
            }
            shape.push(Step::Comma);
        }
    }

    fn parameter(
        &mut self,
        cursor: &mut Cursor,
        header: &mut Header,
        shape: &mut Vec<Step>,
    ) -> Result<(), Problem> {
        let wanted = if shape.is_empty() { "a parameter or `{`" } else { "a parameter" };
        let (name, span) = self.name(cursor, wanted)?;
        if let Some(earlier) = self.add_local(header, name, span) {
            let message = format!("the parameter `{}` is named twice", &self.found.names[name]);
            let first = header.locals[earlier].1;
            self.session.report(Problem::error(span, message).related(first, "first named here"));
        }
        header.parameters += 1;
        shape.push(Step::Value);
        Ok(())
    }

    /// Returns the index of an earlier local with the same name.
    fn add_local(&mut self, header: &mut Header, name: Name, span: Span) -> Option<usize> {
        let owner = &mut self.local_owners[name.0 as usize];
        header.locals.push((name, span));
        if owner.0 == self.headers_begun {
            return Some(owner.1);
        }
        *owner = (self.headers_begun, header.locals.len() - 1);
        None
    }

    fn declare(&mut self, name: Name, header: &Header, shape: &[Step]) {
        let Declarations { names, overloads, macros, .. } = &mut self.found;
        let shapes = overloads.of(name);
        let rival = match shapes {
            Some(shapes) if shape.is_empty() => overloads.macros_from(shapes).first().copied(),
            _ => overloads.selected(shapes),
        };
        let replaced = || overloads.insert(name, shape, MacroId(macros.len() as u32));
        let Some(earlier) = rival.or_else(replaced).map(|id| &macros[id.0 as usize]) else {
            return;
        };
        let how = match (earlier.parameters, header.parameters) {
            (0, 0) => "twice",
            (0, _) | (_, 0) => "both with and without parameters",
            _ => "twice with the same shape",
        };
        let message = format!("the macro `{}` is defined {how}", &names[name]);
        let problem = Problem::error(header.name, message);
        self.session.report(problem.related(earlier.signature, "the other definition"));
    }

    /// Finds the end of a body and the labels in it.
    fn body(&mut self, cursor: &mut Cursor, header: &mut Header) -> Result<(), Problem> {
        let file = Rc::clone(&cursor.file);
        let tokens = file.tokens.as_slice();
        // A body that is never closed swallows the macros after it, whose labels then seem to clash.
        let mut problems = Vec::new();
        let mut first_stray = None;
        let mut depth = 0usize;
        let outcome = loop {
            match tokens[cursor.at].kind {
                TokenKind::OpenBrace => depth += 1,
                TokenKind::CloseBrace => depth -= 1,
                TokenKind::Colon if problems.len() < MAX_PROBLEMS_IN_A_BODY => {
                    if let Token { kind: TokenKind::Name(name), span } = tokens[cursor.at - 1] {
                        problems.extend(self.label(header, name, span).err());
                    }
                }
                TokenKind::Stray if problems.len() < MAX_PROBLEMS_IN_A_BODY => {
                    let problem = self.unexpected(cursor, "");
                    first_stray.get_or_insert_with(|| problem.clone());
                    problems.push(problem);
                }
                TokenKind::UnclosedText | TokenKind::UnclosedComment => {
                    break Err(self.unexpected(cursor, ""));
                }
                // A stray character comes first, as a comment of another language may hide the brace.
                TokenKind::End => {
                    return Err(first_stray.unwrap_or_else(|| self.unclosed_body(header)));
                }
                _ => {}
            }
            cursor.at += 1;
            if depth == 0 {
                break Ok(());
            }
        };
        for problem in problems {
            self.session.report(problem);
        }
        outcome
    }

    fn label(&mut self, header: &mut Header, name: Name, span: Span) -> Result<(), Problem> {
        let Some(earlier) = self.add_local(header, name, span) else { return Ok(()) };
        let (name, first) = (&self.found.names[name], header.locals[earlier].1);
        Err(if earlier < header.parameters {
            Problem::error(span, format!("the label `{name}` has the name of a parameter"))
                .related(first, "the parameter")
        } else {
            Problem::error(span, format!("the label `{name}` is defined twice in one macro"))
                .related(first, "first defined here")
        })
    }

    fn unclosed_body(&self, header: &Header) -> Problem {
        let name = self.session.sources.text(header.name);
        let tokens = &header.file.tokens[header.body..];
        let is_brace =
            |token: &&Token| matches!(token.kind, TokenKind::OpenBrace | TokenKind::CloseBrace);
        let braces: Vec<Span> = tokens.iter().filter(is_brace).map(|token| token.span).collect();
        let body = tokens[0].span;
        if let Some(inner) = unclosed_brace(&header.file.source, &braces).filter(|it| *it != body) {
            return Problem::error(inner, "this `{` is never closed, to judge by the indentation")
                .related(body, format!("so the body of `{name}` has no end"));
        }
        let problem = Problem::error(body, format!("the body of `{name}` is never closed"));
        match tokens.iter().find(|token| matches!(token.kind, TokenKind::Name(MACRO | ATOMIC))) {
            Some(next) => problem.related(next.span, "a `}` may be missing before this"),
            None => problem,
        }
    }
}

/// After an error, goes on at the next keyword outside braces. The faulty token is never one.
fn skip_to_declaration(cursor: &mut Cursor) {
    let mut depth = 0usize;
    loop {
        match cursor.peek().kind {
            TokenKind::End => return,
            TokenKind::Name(MACRO | ATOMIC | BINARY | INCLUDE) if depth == 0 => return,
            TokenKind::OpenBrace => depth += 1,
            TokenKind::CloseBrace => depth = depth.saturating_sub(1),
            _ => {}
        }
        cursor.at += 1;
    }
}
