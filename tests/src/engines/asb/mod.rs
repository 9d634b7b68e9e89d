//! ASB: the specialised interpreter and the native engine, each against the general interpreter.

mod source;

use assemble_compilers::{Input, Language, MemoryFiles, Options, compile};
use assemble_runtime::Stop;
use assemble_runtime::asb::{AccessError, Machine, Value};
use assemble_runtime::image::{HEADER_BYTES, Kind, header};
use assemble_simulators::native::asb::Engine;

use super::Choices;
use super::devices::Sink;
pub use source::program;

const MAX_RUNS: usize = 10;
const BUDGET: usize = 48;

/// The native engine makes a function of this many invocations. Some loops lie across two.
const REGION: usize = 1024;

/// It leaves room to specialise every invocation.
const MEMORY_LIMIT: usize = 256 << 20;

/// All three agree on a program, and on a copy of its image that was changed and still loads.
///
/// One engine serves both, so it meets code that is nearly what it has translated.
pub fn native(mut choices: Choices<'_>) -> u64 {
    // The session's choices come first, as a program takes more bytes than most inputs have.
    let script: Vec<u8> = (0..MAX_RUNS * 16).map(|_| choices.byte()).collect();
    let padding = if choices.one_in(8) { REGION - 1 - choices.below(6) } else { 0 };
    let source = source::padded_program(&mut choices, padding);
    let choices = &mut Choices::new(&script);
    let input = Input::text(Language::Asb, "main.asb", &source);
    let compiled = compile(&input, &Options::new(), &MemoryFiles::new()).program;
    let compiled = compiled.unwrap_or_else(|| panic!("rejected:\n{source}"));

    let mut trios = vec![Trio::new(compiled.bytes(), choices).expect("the image is valid")];
    if choices.one_in(2) {
        trios.extend(Trio::new(&changed(compiled.bytes(), choices), choices));
    }
    let mut engine = Engine::new().expect("the host can have native code");
    let mut which = 0;
    for _ in 0..=choices.below(MAX_RUNS) {
        if choices.one_in(3) {
            which = (which + 1) % trios.len();
        }
        let trio = &mut trios[which];
        trio.disturb(choices);
        let budget = choices.budget(BUDGET);
        let context = format!("budget {budget}, machine {which}:\n{source}");
        trio.run(&mut engine, budget, &context);
    }
    engine.native_steps()
}

/// The image with a few bits of its program turned, and a checksum to match.
fn changed(image: &[u8], choices: &mut Choices<'_>) -> Vec<u8> {
    let mut payload = image[HEADER_BYTES..].to_vec();
    for _ in 0..=choices.below(3) {
        let at = choices.below(payload.len());
        payload[at] ^= 1 << choices.below(7);
    }
    [&header(Kind::Asb, &payload)[..], &payload].concat()
}

/// One program on each of the three paths.
struct Trio {
    general: Machine,
    specialised: Machine,
    native: Machine,
    sink: Sink,
    /// Whether it would only stop again.
    is_stuck: bool,
}

impl Trio {
    fn new(image: &[u8], choices: &mut Choices<'_>) -> Option<Self> {
        let native = Machine::new(image, MEMORY_LIMIT).ok()?;
        let with_patience = |patience| {
            let mut machine = native.clone();
            machine.view().expect("it has not run").set_patience(patience);
            machine
        };
        Some(Self {
            general: with_patience(None),
            specialised: with_patience(Some(choices.pick(&[0, 0, 1]))),
            native,
            sink: Sink::new(choices),
            is_stuck: false,
        })
    }

    /// Makes the same change to each, of a kind that a caller may make between runs.
    fn disturb(&mut self, choices: &mut Choices<'_>) {
        if self.is_stuck || choices.one_in(8) {
            let pc = choices.below(self.general.invocations() as usize + 1) as u64;
            self.machines().into_iter().for_each(|machine| machine.set_pc(pc));
        }
        match choices.below(8) {
            0 | 1 => {
                let name = format!("r{}", choices.below(self.general.registers().count() + 1));
                let value = choices.word();
                self.change(|machine| machine.set_register(&name, value));
            }
            2 => {
                let address = choices.word();
                let value = choices.byte();
                self.change(|machine| machine.set_cell(address, value));
            }
            3 => self.native = self.native.clone(),
            _ => {}
        }
    }

    fn machines(&mut self) -> [&mut Machine; 3] {
        [&mut self.general, &mut self.specialised, &mut self.native]
    }

    fn change(&mut self, change: impl Fn(&mut Machine) -> Result<(), AccessError>) {
        let [general, specialised, native] = self.machines().map(change);
        assert_eq!([&specialised, &native], [&general; 2]);
    }

    fn run(&mut self, engine: &mut Engine, budget: u64, context: &str) {
        let mut specialised_sink = self.sink.clone();
        let mut native_sink = self.sink.clone();
        let stop = self.general.run(budget, &mut self.sink);
        let expected = (&stop, &self.sink, Snapshot::of(&self.general));

        let found = self.specialised.run(budget, &mut specialised_sink);
        let found = (&found, &specialised_sink, Snapshot::of(&self.specialised));
        assert_eq!(found, expected, "specialised, {context}");

        let found = engine.run(&mut self.native, budget, &mut native_sink);
        let found = (&found, &native_sink, Snapshot::of(&self.native));
        assert_eq!(found, expected, "native, {context}");
        self.is_stuck = stop != Stop::BudgetSpent;
    }
}

/// All that can be seen of a machine.
#[derive(Debug, PartialEq)]
pub struct Snapshot {
    steps: u64,
    pc: u64,
    is_inside_invocation: bool,
    registers: Vec<Result<Value, AccessError>>,
    cells: Vec<(Value, Value)>,
}

impl Snapshot {
    /// It runs the getters of virtual registers, which changes nothing.
    pub fn of(machine: &Machine) -> Self {
        Self {
            steps: machine.steps(),
            pc: machine.pc(),
            is_inside_invocation: machine.is_inside_invocation(),
            registers: machine.registers().map(|register| register.value()).collect(),
            cells: machine.cells().collect(),
        }
    }
}
