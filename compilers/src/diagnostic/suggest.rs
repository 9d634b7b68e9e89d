//! Finds the name that a typo meant.

/// Comparing costs the product of two lengths, and nobody types a longer name.
const MAX_NAME_BYTES: usize = 100;

/// The one of `known` nearest to `written`, if any is near. The order of `known` does not matter.
pub fn closest<'a>(written: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let mut known = known.into_iter();
    closest_among(written, &mut || known.next())
}

/// Compiled once. A `dyn Iterator` would bring all its other methods for each type of iterator.
fn closest_among<'a>(written: &str, next: &mut dyn FnMut() -> Option<&'a str>) -> Option<&'a str> {
    if written.len() > MAX_NAME_BYTES {
        return None;
    }
    let letters = |name: &str| name.to_lowercase().chars().collect::<Vec<char>>();
    let (lower, length) = (letters(written), written.chars().count());
    // Any name of one or two letters is one edit from many others.
    let reach = if length < 3 { length.saturating_sub(1) } else { length / 3 };
    let mut best = None;
    while let Some(name) = next() {
        let difference = name.len().abs_diff(written.len());
        if difference <= reach && name != written {
            let rank = (distance(&lower, &letters(name)), difference, name);
            if rank.0 <= reach && best.is_none_or(|best| rank < best) {
                best = Some(rank);
            }
        }
    }
    Some(best?.2)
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
