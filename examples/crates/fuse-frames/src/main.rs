//! Embeds a FUSE game, and steps it frame by frame.
//!
//! The program has the rules. Rust supplies the keys, reads the sprite and the variables, and draws.

use assemble_runtime::Stop;
use assemble_runtime::fuse::{Host, Key, Machine, Speech, Sprite};
use assemble_runtime::io::IoError;

const LANDER: &[u8] = &assemble_macros::fuse! {
    global fuel = 0
    global speed = 0

    event.start {
        motion.setY(60)
        while (motion.y > 0) {
            speed += 0.5
            if (sensing.isKeyPressed("space") && fuel > 0) {
                speed -= 1.25
                fuel--
            }
            motion.changeY(-speed)
        }
        if (speed <= 3) looks.say("landed") else looks.say("crashed")
    }
};

const MEMORY_BYTES: usize = 4096;

/// A frame of this program takes a few dozen steps. One that takes more is not waited for.
const STEPS_PER_FRAME: u64 = 10_000;

#[derive(Default)]
struct Cockpit {
    is_burning: bool,
    message: String,
}

impl Host for Cockpit {
    fn keys(&mut self, _frame: u64) -> &[Key] {
        if self.is_burning { &[Key::Space] } else { &[] }
    }

    fn speak(&mut self, _: Sprite<'_>, _: Speech, text: &str) -> Result<(), IoError> {
        text.clone_into(&mut self.message);
        Ok(())
    }
}

/// Flies with an autopilot, draws each frame as a line, and gives the program's verdict.
fn fly(fuel: i32, mut draw: impl FnMut(String)) -> String {
    let mut machine = Machine::new(LANDER, MEMORY_BYTES).expect("the macro made a valid image");
    machine.set_variable("fuel", fuel).expect("the program declares it");
    let mut cockpit = Cockpit::default();
    loop {
        match machine.run_frame(STEPS_PER_FRAME, &mut cockpit) {
            None | Some(Stop::BudgetSpent) => {}
            Some(Stop::Fault(fault)) => return fault.to_string(),
            Some(_) => return cockpit.message,
        }
        let height = machine.sprites().last().map_or(0.0, |ship| ship.position().1.max(0.0));
        let speed = machine.variable("speed").map_or(0.0, |speed| speed.to_number());
        let flame = if cockpit.is_burning { '*' } else { ' ' };
        draw(format!("{:3} |{}{flame}>", machine.frame(), " ".repeat(height as usize)));
        cockpit.is_burning = speed > 1.0 + height / 8.0;
    }
}

fn main() {
    println!("{}", fly(20, |line| println!("{line}")));
}

#[test]
fn the_autopilot_needs_fuel() {
    assert_eq!(fly(20, drop), "landed");
    assert_eq!(fly(2, drop), "crashed");
}
