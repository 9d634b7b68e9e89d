//! The host for programs that only talk.

use alloc::string::String;
use alloc::vec::Vec;
use core::mem;

use super::{Host, Speech, Sprite};
use crate::io::{Incoming, Input, IoError, Output};

/// Writes each thing that is said or thought as a line, and answers each question with a line of
/// input. At the end of the input the answer is empty. Questions are not written.
///
/// It holds the line that it is reading outside the machine's memory limit. One that the allocator
/// has no room for is a fault.
#[derive(Clone, Debug)]
pub struct Console<I, O> {
    /// Where answers come from.
    pub input: I,
    /// Where speech goes.
    pub output: O,
    /// The part of a line that has come so far.
    line: Vec<u8>,
}

impl<I: Input, O: Output> Console<I, O> {
    /// A console on any input and output of [`io`](crate::io).
    pub fn new(input: I, output: O) -> Self {
        Self { input, output, line: Vec::new() }
    }
}

impl<I: Input, O: Output> Host for Console<I, O> {
    fn speak(&mut self, _: Sprite<'_>, kind: Speech, text: &str) -> Result<(), IoError> {
        if kind == Speech::Ask || text.is_empty() {
            return Ok(());
        }
        self.output.write_bytes(text.as_bytes())?;
        self.output.write_bytes(b"\n")
    }

    fn answer(&mut self) -> Result<Option<String>, IoError> {
        read_line(&mut self.input, &mut self.line)
    }

    fn quiet_until(&mut self, _: u64) -> u64 {
        u64::MAX
    }
}

/// The next line without its end, or `None` while it is pending. `line` keeps the part so far.
#[doc(hidden)]
pub fn read_line(input: &mut dyn Input, line: &mut Vec<u8>) -> Result<Option<String>, IoError> {
    loop {
        match input.read_byte()? {
            Incoming::Pending => return Ok(None),
            Incoming::End => break,
            Incoming::Byte(b'\n') => {
                line.pop_if(|last| *last == b'\r');
                break;
            }
            Incoming::Byte(byte) => {
                line.try_reserve(1).map_err(|_| IoError)?;
                line.push(byte);
            }
        }
    }
    let text = String::from_utf8(mem::take(line));
    Ok(Some(text.unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())))
}
