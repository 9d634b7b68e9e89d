//! Expansion: walks the tokens from left to right, and carries out each directive that it meets.

mod compile_time;
mod definitions;
mod directive;
mod includes;
mod interpreter;
mod namespaces;
mod uses;

use std::path::PathBuf;
use std::rc::Rc;

use super::Compiler;
use super::token::{self, Kind, NO_TEXT, Token};
use crate::Limit;
use crate::diagnostic::CallId;
use crate::session::{Failure, Outcome};
use crate::source::{Source, Span};
use crate::support::Name;
use compile_time::CompileTime;
use namespaces::{NamespaceId, Namespaces};

const DEFAULT_MAX_DEPTH: u64 = 1025;

/// How many lists and macro bodies may be open at once, whatever the limit on macros is. The
/// full stack holds this many walks, unoptimised.
const MAX_WALKS: usize = 40_000;

/// A unit of work is about one token walked or copied.
pub(super) const BASE_MAX_WORK: u64 = 16_000_000;
const MAX_WORK_PER_TOKEN: u64 = 20;

pub(super) fn expand_program(compiler: &mut Compiler<'_, '_>, main: &Source) -> Outcome {
    let options = compiler.session.options;
    let mut expander = Expander {
        compiler,
        main_folder: main.folder.clone(),
        namespaces: Namespaces::default(),
        roots: Vec::new(),
        output: Vec::new(),
        arguments: Vec::new(),
        bounds: Vec::new(),
        compile_time: CompileTime::new(options),
        depth: 0,
        max_depth: options.limit_or(Limit::Depth, DEFAULT_MAX_DEPTH),
        walks: 0,
        open_files: 0,
        finished_files: 0,
    };
    expander.take_defines()?;
    let root = expander.start_file(main);
    let outcome = expander.process_file(main, root);
    expander.release_input();
    outcome
}

struct Expander<'e, 'c, 's> {
    compiler: &'e mut Compiler<'c, 's>,
    main_folder: PathBuf,
    namespaces: Namespaces,
    /// By source, the root namespace of each file that has been started.
    roots: Vec<Option<NamespaceId>>,
    /// The expansion so far of everything that is under way, outermost first.
    output: Vec<Token>,
    /// The arguments of the macros that are under way, end to end.
    arguments: Vec<Token>,
    /// For each of those macros, where each argument starts, and then where the last one ends.
    bounds: Vec<usize>,
    compile_time: CompileTime,

    depth: u64,
    max_depth: u64,
    walks: usize,
    open_files: usize,
    finished_files: usize,
}

struct Macro {
    /// The namespace that holds it.
    home: NamespaceId,
    name: Span,
    parameters: Vec<Parameter>,
    body: Rc<[Token]>,
}

/// A macro's parameters are sorted by the number of their name.
#[derive(Clone, Copy)]
struct Parameter {
    name: Name,
    /// Which argument it stands for.
    position: usize,
}

/// `Ok` with the index of the parameter `name`, or `Err` with the index that it would have.
#[inline(always)]
fn find_parameter(parameters: &[Parameter], name: Name) -> Result<usize, usize> {
    let mut low = 0;
    let mut high = parameters.len();
    while low < high {
        let middle = (low + high) / 2;
        let found = parameters[middle].name.0;
        if found == name.0 {
            return Ok(middle);
        }
        if found < name.0 { low = middle + 1 } else { high = middle }
    }
    Err(low)
}

/// Where the walk is.
#[derive(Clone, Copy)]
struct Scope<'a> {
    file: &'a Source,
    /// Where definitions go.
    open: NamespaceId,
    /// Where the search for a name starts.
    lookup: NamespaceId,
    /// The innermost macro use, its parameters, and the index of its first bound.
    call: CallId,
    parameters: &'a [Parameter],
    first_bound: usize,
}

/// What kind of list is being walked.
#[derive(Clone, Copy)]
enum ListKind {
    /// A file, a namespace's body, or a list that is only tokens.
    Plain,
    MacroBody,
    /// Arguments, a computed name or a constant's value.
    Operand,
}

