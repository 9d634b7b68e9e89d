//! Every machine treats the standard streams alike.

use std::io::Read;
use std::process::{Command, Stdio};

use assemble_tests::command::Workbench;
use assemble_tests::workbench;

/// Each writes for ever.
const TALKERS: [(&str, &str); 4] = [
    ("a.mx", ":top outu 1\njmp top"),
    ("a.frk", "top: c000 c000\n0 0 top top"),
    ("a.asb", ".include \"risc-v/risc-v.asb\"\ntop: &print \"a\"; j top"),
    ("a.fuse", "event.start { loop { looks.say(1) } }"),
];

fn run(bench: &Workbench, args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_assemble-under-test"));
    command.arg("run").args(args).current_dir(bench.path());
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// The exit status and standard error, when the reader leaves after one byte.
fn after_one_byte(mut command: Command) -> (Option<i32>, String) {
    let mut child = command.spawn().unwrap();
    let read = child.stdout.take().unwrap().read_exact(&mut [0]);
    let output = child.wait_with_output().unwrap();
    assert!(read.is_ok(), "{output:?}");
    (output.status.code(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn a_closed_pipe_ends_a_run_quietly() {
    for (file, source) in TALKERS {
        let ending = after_one_byte(run(workbench!().write(file, source), &[file]));
        assert_eq!(ending, (Some(0), String::new()), "{file}");
    }
}

#[test]
fn a_closed_pipe_that_costs_a_picture_is_an_error() {
    let (bench, (file, source)) = (workbench!(), TALKERS[3]);
    let (status, stderr) = after_one_byte(run(bench.write(file, source), &[file, "--stage=a.png"]));
    assert!(status == Some(1) && stderr.contains("cannot write the program's output"), "{stderr}");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_and_no_fault() {
    for (file, source) in TALKERS {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        let output = run(workbench!().write(file, source), &[file]).stdout(full).output().unwrap();
        let is_told = output.stderr.starts_with(b"error: cannot write the program's output: ");
        assert!(output.status.code() == Some(1) && is_told, "{file}: {output:?}");
    }
}

#[test]
fn an_answer_is_a_line_of_bounded_length() {
    let bench = workbench!();
    bench.write(
        "a.fuse",
        "event.start { loop { sensing.ask(\"\")\nlooks.say(sensing.askAnswer()) } }",
    );
    let run = |input: &[u8]| bench.run_with_input(&["run", "a.fuse", "--max-frames=9"], input);
    let long = "x".repeat(20_000);
    let outcome = run(format!("a\r\n{long}\nb").as_bytes());
    assert!(outcome.stdout == format!("a\n{long}\nb\n").as_bytes(), "{}", outcome.stderr);
    let outcome = run(&vec![b'x'; 65 << 20]);
    assert!(outcome.status == 1 && outcome.stderr.contains("over 64 MiB"), "{}", outcome.stderr);
}
