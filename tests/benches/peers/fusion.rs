//! Fusion beside customasm, on one program written in both languages.

use std::fs;
use std::process::Command;

use crate::contestant::{Contestant, race};
use crate::table::Table;
use crate::tools::{apt_install, cargo_install, prepare, scratch, unoptimised, workload};

const PEER: &str = "customasm 0.14.2";

pub fn measure(table: &mut Table) {
    apt_install(&["python3"]);
    for (instructions, folder) in [("10000", "small"), ("100000", "large")] {
        let generator = workload("fusion/generate.py");
        prepare(
            Command::new("python3").arg(generator).arg(instructions).arg(scratch().join(folder)),
        );
    }
    let customasm = cargo_install("customasm", "0.14.2");
    let theirs = |folder: &str| {
        Contestant::new(&customasm).args([
            "-q",
            &format!("{folder}/main.asm"),
            "-f",
            "binary",
            "-o",
            "rom",
        ])
    };
    let rom_of = |folder: &str| {
        theirs(folder).run();
        fs::read(scratch().join("rom")).unwrap()
    };
    let (small_rom, rom) = (rom_of("small"), rom_of("large"));
    let build = ["build", "large/main.fusion", "-o", "rom"];

    let [peer, ours, debug, small] = race([
        theirs("large").writes("rom", rom.clone()),
        Contestant::ours().args(build).writes("rom", rom.clone()),
        Contestant::new(unoptimised()).args(build).writes("rom", rom),
        Contestant::ours()
            .args(["build", "small/main.fusion", "-o", "rom"])
            .writes("rom", small_rom),
    ]);
    let work = "Fusion, 100,000 instructions";
    table.time(work, ours.seconds, PEER, peer.seconds, Some(0.10));
    table.memory(work, ours.megabytes, PEER, peer.megabytes, Some(0.25));
    table.time(&format!("{work}, unoptimised"), debug.seconds, PEER, peer.seconds, Some(1.0));
    table.scaling("Fusion", small, ours);
}
