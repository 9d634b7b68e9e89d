//! The runtime's machine and devices.

use assemble_compilers::{Language, Options};
use assemble_runtime::Stop;
use assemble_runtime::io::{Incoming, Input, IoError};
use assemble_runtime::nfc::{DebugOutput, Flash, Keyboard, Lcd, Machine, Port, Ports, RAM_BYTES};
use assemble_tests::{accepted, compile_text, seeded};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::model::{Model, real};
use crate::programs::{Setup, setup};

pub fn rom(source: &str) -> Vec<u8> {
    accepted(compile_text(Language::Fork, source, &Options::new())).bytes().to_vec()
}

/// Whole commands of the flash chip, and parts of them.
fn flash_cycles() -> impl Strategy<Value = Vec<(u32, u8)>> {
    let unlock = [(0x5555, 0xaa), (0x2aaa, 0x55)];
    let commands = vec![
        vec![],
        unlock.to_vec(),
        [&unlock[..], &[(0x5555, 0xa0)]].concat(),
        [&unlock[..], &[(0x5555, 0x80)], &unlock[..]].concat(),
    ];
    let last = (0..0x80000_u32, prop_oneof![Just(0x30), any::<u8>()]);
    let command = (select(commands), proptest::option::weighted(0.8, last));
    let commands =
        vec(command.prop_map(|(start, last)| [start, Vec::from_iter(last)].concat()), 0..12);
    commands.prop_map(|commands| commands.concat())
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn random_programs_run_as_on_the_model(setup in setup()) {
        let (mut model, (mut machine, mut devices)) = (Model::new(&setup), real(&setup));
        for budget in &setup.budgets {
            model.run(*budget);
            let stop = machine.run(*budget, &mut devices);
            model.assert_matches(stop, &machine, &devices);
        }
    }

    #[test]
    fn devices_take_writes_as_on_the_model(lcd in vec(any::<u8>(), 0..2000), cycles in flash_cycles()) {
        let setup = Setup { rom: vec![], debug_in: 0, keys: vec![], write_only: true, budgets: vec![] };
        let (mut model, (_, mut devices)) = (Model::new(&setup), real(&setup));
        let mut writes: Vec<(u16, u8)> = lcd.into_iter().map(|value| (0xc000, value)).collect();
        for (address, data) in cycles {
            let [_, bank, middle, low] = address.to_be_bytes();
            writes.extend([(0xc002, 0x80), (0xc003, middle), (0xc004, low), (0xc005, data), (0xc002, bank)]);
        }
        for (address, value) in writes {
            model.write(address.into(), value);
            devices.write(Port::at(address).unwrap(), value).unwrap();
        }
        prop_assert!(*devices.2.storage() == model.flash);
        prop_assert_eq!(devices.3.as_ref().unwrap().rows().as_flattened(), model.cells);
    }
}

/// Gives what it holds once, and is pending otherwise.
pub struct Latch(pub Option<u8>);

impl Input for Latch {
    fn read_byte(&mut self) -> Result<Incoming, IoError> {
        Ok(self.0.take().map_or(Incoming::Pending, Incoming::Byte))
    }
}

#[test]
fn a_step_that_waits_for_a_key_is_not_taken() {
    let rom = rom("8000 8000\nstop: c000 c007 stop stop");
    let mut machine = Machine::new(&rom, [0; RAM_BYTES]).unwrap();
    let mut ports = (DebugOutput(Vec::new()), Keyboard(Latch(None)));
    for _ in 0..2 {
        assert_eq!(machine.run(9, &mut ports), Stop::NeedsInput);
        assert_eq!((machine.pc(), machine.steps(), ports.0.0.len()), (8, 1, 0));
    }
    ports.1.0.0 = Some(0x0f);
    for _ in 0..2 {
        assert_eq!(machine.run(9, &mut ports), Stop::Halted);
        assert_eq!((machine.steps(), &ports.0.0[..]), (2, &[0xf0][..]));
    }
}

#[test]
fn a_failed_device_is_a_fault_at_its_instruction() {
    let rom = rom("c000 '1\nc000 '2");
    let mut machine = Machine::new(&rom, [0; RAM_BYTES]).unwrap();
    let Stop::Fault(fault) = machine.run(9, &mut DebugOutput(&mut [0][..])) else { panic!() };
    assert_eq!((fault.address(), fault.port(), machine.steps()), (8, Port::DebugOut, 1));
    assert_eq!(fault.to_string(), "the device on port c000 failed, at address 0008");
    assert_eq!(machine.peek(0xc000), 0xfe);
}

#[test]
fn a_copy_goes_on_by_itself_and_the_state_can_be_set() {
    let rom = rom("top: 8000 8000\nc000 8000 top top");
    let mut machine = Machine::new(&rom, [0; RAM_BYTES]).unwrap();
    let mut ports = (Lcd::new(), Flash::new([0xff; 4]));
    assert_eq!(machine.run(3, &mut ports), Stop::BudgetSpent);
    let (mut copy, mut copied_ports) = (machine.clone(), ports.clone());
    let _ = machine.run(5, &mut ports);
    assert_ne!(copy, machine);
    (0..5).for_each(|_| _ = copy.run(1, &mut copied_ports));
    assert_eq!((&copy, &copied_ports), (&machine, &ports));

    machine.state_mut().pc = 0x0f;
    machine.ram_mut()[0] = 0x3c;
    assert_eq!(machine.instruction().to_string(), "c000 8000 0000 0000");
    let _ = machine.run(1, &mut ports);
    assert_eq!((machine.peek(0xc000), machine.pc()), (0xc3, 0));
}

#[test]
fn an_image_may_fill_the_ram_and_no_more() {
    let image = vec![7; 0xc001];
    assert_eq!(Machine::new(&image[1..], [0; RAM_BYTES]).unwrap().peek(0xbfff), 7);
    let error = Machine::new(&image, [0; RAM_BYTES]).unwrap_err();
    assert_eq!(error.to_string(), "the image has 49153 bytes, and NFC's ROM and RAM hold 49152");
}

#[test]
fn a_small_flash_reads_as_erased_and_cannot_be_programmed_past_its_end() {
    let mut flash = Flash::new([0x0f; 2]);
    let mut cycle = |address: u16, data| {
        let [middle, low] = address.to_be_bytes();
        let ports = [Port::FlashMiddle, Port::FlashLow, Port::FlashData, Port::FlashSignals];
        ports
            .into_iter()
            .zip([middle, low, data, 0x80])
            .try_for_each(|(port, value)| flash.write(port, value))?;
        flash.write(Port::FlashSignals, 0)
    };
    for (address, data) in [(0x5555, 0xaa), (0x2aaa, 0x55), (0x5555, 0xa0)] {
        cycle(address, data).unwrap();
    }
    assert_eq!(cycle(2, 0), Err(IoError));
    assert_eq!(flash.read(Port::FlashOut, 0), Ok(0xff));
}
