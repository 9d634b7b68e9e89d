//! Threads, and how they are started and stopped.

use alloc::vec::Vec;
use core::iter;

use super::word::Word;
use super::{Engine, Outcome};
use crate::fuse::code::Hat;
use crate::fuse::program::{Call, Program};
use crate::fuse::rules::number::BUFFER;

#[derive(Clone, Debug)]
pub(super) struct Thread {
    /// No two threads of a run have the same, and none has 0.
    pub serial: u64,
    pub instance: usize,
    /// Among the scripts of its target.
    pub script: usize,
    pub status: Status,
    /// The wait that its start is a part of, or 0.
    pub awaited_by: u64,
    /// False once `stop("all")` has begun a new list, while the walk of the old one goes on.
    pub is_listed: bool,
    /// The routine that it was in when its last turn ended, and whether it left locals on its stack.
    pub routine: usize,
    pub has_run: bool,
    pub context: Context,
}

/// Where a thread is in the code.
#[derive(Clone, Debug, Default)]
pub(crate) struct Context {
    pub address: u32,
    pub depth: u32,
    /// How many of its calls are in warp.
    pub(super) warp: u32,
    /// For each call, the caller's locals and then the index of the call.
    pub(super) stack: Vec<Word>,
}

impl Context {
    /// Moves the top of the stack to `registers`. They are too few to be worth a call of `memcpy`.
    #[inline(always)]
    pub(super) fn pop_into(&mut self, registers: &mut [Word]) {
        for register in registers.iter_mut().rev() {
            let Some(word) = self.stack.pop() else { return };
            *register = word;
        }
    }

    /// The calls that a running thread is inside, the innermost first.
    pub fn calls<'a>(&'a self, program: &'a Program) -> impl Iterator<Item = &'a Call> {
        let mut stack = self.stack.as_slice();
        iter::from_fn(move || {
            let call = program.calls.get(stack.split_off_last()?.index())?;
            stack = stack.get(..stack.len().checked_sub(call.kept as usize)?)?;
            Some(call)
        })
    }
}

/// The scheduler itself takes the turns of a thread that waits, glides or awaits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Status {
    Ready,
    Waiting(Interval),
    Gliding {
        time: Interval,
        from: (f64, f64),
        to: (f64, f64),
    },
    /// For the threads whose `awaited_by` is `wait`. If it is parked, then until its next frame.
    Awaiting {
        wait: u64,
        is_parked: bool,
    },
    /// Until a later frame whose clock has reached this.
    Parked(f64),
    Asking,
    Finished,
}

/// In milliseconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Interval {
    pub start: f64,
    pub length: f64,
}

impl Interval {
    pub fn is_over(self, clock: f64) -> bool {
        clock - self.start >= self.length
    }

    /// How far a glide has come, unless it has arrived.
    pub fn part_gone(self, clock: f64) -> Option<f64> {
        Some((clock - self.start) / self.length).filter(|part| *part < 1.0)
    }
}

impl Status {
    pub const UNTIL_NEXT_FRAME: Self = Self::Parked(f64::NEG_INFINITY);

