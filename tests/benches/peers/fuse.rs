//! FUSE beside its own exported projects on the Scratch VM and on TurboWarp.

use std::fmt::Write;
use std::fs;
use std::process::Command;

use assemble_tests::root;

use crate::contestant::{Contestant, race};
use crate::table::Table;
use crate::tools::{apt_install, prepare, scratch, workload};

const TARGET: f64 = 1.0 / 40.0;

/// The peers are timed by their driver, which leaves out the seconds that they take to load.
const PEER_ROUNDS: usize = 3;

pub fn measure(table: &mut Table) {
    if Command::new("npm").arg("--version").output().is_err() {
        apt_install(&["nodejs", "npm"]);
    }
    prepare(
        Command::new("npm")
            .args(["install", "--include=dev"])
            .current_dir(root().join("tests/scratch")),
    );
    for name in ["mandelbrot", "permute_strings", "sieve_sort"] {
        let source = workload(&format!("fuse/{name}.fuse"));
        let output = fs::read(source.with_extension("out")).unwrap();
        Contestant::ours().arg("build").arg(&source).args(["-o", "project.sb3"]).run();
        let [ours] = race([Contestant::ours().arg("run").arg(&source).prints(output.clone())]);

        let work = format!("FUSE, {name}");
        let scratch_vm = running_time("scratch", &output);
        table.time(&work, ours.seconds, "Scratch VM 5.0.300", scratch_vm, Some(TARGET));
        let turbowarp = (0..PEER_ROUNDS).map(|_| running_time("turbowarp", &output));
        table.time(
            &work,
            ours.seconds,
            "TurboWarp 3.13.0",
            turbowarp.fold(f64::MAX, f64::min),
            None,
        );
    }

    let [small, large] = [2_000, 20_000].map(|functions| {
        let path = format!("{functions}.fuse");
        fs::write(scratch().join(&path), generated(functions)).unwrap();
        Contestant::ours().args(["run", &path]).prints(format!("{}\n", 3 * functions))
    });
    let [small, large] = race([small, large]);
    table.scaling("FUSE", small, large);
}

/// The CPU seconds that `engine` takes to run the exported project, once it is loaded.
fn running_time(engine: &str, output: &[u8]) -> f64 {
    let driver = root().join("tests/scratch/run-sb3.js");
    Contestant::new("node")
        .arg(driver)
        .args(["project.sb3", "--time", "--engine", engine])
        .prints(output)
        .run();
    let report = fs::read_to_string(scratch().join("stderr")).unwrap();
    let seconds = report.lines().find_map(|line| line.split_once(" s of CPU time"));
    seconds.and_then(|(seconds, _)| seconds.parse().ok()).expect("the driver reports its time")
}

/// A program that is nearly all compiling. Each function runs once, and adds 3 to the total.
fn generated(functions: usize) -> String {
    let (mut source, mut calls) = (String::from("global total = 0\n"), String::new());
    for index in 0..functions {
        let _ = write!(
            source,
            "module m{index} {{
  let seen = [\"a{index}\", {index}]
  fn add(limit: any) once -> any {{
    let sum = 0
    for (let k = 1; k <= limit; k++) if (k < seen.length + {index} || sum == 1) sum += k
    seen.push(\"sum \" .. sum)
    return sum
  }}
}}\n"
        );
        let _ = writeln!(calls, "  total += m{index}.add(2)");
    }
    format!("{source}event.start {{\n{calls}  looks.say(total)\n}}\n")
}
