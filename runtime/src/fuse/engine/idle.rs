//! Passes over the frames in which nothing can happen.
//!
//! A frame is *still* if no thread ran or changed its status in it. The frames after it are still
//! too, until the clock ends a wait or the host presses a key. The machine goes to the last of
//! them and runs that one as usual, so the clock, the keys and each gliding sprite are then just as
//! if it had run them all.
//!
//! `control.wait(10)` in frame 0 thus runs the frames 0, 1, 299 and 300.

use super::Engine;
use super::threads::{Status, Thread};
use crate::fuse::Host;

/// A wait beyond this frame, millions of years away, counts as endless: its frames are run, and a
/// budget ends it. So the count of frames cannot overflow, even in milliseconds.
const HORIZON: u64 = 1 << 53;

impl Engine {
    /// If `shows_glides`, someone looks at every frame in which a sprite moves.
    pub fn skip_idle_frames(&mut self, host: &mut dyn Host, shows_glides: bool) {
        if !self.was_still || self.round.is_some() || !self.questions.is_empty() {
            return;
        }
        let end = host.quiet_until(self.frame).min(HORIZON);
        if end <= self.frame || self.threads.is_empty() && !host.expects_keys(self.frame) {
            return;
        }
        if !self.sleeps_in(self.frame, host, shows_glides)
            || end == HORIZON && self.sleeps_in(end, host, shows_glides)
        {
            return;
        }
        // The stride doubles while the threads sleep, and then halves, so a short wait is cheap.
        let mut stride = 1;
        let mut is_growing = true;
        while stride > 0 {
            let later = self.frame + stride;
            if later < end && self.sleeps_in(later, host, shows_glides) {
                self.frame = later;
            } else {
                is_growing = false;
            }
            stride = if is_growing { stride * 2 } else { stride / 2 };
        }
    }

    /// Whether the clock of `frame` wakes no thread.
    fn sleeps_in(&mut self, frame: u64, host: &mut dyn Host, shows_glides: bool) -> bool {
        self.charge(self.threads.len());
        let clock = host.clock(frame) as f64;
        let is_awake = |thread: &Thread| match thread.status {
            Status::Waiting(time) => time.is_over(clock),
            Status::Parked(time) => clock >= time,
            Status::Gliding { time, .. } => {
                let is_seen = shows_glides || self.instances[thread.instance].pen.is_down;
                is_seen || time.part_gone(clock).is_none()
            }
            // Only another thread, or an answer, wakes these.
            Status::Awaiting { .. } | Status::Asking => false,
            Status::Ready | Status::Finished => true,
        };
        !self.threads.iter().any(is_awake)
    }
}
