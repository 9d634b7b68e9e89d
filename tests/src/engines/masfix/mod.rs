//! Masfix: the threaded interpreter and the native engine, each against the plain interpreter.

mod program;

use assemble_runtime::Stop;
use assemble_runtime::masfix::{Fault, MEMORY_WORDS, Machine};
use assemble_simulators::native::masfix::Engine;

use super::Choices;
use super::devices::Devices;
use program::Program;

const MAX_RUNS: usize = 10;
const USUAL_BUDGET: usize = 3000;

/// Enough for the native engine to translate again, with the ways in that it has missed.
const LONG_BUDGET: u64 = 2_500_000;

/// Words that no address reaches. They show a write beyond the memory.
const FENCE_WORDS: usize = 64;

type Subject<'a> = Machine<'a, Vec<u16>>;

/// The threaded interpreter, which 64-bit hosts use, does what the plain one does.
pub fn threaded(mut choices: Choices<'_>) -> u64 {
    let program = Program::new(&mut choices);
    let mut pair = Pair::new(&program, MEMORY_WORDS, &mut choices);
    let mut steps = 0;
    for _ in 0..=choices.below(MAX_RUNS) {
        pair.disturb(&mut choices);
        let before = pair.subject.steps();
        pair.run(choices.budget(USUAL_BUDGET), interpret);
        steps += pair.subject.steps().wrapping_sub(before);
    }
    steps
}

/// The native engine does so too, while it is handed one machine and then another.
pub fn native(mut choices: Choices<'_>) -> u64 {
    let count = 1 + usize::from(choices.one_in(8));
    let programs: Vec<Program> = (0..count).map(|_| Program::new(&mut choices)).collect();
    let mut pairs = Vec::new();
    for program in &programs {
        let words = if choices.one_in(32) { choices.below(MEMORY_WORDS) } else { usize::MAX };
        pairs.push(Pair::new(program, words.min(MEMORY_WORDS + FENCE_WORDS), &mut choices));
    }
    let mut engine = Engine::new().expect("the host can have native code");
    for _ in 0..=choices.below(MAX_RUNS) {
        let pair = &mut pairs[choices.below(count)];
        pair.disturb(&mut choices);
        let budget = if choices.one_in(256) { LONG_BUDGET } else { choices.budget(USUAL_BUDGET) };
        if choices.one_in(8) {
            pair.run(budget, interpret);
        } else {
            pair.run(budget, |machine, budget, Devices { source, sink }| {
                engine.run(machine, budget, source, sink)
            });
        }
    }
    engine.native_steps()
}

fn interpret(machine: &mut Subject<'_>, budget: u64, devices: &mut Devices) -> Stop<Fault> {
    machine.run(budget, &mut devices.source, &mut devices.sink)
}

/// The machine under test, and its twin on the plain interpreter.
struct Pair<'a> {
    program: &'a Program,
    subject: Subject<'a>,
    plain: Subject<'a>,
    subject_devices: Devices,
    plain_devices: Devices,
    /// Whether it has yet to start, or would only stop again.
    is_stuck: bool,
}

impl<'a> Pair<'a> {
    fn new(program: &'a Program, words: usize, choices: &mut Choices<'_>) -> Self {
        let load = |image| Machine::new(image, vec![0; words]).expect("the program is valid");
        let devices = Devices::new(choices);
        Self {
            program,
            subject: load(&program.image),
            plain: load(&program.plain_image),
            subject_devices: devices.clone(),
            plain_devices: devices,
            is_stuck: true,
        }
    }

    /// Makes the same change to both, of a kind that a caller may make between runs.
    fn disturb(&mut self, choices: &mut Choices<'_>) {
        let mut state = *self.plain.state();
        if self.is_stuck {
            state.p = self.program.address(choices).into();
        }
        match choices.below(16) {
            0 => state.h = choices.word() as u16,
            1 => state.r = choices.word() as u16,
            2 => state.p = choices.word() as u32,
            3 => state.steps = choices.word(),
            4 => state.lookahead = Some(choices.byte()),
            5 => state.partial_number = choices.word() as u16,
            6..9 if usize::from(state.h) < self.plain.memory().len() => {
                let word = self.program.address(choices);
                self.subject.memory_mut()[usize::from(state.h)] = word;
                self.plain.memory_mut()[usize::from(state.h)] = word;
            }
            _ => {}
        }
        *self.subject.state_mut() = state;
        *self.plain.state_mut() = state;
    }

    fn run(
        &mut self,
        budget: u64,
        run: impl FnOnce(&mut Subject<'a>, u64, &mut Devices) -> Stop<Fault>,
    ) {
        let stop = run(&mut self.subject, budget, &mut self.subject_devices);
        let expected = interpret(&mut self.plain, budget, &mut self.plain_devices);
        let program = self.program;
        assert_eq!(stop, expected, "budget {budget}\n{program}");
        assert_eq!(self.subject.state(), self.plain.state(), "budget {budget}\n{program}");
        assert_eq!(self.subject_devices, self.plain_devices, "{program}");
        assert!(self.subject.memory() == self.plain.memory(), "the memory differs\n{program}");
        self.is_stuck = matches!(stop, Stop::Halted | Stop::Fault(_));
    }
}
