//! Plays against an embedded Masfix program, which guesses a number: `masfix-input [NUMBER]`.

use std::cmp::Ordering;
use std::collections::VecDeque;
use std::error::Error;

use assemble_runtime::Stop;
use assemble_runtime::io::{Incoming, Input, IoError};
use assemble_runtime::masfix::Machine;

const GUESSER: &[u8] = &assemble_macros::masfix!(file = "../../programs/masfix/guess.mx");

/// What we have typed. When it runs dry the machine stops, and we can look at its question.
struct Typed(VecDeque<u8>);

impl Input for Typed {
    fn read_byte(&mut self) -> Result<Incoming, IoError> {
        Ok(self.0.pop_front().map_or(Incoming::Pending, Incoming::Byte))
    }
}

/// The whole conversation.
fn play(secret: u16) -> Result<String, Box<dyn Error>> {
    let mut machine = Machine::new(GUESSER, [0; 128])?;
    let (mut typed, mut conversation) = (Typed(VecDeque::new()), String::new());
    loop {
        let mut said = Vec::new();
        let stop = machine.run(u64::MAX, &mut typed, &mut said);
        let said = String::from_utf8(said)?;
        conversation += &said;
        match stop {
            Stop::NeedsInput => {
                let answer = match secret.cmp(&said.trim_end_matches("? ").parse()?) {
                    Ordering::Greater => "+\n",
                    Ordering::Less => "-\n",
                    Ordering::Equal => "=\n",
                };
                typed.0.extend(answer.bytes());
                conversation += answer;
            }
            Stop::Fault(fault) => return Err(fault.into()),
            _ => return Ok(conversation),
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let secret = std::env::args().nth(1).map_or(Ok(42), |number| number.parse())?;
    print!("{}", play(secret)?);
    Ok(())
}

#[test]
fn it_finds_every_number_in_ten_guesses() {
    for secret in 0..=1000 {
        let conversation = play(secret).unwrap();
        assert!(conversation.ends_with(&format!("{secret}? =\n:)\n")), "{conversation}");
        assert!(conversation.lines().count() <= 11);
    }
    assert!(play(1001).unwrap().ends_with(":(\n"));
}
