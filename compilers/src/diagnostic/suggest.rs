//! Finds the name that a typo meant.

/// Comparing costs the product of two lengths, and nobody types a longer name.
const MAX_NAME_BYTES: usize = 100;

/// The one of `known` nearest to `written`, if any is near. The order of `known` does not matter.
pub fn closest<'a>(written: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    if written.len() > MAX_NAME_BYTES {
        return None;
    }
    let lower = written.to_lowercase();
    let length = written.chars().count();
    // Any name of one or two letters is one edit from many others.
    let reach = if length < 3 { length.saturating_sub(1) } else { length / 3 };
    known
        .into_iter()
        .filter(|name| *name != written && name.len().abs_diff(written.len()) <= reach)
        .map(|name| (strsim::osa_distance(&lower, &name.to_lowercase()), name))
        .filter(|(distance, _)| *distance <= reach)
        .min_by_key(|(distance, name)| (*distance, name.len().abs_diff(written.len()), *name))
        .map(|(_, name)| name)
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
