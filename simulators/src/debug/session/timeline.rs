//! The present and the past of a run. The past is a few snapshots; the rest is replayed from them.

use std::collections::VecDeque;

use super::moment::{Moment, Script};
use super::streams::Transcript;
use crate::debug::machines::{AnyMachine, Event, Position};

/// A scheduler, or the setup of a built-in library, takes some ticks before the user's first line.
const MAX_TICKS_TO_START: u64 = 100_000;

/// Copying this many bytes takes about as long as a tick.
const BYTES_PER_TICK: usize = 64;

/// How much of the past is kept.
#[derive(Clone, Copy, Debug)]
pub(in crate::debug) struct Bounds {
    /// The ticks from one snapshot to the next, which a step back may have to replay.
    pub interval: u64,
    pub snapshots: usize,
    pub bytes: usize,
}

impl Default for Bounds {
    fn default() -> Self {
        Self { interval: 1 << 16, snapshots: 256, bytes: 256 << 20 }
    }
}

pub(super) struct Timeline<'a> {
    pub now: Moment<'a>,
    pub script: Script,
    pub transcript: Transcript,
    /// Oldest first. There is always one, and none is later than `now`.
    snapshots: VecDeque<Moment<'a>>,
    next_snapshot: u64,
    bounds: Bounds,
    first: Moment<'a>,
}

impl<'a> Timeline<'a> {
    pub fn new(machine: AnyMachine<'a>, script: Script, bounds: Bounds) -> Self {
        let (mut now, mut transcript) = (Moment::new(machine), Transcript::default());
        let is_in_library = |position: Position| {
            let outermost = script.sources.places(position.address).first();
            outermost.is_some_and(|place| script.sources.files[place.file].is_built_in)
        };
        while (!now.is_stop || now.position.is_some_and(is_in_library))
            && now.tick < MAX_TICKS_TO_START
            && now.advance(&script, Some(&mut transcript))
        {}
        now.is_stop = true;
        let (first, snapshots) = (now.clone(), VecDeque::new());
        let mut timeline =
            Self { now, script, transcript, snapshots, next_snapshot: 0, bounds, first };
        timeline.take_snapshot();
        timeline
    }

    pub fn restart(&mut self) {
        self.now = self.first.clone();
        self.transcript.rewind(self.now.written);
        self.snapshots.clear();
        self.take_snapshot();
    }

    /// See [`Moment::advance`].
    pub fn advance(&mut self) -> bool {
        let has_advanced = self.now.advance(&self.script, Some(&mut self.transcript));
        // Only stops are gone back to, so each is within an interval of a snapshot.
        if has_advanced && self.now.is_stop && self.now.tick >= self.next_snapshot {
            self.take_snapshot();
        }
        has_advanced
    }

    fn take_snapshot(&mut self) {
        let mut bytes = self.now.machine.weight();
        let fits = |snapshot: &&Moment<'a>| {
            bytes += snapshot.machine.weight();
            bytes <= self.bounds.bytes
        };
        let kept = self.snapshots.iter().rev().take(self.bounds.snapshots - 1).take_while(fits);
        let dropped = self.snapshots.len() - kept.count();
        self.snapshots.drain(..dropped);
        self.snapshots.push_back(self.now.clone());
        self.plan_snapshot();
    }

    /// A large machine is copied less often, so that copying never takes most of the time.
    fn plan_snapshot(&mut self) {
        let Some(last) = self.snapshots.back() else { return };
        let copying = (last.machine.weight() / BYTES_PER_TICK) as u64;
        let factor = 1 + copying / Bounds::default().interval;
        self.next_snapshot = last.tick + self.bounds.interval * factor;
    }

    pub fn oldest_tick(&self) -> u64 {
        self.snapshots[0].tick
    }

    pub fn reaches_start(&self) -> bool {
        self.oldest_tick() == self.first.tick
    }

    /// A copy of the last snapshot that is earlier than `tick`.
    pub fn snapshot_before(&self, tick: u64) -> Option<Moment<'a>> {
        let mut moment = self.snapshots.iter().rfind(|snapshot| snapshot.tick < tick)?.clone();
        moment.take_events(&self.script.recording);
        Some(moment)
    }

    pub fn go_back_to(&mut self, tick: u64) {
        let Some(moment) = self.snapshot_before(tick + 1) else { return };
        self.snapshots.retain(|snapshot| snapshot.tick <= tick);
        self.plan_snapshot();
        self.now = moment;
        while self.now.tick < tick && self.now.advance(&self.script, None) {}
        self.transcript.rewind(self.now.written);
    }

    /// The events that had been recorded for later belong to a future that will not come.
    pub fn add_event(&mut self, event: Event) {
        let recording = &mut self.script.recording;
        recording.events.truncate(self.now.progress.events);
        recording.events.push((self.now.tick, event));
        self.now.take_events(recording);
    }

    /// Forgets the input that the program has yet to take.
    pub fn discard_input(&mut self) {
        let (recording, progress) = (&mut self.script.recording, self.now.progress);
        recording.bytes.truncate(progress.bytes);
        recording.events.truncate(progress.events);
        recording.is_closed = progress.has_seen_end;
    }
}
