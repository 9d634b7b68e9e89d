//! The real Scratch VM must say of an exported project what `assemble run` prints of its source.

use std::fs;
use std::process::Command;

use assemble_compilers::Language;
use assemble_tests::command::Workbench;
use assemble_tests::conformance::cases_of;
use assemble_tests::{root, workbench};
use serde_json::{Value, json};

use crate::random_programs::program;

const RANDOM_PROGRAMS: u64 = 150;

struct Job {
    name: String,
    bench: Workbench,
    expected: String,
    description: Value,
}

fn job(name: String, bench: Workbench, entry: &str, args: &[String], stdin: &str) -> Job {
    let args: Vec<&str> = args.iter().map(String::as_str).collect();
    let ran = bench.run_with_input(&[&["run", entry], &args[..]].concat(), stdin.as_bytes());
    let built = bench.run(&[&["build", entry, "-o", "out.sb3"], &args[..]].concat());
    assert_eq!((ran.status, built.status), (0, 0), "{name}: {}{}", ran.stderr, built.stderr);
    let shared = args.chunks(2).filter(|flag| ["--key", "--max-frames"].contains(&flag[0]));
    let description = json!({ "file": bench.path().join("out.sb3"), "args": shared.collect::<Vec<_>>().concat(), "stdin": stdin });
    Job { name, bench, expected: String::from_utf8(ran.stdout).unwrap(), description }
}

fn compare(jobs: &[Job]) {
    let list = jobs[0].bench.path().join("jobs.json");
    fs::write(&list, Value::from_iter(jobs.iter().map(|job| job.description.clone())).to_string())
        .unwrap();
    let driver = root().join("tests/scratch/run-sb3.js");
    let output = Command::new("node")
        .arg(driver)
        .arg("--batch")
        .arg(list)
        .output()
        .expect("Node is installed");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let said: Vec<String> = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(said.len(), jobs.len());
    let mut differences = Vec::new();
    for (job, said) in jobs.iter().zip(&said).filter(|(job, said)| job.expected != **said) {
        let same = job
            .expected
            .lines()
            .zip(said.lines())
            .take_while(|(ours, theirs)| ours == theirs)
            .count();
        let (ours, theirs) = (job.expected.lines().nth(same), said.lines().nth(same));
        differences.push(format!(
            "{}, line {}: we say {ours:?}, and Scratch {theirs:?}",
            job.name,
            same + 1
        ));
    }
    assert!(differences.is_empty(), "{}", differences.join("\n"));
    println!("Scratch agrees on {} programs", jobs.len());
}

#[test]
#[ignore = "needs Node, and `npm install` in tests/scratch"]
fn scratch_agrees_on_the_conformance_cases_and_the_examples() {
    let mut jobs = Vec::new();
    for case in cases_of(Language::Fuse).iter().filter(|case| case.runs()) {
        if case.fails {
            println!("left out: {}, as Scratch has no run-time errors", case.name);
            continue;
        }
        let bench = workbench!();
        case.all_files().iter().for_each(|(path, text)| _ = bench.write(path, text));
        jobs.push(job(case.id(), bench, &case.entry(), &case.args, &case.stdin));
    }
    for example in ["tree.fuse", "pond/project.yaml"] {
        let path = root().join("examples/programs/fuse").join(example);
        jobs.push(job(example.to_owned(), workbench!(), path.to_str().unwrap(), &[], ""));
    }
    compare(&jobs);
}

#[test]
#[ignore = "needs Node, and `npm install` in tests/scratch"]
fn scratch_agrees_on_random_programs() {
    let job = |seed| {
        let bench = workbench!();
        bench.write("main.fuse", program(seed));
        job(format!("the program of seed {seed}"), bench, "main.fuse", &[], "")
    };
    compare(&(0..RANDOM_PROGRAMS).map(job).collect::<Vec<_>>());
}
