//! Random graphs of includes, namespaces and `%using`, against a model of the manual's rules.
//!
//! A plan is a few files of random items, most of which would be errors. The model walks it as the
//! compiler must, writes out the source of each item that it finds valid, and works out what the
//! program prints. It may also write one invalid item, which must then be the first error.

use std::collections::{BTreeMap, BTreeSet};

use assemble_compilers::{Input, Language, MemoryFiles, Options, compile};
use assemble_tests::{accepted, seeded};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::output;

/// The first is the main file, and `inc` is an include folder.
const FILES: [&str; 7] = ["top/main", "top/a", "top/b", "top/sub/a", "top/sub/c", "inc/b", "inc/d"];
const SPELLINGS: &[&str] = &[
    "main",
    "a",
    "a.mx",
    "./b",
    "b",
    "c",
    "d",
    "sub/a",
    "sub/c.mx",
    "sub/../a",
    "../a",
    "../main",
    "../inc/b",
    "../top/sub/./c",
];
const NAMES: &[&str] = &["x", "y", "z"];

type Name = &'static str;
type Path = Vec<Name>;

#[derive(Clone, Debug)]
enum Item {
    Constant(Name),
    /// A macro that prints the constant at the path.
    Macro(Name, Path),
    Namespace(Name, Vec<Item>),
    Using(Path),
    Include(&'static str),
    /// Prints a constant, or expands a macro.
    Use(Path),
}

fn items() -> impl Strategy<Value = Vec<Item>> {
    let path = || prop_oneof![4 => vec(select(NAMES), 1), 1 => vec(select(NAMES), 2..4)];
    let plain = move || {
        prop_oneof![
            2 => select(NAMES).prop_map(Item::Constant),
            2 => (select(NAMES), path()).prop_map(|(name, path)| Item::Macro(name, path)),
            2 => path().prop_map(Item::Using),
            4 => select(SPELLINGS).prop_map(Item::Include),
            8 => path().prop_map(Item::Use),
        ]
    };
    let around = move |inner: BoxedStrategy<Item>| {
        let namespace = (select(NAMES), vec(inner, 0..7));
        let namespace = namespace.prop_map(|(name, body)| Item::Namespace(name, body));
        prop_oneof![7 => plain(), 1 => namespace].boxed()
    };
    vec(around(around(plain().boxed())), 0..14)
}

#[derive(Clone)]
enum Member {
    Constant(usize),
    Macro { number: usize, home: usize, prints: Path, place: String },
    Namespace(usize),
}

#[derive(Default)]
struct Namespace {
    parent: Option<usize>,
    members: BTreeMap<Name, Member>,
    /// In order of creation.
    used: BTreeSet<usize>,
    named_by_using: BTreeSet<usize>,
}

#[derive(Default)]
struct File {
    root: Option<usize>,
    lines: Vec<String>,
    printed: Vec<usize>,
}

#[derive(Default)]
struct Model {
    files: [File; FILES.len()],
    namespaces: Vec<Namespace>,
    /// Each constant and macro prints a number of its own.
    numbers: usize,
    printed: Vec<usize>,
    /// How many invalid items to leave out before one is written.
    errors_to_skip: Option<usize>,
    first_error: Option<String>,
}

impl Model {
    fn create(&mut self, parent: Option<usize>) -> usize {
        self.namespaces.push(Namespace { parent, ..Namespace::default() });
        self.namespaces.len() - 1
    }

    fn read(&mut self, plan: &[Vec<Item>], file: usize, root: usize) {
        self.files[file].root = Some(root);
        self.walk(plan, &plan[file], file, root);
        self.printed.append(&mut self.files[file].printed);
    }

    fn walk(&mut self, plan: &[Vec<Item>], items: &[Item], file: usize, open: usize) {
        for item in items {
            self.numbers += 1;
            let number = self.numbers;
            let place = format!("{}.mx:{}", FILES[file], self.files[file].lines.len() + 1);
            match item {
                Item::Constant(name) => {
                    let is_valid = self.define(open, name, Member::Constant(number));
                    self.write(file, &format!("%define {name} {number}"), is_valid, place);
                }
                Item::Macro(name, path) => {
                    let prints = path.clone();
                    let member = Member::Macro { number, home: open, prints, place: place.clone() };
                    let is_valid = self.define(open, name, member);
                    let body = format!("outu %{}\noutc ' '\noutu {number}", path.join(":"));
                    self.write(file, &format!("%macro {name}() {{ {body} }}"), is_valid, place);
                }
                Item::Namespace(name, body) => {
                    if self.define(open, name, Member::Namespace(self.namespaces.len())) {
                        let inner = self.create(Some(open));
                        self.write(file, &format!("%namespace {name} {{"), true, place.clone());
                        self.walk(plan, body, file, inner);
                        self.write(file, "}", true, place);
                    }
                }
                Item::Using(path) => {
                    let is_valid = match self.follow(open, path) {
                        Some(Member::Namespace(used)) => {
                            self.namespaces[open].used.insert(used);
                            self.namespaces[open].named_by_using.insert(used)
                        }
                        _ => false,
                    };
                    self.write(file, &format!("%using {}", path.join(":")), is_valid, place);
                }
                Item::Include(spelling) => {
                    let found = find_file(file, spelling);
                    self.write(file, &format!("%include \"{spelling}\""), found.is_some(), place);
                    let Some(found) = found else { continue };
                    let started = self.files[found].root;
                    let root = started.unwrap_or_else(|| self.create(None));
                    self.namespaces[open].used.insert(root);
                    if started.is_none() {
                        self.read(plan, found, root);
                    }
                }
                Item::Use(path) => self.use_name(file, open, path, place),
            }
        }
    }

