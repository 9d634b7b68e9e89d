//! Carries out a command that moves through the run, a slice at a time so that it can be paused.

use super::frames::{Focus, Frame, Role};
use super::moment::Moment;
use super::points::{Site, Watcher};
use super::search::{Outcome, Search, Wanted};
use super::{Motion, Reason, Session};
use crate::debug::sources::Sources;

pub(super) enum Goal<'a> {
    Forward(Forward),
    Back(Search<'a>, Then),
}

pub(super) enum Forward {
    /// This many more stops.
    Steps(u64),
    /// The first stop outside this line. Other threads are passed over while its own is in a call.
    Leave {
        frame: Frame,
        is_in_call: bool,
    },
    /// The first stop in this line, which has been passed before: no point stops this.
    Replay(Frame),
    Reach(Site),
    End,
}

/// What follows when a search has found its moment.
pub(super) enum Then {
    /// This many more steps back.
    Steps(u64),
    /// That is the end of the line before this one, whose start comes next.
    FindStart(Frame),
    /// That is just before this line.
    Enter(Frame),
}

impl Forward {
    fn is_reached(&mut self, now: &Moment<'_>, sources: &Sources) -> bool {
        let Some(position) = now.position else { return false };
        match self {
            Self::End => false,
            Self::Reach(site) => site.holds(now),
            Self::Leave { frame, is_in_call } if position.thread == frame.position.thread => {
                *is_in_call = position.depth > frame.position.depth;
                now.is_stop
                    && (!frame.contains(position, sources) || frame.is_repeated_at(position))
            }
            _ if !now.is_stop => false,
            Self::Leave { is_in_call, .. } => !*is_in_call,
            Self::Replay(frame) => {
                position.depth == frame.position.depth && frame.contains(position, sources)
            }
            Self::Steps(left) => {
                *left -= 1;
                *left == 0
            }
        }
    }
}

impl<'a> Session<'a> {
    /// Begins a motion, which [`Self::run`] carries out.
    pub fn start(&mut self, motion: Motion) -> Result<(), &'static str> {
        let frames = self.frames();
        let frame =
            frames.iter().skip(self.selected).find(|it| it.role != Role::Statement).cloned();
        let leave = |frame: Frame| Goal::Forward(Forward::Leave { frame, is_in_call: false });
        let back = |wanted, then| Goal::Back(Search::new(wanted, &self.timeline), then);
        let goal = match (motion, frame) {
            (Motion::Step(count), _) => Goal::Forward(Forward::Steps(count.max(1))),
            (Motion::Next, Some(frame)) => leave(frame),
            (Motion::Next, None) => Goal::Forward(Forward::Steps(1)),
            (Motion::Finish, _) => {
                leave(frames.get(self.selected + 1).cloned().ok_or("this is in no macro or call")?)
            }
            (Motion::Reach(site), _) => Goal::Forward(Forward::Reach(site)),
            (Motion::Continue, _) => Goal::Forward(Forward::End),
            (Motion::StepBack(count), _) => back(Wanted::Stop, Then::Steps(count.max(1) - 1)),
            // After the end, the line that is shown is the one to go back over.
            (Motion::NextBack, Some(frame)) if self.now().end.is_some() => {
                back(Wanted::Outside(frame.clone()), Then::Enter(frame))
            }
            (Motion::NextBack, Some(frame)) => {
                back(Wanted::Outside(frame.clone()), Then::FindStart(frame))
            }
            (Motion::NextBack, None) => back(Wanted::Stop, Then::Steps(0)),
            (Motion::ContinueBack, _) => back(Wanted::Point, Then::Steps(0)),
        };
        if matches!(goal, Goal::Forward(_)) && self.now().end.is_some() {
            return Err("the program has ended: step back, or restart it");
        }
        self.earlier = self.timeline.now.clone();
        self.watcher = Watcher::new(&self.points, &self.timeline.now);
        (self.goal, self.is_blocked) = (Some(goal), false);
        Ok(())
    }

    /// Works on the motion for about `budget` ticks. Returns whether there is more to do.
    pub fn run(&mut self, budget: u64) -> bool {
        match self.goal.take() {
            Some(Goal::Forward(forward)) => self.go_forward(forward, budget),
            Some(Goal::Back(search, then)) => self.go_back(search, then, budget),
            None => {}
        }
        self.is_busy()
    }

    fn go_forward(&mut self, mut forward: Forward, budget: u64) {
        let heeds_points = !matches!(forward, Forward::Replay(_));
        for _ in 0..budget {
            self.is_blocked = !self.timeline.advance();
            if self.is_blocked {
                break;
            }
            let now = &self.timeline.now;
            let change = if now.is_stop { self.watcher.look(now) } else { None };
            let hit = change.or_else(|| self.points.breakpoint_at(now)).filter(|_| heeds_points);
            let reason = if let Some(hit) = hit {
                Reason::Hit(hit)
            } else if now.end.is_some() || forward.is_reached(now, &self.timeline.script.sources) {
                Reason::Arrived
            } else if self.max_steps.is_some_and(|max| now.machine.steps() == max) && heeds_points {
                Reason::BudgetSpent
            } else {
                continue;
            };
            let focus = match forward {
                Forward::Steps(_) => Focus::Innermost,
                Forward::Leave { frame, .. } | Forward::Replay(frame) => Focus::Beside(frame),
                Forward::Reach(site) => site.place.map_or(Focus::Own, Focus::At),
                Forward::End => Focus::Own,
            };
            return self.stop(reason, focus);
        }
        if self.is_blocked {
            self.select(Focus::Own);
        }
        self.goal = Some(Goal::Forward(forward));
    }

    fn go_back(&mut self, mut search: Search<'a>, then: Then, budget: u64) {
        let (tick, hit) = match search.run(budget, &self.timeline, &self.points) {
            Outcome::Unfinished => return self.goal = Some(Goal::Back(search, then)),
            Outcome::Found(tick, hit) => (tick, hit),
            Outcome::NotFound => {
                self.timeline.go_back_to(self.timeline.oldest_tick());
                return match then {
                    Then::Enter(frame) => self.stop(Reason::Arrived, Focus::Beside(frame)),
                    _ if self.timeline.reaches_start() => {
                        self.stop(Reason::Start, Focus::Outermost)
                    }
                    _ => self.stop(Reason::HistoryEnds, Focus::Own),
                };
            }
        };
        self.timeline.go_back_to(tick);
        let back = |wanted, then| Goal::Back(Search::new(wanted, &self.timeline), then);
        self.goal = Some(match then {
            Then::Steps(0) => {
                return self.stop(hit.map_or(Reason::Arrived, Reason::Hit), Focus::Innermost);
            }
            Then::Steps(left) => back(Wanted::Stop, Then::Steps(left - 1)),
            Then::FindStart(later) => {
                let mut frames = self.frames();
                let frame = frames.swap_remove(later.neighbor_in(&frames));
                // From the first line of a routine, the way back ends where it was called.
                if frame.position.depth < later.position.depth {
                    return self.stop(Reason::Arrived, Focus::Beside(frame));
                }
                back(Wanted::Outside(frame.clone()), Then::Enter(frame))
            }
            Then::Enter(frame) => Goal::Forward(Forward::Replay(frame)),
        });
    }
}
