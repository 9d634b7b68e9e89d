//! The general path: runs any statement, at any length, on stacks of its own.
//!
//! A statement that reads a virtual register has to wait for the getter. Every value that a
//! statement reads or computes is therefore logged on the stack of words, and once the getter
//! returns, the statement starts again and finds there what it has already done.

mod builtins;
mod places;
mod printing;

use alloc::boxed::Box;
use alloc::vec::Vec;

use places::{Kind, Place};
pub(super) use printing::literal_text;

use super::bits::{mask, words_for};
use super::encoder::Emission;
use super::fault::{Cause, Fault, Trouble};
use super::model::{Action, Body, MAX_BITS, Model, Operand, Run, Variable};
use super::room::reserve;
use super::state::{CALLS_PER_STEP, State, TURNS_PER_STEP};
use crate::io::Output;

/// How deeply calls may nest.
pub(super) const MAX_DEPTH: usize = 20_000;

/// The calls that are open. There are none between two invocations.
#[derive(Clone, Debug, Default)]
pub(super) struct Calls {
    frames: Vec<Frame>,
    /// The variables of each frame, then the operands of the running statement.
    places: Vec<Place>,
    /// Where the words of the outermost frame start.
    floor: usize,
    /// How many were made since a step was charged or a jump went backwards.
    count: u32,
    owes_step: bool,
}

impl Calls {
    #[inline(always)]
    pub fn are_open(&self) -> bool {
        !self.frames.is_empty()
    }
}

#[derive(Clone, Copy, Debug)]
struct Frame {
    /// The address of the running statement.
    at: u32,
    statements: Run,
    /// The index of its first variable in the model.
    variables: u32,
    places: Run,
    /// Its locals. The log of the running statement follows them.
    words: Run,
    /// Whether the statement that called it starts again when it returns.
    is_getter: bool,
}

/// Why a statement did not run to its end.
enum Break {
    /// It opened a frame, which is to run first.
    Called,
    Trouble(Box<Trouble>),
}

impl From<Box<Trouble>> for Break {
    fn from(trouble: Box<Trouble>) -> Self {
        Self::Trouble(trouble)
    }
}

type Flow<T = ()> = Result<T, Break>;

pub(super) struct General<'a> {
    model: &'a Model,
    state: &'a mut State,
    output: &'a mut dyn Output,
    /// There while an encoding runs.
    emission: Option<&'a mut Emission>,
    /// The end of the part of the log that this attempt at the statement has passed.
    cursor: usize,
}

impl<'a> General<'a> {
    pub fn new(
        model: &'a Model,
        state: &'a mut State,
        output: &'a mut dyn Output,
        emission: Option<&'a mut Emission>,
    ) -> Self {
        Self { model, state, output, emission, cursor: 0 }
    }

    /// Runs an invocation of the user program. `false` says that the budget ended inside it.
    pub fn invoke(&mut self, invocation: u32) -> Result<bool, Fault> {
        self.start();
        let statements = Run { start: invocation, end: invocation + 1 };
        match self.open(&Body { statements, ..Body::default() }, 0, self.state.words.len(), false) {
            Err(Break::Trouble(trouble)) => Err(self.abandon(&trouble)),
            _ => self.resume(),
        }
    }

    /// Runs a getter or a setter on `value`, between two invocations. `false` says that the budget
    /// ended inside it, where it is given up.
    pub fn access(&mut self, body: u32, bits: u16, value: &mut [u64]) -> Result<bool, Fault> {
        self.start();
        let at = self.state.words.len();
        self.cursor = at;
        let called = self.log(value.len()).and_then(|_| {
            self.state.words[at..].copy_from_slice(value);
            self.call_accessor(body, at, bits, true)
        });
        if let Err(Break::Trouble(trouble)) = called {
            return Err(self.abandon(&trouble));
        }
        let is_done = self.resume()?;
        value.copy_from_slice(&self.state.words[at..at + value.len()]);
        self.close_all();
        Ok(is_done)
    }

