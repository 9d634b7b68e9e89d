//! Finds sizes and labels that agree with one another.
//!
//! A pass has *settled* if every label that its encodings read lies where they took it to be. Only such
//! a pass becomes a ROM. A program can have several: a branch of two bytes that just reaches its label
//! no longer does if it has three, and so is right in either size. Two searches are tried in turn.
//!
//! 1. [`repeat`] gives each pass the labels of the one before. That is the language's rule, so what it
//!    finds is the program's ROM, and no faster search may take its place. But it compares old labels with
//!    new addresses: once 128 branches have lost a byte each, the next seems 128 bytes further from its
//!    label than it is, and has to wait for another pass.
//! 2. [`sweep`] starts again with every size 0, and moves the labels as soon as a size changes. Branches
//!    then start short and grow only if they must. It works in rounds of two passes, of which the second
//!    goes forwards. The first goes backwards in the early rounds, so that a chain in which each branch
//!    pushes the next out of range takes one pass, whichever way it runs. Later it is a pass as in
//!    [`repeat`], as padding can take up a change, and a label behind it would be moved in vain for ever.
//!
//! A late round depends only on the layout that it starts from, so a layout that comes back proves that
//! the rounds never end. Sizes that grow for ever never come back, and meet the limit on steps or output.

use super::passes::{Assembler, Labels, Overrun, Pass};
use crate::Limit;
use crate::diagnostic::Problem;

/// How many passes [`repeat`] makes. It decides the bytes of ROMs, so it cannot change.
const MAX_REPEATS: usize = 32;

/// A power of two, so that the layout after the last of them is kept.
const EARLY_ROUNDS: usize = 4;

/// After this many rounds, all their work counts against the limit on steps.
const FREE_ROUNDS: usize = 12;

/// What a round costs besides its statements and a step for each invocation.
const STEPS_PER_ROUND: usize = 32;
const BYTES_PER_STEP: usize = 256;

pub(super) fn settle(assembler: &mut Assembler<'_, '_>) -> Result<Pass, Problem> {
    let pass = match repeat(assembler) {
        Ok(Some(pass)) => pass,
        // Without labels there is no wrong guess that could be the cause.
        Err(overrun) if assembler.targets.is_empty() => return Err(assembler.overrun(overrun)),
        Ok(None) | Err(_) => sweep(assembler)?,
    };
    if let Some(invocation) = assembler.first_too_far(&pass.offsets) {
        return Err(assembler.overrun(Overrun::Output(invocation)));
    }
    let rom = assembler.description.rom;
    match pass.offsets.iter().position(|offset| rom.address(*offset) < rom.origin) {
        Some(next) => {
            let message = "this runs past the last 64-bit address";
            Err(Problem::error(assembler.span_of(next - 1), message))
        }
        None => Ok(pass),
    }
}

fn repeat(assembler: &mut Assembler<'_, '_>) -> Result<Option<Pass>, Overrun> {
    let mut last = assembler.start();
    for _ in 0..MAX_REPEATS {
        let pass = assembler.forwards(&last.offsets, Labels::AsGuessed, &last)?;
        if first_moved_label(assembler, &last.offsets, &pass.offsets).is_none() {
            return Ok(Some(pass));
        }
        last = pass;
    }
    Ok(None)
}

fn sweep(assembler: &mut Assembler<'_, '_>) -> Result<Pass, Problem> {
    let empty = assembler.start();
    let first = assembler.forwards(&empty.offsets, Labels::Moving, &empty);
    let mut last = first.map_err(|overrun| assembler.overrun(overrun))?;
    // Brent's method: one layout is kept for twice as many rounds as the one before it.
    let mut kept = Vec::new();
    let mut change = Change::default();
    let mut round = 0_usize;
    loop {
        round += 1;
        if round > FREE_ROUNDS {
            let copying = last.offsets.len() + last.bytes.len() / BYTES_PER_STEP;
            assembler.charge_in_full(STEPS_PER_ROUND + copying);
        }
        let (guess, pass) = match run_round(assembler, round, &last) {
            Ok(layouts) => layouts,
            Err(Overrun::Steps(_)) if round > FREE_ROUNDS => {
                let limit = assembler.max_steps;
                let verdict = format!("has not settled within the limit of {limit} steps");
                return Err(change.error(assembler, &verdict).raised_by(Limit::CompileSteps));
            }
            Err(overrun) => return Err(assembler.overrun(overrun)),
        };
        if pass.offsets == guess {
            return Ok(pass);
        }
        change = Change::of_round(assembler, &last.offsets, &guess, &pass.offsets);
        if round > EARLY_ROUNDS && pass.offsets == kept {
            return Err(change.error(assembler, "never settles"));
        }
        if round.is_power_of_two() {
            kept.clone_from(&pass.offsets);
        }
        last = pass;
    }
}

/// The layout that the round's first pass gives, and the second pass.
fn run_round(
    assembler: &mut Assembler<'_, '_>,
    round: usize,
    last: &Pass,
) -> Result<(Vec<usize>, Pass), Overrun> {
    let guess = match round <= EARLY_ROUNDS {
        true => assembler.backwards(&last.offsets)?,
        false => assembler.forwards(&last.offsets, Labels::AsGuessed, last)?.offsets,
    };
    let pass = assembler.forwards(&guess, Labels::Moving, last)?;
    Ok((guess, pass))
}

/// An index of the model's labels. A label that no invocation reads cannot change the next pass.
fn first_moved_label(
    assembler: &Assembler<'_, '_>,
    before: &[usize],
    after: &[usize],
) -> Option<usize> {
    assembler.targets.iter().position(|target| before[*target as usize] != after[*target as usize])
}

/// What an error blames for a round that did not settle.
#[derive(Default)]
struct Change {
    /// The first invocation whose size changed. Later ones may be padding that only follows it.
    resized: usize,
    moved_label: Option<usize>,
}

impl Change {
    fn of_round(
        assembler: &Assembler<'_, '_>,
        before: &[usize],
        between: &[usize],
        after: &[usize],
    ) -> Self {
        let has_moved = |at: usize| before[at] != between[at] || between[at] != after[at];
        Self {
            resized: (1..after.len()).position(has_moved).unwrap_or(0),
            moved_label: first_moved_label(assembler, between, after)
                .or_else(|| first_moved_label(assembler, before, between)),
        }
    }

    fn error(&self, assembler: &Assembler<'_, '_>, verdict: &str) -> Problem {
        let description = assembler.description;
        let span = assembler.span_of(self.resized);
        let message = format!("the program {verdict}: the size of this keeps changing");
        let Some(label) = self.moved_label else { return Problem::error(span, message) };
        let (name, first_use) = description.label_uses[label];
        let definition = description.meaning(name).label;
        let definition = definition.map_or(first_use, |it| description.labels[it as usize].span);
        let message = format!("{message}, and the label `{}` moves", &description.names[name]);
        Problem::error(span, message).related(definition, "the label")
    }
}
