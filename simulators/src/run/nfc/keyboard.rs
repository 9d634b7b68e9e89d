//! Standard input as the keyboard.

use std::io::{self, IsTerminal, Read};
use std::sync::mpsc::{self, Receiver, Sender};
use std::{process, thread};

use assemble_runtime::io::{Incoming, Input, IoError};

use crate::run::streams::{Failure, Stdin};
use crate::terminal::{self, Guard, Mode};

const CTRL_C: u8 = 0x03;
const BACKSPACE: u8 = 0x08;
const DELETE: u8 = 0x7f;

/// The status that a shell gives a process that Ctrl-C ended.
const INTERRUPTED: i32 = 130;

/// It never blocks the machine, so that output can be flushed before [`Keys::wait`] does.
pub(super) enum Keys {
    /// A file or a pipe. Until the first wait, a terminal too: a program
    /// that reads no key leaves that alone.
    Stream(Stdin),
    Terminal {
        typed: Receiver<u8>,
        _guard: Guard,
    },
}

impl Keys {
    pub fn new() -> Self {
        Self::Stream(Stdin::default())
    }

    /// Returns when the machine can go on.
    pub fn wait(&mut self) -> Result<(), Failure> {
        match self {
            Self::Stream(stdin) if !io::stdin().is_terminal() => stdin.wait()?,
            _ => *self = listen().map_err(Failure::Input)?,
        }
        Ok(())
    }
}

impl Input for Keys {
    fn read_byte(&mut self) -> Result<Incoming, IoError> {
        Ok(match self {
            Self::Stream(stdin) => stdin.read_byte()?,
            Self::Terminal { typed, .. } => typed.try_recv().map_or(Incoming::End, Incoming::Byte),
        })
    }
}

fn listen() -> io::Result<Keys> {
    let guard = Guard::enter(Mode::Keys)?;
    let (sender, typed) = mpsc::channel();
    thread::Builder::new().name("keyboard".to_owned()).spawn(move || forward(&sender))?;
    Ok(Keys::Terminal { typed, _guard: guard })
}

fn forward(sender: &Sender<u8>) {
    for byte in io::stdin().lock().bytes().map_while(Result::ok) {
        let key = match byte {
            b'\r' => b'\n',
            DELETE => BACKSPACE,
            // Where the terminal makes no signal of it.
            CTRL_C => {
                terminal::restore();
                process::exit(INTERRUPTED)
            }
            other => other,
        };
        if sender.send(key).is_err() {
            return;
        }
    }
}