    /// Runs until no call is open, or the budget ends.
    pub fn resume(&mut self) -> Result<bool, Fault> {
        while let [.., frame] = self.state.calls.frames[..] {
            if self.state.calls.owes_step {
                if self.state.budget == 0 {
                    return Ok(false);
                }
                self.state.budget -= 1;
                self.state.calls.owes_step = false;
            }
            if frame.at >= frame.statements.end {
                self.close(frame);
                continue;
            }
            if let Some(emission) = &mut self.emission {
                if emission.steps_left == 0 {
                    return Ok(false);
                }
                emission.steps_left -= 1;
            }
            self.cursor = frame.words.end as usize;
            self.state.calls.places.truncate(frame.places.end as usize);
            match self.execute(&frame) {
                Ok(next) => self.go_to(next),
                Err(Break::Called) => {}
                Err(Break::Trouble(trouble)) => return Err(self.abandon(&trouble)),
            }
            if let Some(emission) = &mut self.emission {
                // Multiplying, dividing and printing take time by the square of the length.
                let words = self.cursor.saturating_sub(frame.words.end as usize) as u64;
                emission.spend(words * words / 64);
            }
        }
        Ok(true)
    }

    /// Drops every open call.
    pub fn close_all(&mut self) {
        let calls = &mut self.state.calls;
        calls.frames.clear();
        calls.places.clear();
        self.state.words.truncate(calls.floor);
    }

    fn start(&mut self) {
        let calls = &mut self.state.calls;
        (calls.floor, calls.count, calls.owes_step) = (self.state.words.len(), 0, false);
        self.state.turns = 0;
    }

    fn fault(&self, trouble: &Trouble) -> Fault {
        let places = self.state.calls.frames.iter().rev().map(|frame| frame.at);
        Fault::new(self.model, trouble, self.state.current, places)
    }

    fn abandon(&mut self, trouble: &Trouble) -> Fault {
        let fault = self.fault(trouble);
        self.close_all();
        fault
    }

    /// Runs the frame's statement, and gives the address of the next.
    #[inline(always)]
    fn execute(&mut self, frame: &Frame) -> Flow<u32> {
        let model = self.model;
        let statement = model.statements[frame.at as usize];
        let operands = model.operands_of(statement);
        match statement.action {
            Action::Call(body) => self.call(frame, &model.bodies[body as usize], operands)?,
            Action::Declare(local) => self.declare(frame, local, operands)?,
            Action::Return => return Ok(frame.statements.end),
            action => {
                self.bind_all(frame, operands)?;
                let first = frame.places.end as usize;
                let Action::Jump { condition, target } = action else {
                    self.builtin(action, frame.at, first)?;
                    return Ok(frame.at + 1);
                };
                if self.condition(condition, first)? {
                    let target = frame.statements.start + target;
                    if target <= frame.at {
                        self.count_turn();
                    }
                    return Ok(target);
                }
            }
        }
        Ok(frame.at + 1)
    }

    /// Ends the running statement of the innermost frame.
    #[inline(always)]
    fn go_to(&mut self, next: u32) {
        if let [.., frame] = &mut self.state.calls.frames[..] {
            frame.at = next;
            self.state.words.truncate(frame.words.end as usize);
        }
    }

    fn count_turn(&mut self) {
        self.state.turns = (self.state.turns + 1) % TURNS_PER_STEP;
        self.state.calls.count = 0;
        self.state.calls.owes_step = self.state.turns == 0;
    }

    fn call(&mut self, frame: &Frame, body: &Body, operands: &[Operand]) -> Flow {
        let model = self.model;
        let first = frame.places.end as usize;
        let mut index = 0;
        while index < operands.len() {
            let parameter = model.variables[body.variables.start as usize + index];
            let place = match parameter {
                Variable::Immediate(bits) => self.fresh(Kind::Immediate, bits, operands[index])?,
                Variable::Constant(bits) => self.fresh(Kind::Constant, bits, operands[index])?,
                Variable::Label(bits) => self.fresh(Kind::Plain, bits, operands[index])?,
                _ => self.bind(frame, operands[index])?,
            };
            self.push_place(place)?;
            index += 1;
        }
        self.open(body, first, self.cursor, false)
    }

