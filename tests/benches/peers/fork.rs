//! NFC beside a plain loop in C, and the Fork compiler beside itself.

use std::fs;

use crate::contestant::{Contestant, race};
use crate::table::Table;
use crate::tools::{gcc, scratch, workload};

const PEER: &str = "baseline.c";

pub fn measure(table: &mut Table) {
    let baseline = gcc(&workload("fork/baseline.c"));
    for name in ["lfsr-sum", "shuffle"] {
        let source = workload(&format!("fork/{name}.frk"));
        let output = fs::read(source.with_extension("out")).unwrap();
        Contestant::ours().arg("build").arg(&source).args(["-o", "nfc.rom"]).run();
        let ours = |engine: &str| {
            let run = Contestant::ours().arg("run").arg(&source);
            run.args(["--write-only-debug", "--engine", engine]).prints(output.clone())
        };
        let theirs = Contestant::new(&baseline).arg("nfc.rom").prints(output.clone());
        let [peer, native, auto, interpreter] =
            race([theirs, ours("native"), ours("auto"), ours("interpreter")]);
        for (engine, cost, target) in
            [("native", native, 0.25), ("auto", auto, 0.25), ("interpreter", interpreter, 1.0)]
        {
            let work = format!("NFC, {name}, {engine}");
            table.time(&work, cost.seconds, PEER, peer.seconds, Some(target));
        }
    }
    let [small, large] = race([compiling(400), compiling(4000)]);
    table.scaling("Fork", small, large);
}

/// A ROM is too small to take measurable time, so each instruction comes with a macro of its own,
/// which declares many variables and labels.
fn compiling(instructions: u16) -> Contestant {
    let (mut source, mut rom) = (String::new(), Vec::new());
    for index in 0..instructions {
        source += &format!("def step{index}(to)\n");
        for local in 0..20 {
            source += &format!("  var v{index}_{local}\nat{local}:\n  free v{index}_{local}\n");
        }
        source += &format!("  var t\n  to t at0 next\n  free t\nend\nstep{index}(8000)\n");
        rom.extend([0x8000, 0xbfff, index * 8, index * 8 + 8].map(u16::to_be_bytes).as_flattened());
    }
    let file = format!("steps{instructions}.frk");
    fs::write(scratch().join(&file), source).unwrap();
    Contestant::ours().args(["build", &file, "-o", "rom"]).writes("rom", rom)
}
