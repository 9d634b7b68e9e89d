//! Masfix beside the same programs in C, and its compiler beside fixed times.

use std::fs;

use crate::contestant::{Contestant, race};
use crate::table::Table;
use crate::tools::{gcc, scratch, unoptimised, workload};

const WORKLOADS: [&str; 3] = ["sieve", "sort", "recurse"];
const ENGINES: [(&str, f64); 3] = [("native", 1.3), ("auto", 1.3), ("interpreter", 7.0)];
const PEER: &str = "C, `gcc -O2`";

pub fn measure(table: &mut Table) {
    measure_engines(table);
    measure_library(table);
    measure_scaling(table);
}

fn measure_engines(table: &mut Table) {
    let (mut peer_mean, mut means) = (1.0, [1.0; ENGINES.len()]);
    let root = |seconds: f64| seconds.powf(1.0 / WORKLOADS.len() as f64);
    for name in WORKLOADS {
        let file = |extension: &str| workload(&format!("masfix/{name}.{extension}"));
        let expected = fs::read(file("out")).unwrap();
        let [native, auto, interpreter] = ENGINES.map(|(engine, _)| {
            Contestant::ours()
                .args(["run", "--engine", engine])
                .arg(file("mx"))
                .prints(expected.clone())
        });
        let [peer, ours @ ..] =
            race([Contestant::new(gcc(&file("c"))).prints(expected), native, auto, interpreter]);
        peer_mean *= root(peer.seconds);
        for (((engine, _), cost), mean) in ENGINES.iter().zip(ours).zip(&mut means) {
            *mean *= root(cost.seconds);
            if *engine != "auto" {
                table.time(
                    &format!("Masfix, `{name}`, {engine}"),
                    cost.seconds,
                    PEER,
                    peer.seconds,
                    None,
                );
            }
        }
    }
    for ((engine, target), mean) in ENGINES.into_iter().zip(means) {
        table.time(
            &format!("Masfix, geometric mean, {engine}"),
            mean,
            PEER,
            peer_mean,
            Some(target),
        );
    }
}

/// Compiles, and then runs for a moment to show that the result is right.
fn measure_library(table: &mut Table) {
    let includes =
        ["debug", "list", "pair", "procedures"].map(|file| format!("%include \"{file}\"\n"));
    fs::write(
        scratch().join("library.mx"),
        includes.concat() + "%callWith2Arg(power, 3, 4)\noutur\n",
    )
    .unwrap();
    let run = |contestant: Contestant| contestant.args(["run", "library.mx"]).prints("81");
    let [optimised, debug] = race([run(Contestant::ours()), run(Contestant::new(unoptimised()))]);
    let (work, peer) = ("Masfix, compiling the whole library", "its allowance");
    table.time(work, optimised.seconds, peer, 0.025, Some(1.0));
    table.time(&format!("{work}, unoptimised"), debug.seconds, peer, 0.3, Some(1.0));
}

fn measure_scaling(table: &mut Table) {
    // Each routine has a namespace, a constant, a compile-time call, a loop and a condition.
    let routine = |n: u32| {
        format!(
            "%namespace n{n} {{\n%define limit (!op(&, {n}, 3))\n%proc {{ f{n},\nld %limit\n\
             %for {{\n%if {{ ld 1,\nmov 900\nstra 1\n}}\n}}\n}}\n}}\n%call(f{n})\n"
        )
    };
    let [small, large] = race([120, 1200].map(|count: u32| {
        let (path, routines): (String, String) =
            (format!("routines-{count}.mx"), (0..count).map(routine).collect());
        let includes =
            ["control", "procedures", "math"].map(|file| format!("%include \"{file}\"\n"));
        fs::write(
            scratch().join(&path),
            format!("{}{routines}mov 900\noutum\n", includes.concat()),
        )
        .unwrap();
        let sum: u32 = (0..count).map(|n| n & 3).sum();
        Contestant::ours().args(["run", "--engine", "interpreter", &path]).prints(sum.to_string())
    }));
    table.scaling("Masfix", small, large);
}
