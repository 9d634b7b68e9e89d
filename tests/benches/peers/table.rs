//! The results, printed as Markdown as they come.

use crate::contestant::Cost;

/// How much more a compiler may take for ten times the input.
const SCALING_TARGET: f64 = 12.0;

pub struct Table;

impl Table {
    pub fn start() -> Self {
        println!(
            "| work | ours | beside | theirs | ratio | target |\n| --- | --- | --- | --- | --- | --- |"
        );
        Self
    }

    /// Compares CPU seconds. `target` is the largest ratio that holds.
    pub fn time(&mut self, work: &str, ours: f64, peer: &str, theirs: f64, target: Option<f64>) {
        self.row(work, ours, peer, theirs, "s", target);
    }

    /// Compares peak memory, in megabytes.
    pub fn memory(&mut self, work: &str, ours: f64, peer: &str, theirs: f64, target: Option<f64>) {
        self.row(work, ours, peer, theirs, "MB", target);
    }

    /// Compares a compiler with itself, on one input and on one ten times as large.
    pub fn scaling(&mut self, language: &str, small: Cost, large: Cost) {
        let (work, peer) = (format!("{language}, compiling ten times the input"), "itself");
        self.time(&work, large.seconds, peer, small.seconds, Some(SCALING_TARGET));
        self.memory(&work, large.megabytes, peer, small.megabytes, Some(SCALING_TARGET));
    }

    fn row(
        &mut self,
        work: &str,
        ours: f64,
        peer: &str,
        theirs: f64,
        unit: &str,
        target: Option<f64>,
    ) {
        let ratio = ours / theirs;
        let verdict = match target {
            Some(target) if ratio <= target => format!("{target}"),
            Some(target) => format!("{target}, **missed**"),
            None => String::new(),
        };
        let (ours, theirs, ratio) = (rounded(ours), rounded(theirs), rounded(ratio));
        println!("| {work} | {ours} {unit} | {peer} | {theirs} {unit} | {ratio} | {verdict} |");
    }
}

/// Two significant digits, or all those before the point.
fn rounded(number: f64) -> String {
    let decimals = (1.0 - number.log10().floor()).clamp(0.0, 6.0) as usize;
    format!("{number:.decimals$}")
}