    fn use_name(&mut self, file: usize, open: usize, path: &[Name], place: String) {
        let print = format!("outu %{}\noutc ' '", path.join(":"));
        match self.value(open, path) {
            Some(Member::Constant(number)) => {
                self.files[file].printed.push(number);
                self.write(file, &print, true, place);
            }
            Some(Member::Macro { number, home, prints, place: in_body }) => {
                let text = format!("%{}()\noutc ' '", path.join(":"));
                if let Some(Member::Constant(constant)) = self.value(home, &prints) {
                    self.files[file].printed.extend([constant, number]);
                    self.write(file, &text, true, place);
                } else {
                    self.write(file, &text, false, in_body);
                }
            }
            _ => self.write(file, &print, false, place),
        }
    }

    /// `place` is where the error shows, if `text` is not valid.
    fn write(&mut self, file: usize, text: &str, is_valid: bool, place: String) {
        if !is_valid {
            let is_chosen = self.errors_to_skip == Some(0);
            self.errors_to_skip = self.errors_to_skip.and_then(|count| count.checked_sub(1));
            if !is_chosen {
                return;
            }
            self.first_error = Some(place);
        }
        self.files[file].lines.extend(text.lines().map(str::to_owned));
    }

    fn define(&mut self, open: usize, name: Name, member: Member) -> bool {
        let members = &mut self.namespaces[open].members;
        !members.contains_key(name) && members.insert(name, member).is_none()
    }

    /// The members called `name`: a list for each level, own before used.
    fn levels(&self, start: usize, name: Name) -> Vec<Vec<Member>> {
        let levels = std::iter::successors(Some(start), |id| self.namespaces[*id].parent);
        let members = |level: usize| {
            let holders = [&level].into_iter().chain(&self.namespaces[level].used);
            holders.filter_map(|id| self.namespaces[*id].members.get(name).cloned()).collect()
        };
        levels.map(members).collect()
    }

    fn value(&self, start: usize, path: &[Name]) -> Option<Member> {
        let [name] = path else { return self.follow(start, path) };
        self.levels(start, name).iter().find_map(|level| {
            let constant = level.iter().find(|it| matches!(it, Member::Constant(_)));
            constant.or(level.iter().find(|it| matches!(it, Member::Macro { .. }))).cloned()
        })
    }

    fn follow(&self, start: usize, path: &[Name]) -> Option<Member> {
        let mut visible = self.levels(start, path[0]).into_iter().flatten();
        let first = visible.find(|it| matches!(it, Member::Namespace(_)))?;
        path[1..].iter().try_fold(first, |holder, name| match holder {
            Member::Namespace(id) => self.namespaces[id].members.get(name).cloned(),
            _ => None,
        })
    }
}

fn find_file(from: usize, spelling: &str) -> Option<usize> {
    let own_folder = FILES[from].rsplit_once('/').unwrap().0;
    [own_folder, "top", "inc"].into_iter().find_map(|folder| {
        let mut parts: Vec<&str> = folder.split('/').collect();
        for part in spelling.trim_end_matches(".mx").split('/') {
            match part {
                "." => {}
                ".." => drop(parts.pop()),
                _ => parts.push(part),
            }
        }
        FILES.iter().position(|file| *file == parts.join("/"))
    })
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn names_and_code_follow_the_rules_in_any_graph(
        plan in vec(items(), FILES.len()),
        errors_to_skip in proptest::option::weighted(0.3, 0..20_usize),
    ) {
        let mut model = Model { errors_to_skip, ..Model::default() };
        let root = model.create(None);
        model.read(&plan, 0, root);

        let mut files = MemoryFiles::new();
        let mut shown = String::new();
        for (name, file) in FILES.iter().zip(&model.files) {
            files.insert(format!("{name}.mx"), file.lines.join("\n"));
            shown += &format!("--- {name}\n{}\n", file.lines.join("\n"));
        }
        let input = Input::file(Language::Masfix, "top/main.mx");
        let compilation = compile(&input, Options::new().include_dir("inc"), &files);

        let location = compilation.errors().next().map(|error| error.location.clone().unwrap());
        let place = location.map(|at| format!("{}:{}", at.path().display(), at.line()));
        prop_assert_eq!(&place.map(|it| it.replace('\\', "/")), &model.first_error, "{}", shown);
        if model.first_error.is_none() {
            let printed: String = model.printed.iter().map(|number| format!("{number} ")).collect();
            prop_assert_eq!(output(accepted(compilation).bytes(), ""), printed, "{}", shown);
        }
    }
}
