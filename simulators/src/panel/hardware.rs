//! The NFC computer with everything that its front panel touches.

use std::collections::VecDeque;

use assemble_runtime::Stop;
use assemble_runtime::io::{Incoming, Input, IoError};
use assemble_runtime::nfc::{Fault, Keyboard, Lcd, Port, Ports};

use crate::run::nfc::{Board, Computer};

/// Keys beyond this many that the program has not taken are lost.
const MAX_WAITING_KEYS: usize = 4096;

#[derive(Clone)]
pub(crate) struct Hardware<'rom> {
    pub computer: Computer<'rom>,
    pub board: Board,
    keys: VecDeque<u8>,
}

/// What the panel shows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Face {
    pub lcd: Lcd,
    pub leds: u8,
    pub switches: u8,
    pub waiting_keys: Vec<u8>,
    pub is_write_only: bool,
}

impl<'rom> Hardware<'rom> {
    pub fn new(computer: Computer<'rom>, board: Board) -> Self {
        Self { computer, board, keys: VecDeque::new() }
    }

    /// The keyboard gives the bytes of `script` before any that are typed. `listener` sees every write.
    pub fn run(
        &mut self,
        budget: u64,
        script: &mut dyn Input,
        listener: impl Ports,
    ) -> Stop<Fault> {
        let keyboard = Keyboard(Keys { script, typed: &mut self.keys });
        self.computer.run(budget, &mut (&mut self.board, keyboard, listener))
    }

    pub fn type_key(&mut self, key: u8) {
        if self.keys.len() < MAX_WAITING_KEYS {
            self.keys.push_back(key);
        }
    }

    pub fn switches(&self) -> u8 {
        self.computer.peek(Port::DebugIn.address())
    }

    pub fn flip(&mut self, bit: u8) {
        self.computer.set_debug_in(self.switches() ^ 1 << bit);
    }

    pub fn face(&self) -> Face {
        Face {
            lcd: self.board.lcd.clone(),
            leds: self.computer.peek(Port::DebugOut.address()),
            switches: self.switches(),
            waiting_keys: self.keys.iter().copied().collect(),
            is_write_only: self.board.is_write_only,
        }
    }
}

/// Like the real keyboard, it never makes the machine wait.
struct Keys<'k> {
    script: &'k mut dyn Input,
    typed: &'k mut VecDeque<u8>,
}

impl Input for Keys<'_> {
    fn read_byte(&mut self) -> Result<Incoming, IoError> {
        Ok(match self.script.read_byte()? {
            Incoming::Byte(key) => Incoming::Byte(key),
            _ => self.typed.pop_front().map_or(Incoming::End, Incoming::Byte),
        })
    }
}
