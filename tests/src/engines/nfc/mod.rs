//! NFC: the native engine against the interpreter.

mod program;

use std::borrow::{Borrow, BorrowMut};

use assemble_runtime::nfc::{Machine, RAM_BYTES, ROM_BYTES};
use assemble_simulators::native::nfc::Engine;

use super::Choices;
use super::devices::Devices;
use program::Program;

const MAX_RUNS: usize = 8;
const BUDGET: usize = 3000;

/// A stray 16-bit address cannot reach past a fence of this size.
const FENCE_BYTES: usize = ROM_BYTES;

/// RAM between bytes that must stay 0.
#[derive(Clone, PartialEq)]
struct Fenced(Vec<u8>);

impl Borrow<[u8; RAM_BYTES]> for Fenced {
    fn borrow(&self) -> &[u8; RAM_BYTES] {
        self.0[FENCE_BYTES..].first_chunk().expect("it has room")
    }
}

impl BorrowMut<[u8; RAM_BYTES]> for Fenced {
    fn borrow_mut(&mut self) -> &mut [u8; RAM_BYTES] {
        self.0[FENCE_BYTES..].first_chunk_mut().expect("it has room")
    }
}

/// The native engine does what the interpreter does, while it is handed one machine and then another.
pub fn native(mut choices: Choices<'_>) -> u64 {
    let count = 1 + usize::from(choices.one_in(8));
    let programs: Vec<Program> = (0..count).map(|_| Program::new(&mut choices)).collect();
    let mut machines = Vec::new();
    for program in &programs {
        let ram = Fenced(vec![0; RAM_BYTES + 2 * FENCE_BYTES]);
        machines.push(Machine::new(&program.rom, ram).expect("the ROM fits"));
    }
    let mut devices = Devices::new(&mut choices);
    let mut engine = Engine::new().expect("the host can have native code");
    for _ in 0..=choices.below(MAX_RUNS) {
        let which = choices.below(count);
        let program = &programs[which];
        let machine = &mut machines[which];
        disturb(machine, program, &mut choices);
        let mut plain = machine.clone();
        let mut plain_devices = devices.clone();
        let budget = choices.budget(BUDGET);
        let stop = engine.run(machine, budget, &mut devices);
        assert_eq!(stop, plain.run(budget, &mut plain_devices), "budget {budget}\n{program}");
        assert_eq!(machine.state(), plain.state(), "budget {budget}\n{program}");
        assert_eq!(devices, plain_devices, "{program}");
        assert!(*machine == plain, "the memory differs\n{program}");
    }
    engine.native_steps()
}

/// Makes a change of a kind that a caller may make between runs.
fn disturb(machine: &mut Machine<'_, Fenced>, program: &Program, choices: &mut Choices<'_>) {
    let state = machine.state_mut();
    if state.halted && !choices.one_in(8) {
        state.halted = false;
        state.pc = program.target(choices);
    }
    match choices.below(16) {
        0 => state.pc = choices.word() as u16,
        1 => state.pc = program.target(choices),
        2 => state.steps = choices.word(),
        3 => state.ports = choices.word().to_be_bytes(),
        4..7 => {
            let offset = usize::from(program.ram_byte(choices)) - ROM_BYTES;
            machine.ram_mut()[offset] = choices.byte();
        }
        _ => {}
    }
}
