//! Finds the name that a typo meant.

use std::cell::Cell;

/// Comparing costs the product of two lengths, and nobody types a longer name.
const MAX_NAME_BYTES: usize = 100;

/// How many pairs of letters one compilation may compare: under a second's worth, unoptimised.
const MAX_EFFORT: usize = 20_000_000;

/// Passing over a name costs as much as this many pairs, and preparing to compare it as this many.
const LOOK_EFFORT: usize = 4;
const LETTER_EFFORT: usize = 8;

thread_local! {
    /// Each compilation has a thread of its own.
    static EFFORT_LEFT: Cell<usize> = const { Cell::new(MAX_EFFORT) };
}

/// The one of `known` nearest to `written`, if any is near. The order of `known` does not matter.
pub fn closest<'a>(written: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let mut known = known.into_iter();
    search(written, &mut || known.next(), &mut { MAX_EFFORT })
}

/// The same, until this compilation has spent long on such searches.
pub(crate) fn closest_in_time<'a>(written: &str, next: Names<'_, 'a>) -> Option<&'a str> {
    let mut effort_left = EFFORT_LEFT.get();
    let found = search(written, next, &mut effort_left);
    EFFORT_LEFT.set(effort_left);
    found
}

/// Whether there is still time for a hint that takes a look at `count` names.
pub(crate) fn may_search(count: usize) -> bool {
    EFFORT_LEFT.replace(EFFORT_LEFT.get().saturating_sub(count * LOOK_EFFORT)) > 0
}

/// A `dyn Iterator` would have all its other methods compiled for each type of iterator.
type Names<'n, 'a> = &'n mut dyn FnMut() -> Option<&'a str>;

fn search<'a>(written: &str, next: Names<'_, 'a>, effort_left: &mut usize) -> Option<&'a str> {
    if written.len() > MAX_NAME_BYTES {
        return None;
    }
    let letters = |name: &str| name.to_lowercase().chars().collect::<Vec<char>>();
    let (lower, length) = (letters(written), written.chars().count());
    // Any name of one or two letters is one edit from many others.
    let reach = if length < 3 { length.saturating_sub(1) } else { length / 3 };
    let mut best = None;
    while *effort_left > 0 {
        let Some(name) = next() else { return best.map(|(_, _, name)| name) };
        let (difference, mut effort) = (name.len().abs_diff(written.len()), LOOK_EFFORT);
        if difference <= reach && name != written {
            effort += (length + LETTER_EFFORT) * (name.len() + 1);
            let rank = (distance(&lower, &letters(name)), difference, name);
            if rank.0 <= reach && best.is_none_or(|best| rank < best) {
                best = Some(rank);
            }
        }
        *effort_left = effort_left.saturating_sub(effort);
    }
    None
}

/// The fewest letters to insert, delete, replace or swap with a neighbour, to make `a` into `b`.
fn distance(a: &[char], b: &[char]) -> usize {
    // The distance of each start of `a` from each start of `b`.
    let width = b.len() + 1;
    let mut table = vec![0; (a.len() + 1) * width];
    let table = table.as_mut_slice();
    for at in 0..table.len() {
        let (i, j) = (at / width, at % width);
        if i == 0 || j == 0 {
            table[at] = i + j;
            continue;
        }
        let replaced = table[at - width - 1] + usize::from(a[i - 1] != b[j - 1]);
        table[at] = replaced.min(table[at - 1] + 1).min(table[at - width] + 1);
        if i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1] {
            table[at] = table[at].min(table[at - 2 * width - 2] + 1);
        }
    }
    table[table.len() - 1]
}

#[cfg(test)]
mod tests {
    use super::closest;

    #[test]
    fn only_near_names_are_suggested() {
        let known = ["loop", "start", "x", "jmp"];
        let cases = [("lop", Some("loop")), ("START", Some("start")), ("jpm", Some("jmp"))];
        for (written, meant) in cases.into_iter().chain([("y", None), ("finish", None)]) {
            assert_eq!(closest(written, known), meant, "{written}");
        }
    }
}
