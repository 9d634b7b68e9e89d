//! How soon a runaway program is stopped, and what it takes until then.

use std::fs;

use assemble_compilers::Language;
use assemble_tests::runaway;

use crate::contestant::{Contestant, Cost};
use crate::table::Table;
use crate::tools::{scratch, unoptimised};

const MAX_SECONDS: f64 = 5.0;
const MAX_MEGABYTES: f64 = 1073.0;

const FILE: &str = "runaway.src";

const ASB_MEMORY: &str = ".memory .word ''8 .address ''64\n.register a ''64\n";

pub fn measure(table: &mut Table) {
    let command = unoptimised();
    for language in Language::ALL {
        let format =
            if *language == Language::Asb { "rom" } else { language.default_format().name() };
        let check = ["check", "--lang", language.name(), "--format", format, FILE];
        let costs = runaway::programs(*language).into_iter().map(|program| {
            (
                program.name,
                cost(&program.source, Contestant::new(&command).args(check).fails_with(1)),
            )
        });
        worst(table, &format!("{language}, unoptimised"), costs.collect());
    }
    let filling = |stride: u32| {
        format!(
            "{ASB_MEMORY}.define fill {{ top: &mov @a, 1; &add a, a, {stride}; &jump top; }}\nfill"
        )
    };
    let looping =
        |body: &str| format!("let s = 'ab' fn f() once -> void {{ {body} }} event.start {{ f() }}");
    let hungry = [
        ("asb", "ASB cells", filling(1)),
        ("asb", "scattered ASB cells", filling(4096)),
        ("fuse", "a FUSE string that doubles", looping("loop { s = s .. s }")),
        ("fuse", "a FUSE string that grows", looping("loop { s = s .. 'x' }")),
        ("fuse", "FUSE recursion", looping("f()")),
    ];
    let costs = hungry.map(|(language, name, source)| {
        (
            name,
            cost(&source, Contestant::ours().args(["run", "--lang", language, FILE]).fails_with(3)),
        )
    });
    worst(table, "at run time", costs.to_vec());
}

fn cost(source: &str, contestant: Contestant) -> Cost {
    fs::write(scratch().join(FILE), source).unwrap();
    contestant.run()
}

fn worst(table: &mut Table, group: &str, mut costs: Vec<(&str, Cost)>) {
    costs.sort_by(|a, b| b.1.seconds.total_cmp(&a.1.seconds));
    let (name, Cost { seconds, .. }) = costs[0];
    table.time(&format!("{group}: {name}"), seconds, "budget", MAX_SECONDS, Some(1.0));
    costs.sort_by(|a, b| b.1.megabytes.total_cmp(&a.1.megabytes));
    let (name, Cost { megabytes, .. }) = costs[0];
    table.memory(&format!("{group}: {name}"), megabytes, "budget", MAX_MEGABYTES, Some(1.0));
}
