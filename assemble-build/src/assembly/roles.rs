//! Tells programs from the files that they include.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::Path;

use super::snapshot::Snapshot;
use crate::plan::Source;

/// For each source, whether it is a program: it includes, in the end, every file that includes it.
///
/// `included` gives the paths that the source with an index includes. Since a cycle that nothing
/// else includes counts as programs, every source is a program or is reached from one.
pub(super) fn find_programs<Paths: IntoIterator<Item: AsRef<Path>>>(
    sources: &[&Source],
    snapshot: &Snapshot<'_>,
    mut included: impl FnMut(usize) -> Paths,
) -> Vec<bool> {
    let mut by_identity: BTreeMap<OsString, Vec<usize>> = BTreeMap::new();
    for (index, source) in sources.iter().enumerate() {
        let identity = snapshot.get(&source.path).identity.clone();
        by_identity.entry(identity.into()).or_default().push(index);
    }
    let mut edges = vec![Vec::new(); sources.len()];
    for (index, edges) in edges.iter_mut().enumerate() {
        for path in included(index) {
            let entry = snapshot.get(path.as_ref());
            edges.extend(by_identity.get(entry.identity.as_os_str()).into_iter().flatten());
        }
    }
    let tops = top_nodes(&edges);
    sources
        .iter()
        .zip(tops)
        .map(|(source, is_top)| is_top || source.own_settings.is_some())
        .collect()
}

/// The nodes that reach every node that reaches them, in linear time.
fn top_nodes(edges: &[Vec<usize>]) -> Vec<bool> {
    // Each seed is out of the reach of those before it. So one that is also out of the reach of
    // those after it is reached only from its own cycle.
    let seeds = flood(edges, 0..edges.len()).1;
    let seeds = flood(edges, seeds.into_iter().rev()).1;
    let mut reversed = vec![Vec::new(); edges.len()];
    for (from, targets) in edges.iter().enumerate() {
        for to in targets {
            reversed[*to].push(from);
        }
    }
    flood(&reversed, seeds).0
}

/// Which nodes `starts` reach, and those of `starts` that no earlier one had reached.
fn flood(edges: &[Vec<usize>], starts: impl IntoIterator<Item = usize>) -> (Vec<bool>, Vec<usize>) {
    let mut reached = vec![false; edges.len()];
    let mut seeds = Vec::new();
    for start in starts {
        if !reached[start] {
            seeds.push(start);
        }
        let mut pending = vec![start];
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut reached[node], true) {
                pending.extend(&edges[node]);
            }
        }
    }
    (reached, seeds)
}

#[cfg(test)]
mod tests {
    use super::{flood, top_nodes};

    #[test]
    fn every_graph_of_four_nodes_agrees_with_the_definition() {
        let pairs: Vec<_> = (0..16).map(|it| (it / 4, it % 4)).filter(|(a, b)| a != b).collect();
        for graph in 0..1 << pairs.len() {
            let mut edges = vec![Vec::new(); 4];
            for (_, (from, to)) in pairs.iter().enumerate().filter(|(bit, _)| graph >> bit & 1 == 1)
            {
                edges[*from].push(*to);
            }
            let reaches: Vec<_> = (0..4).map(|node| flood(&edges, [node]).0).collect();
            let is_top = |node: usize| (0..4).all(|it| !reaches[it][node] || reaches[node][it]);
            assert_eq!(top_nodes(&edges), [0, 1, 2, 3].map(is_top), "{edges:?}");
        }
    }
}
