//! Shows how many runs reach the engine under test, as coverage cannot see into generated code.

use std::sync::Mutex;
use std::time::{Duration, Instant};

const REPORT_EVERY: Duration = Duration::from_secs(10);

struct Tally {
    runs: u64,
    reached: u64,
    steps: u64,
    reported: Option<Instant>,
}

static TALLY: Mutex<Tally> = Mutex::new(Tally { runs: 0, reached: 0, steps: 0, reported: None });

/// Counts a run in which the engine took `steps`.
pub fn record(steps: u64) {
    let mut tally = TALLY.lock().expect("a panic ends the process");
    tally.runs += 1;
    tally.reached += u64::from(steps > 0);
    tally.steps += steps;
    if tally.reported.is_none_or(|time| time.elapsed() >= REPORT_EVERY) {
        let Tally { runs, reached, steps, .. } = *tally;
        eprintln!("{reached} of {runs} runs reached the engine, which took {steps} steps");
        tally.reported = Some(Instant::now());
    }
}