    /// A new variable that holds a number or a label. The word before it says if it is negative.
    fn fresh(&mut self, kind: Kind, bits: u16, operand: Operand) -> Flow<Place> {
        let (model, count) = (self.model, words_for(bits));
        let at = self.log(count + 1)?.0 + 1;
        match operand {
            Operand::Number(number) => {
                let number = model.numbers[number as usize];
                self.state.words[at - 1] = number.negative as u64;
                self.put_literal(number, at, bits);
            }
            Operand::Label(label) => {
                let value = model.labels[label as usize];
                if bits < 64 && value > mask(bits as usize) {
                    return Err(Cause::LabelTooLarge.with(value, bits).into());
                }
                if let Some(emission) = &mut self.emission {
                    emission.used_addresses = true;
                }
                self.state.words[at] = value;
            }
            _ => {}
        }
        Ok(Place::whole(kind, at, bits))
    }

    /// Calls a getter or a setter on the words at `at`.
    fn call_accessor(&mut self, body: u32, at: usize, bits: u16, is_getter: bool) -> Flow {
        let first = self.state.calls.places.len();
        self.push_place(Place::whole(Kind::Plain, at, bits))?;
        self.open(&self.model.bodies[body as usize], first, self.state.words.len(), is_getter)
    }

    /// Opens a frame whose parameters are the places from `first` on. It never gives `Ok`.
    fn open(&mut self, body: &Body, first: usize, words: usize, is_getter: bool) -> Flow {
        if self.state.calls.frames.len() > MAX_DEPTH {
            return Err(Cause::TooDeep.alone().into());
        }
        let end = first + (body.variables.end - body.variables.start) as usize;
        while self.state.calls.places.len() < end {
            self.push_place(Place::whole(Kind::Skipped, 0, 1))?;
        }
        let calls = &mut self.state.calls;
        reserve(&mut calls.frames, 1, self.state.shares.calls / 4).ok_or_else(out_of_memory)?;
        calls.frames.push(Frame {
            at: body.statements.start,
            statements: body.statements,
            variables: body.variables.start,
            places: Run::new(first, end),
            words: Run::new(words, words),
            is_getter,
        });
        calls.count = (calls.count + 1) % CALLS_PER_STEP;
        calls.owes_step = calls.count == 0;
        Err(Break::Called)
    }

    fn close(&mut self, frame: Frame) {
        self.state.calls.frames.pop();
        self.state.calls.places.truncate(frame.places.start as usize);
        self.state.words.truncate(frame.words.start as usize);
        if let [.., caller] = self.state.calls.frames[..]
            && !frame.is_getter
        {
            self.go_to(caller.at + 1);
        }
    }

    fn declare(&mut self, frame: &Frame, local: u32, operands: &[Operand]) -> Flow {
        let slot = (frame.places.start + local) as usize;
        if !matches!(self.state.calls.places[slot].kind, Kind::Skipped) {
            return Ok(());
        }
        let bits = match self.model.variables[(frame.variables + local) as usize] {
            Variable::Local(bits) => bits,
            _ => {
                let length = self.bind(frame, operands[0])?;
                let at = self.read(length)?;
                match self.small(length, at) {
                    Some(bits @ 1..=MAX_BITS) => bits,
                    _ => return Err(Cause::DynamicLength.with(self.shown(length, at), "").into()),
                }
            }
        };
        self.cursor = frame.words.end as usize;
        self.state.words.truncate(self.cursor);
        let at = self.log(words_for(bits))?.0;
        let calls = &mut self.state.calls;
        calls.places[slot] = Place::whole(Kind::Plain, at, bits);
        if let [.., frame] = &mut calls.frames[..] {
            frame.words.end = self.cursor as u32;
        }
        Ok(())
    }

    /// The next `count` words of the log, and whether they are new, and so 0.
    #[inline(always)]
    fn log(&mut self, count: usize) -> Flow<(usize, bool)> {
        let (at, words) = (self.cursor, &mut self.state.words);
        self.cursor += count;
        if self.cursor <= words.len() {
            return Ok((at, false));
        }
        let most = self.state.calls.floor * 8 + self.state.shares.calls / 2;
        if self.cursor * 8 > most || reserve(words, count, most).is_none() {
            return Err(out_of_memory());
        }
        while words.len() < self.cursor {
            words.push(0);
        }
        Ok((at, true))
    }

    #[inline(always)]
    fn push_place(&mut self, place: Place) -> Flow {
        let places = &mut self.state.calls.places;
        if reserve(places, 1, self.state.shares.calls / 4).is_none() {
            return Err(out_of_memory());
        }
        places.push(place);
        Ok(())
    }
}

fn out_of_memory() -> Break {
    Cause::OutOfMemory.alone().into()
}
