//! Embeds an NFC ROM, and wires its ports to devices written in Rust.
//!
//! On a microcontroller, `Panel` would read and write pins, and nothing else would change.

use assemble_runtime::Stop;
use assemble_runtime::io::IoError;
use assemble_runtime::nfc::{Machine, Port, Ports, RAM_BYTES, ReadError, WriteOnlyDebug};

assemble_macros::fork! {
    /// The light chaser.
    mod chaser;
    prelude = "../../programs/fork/lib/ops.frk",
    define(FIRST = 0x04),
    file = "roms/chaser.frk"
}

/// Eight switches and eight LEDs.
struct Panel {
    switches: u8,
    shown: Vec<u8>,
}

impl Ports for Panel {
    fn read(&mut self, port: Port, unwired: u8) -> Result<u8, ReadError> {
        Ok(if port == Port::DebugIn { self.switches } else { unwired })
    }

    fn write(&mut self, port: Port, value: u8) -> Result<(), IoError> {
        if port == Port::DebugOut {
            self.shown.push(value);
        }
        Ok(())
    }
}

/// Lets the light run twice, and returns what the LEDs showed.
fn chase() -> Vec<u8> {
    let mut ram = [0; RAM_BYTES];
    let mut machine = Machine::new(&chaser::BYTES, &mut ram).expect("the ROM fits");
    let mut panel = Panel { switches: 0b1, shown: Vec::new() };
    // Between two slices, firmware would do its other work.
    while machine.run(50, &mut (&mut panel, WriteOnlyDebug)) == Stop::BudgetSpent {
        if panel.shown.len() > 6 {
            panel.switches = 0;
        }
    }
    assert_eq!(usize::from(machine.pc()), chaser::labels::stop);
    panel.shown
}

fn main() {
    for leds in chase() {
        println!("{}", format!("{leds:08b}").replace('0', ".").replace('1', "*"));
    }
}

#[test]
fn the_light_runs_twice() {
    assert_eq!(chase(), [0x04, 0x08, 0x10, 0x20, 0x40, 0x80].repeat(2));
}
