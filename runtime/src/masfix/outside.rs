//! The instructions of input and output.

use super::instruction::{Action, Data, Reading, Writing};
use super::{Fault, FaultKind, State};
use crate::Stop;
use crate::io::{Incoming, Input, IoError, Output};

/// What `inc` and `ipc` give at the end of the input.
const END_OF_INPUT: u16 = u16::MAX;

/// What an instruction needs to reach the world.
#[allow(missing_docs, reason = "only our own crates use it")]
pub struct Outside<'a> {
    pub address: u16,
    /// Only what it keeps of the input is used.
    pub state: &'a mut State,
    pub input: &'a mut dyn Input,
    pub output: &'a mut dyn Output,
}

impl Outside<'_> {
    /// Gives the register that takes input, and its new value.
    #[inline(never)]
    pub fn communicate(
        &mut self,
        action: Action,
        operand: u16,
    ) -> Result<Option<(Data, u16)>, Stop<Fault>> {
        match action {
            Action::Write(writing) => {
                let fault = Stop::Fault(Fault::new(self.address, FaultKind::Output));
                self.write(writing, operand).map_err(|_| fault)?;
            }
            Action::Read(reading, into) => return Ok(Some((into, self.read(reading)?))),
            _ => while !matches!(self.read(Reading::Byte)?, 10 | END_OF_INPUT) {},
        }
        Ok(None)
    }

    fn write(&mut self, writing: Writing, mut value: u16) -> Result<(), IoError> {
        if let Writing::Byte = writing {
            return self.output.write_bytes(&[value as u8]);
        }
        let mut digits = [0; 5];
        let mut start = digits.len();
        while start > 0 && (value > 0 || start == digits.len()) {
            start -= 1;
            if let Some(digit) = digits.get_mut(start) {
                (*digit, value) = (b'0' + (value % 10) as u8, value / 10);
            }
        }
        self.output.write_bytes(digits.get(start..).unwrap_or_default())
    }

    fn read(&mut self, reading: Reading) -> Result<u16, Stop<Fault>> {
        let State { lookahead, partial_number, .. } = self.state;
        loop {
            if lookahead.is_none() {
                match self.input.read_byte() {
                    Ok(Incoming::Byte(byte)) => *lookahead = Some(byte),
                    Ok(Incoming::End) => {}
                    Ok(Incoming::Pending) => return Err(Stop::NeedsInput),
                    Err(_) => return Err(Stop::Fault(Fault::new(self.address, FaultKind::Input))),
                }
            }
            match (reading, *lookahead) {
                (Reading::Byte | Reading::Peek, None) => return Ok(END_OF_INPUT),
                (Reading::Peek, Some(byte)) => return Ok(byte as u16),
                (Reading::Byte, Some(byte)) => {
                    *lookahead = None;
                    return Ok(byte as u16);
                }
                (Reading::Number, Some(digit @ b'0'..=b'9')) => {
                    let number = u32::from(*partial_number) * 10 + u32::from(digit - b'0');
                    *partial_number = u16::try_from(number).unwrap_or(u16::MAX);
                    *lookahead = None;
                }
                (Reading::Number, _) => return Ok(core::mem::take(partial_number)),
            }
        }
    }
}
