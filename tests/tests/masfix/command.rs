//! `assemble run` on Masfix programs.

use std::io::{Read, Write};
use std::process::{Command, Stdio};

use assemble_tests::{root, workbench};

#[test]
fn an_image_runs_as_its_source_does() {
    let bench = workbench!();
    bench.write("main.mx", "outu 7\njmp 9");
    assert_eq!(bench.run(&["build", "main.mx", "-o", "main.bin"]).status, 0);
    let message = "error: instruction 1 jumps to 9, which is beyond the end of the program\n";
    for (file, place) in [("main.mx", "main.mx:2:1: "), ("main.bin", "")] {
        let outcome = bench.run(&["run", file, "--message-format", "short"]);
        assert_eq!(
            (outcome.status, &outcome.stdout[..], outcome.stderr),
            (3, &b"7"[..], format!("{place}{message}"))
        );
    }
    bench.write("cut.bin", &bench.read("main.bin").unwrap()[..20]);
    let outcome = bench.run(&["run", "cut.bin"]);
    assert!(outcome.status == 1 && outcome.stderr.contains("truncated"), "{outcome:?}");
}

#[test]
fn the_budget_ends_on_its_step_in_every_engine() {
    let bench = workbench!();
    bench.write("main.mx", ":top outc 'x'\nlda 1\njmp top").write("two.mx", "outu 1\noutu 2");
    for engine in ["auto", "native", "interpreter"] {
        let outcome = bench.run(&["run", "main.mx", "--max-steps", "3001", "--engine", engine]);
        assert_eq!((outcome.status, outcome.stdout.len()), (3, 1001));
        assert!(outcome.stderr.contains("3001 steps") && outcome.stderr.contains("main.mx:2:1"));
        assert_eq!(bench.run(&["run", "two.mx", "--max-steps", "2", "--engine", engine]).status, 0);
    }
}

#[test]
fn the_trace_shows_each_step_at_the_users_line() {
    let bench = workbench!();
    bench.write("main.mx", "%include \"memory\"\ninu\n%storer(9)\noutuma 1");
    let outcome = bench.run_with_input(&["run", "main.mx", "--trace"], b"41");
    let expected = [
        "    2  inu            h=0     m=16    r=41    main.mx:2:1",
        "    3  mov 9          h=9     m=0     r=41    main.mx:3:2",
        "    4  strr           h=9     m=41    r=41    main.mx:3:2",
        "    5  outuma 1       h=9     m=41    r=41    main.mx:4:1",
    ];
    assert_eq!(outcome.stderr.lines().skip(2).collect::<Vec<_>>(), expected);
    assert_eq!(outcome.stdout, b"42");
}

/// If a question stayed in a buffer, this would wait for ever.
#[test]
fn a_question_is_shown_before_its_answer_is_awaited() {
    for engine in ["native", "interpreter"] {
        let mut child = Command::new(env!("CARGO_BIN_EXE_assemble-under-test"))
            .args(["run", "--engine", engine])
            .arg(root().join("examples/programs/masfix/guess.mx"))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (mut stdin, mut stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
        for (question, answer) in [(b"500? ", b"+\n"), (b"751? ", b"=\n")] {
            let mut asked = [0; 5];
            stdout.read_exact(&mut asked).unwrap();
            assert_eq!(&asked, question);
            stdin.write_all(answer).unwrap();
        }
        assert!(child.wait().unwrap().success());
    }
}
