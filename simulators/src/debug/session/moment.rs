//! A machine at one point of its run.

use super::streams::{Progress, Reader, Recording, Transcript, Writer};
use crate::debug::machines::{AnyMachine, End, Position, Tick};
use crate::debug::sources::Sources;

/// What is the same at every moment.
pub(super) struct Script {
    pub sources: Sources,
    pub recording: Recording,
    pub steps_by_line: bool,
}

pub(in crate::debug) struct Moment<'a> {
    pub machine: AnyMachine<'a>,
    pub(super) tick: u64,
    /// The next instruction; or the last one, if it is still under way, has failed or was the end.
    pub position: Option<Position>,
    /// Whether the next tick starts the instruction at `position`.
    pub(super) is_exact: bool,
    /// Whether a step ends here. That follows from the run alone, so going back finds the same stops.
    pub(super) is_stop: bool,
    pub end: Option<End>,
    pub progress: Progress,
    /// The length of the output.
    pub written: u64,
}

impl<'a> Moment<'a> {
    pub(super) fn new(machine: AnyMachine<'a>) -> Self {
        let position = machine.position();
        let (is_exact, progress) = (position.is_some(), Progress::default());
        Self {
            machine,
            tick: 0,
            position,
            is_exact,
            is_stop: is_exact,
            end: None,
            progress,
            written: 0,
        }
    }

    /// Goes on by one tick. It is false if the machine has ended or needs input.
    pub(super) fn advance(&mut self, script: &Script, transcript: Option<&mut Transcript>) -> bool {
        if self.end.is_some() {
            return false;
        }
        let mut input = Reader { recording: &script.recording, progress: &mut self.progress };
        let mut output = Writer { transcript, written: &mut self.written };
        match self.machine.tick(&mut input, &mut output) {
            Tick::Blocked => return false,
            Tick::Done => {
                let next = self.machine.position();
                self.is_exact = next.is_some();
                self.is_stop = next.is_some_and(|next| {
                    !script.steps_by_line || starts_line(&script.sources, self.position, next)
                });
                self.position = next.or(self.position);
            }
            Tick::Ended(end) => {
                if let End::Fault { address, .. } = end {
                    self.position = Some(Position { address, ..self.position.unwrap_or_default() });
                }
                (self.is_exact, self.is_stop, self.end) = (false, true, Some(end));
            }
        }
        self.tick += 1;
        self.take_events(&script.recording);
        true
    }

    pub(super) fn take_events(&mut self, recording: &Recording) {
        while let Some(&(tick, event)) = recording.events.get(self.progress.events)
            && tick == self.tick
        {
            self.progress.events += 1;
            if self.machine.apply(event) && self.end == Some(End::Halted) {
                self.end = None;
            }
        }
    }
}

impl Clone for Moment<'_> {
    fn clone(&self) -> Self {
        Self { machine: self.machine.duplicate(), end: self.end.clone(), ..*self }
    }
}

/// The rest of a line, after a call or another thread's turn, is no new step. A loop's next pass is.
fn starts_line(sources: &Sources, last: Option<Position>, next: Position) -> bool {
    let line = sources.places(next.address);
    let Some(last) = last.filter(|_| !line.is_empty() && next.address > 0) else { return true };
    let goes_on = last.thread == next.thread && last.depth == next.depth;
    if goes_on {
        next.address <= last.address || sources.places(last.address) != line
    } else {
        next.depth > last.depth && last.thread == next.thread
            || sources.places(next.address - 1) != line
    }
}
