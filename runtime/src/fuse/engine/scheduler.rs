//! Frames, rounds and turns. A budget can run out anywhere, so the place in them is all in fields.

use core::mem;

use super::blocks::Blocks;
use super::convert::WORK_PER_STEP;
use super::threads::{Context, Status};
use super::{Engine, Outcome};
use crate::Stop;
use crate::fuse::code::Hat;
use crate::fuse::program::Program;
use crate::fuse::{Fault, FaultKind, Host};

const MAX_ROUNDS: u32 = 1000;

/// After this many passes of loops in warp, a turn ends so that frames go on.
const WARP_PASSES: u32 = 5_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Until {
    Halt,
    EndOfFrame,
}

/// A walk of the thread list.
#[derive(Clone, Copy, Debug)]
pub(super) struct Round {
    number: u32,
    next: usize,
    /// Where the list ended when `stop("all")` replaced it.
    pub end: usize,
    has_yielded: bool,
    /// Whether anything happened that could make the next round differ from this one.
    has_progressed: bool,
}

impl Round {
    fn new(number: u32) -> Self {
        Self { number, next: 0, end: usize::MAX, has_yielded: false, has_progressed: false }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Turn {
    position: usize,
    /// If the thread at `position` has another, this one has restarted itself.
    pub serial: u64,
}

impl Engine {
    /// Gives `None` at the end of a frame, if that is what was asked for.
    pub fn run(
        &mut self,
        program: &Program,
        host: &mut dyn Host,
        budget: u64,
        until: Until,
    ) -> Option<Stop<Fault>> {
        if let Some(fault) = &self.fault {
            return Some(Stop::Fault(fault.clone()));
        }
        let budget = budget.min(i64::MAX as u64) as i64;
        self.fuel += budget;
        let outcome = self.schedule(program, host, until);
        self.steps += (budget - self.fuel.max(0)) as u64;
        self.fuel = self.fuel.min(0);
        outcome.unwrap_or_else(|kind| {
            let opcode = core::mem::take(&mut self.unknown_opcode);
            let fault = self.fault.insert(Fault { address: self.context.address, kind, opcode });
            Some(Stop::Fault(fault.clone()))
        })
    }

    pub fn next_address(&self) -> Option<u32> {
        self.turn.filter(|_| self.fuel == 0 || self.fault.is_some()).map(|_| self.context.address)
    }

    fn schedule(
        &mut self,
        program: &Program,
        host: &mut dyn Host,
        until: Until,
    ) -> Outcome<Option<Stop<Fault>>> {
        self.click_flag(program)?;
        loop {
            let is_idle = self.round.is_none() && self.threads.is_empty();
            if is_idle && self.fuel >= 0 && !host.expects_keys(self.frame) {
                return Ok(Some(Stop::Halted));
            }
            if self.fuel <= 0 {
                return Ok(Some(Stop::BudgetSpent));
            }
            if let Some(turn) = self.turn {
                if let Some(status) = self.interpret(program, host)? {
                    self.end_turn(program, turn, status)?;
                }
            } else if let Some(round) = self.round {
                self.fuel -= 1;
                self.round = self.walk(program, host, round);
                if self.round.is_none() {
                    self.frame += 1;
                    if until == Until::EndOfFrame {
                        return Ok(None);
                    }
                }
            } else if self.answer_question(host)? || until == Until::EndOfFrame {
                self.fuel -= 1;
                if until == Until::Halt {
                    self.skip_idle_frames(host, false);
                }
                self.begin_frame(program, host)?;
            } else {
                return Ok(Some(Stop::NeedsInput));
            }
        }
    }

    /// Answers the oldest question. It is false if there is one and the host has no answer yet.
    fn answer_question(&mut self, host: &mut dyn Host) -> Outcome<bool> {
        let Some(question) = self.questions.first().copied() else { return Ok(true) };
        self.context.address = question.address;
        let Some(answer) = host.answer().map_err(|_| FaultKind::Input)? else { return Ok(false) };
        self.answer = self.new_text(&answer)?;
        self.questions.remove(0);
        self.charge(self.questions.len());
        if let Some(asker) = self.threads.iter_mut().find(|it| it.serial == question.thread) {
            asker.status = Status::Ready;
        }
        Ok(true)
    }

    fn begin_frame(&mut self, program: &Program, host: &mut dyn Host) -> Outcome {
        self.clock = host.clock(self.frame) as f64;
        if self.frame == 0 {
            self.timer_start = self.clock;
        }
        self.redraw = false;
        for thread in &mut self.threads {
            if matches!(thread.status, Status::Parked(time) if self.clock >= time) {
                thread.status = Status::Ready;
            }
        }
        self.keys.clear();
        for key in host.keys(self.frame) {
            self.keys.push(key.plain());
            self.start_named(program, Hat::Key, key.plain().name(&mut [0; 4]))?;
            self.start_named(program, Hat::Key, "any")?;
        }
        self.round = Some(Round::new(0));
        Ok(())
    }

    /// Visits one thread, or ends the round. It gives `None` when the frame is over.
    fn walk(&mut self, program: &Program, host: &mut dyn Host, mut round: Round) -> Option<Round> {
        let position = round.next;
        if position >= round.end.min(self.threads.len()) {
            self.drop_finished_threads();
            self.was_still = round.number == 0 && !round.has_progressed;
            // After a round in which threads only waited, the others of this frame would be alike.
            let repeats = round.has_yielded && round.has_progressed && !self.redraw;
            return (repeats && round.number + 1 < MAX_ROUNDS)
                .then(|| Round::new(round.number + 1));
        }
        round.next += 1;
        if !matches!(self.threads[position].status, Status::Ready) {
            let status = self.look_again(program, host, position, &mut round);
            self.threads[position].status = status;
            if !matches!(status, Status::Ready) {
                round.has_yielded |= status.takes_turns();
                return Some(round);
            }
        }
        round.has_progressed = true;
        self.begin_turn(program, position);
        Some(round)
    }

    /// The status that a thread which is not ready has at its turn.
    fn look_again(
        &mut self,
        program: &Program,
        host: &mut dyn Host,
        position: usize,
        round: &mut Round,
    ) -> Status {
        let status = self.threads[position].status;
        match status {
            Status::Waiting(time) if time.is_over(self.clock) => Status::Ready,
            Status::Gliding { time, from, to } => {
                self.me = self.threads[position].instance;
                Blocks { engine: self, program, host }.glide_on(time, from, to)
            }
            Status::Awaiting { wait, is_parked } if !is_parked || round.number == 0 => {
                self.charge(self.threads.len());
                let awaited =
                    self.threads.iter().filter(|it| it.is_listed && it.awaited_by == wait);
                if awaited.clone().next().is_none() {
                    return Status::Ready;
                }
                let parks = !awaited.clone().any(|thread| thread.status.takes_turns());
                let saw_finished = awaited.clone().any(|thread| thread.status == Status::Finished);
                round.has_progressed |= parks != is_parked || saw_finished;
                Status::Awaiting { wait, is_parked: parks }
            }
            _ => status,
        }
    }

    fn begin_turn(&mut self, program: &Program, position: usize) {
        let thread = &mut self.threads[position];
        mem::swap(&mut self.context, &mut thread.context);
        let window = program.routines[thread.routine].window as usize;
        if thread.has_run {
            self.context.pop_into(&mut self.registers[..window]);
        }
        self.turn = Some(Turn { position, serial: thread.serial });
        self.me = thread.instance;
        self.passes = WARP_PASSES;
        self.charge(window);
        self.make_resident(program, self.me);
    }

    /// After a yield: if the thread is alone, goes on to the next round without setting it aside.
    /// This costs the steps that the long way would.
    #[inline]
    pub(super) fn take_next_turn_at_once(&mut self, program: &Program) -> bool {
        let (Some(round), Some(turn), [only]) = (&mut self.round, &self.turn, &self.threads[..])
        else {
            return false;
        };
        let goes_on = only.serial == turn.serial
            && only.is_listed
            && !self.redraw
            && round.number + 1 < MAX_ROUNDS
            && self.fuel >= 2
            && program.first_constant < WORK_PER_STEP;
        if goes_on {
            round.number += 1;
            self.fuel -= 2;
            self.passes = WARP_PASSES;
        }
        goes_on
    }

    fn end_turn(&mut self, program: &Program, turn: Turn, status: Status) -> Outcome {
        let is_restarted = self.threads[turn.position].serial != turn.serial;
        if is_restarted || matches!(status, Status::Finished) {
            self.context = Context::default();
        } else {
            let (mut routine, address) =
                (self.threads[turn.position].routine, self.context.address);
            if !program.routines[routine].addresses.contains(&address) {
                routine = program.routine_at(address);
            }
            let window = program.routines[routine].window as usize;
            if window > 0 {
                self.reserve(window, |engine| &mut engine.context.stack)?;
                self.registers[..window].iter().for_each(|local| self.context.stack.push(*local));
            }
            let thread = &mut self.threads[turn.position];
            (thread.routine, thread.has_run) = (routine, true);
            mem::swap(&mut self.context, &mut thread.context);
        }
        if !is_restarted {
            self.threads[turn.position].status = status;
        }
        if let Some(round) = &mut self.round {
            round.has_yielded |= status.takes_turns();
        }
        self.turn = None;
        Ok(())
    }
}