/// Where a directive stands in its list.
#[derive(Clone, Copy)]
struct Position {
    in_operand_list: bool,
    /// Nothing comes before it in a macro's body or an operand, so it need not start a line.
    is_at_start: bool,
}

impl Expander<'_, '_, '_> {
    /// Appends the expansion of `tokens` to the output.
    fn walk(&mut self, mut tokens: &[Token], kind: ListKind, scope: &Scope<'_>) -> Outcome {
        let [first, ..] = tokens else { return Ok(()) };
        if self.walks == self.compiler.session.stack.levels(MAX_WALKS) {
            return Err(self.too_nested(first, scope));
        }
        self.walks += 1;
        let mut piece_start = self.output.len();
        while let Some((token, content)) = token::take(&mut tokens) {
            self.compiler.work.spent += 1;
            let token = Token { call: scope.call, ..*token };
            match token.kind {
                Kind::Percent | Kind::Bang => {
                    let start = self.output.len();
                    let position = Position {
                        in_operand_list: matches!(kind, ListKind::Operand),
                        is_at_start: start == piece_start && !matches!(kind, ListKind::Plain),
                    };
                    if let Err(failure) = self.directive(&token, &mut tokens, position, scope) {
                        self.recover(failure, &token, start, &mut tokens)?;
                    }
                }
                Kind::List => self.enclose(token, content, ListKind::Plain, scope)?,
                Kind::Comma => {
                    self.output.push(token);
                    piece_start = self.output.len();
                }
                _ => self.output.push(token),
            }
        }
        self.walks -= 1;
        Ok(())
    }

    /// Appends `header`, with the expansion of `content` inside it.
    fn enclose(
        &mut self,
        header: Token,
        content: &[Token],
        kind: ListKind,
        scope: &Scope<'_>,
    ) -> Outcome {
        let index = self.output.len();
        self.output.push(header);
        self.walk(content, kind, scope)?;
        let output = self.output.as_mut_slice();
        output[index].inner = (output.len() - index - 1) as u32;
        Ok(())
    }

    /// Expands an operand list, and gives its tokens.
    fn operand(&mut self, content: &[Token], scope: &Scope<'_>) -> Outcome<Vec<Token>> {
        let start = self.output.len();
        self.walk(content, ListKind::Operand, scope)?;
        Ok(self.output.split_off(start))
    }

    /// Replaces a directive that failed, and the rest of its line, so that the walk can go on.
    #[cold]
    fn recover(
        &mut self,
        failure: Failure,
        sigil: &Token,
        start: usize,
        rest: &mut &[Token],
    ) -> Outcome {
        self.compiler.session.survive(failure)?;
        while !rest.first().is_some_and(Token::is_comma) && token::take_on_line(rest).is_some() {}
        self.compiler.assembly.is_incomplete = true;
        self.output.truncate(start);
        self.output.push(Token { kind: Kind::Failed, text: NO_TEXT, ..*sigil });
        Ok(())
    }

    /// Reports an error at `token`, which is written in the innermost macro or outside all.
    fn fail(&mut self, token: &Token, scope: &Scope<'_>, message: impl Into<String>) -> Failure {
        self.compiler.fail(&Token { call: scope.call, ..*token }, message)
    }

    #[inline(always)]
    fn charge(&mut self, work: usize, sigil: &Token) -> Outcome {
        self.compiler.work.spent += work as u64;
        if self.compiler.work.is_over() { Err(self.compiler.too_much_work(sigil)) } else { Ok(()) }
    }

    #[cold]
    fn too_nested(&mut self, token: &Token, scope: &Scope<'_>) -> Failure {
        let stack = self.compiler.session.stack;
        let problem = stack.too_deep(token.span, "macro uses and brackets", MAX_WALKS);
        self.compiler.give_up(problem, scope.call)
    }
}
