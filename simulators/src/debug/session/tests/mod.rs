//! Sessions on real programs, with no terminal.

mod history;
mod motions;

use assemble_compilers::{Input, Language, MemoryFiles, Options, Program, compile};
use assemble_runtime::nfc::{self, Flash, Lcd, RAM_BYTES};
use assemble_runtime::{asb, fuse};

use super::{Bounds, Motion, Recording, Session, Trigger};
use crate::debug::machines::{AnyMachine, Asb, Fuse, Masfix, Nfc, Setting};
use crate::panel::Hardware;
use crate::run::nfc::Board;

macro_rules! sample {
    ($file:literal) => {
        include_str!(concat!("programs/", $file))
    };
}

const FACTORIAL: (Language, &str) = (Language::Masfix, sample!("factorial.mx"));
const GATHER: (Language, &str) = (Language::Fork, sample!("gather.frk"));
const COUNT: (Language, &str) = (Language::Asb, sample!("count.asb"));
const SQUARES: (Language, &str) = (Language::Fuse, sample!("squares.fuse"));

pub(in crate::debug) const SAMPLES: [(Language, &str); 4] = [FACTORIAL, GATHER, COUNT, SQUARES];

/// So close together that every test crosses some snapshots.
const DENSE: Bounds = Bounds { interval: 7, snapshots: 1000, bytes: usize::MAX };

pub(in crate::debug) fn program((language, source): (Language, &str)) -> Program {
    let path = format!("main.{}", language.extension());
    let (input, mut options) = (Input::file(language, &path), Options::new());
    let compilation =
        compile(&input, options.line_table(true), MemoryFiles::new().insert(&path, source));
    compilation.program.unwrap_or_else(|| panic!("{:?}", compilation.diagnostics))
}

fn machine(program: &Program) -> AnyMachine<'_> {
    let bytes = program.bytes();
    match program.language() {
        Language::Masfix => Box::new(Masfix::new(bytes).unwrap()),
        Language::Fork => {
            let computer = nfc::Machine::new(bytes, Box::new([0; RAM_BYTES])).unwrap();
            let board = Board { lcd: Lcd::new(), flash: Flash::new(vec![]), is_write_only: false };
            Box::new(Nfc::new(Hardware::new(computer, board), Some(program)))
        }
        Language::Asb => {
            Box::new(Asb::new(asb::Machine::new(bytes, 1 << 20).unwrap(), bytes).unwrap())
        }
        _ => {
            let setting = Setting { index_base: 1, ..Setting::default() };
            Box::new(Fuse::new(fuse::Machine::new(bytes, 1 << 20).unwrap(), setting))
        }
    }
}

pub(in crate::debug) fn open<'a>(program: &'a Program, input: &str) -> Session<'a> {
    let mut session = Session::new(machine(program), Some(program), Recording::default(), DENSE);
    session.give_input(input.as_bytes(), false).unwrap();
    session
}

impl Session<'_> {
    /// Carries out a motion, and gives the number of the line that is shown then.
    #[track_caller]
    fn go(&mut self, motion: Motion) -> usize {
        self.start(motion).unwrap();
        self.finish_motion()
    }

    #[track_caller]
    fn finish_motion(&mut self) -> usize {
        assert!((0..1_000_000).any(|_| !self.run(5)), "the motion does not end");
        self.line()
    }

    fn line(&self) -> usize {
        self.frames()[self.selected].place().map_or(0, |place| place.line + 1)
    }

    fn lines<const N: usize>(&mut self, motion: &Motion) -> [usize; N] {
        [(); N].map(|()| self.go(motion.clone()))
    }

    fn break_at(&mut self, place: &str) {
        let site =
            self.site_named(place, self.sources().files.iter().position(|it| !it.is_built_in));
        self.edit_points(|points| points.add(place.to_owned(), Trigger::Break(site.unwrap())));
    }

    fn watch(&mut self, name: &str) {
        let probe = self.probe_named(name).unwrap();
        self.edit_points(|points| points.add(name.to_owned(), Trigger::Watch(probe)));
    }

    fn value(&self, name: &str) -> String {
        self.profile.value(self.now().machine.read(&self.probe_named(name).unwrap()).as_ref())
    }

    fn text(&self) -> &str {
        std::str::from_utf8(self.output()).unwrap()
    }
}
