//! Sets assemble beside its peers: `cargo bench --bench peers [SECTION...]`.
//!
//! Every contestant must give the right output. Each runs several times, in turn with its rivals,
//! and its least CPU time and peak memory count. `docs/benchmarks.md` has the current table.

mod contestant;
mod table;
mod tools;

mod asb;
mod build_cost;
mod fork;
mod fuse;
mod fusion;
mod limits;
mod masfix;

use table::Table;

type Section = fn(&mut Table);

const SECTIONS: [(&str, Section); 7] = [
    ("fusion", fusion::measure),
    ("masfix", masfix::measure),
    ("fork", fork::measure),
    ("asb", asb::measure),
    ("fuse", fuse::measure),
    ("limits", limits::measure),
    ("build-cost", build_cost::measure),
];

fn main() {
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|arg| !arg.starts_with("--")).collect();
    for name in &wanted {
        let names = SECTIONS.map(|(name, _)| name);
        assert!(names.contains(&name.as_str()), "no section `{name}`; there are {names:?}");
    }
    let mut table = Table::start();
    for (name, measure) in SECTIONS {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            measure(&mut table);
        }
    }
}