    /// Whether a turn that ends in it ends by yielding.
    pub fn takes_turns(&self) -> bool {
        !matches!(
            self,
            Self::Awaiting { is_parked: true, .. }
                | Self::Parked(_)
                | Self::Asking
                | Self::Finished
        )
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Question {
    pub thread: u64,
    pub instance: usize,
    /// Of the instruction that asked it.
    pub address: u32,
}

impl Engine {
    pub(super) fn new_serial(&mut self) -> u64 {
        self.last_serial += 1;
        self.last_serial
    }

    /// Starts the scripts for the event named by the text of `name`, and says whether there are any.
    pub(super) fn start_hats(
        &mut self,
        program: &Program,
        hat: Hat,
        name: Word,
        wait: u64,
    ) -> Outcome<bool> {
        let event = program.find_event(hat, self.texts.text(name, &mut { BUFFER }));
        self.start_event(program, event, wait)
    }

    pub(super) fn start_named(&mut self, program: &Program, hat: Hat, name: &str) -> Outcome {
        let name: Vec<u16> = name.encode_utf16().collect();
        self.start_event(program, program.find_event(hat, &name), 0).map(drop)
    }

    pub fn broadcast_from_host(&mut self, program: &Program, message: &str) -> Outcome {
        self.click_flag(program)?;
        self.start_named(program, Hat::Message, message)
    }

    pub(super) fn click_flag(&mut self, program: &Program) -> Outcome {
        if !self.is_started {
            self.start_named(program, Hat::Flag, "")?;
            self.is_started = true;
        }
        Ok(())
    }

    fn start_event(&mut self, program: &Program, event: Option<usize>, wait: u64) -> Outcome<bool> {
        let Some(event) = event else { return Ok(false) };
        let mut any = false;
        for layer in (0..self.layers.len()).rev() {
            any |= self.start_scripts(program, self.layers[layer] as usize, event, wait)?;
        }
        self.charge(self.layers.len());
        Ok(any)
    }

    pub(super) fn start_scripts(
        &mut self,
        program: &Program,
        instance: usize,
        event: usize,
        wait: u64,
    ) -> Outcome<bool> {
        let target = &program.targets[self.instances[instance].target];
        let mut any = false;
        let mut count = 0;
        for script in target.scripts_for(event) {
            count += 1;
            let old = self.instances[instance].threads[script].map(|position| position as usize);
            let is_running = old.is_some_and(|old| self.threads[old].status != Status::Finished);
            if is_running && program.events[event].hat == Hat::Key {
                continue;
            }
            let routine = target.scripts[script].routine as usize;
            let address = program.routines[routine].addresses.start;
            let thread = Thread {
                serial: self.new_serial(),
                instance,
                script,
                status: Status::Ready,
                awaited_by: wait,
                is_listed: true,
                routine,
                has_run: false,
                context: Context { address, ..Context::default() },
            };
            if let Some(old) = old {
                self.threads[old] = thread;
            } else {
                self.reserve(1, |engine| &mut engine.threads)?;
                self.instances[instance].threads[script] = Some(self.threads.len() as u32);
                self.threads.push(thread);
            }
            any = true;
        }
        self.charge(count);
        Ok(any)
    }

    /// Finishes the listed threads of `instance` but `spared`, and drops its questions.
    pub(super) fn finish_threads_of(&mut self, instance: usize, spared: Option<u64>) {
        for position in self.instances[instance].threads.iter().flatten() {
            let thread = &mut self.threads[*position as usize];
            if Some(thread.serial) != spared {
                thread.status = Status::Finished;
            }
        }
        self.questions.retain(|question| question.instance != instance);
        self.charge(self.instances[instance].threads.len() + self.questions.len());
    }

    pub(super) fn stop_all(&mut self, program: &Program) {
        for clone in program.targets.len()..self.instances.len() {
            if self.instances[clone].is_alive {
                self.delete_clone(program, clone);
            }
        }
        self.questions.clear();
        self.unlist_threads();
        for thread in &mut self.threads {
            thread.is_listed = false;
        }
        if let Some(round) = &mut self.round {
            round.end = round.end.min(self.threads.len());
        }
        self.charge(self.threads.len() + self.instances.len());
    }

    pub(super) fn drop_finished_threads(&mut self) {
        let lives = |thread: &Thread| thread.is_listed && thread.status != Status::Finished;
        if !self.threads.iter().all(lives) {
            self.unlist_threads();
            self.threads.retain(lives);
            for (position, thread) in self.threads.iter().enumerate() {
                self.instances[thread.instance].threads[thread.script] = Some(position as u32);
            }
        }
    }

    fn unlist_threads(&mut self) {
        for thread in &self.threads {
            // A finished thread may outlive its clone.
            if let Some(position) = self.instances[thread.instance].threads.get_mut(thread.script) {
                *position = None;
            }
        }
    }
}
