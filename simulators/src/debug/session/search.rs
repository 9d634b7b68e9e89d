//! Looks for the last moment of some kind, by replaying one stretch of the past after another.

use super::frames::Frame;
use super::moment::Moment;
use super::points::{Hit, Points, Watcher};
use super::timeline::Timeline;

#[derive(Clone)]
pub(super) enum Wanted {
    Stop,
    /// A stop outside this line, and outside the calls that other lines of its routine made.
    Outside(Frame),
    /// A breakpoint, or the stop before a watchpoint changes.
    Point,
}

pub(super) struct Search<'a> {
    wanted: Wanted,
    stretch: Option<Box<Stretch<'a>>>,
    /// Nothing was found from this tick on.
    until: u64,
}

/// The ticks from a snapshot up to [`Search::until`].
struct Stretch<'a> {
    start: u64,
    scout: Moment<'a>,
    last_stop: u64,
    watcher: Watcher,
    found: Option<(u64, Option<Hit>)>,
}

pub(super) enum Outcome {
    Unfinished,
    Found(u64, Option<Hit>),
    NotFound,
}

impl<'a> Search<'a> {
    pub fn new(wanted: Wanted, timeline: &Timeline<'a>) -> Self {
        Self { wanted, stretch: None, until: timeline.now.tick }
    }

    /// Replays at most `budget` ticks.
    pub fn run(&mut self, budget: u64, timeline: &Timeline<'a>, points: &Points) -> Outcome {
        let Some(mut stretch) =
            self.stretch.take().or_else(|| self.next_stretch(timeline, points).map(Box::new))
        else {
            return Outcome::NotFound;
        };
        let Stretch { start, scout, last_stop, watcher, found } = &mut *stretch;
        for _ in 0..budget {
            let tick = scout.tick;
            match &self.wanted {
                Wanted::Point => {
                    *found =
                        points.breakpoint_at(scout).map(|hit| (tick, Some(hit))).or(found.take());
                }
                _ if !scout.is_stop => {}
                Wanted::Stop => *found = Some((tick, None)),
                Wanted::Outside(frame) => {
                    if scout.position.is_some_and(|position| {
                        position.depth <= frame.position.depth
                            && !frame.contains(position, &timeline.script.sources)
                    }) {
                        *found = Some((tick, None));
                    }
                }
            }
            if scout.is_stop {
                *last_stop = tick;
            }
            let is_over = !scout.advance(&timeline.script, None) || scout.tick == self.until;
            if (scout.is_stop || is_over)
                && let Some(hit) = watcher.look(scout)
            {
                *found = Some((*last_stop, Some(hit)));
            }
            if is_over {
                self.until = *start;
                return found
                    .take()
                    .map_or(Outcome::Unfinished, |(at, hit)| Outcome::Found(at, hit));
            }
        }
        self.stretch = Some(stretch);
        Outcome::Unfinished
    }

    fn next_stretch(&self, timeline: &Timeline<'a>, points: &Points) -> Option<Stretch<'a>> {
        let watches = matches!(self.wanted, Wanted::Point);
        if watches && points.all().is_empty() {
            return None;
        }
        let scout = timeline.snapshot_before(self.until)?;
        let watcher = if watches { Watcher::new(points, &scout) } else { Watcher::default() };
        Some(Stretch { start: scout.tick, last_stop: scout.tick, scout, watcher, found: None })
    }
}
