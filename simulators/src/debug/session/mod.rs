//! A program under the debugger: its run, forward and back, and where that stops. Nothing here draws.

mod frames;
mod goal;
mod moment;
mod names;
mod points;
mod search;
mod streams;
#[cfg(test)]
pub(super) mod tests;
mod timeline;

use assemble_compilers::Program;

pub(super) use frames::{Frame, Role};
pub(super) use moment::Moment;
pub(super) use points::{Hit, Points, Site, Trigger};
pub(super) use streams::Recording;
pub(super) use timeline::Bounds;

use super::machines::{AnyMachine, End, Event, Profile};
use super::sources::Sources;
use frames::Focus;
use goal::{Forward, Goal};
use moment::Script;
use points::Watcher;
use timeline::Timeline;

/// A way through the run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Motion {
    Step(u64),
    /// To the next line beside the selected one, over macros and calls.
    Next,
    /// Out of the macro or call that the selected line is in.
    Finish,
    Reach(Site),
    Continue,
    StepBack(u64),
    NextBack,
    ContinueBack,
}

/// Why the last motion stopped.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Reason {
    /// Where it was meant to, or at the end of the program.
    Arrived,
    Paused,
    Hit(Hit),
    BudgetSpent,
    Start,
    HistoryEnds,
}

pub(super) struct Session<'a> {
    pub profile: Profile,
    pub points: Points,
    /// A run stops when it has taken this many steps.
    pub max_steps: Option<u64>,
    /// The index among [`Self::frames`] of the line that is shown, and that is stepped over.
    pub selected: usize,
    pub reason: Reason,
    timeline: Timeline<'a>,
    /// Where the last motion began.
    earlier: Moment<'a>,
    goal: Option<Goal<'a>>,
    watcher: Watcher,
    is_blocked: bool,
    first_input: Recording,
}

impl<'a> Session<'a> {
    pub fn new(
        machine: AnyMachine<'a>,
        program: Option<&Program>,
        input: Recording,
        bounds: Bounds,
    ) -> Self {
        let profile = machine.profile();
        let script = Script {
            sources: Sources::new(program, &profile),
            recording: input.clone(),
            steps_by_line: profile.steps_by_line && program.is_some(),
        };
        let timeline = Timeline::new(machine, script, bounds);
        let mut session = Self {
            profile,
            points: Points::default(),
            max_steps: None,
            selected: 0,
            reason: Reason::Start,
            earlier: timeline.now.clone(),
            timeline,
            goal: None,
            watcher: Watcher::default(),
            is_blocked: false,
            first_input: input,
        };
        session.select(Focus::Outermost);
        session
    }

    /// Starts anew with the input that it began with. The points stay.
    pub fn restart(&mut self) {
        self.timeline.script.recording = self.first_input.clone();
        self.timeline.restart();
        self.earlier = self.timeline.now.clone();
        self.stop(Reason::Start, Focus::Outermost);
    }

    pub fn pause(&mut self) {
        if self.goal.is_some() {
            self.stop(Reason::Paused, Focus::Own);
        }
    }

    fn stop(&mut self, reason: Reason, usual: Focus) {
        let focus = match (&reason, &self.now().end) {
            (_, Some(End::Fault { .. })) => Focus::Own,
            (_, Some(End::Halted)) => Focus::Outermost,
            (Reason::Hit(Hit::Break { place: Some(place), .. }), _) => Focus::At(*place),
            (Reason::Hit(_), _) => Focus::Own,
            _ => usual,
        };
        (self.goal, self.is_blocked, self.reason) = (None, false, reason);
        self.select(focus);
    }

    fn select(&mut self, focus: Focus) {
        self.selected = focus.index_in(&self.frames(), self.sources());
    }

    /// Whether [`Self::run`] has something to do.
    pub fn is_busy(&self) -> bool {
        self.goal.is_some() && !self.is_blocked
    }

    /// Whether a motion waits for input.
    pub fn is_blocked(&self) -> bool {
        self.is_blocked
    }

    /// Whether it is running on to a place that may be far away.
    pub fn is_running_free(&self) -> bool {
        matches!(self.goal, Some(Goal::Forward(Forward::End | Forward::Reach(_))))
    }

    /// Shows the user's own line, while it runs.
    pub fn select_outermost(&mut self) {
        self.select(Focus::Outermost);
    }

    pub fn now(&self) -> &Moment<'a> {
        &self.timeline.now
    }

    /// Where the last motion began. What differs from it is what that motion changed.
    pub fn earlier(&self) -> &Moment<'a> {
        &self.earlier
    }

    /// Innermost first.
    pub fn frames(&self) -> Vec<Frame> {
        frames::frames_of(self.now(), self.sources())
    }

    pub fn sources(&self) -> &Sources {
        &self.timeline.script.sources
    }

    /// The end of the output so far.
    pub fn output(&self) -> &[u8] {
        &self.timeline.transcript.bytes
    }

    pub fn input(&self) -> &Recording {
        &self.timeline.script.recording
    }

    /// Adds to the input, after whatever is still unread. With `is_last`, the input ends there.
    pub fn give_input(&mut self, bytes: &[u8], is_last: bool) -> Result<(), &'static str> {
        let recording = &mut self.timeline.script.recording;
        if recording.is_closed {
            return Err("the input has been ended; `:discard` drops what is unread, and the end");
        }
        recording.bytes.extend_from_slice(bytes);
        (recording.is_closed, self.is_blocked) = (is_last, false);
        Ok(())
    }

    pub fn add_event(&mut self, event: Event) {
        // A search must not see the past change under it.
        if matches!(self.goal, Some(Goal::Back(..) | Goal::Forward(Forward::Replay(_)))) {
            self.pause();
        }
        self.timeline.add_event(event);
    }

    /// Forgets the input that the program has yet to take, so that other input can be given.
    pub fn discard_input(&mut self) {
        self.timeline.discard_input();
    }

    /// Makes a change to the points, which holds at once even while it runs.
    pub fn edit_points<T>(&mut self, edit: impl FnOnce(&mut Points) -> T) -> T {
        let outcome = edit(&mut self.points);
        self.watcher = Watcher::new(&self.points, &self.timeline.now);
        outcome
    }
}
