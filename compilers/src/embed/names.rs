//! Labels, file stems and folders as Rust names.

use std::fmt;

use crate::Label;
use crate::diagnostic::printable;
use crate::support::Map;

/// The identifier for `name`, as it is written in Rust source of any edition.
///
/// Only ASCII is kept, as rustc normalises other letters and warns of those that look alike.
pub fn rust_name(name: &str) -> String {
    if is_keyword(name) {
        return format!("r#{name}");
    }
    let mut rust = String::with_capacity(name.len() + 1);
    if name.is_empty() || name.as_bytes()[0].is_ascii_digit() {
        rust.push('_');
    }
    for character in name.chars() {
        rust.push(if character.is_ascii_alphanumeric() { character } else { '_' });
    }
    if matches!(rust.as_str(), "_" | "crate" | "self" | "Self" | "super") {
        rust.push('_');
    }
    rust
}

/// Whether `name` is a keyword that has a raw form.
#[rustfmt::skip]
fn is_keyword(name: &str) -> bool {
    matches!(
        name,
        "abstract" | "as" | "async" | "await" | "become" | "box" | "break" | "const" | "continue"
            | "do" | "dyn" | "else" | "enum" | "extern" | "false" | "final" | "fn" | "for" | "gen"
            | "if" | "impl" | "in" | "let" | "loop" | "macro" | "match" | "mod" | "move" | "mut"
            | "override" | "priv" | "pub" | "ref" | "return" | "static" | "struct" | "trait"
            | "true" | "try" | "type" | "typeof" | "unsafe" | "unsized" | "use" | "virtual"
            | "where" | "while" | "yield"
    )
}

/// A label that is left out, as another has the same Rust name. It displays as the warning.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Clash {
    /// The label that is left out.
    pub label: String,
    other: String,
}

impl fmt::Display for Clash {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "the label `{}` is left out of `labels`: like `{}`, it would be `{}` in Rust",
            printable(&self.label),
            printable(&self.other),
            rust_name(&self.label),
        )
    }
}

/// The Rust name and address of each label that can be exported, and the others.
///
/// If every label of a clash had to be changed, none is kept: the name could mean any of them.
pub(super) fn name_labels(labels: &[Label]) -> (Vec<(String, u64)>, Vec<Clash>) {
    let names: Vec<String> = labels.iter().map(|label| rust_name(&label.name)).collect();
    // Only a name with `_` can come of a change, and a raw keyword has none.
    let is_changed =
        |index: usize| names[index] != labels[index].name && names[index].contains('_');
    let mut changed: Map<&str, Vec<usize>> = Map::default();
    for index in (0..labels.len()).filter(|index| is_changed(*index)) {
        changed.get_or_insert_with(&names[index], Vec::new).push(index);
    }

    let (mut kept, mut clashes) = (Vec::new(), Vec::new());
    for (index, (label, name)) in labels.iter().zip(&names).enumerate() {
        let rival = is_changed(index).then(|| {
            let unchanged = labels.binary_search_by(|other| other.name.cmp(name)).ok();
            let unchanged = unchanged.filter(|other| !is_changed(*other));
            unchanged.or_else(|| changed[&**name].iter().copied().find(|other| *other != index))
        });
        match rival.flatten() {
            Some(other) => {
                clashes
                    .push(Clash { label: label.name.clone(), other: labels[other].name.clone() });
            }
            None => kept.push((name.clone(), label.address)),
        }
    }
    (kept, clashes)
}

#[cfg(test)]
mod tests {
    use super::{Label, name_labels, rust_name};

    #[test]
    fn every_name_becomes_an_identifier() {
        let cases = [
            ("reset", "reset"),
            ("loop", "r#loop"),
            ("gen", "r#gen"),
            ("union", "union"),
            ("self", "self_"),
            ("Self", "Self_"),
            ("_", "__"),
            ("-", "__"),
            ("", "__"),
            ("2nd", "_2nd"),
            ("a.b-c", "a_b_c"),
            ("r#a", "r_a"),
            ("café", "caf_"),
        ];
        for (name, rust) in cases {
            assert_eq!(rust_name(name), rust);
        }
    }

    #[test]
    fn a_clash_leaves_out_the_changed_labels() {
        let names = ["a-b", "a.b", "c.d", "c_d", "e.f", "loop", "self", "self_"];
        let labels: Vec<Label> =
            (0..).zip(names).map(|(address, name)| Label { name: name.into(), address }).collect();
        let (kept, clashes) = name_labels(&labels);
        let kept: Vec<_> = kept.iter().map(|(name, address)| (name.as_str(), *address)).collect();
        assert_eq!(kept, [("c_d", 3), ("e_f", 4), ("r#loop", 5), ("self_", 7)]);
        let clashes: Vec<_> = clashes.iter().map(|clash| (&*clash.label, &*clash.other)).collect();
        assert_eq!(clashes, [("a-b", "a.b"), ("a.b", "a-b"), ("c.d", "c_d"), ("self", "self_")]);
    }
}
