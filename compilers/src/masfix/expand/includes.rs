//! Files: how an include finds one, and the three stages that each goes through once.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::namespaces::NamespaceId;
use super::{Expander, ListKind, MAX_WORK_PER_TOKEN, Scope};
use crate::Language;
use crate::diagnostic::{CallId, Problem, closest};
use crate::masfix::assemble::Unit;
use crate::masfix::token::{self, Kind, Token};
use crate::masfix::{lexer, library};
use crate::session::{Failure, MAX_INCLUDE_DEPTH, Outcome};
use crate::source::{Provenance, Source, Span};

impl Expander<'_, '_, '_> {
    /// Makes the root namespace of a file that has not been started.
    pub(super) fn start_file(&mut self, file: &Source) -> NamespaceId {
        let root = self.namespaces.create(None, file.provenance != Provenance::BuiltIn);
        self.roots.resize(self.roots.len().max(file.id + 1), None);
        self.roots[file.id] = Some(root);
        root
    }

    /// Appends the instructions of a file that has just been started.
    pub(super) fn process_file(&mut self, file: &Source, root: NamespaceId) -> Outcome {
        let unit = if file.provenance == Provenance::BuiltIn { Unit::Library } else { Unit::File };
        let compiler = &mut *self.compiler;
        let tokens =
            lexer::tokenize(file, &mut compiler.names, compiler.session).ok_or(Failure::Fatal)?;
        self.compiler.work.allow(tokens.len() as u64 * MAX_WORK_PER_TOKEN);

        let start = self.output.len();
        let scope = Scope {
            file,
            open: root,
            lookup: root,
            call: CallId::NONE,
            parameters: &[],
            first_bound: 0,
        };
        self.open_files += 1;
        self.walk(&tokens, ListKind::Plain, &scope)?;
        self.open_files -= 1;
        self.compiler.assemble(&self.output[start..], unit)?;
        self.output.truncate(start);
        self.finished_files += 1;
        Ok(())
    }

    /// Tells whether the file is a new one.
    pub(super) fn include(
        &mut self,
        sigil: &Token,
        rest: &mut &[Token],
        scope: &Scope<'_>,
    ) -> Outcome<bool> {
        let string = match token::take_on_line(rest) {
            Some((string @ Token { kind: Kind::String, .. }, _)) => string,
            other => {
                let found = other.map_or(sigil, |(token, _)| token);
                return Err(self.fail(
                    found,
                    scope,
                    "expected a path in double quotes after `%include`",
                ));
            }
        };
        let written = self.compiler.names[string.text].to_owned();
        let found = self.find_file(&written, string.span, scope.file);
        let file = found.map_err(|problem| self.compiler.report(problem, scope.call))?;
        if let Some(&Some(root)) = self.roots.get(file.id) {
            self.namespaces.add_used(scope.open, root);
            return Ok(false);
        }
        let stack = self.compiler.session.stack;
        if self.open_files > stack.levels(MAX_INCLUDE_DEPTH) {
            let problem = stack.too_deep(string.span, "includes", MAX_INCLUDE_DEPTH);
            return Err(self.compiler.report(problem, scope.call));
        }
        // In a cycle the file can expand a macro of its includer, which must see into it by then.
        let root = self.start_file(&file);
        self.namespaces.add_used(scope.open, root);
        self.process_file(&file, root)?;
        Ok(true)
    }

    fn find_file(
        &mut self,
        written: &str,
        span: Span,
        from: &Source,
    ) -> Result<Arc<Source>, Problem> {
        let extension = Language::Masfix.extension();
        let path = match Path::new(written).extension() {
            None => PathBuf::from(format!("{written}.{extension}")),
            Some(given) if given.eq_ignore_ascii_case(extension) => PathBuf::from(written),
            Some(_) => {
                let message =
                    format!("cannot include `{written}`: its extension is not `.{extension}`");
                return Err(Problem::error(span, message));
            }
        };
        // A user's file may hide one of the library's from the user, but not from the library.
        let candidates = if from.provenance == Provenance::BuiltIn {
            Vec::new()
        } else {
            self.candidates(&path, from)
        };
        let session = &mut *self.compiler.session;
        for candidate in &candidates {
            if let Some(file) = session.find_include(span, std::slice::from_ref(candidate))? {
                return Ok(file);
            }
            if session.sources.files.list(candidate).is_some() {
                let message =
                    format!("cannot include `{written}`: `{}` is a folder", candidate.display());
                return Err(Problem::error(span, message));
            }
        }
        if let Some(file) = library::find(&path) {
            let added = session.sources.built_in(&file.shown_path(), file.text);
            let source = added.map_err(|error| {
                Problem::error(span, format!("cannot include `{written}`: {error}"))
            })?;
            // A file that is already started, as in a cycle, keeps the include that started it.
            source.included_at.get_or_init(|| session.sources.locate(span));
            return Ok(source);
        }
        let problem = session.include_not_found(written, span, &candidates);
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        Err(
            match library::names().find(|name| *name == stem).or(closest(&stem, library::names())) {
                Some(name) => problem.note(format!("the standard library has a file `{name}`")),
                None => problem,
            },
        )
    }

    fn candidates(&self, path: &Path, from: &Source) -> Vec<PathBuf> {
        let session = &self.compiler.session;
        let working_dir = session.sources.files.searches_working_dir().then(PathBuf::new);
        let folders =
            [&from.folder, &self.main_folder].into_iter().chain(&session.options.include_dirs);
        let mut candidates = Vec::new();
        for candidate in folders.chain(&working_dir).map(|folder| folder.join(path)) {
            if !candidates.contains(&candidate) {
                candidates.push(candidate);
            }
        }
        candidates
    }
}
