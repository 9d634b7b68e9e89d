//! `assemble run`, on what is not plain source.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use assemble_tests::command::Outcome;
use assemble_tests::workbench;

const PROGRAM: &str = "c000 c001\nstop: 0 0 stop stop\n";

#[track_caller]
fn assert_fails(outcome: &Outcome, status: i32, cause: &str) {
    assert!(outcome.status == status && outcome.stderr.contains(cause), "{outcome:?}");
    assert_eq!(outcome.stdout, b"");
}

#[test]
fn a_raw_rom_intel_hex_and_a_logisim_image_run_as_their_source() {
    let bench = workbench!();
    bench.write("main.frk", PROGRAM);
    bench.run(&["build", "main.frk", "-o", "rom.bin"]);
    bench.run(&["build", "main.frk", "-o", "rom.txt", "--format", "logisim"]);
    bench.write(
        "saved",
        "\u{feff}v2.0 raw\r\n# by hand\r\nC0 00 c0\t1 0 8 0 8\r\n\r\n5*0 8 0 8 # halt",
    );
    bench.run(&["build", "main.frk", "-o", "rom.hex"]);
    bench.write("gaps", ":020000020000FC\r\n:08000000C000C0010008000867\r\n:03000D00080008E0\r\n:00000001FF\r\n\r\n");
    let raw = ["rom.bin", "rom.hex", "gaps"].map(|file| vec![file, "--machine", "nfc"]);
    for file in ["main.frk", "rom.txt", "saved"].map(|file| vec![file]).iter().chain(&raw) {
        let outcome = bench.run(&[&["run", "--debug-in", "3c"], &file[..]].concat());
        assert_eq!((outcome.status, &outcome.stdout[..], &*outcome.stderr), (0, &b"c3\n"[..], ""));
    }
}

#[test]
fn a_bad_rom_is_refused_with_the_reason() {
    let bench = workbench!();
    for (content, cause) in [
        ("v2.0 raw\n1 2\n3 zz", "`zz` on line 3 is neither"),
        ("v2.0 raw\n4*", "`4*` on line 2 is neither"),
        ("v2.0 raw\n100", "`100` on line 2 is above ff"),
        ("v2.0 raw\n1 49152*0", "`49152*0` on line 2 ends past the 49152 bytes"),
        ("v2.0 raw\n99999999999999999999999*1", "ends past the 49152 bytes"),
        ("v3.0 hex words addressed\n00: 1", "save it as `v2.0 raw`"),
    ] {
        assert_fails(&bench.write("rom", content).run(&["run", "rom"]), 1, cause);
    }
    bench.write("rom", [0; 49153]);
    assert_fails(&bench.run(&["run", "rom", "--machine", "nfc"]), 1, "49153 bytes");
}

#[test]
fn damaged_intel_hex_is_refused_with_its_line() {
    let bench = workbench!();
    for (content, cause) in [
        (":0100000001FE\n:0100010001FE\n:00000001FF", "line 2 has a wrong checksum"),
        (":0200000001FD\n:00000001FF", "line 1 has another length"),
        (":0100000001FE\n", "cut short"),
        (":0100000001F\n", "line 1 is not a colon and pairs"),
        (":00000001FF\n:0100000001FE", "line 2 follows the end-of-file record"),
        (":020000040001F9\n:0100000001FE\n:00000001FF", "line 2 ends past the 49152 bytes"),
        (":020000001234B8\n:02000100ABCD85\n:00000001FF", "line 2 sets 0001 again"),
    ] {
        assert_fails(&bench.write("rom", content).run(&["run", "rom", "--machine=nfc"]), 1, cause);
    }
}

#[test]
fn what_is_no_raw_rom_is_refused_by_name() {
    let bench = workbench!();
    bench.write("main.frk", PROGRAM).write("a.mx", "outu 1").write("a.fuse", "");
    let run = |file| bench.run(&["run", file, "--machine=nfc", "--max-steps=100"]);
    for format in
        ["readmemh", "readmemb", "mif", "words", "bytes", "text-bin", "text-dec", "text-hex"]
    {
        bench.run(&["build", "main.frk", "-o", "rom", "--format", format]);
        assert_fails(&run("rom"), 1, &format!("`{format}`"));
    }
    for (source, file, cause) in [("a.mx", "a.img", "an image"), ("a.fuse", "a.sb3", "`sb3`")] {
        bench.run(&["build", source, "-o", file]);
        assert_fails(&run(file), 1, cause);
    }
    bench.write("source", PROGRAM);
    assert_fails(&run("source"), 1, "give `--lang`");
}

#[test]
fn text_given_as_flash_gets_a_warning() {
    let bench = workbench!();
    bench.write("main.frk", PROGRAM).write("story", ": once upon a time");
    for (file, format) in [("a.hex", "Intel HEX"), ("a.logisim", "Logisim"), ("a.mif", "MIF")] {
        bench.run(&["build", "main.frk", "-o", file]);
        let stderr = bench.run(&["run", "main.frk", "--flash", file]).stderr;
        assert!(stderr.starts_with("warning") && stderr.contains(format), "{stderr}");
    }
    assert_eq!(bench.run(&["run", "main.frk", "--flash", "story"]).stderr, "");
}

#[test]
fn a_program_for_the_other_board_gets_a_note() {
    let bench = workbench!();
    let run = |source: &str, flags: &[&str]| {
        let args = ["run", "main.frk", "--debug-in=5a", "--max-steps=12", "--message-format=short"];
        bench.write("main.frk", source).run(&[&args, flags].concat())
    };
    let echo = "top: 9000 'ff\n9000 c001\nc000 9000 top top";
    let outcome = run(echo, &[]);
    assert_eq!((outcome.status, &outcome.stdout[..]), (0, &b"5a\n00\n5a\n00\n"[..]));
    let [note] = outcome.stderr.lines().collect::<Vec<_>>()[..] else { panic!("{outcome:?}") };
    assert!(note.starts_with("main.frk:3:1: note: ") && note.contains("`--write-only-debug`"));
    assert!(run("c000 c001 8000 8000", &[]).stderr.contains("note: "));

    assert_eq!(run(echo, &["--write-only-debug"]).stderr, "");
    let clears = "top: c000 'ff\n9000 c001\nc000 9000 top top";
    let reads_back = "top: c000 c000 top top";
    for source in [clears, reads_back, PROGRAM] {
        assert_eq!(run(source, &[]).stderr, "", "{source}");
    }
}

#[test]
fn a_bad_flash_file_or_input_byte_is_refused() {
    let bench = workbench!();
    bench.write("main.frk", PROGRAM).write("big", vec![0; 524_289]).write("full", vec![0; 524_288]);
    let run = |flag, value| bench.run(&["run", "main.frk", flag, value]);
    assert_eq!(run("--flash", "full").status, 0);
    assert_fails(&run("--flash", "big"), 1, "it has 524289 bytes, and the chip holds 524288");
    assert_fails(&run("--flash", "absent"), 1, "cannot load `absent` as flash");
    assert_fails(&run("--debug-in", "100"), 2, "from 00 to ff");
}

#[test]
fn programming_the_flash_leaves_its_file() {
    let cases = assemble_tests::conformance::cases_of(assemble_compilers::Language::Fork);
    let case = cases.iter().find(|case| case.name == "flash-program-and-erase").unwrap();
    let bench = workbench!();
    case.check(&bench, &[]).unwrap();
    assert_eq!(bench.read("disk.img").unwrap(), b"NOR");
}

#[test]
fn reading_a_write_only_port_is_a_warning() {
    let bench = workbench!();
    bench.write("main.frk", "8000 c000\nstop: c000 1 stop stop\ndat 0000 c000\n");
    let warnings = |flag: &[&str]| {
        bench.run(&[&["run", "main.frk", "--message-format=short"], flag].concat()).stderr
    };
    assert_eq!(warnings(&[]), "");
    for flag in ["--lcd", "--write-only-debug"] {
        let expected = format!(
            "main.frk:1:1: warning: the instruction at 0000 reads c000, which is 00 with `{flag}`\n"
        );
        assert_eq!(warnings(&[flag]), expected);
    }
    bench.run(&["build", "main.frk", "-o", "rom"]);
    let stderr =
        bench.run(&["run", "rom", "--machine=nfc", "--lcd", "--message-format=short"]).stderr;
    assert_eq!(stderr, "warning: the instruction at 0000 reads c000, which is 00 with `--lcd`\n");
}

#[test]
fn a_trace_has_a_line_for_each_step() {
    let outcome = workbench!().write("main.frk", PROGRAM).run(&["run", "main.frk", "--trace"]);
    assert_eq!(outcome.stdout, b"ff\n");
    let expected = "0000  c000 c001 0008 0008  c000=ff  main.frk:1:1\n\
                    0008  0000 0000 0008 0008           main.frk:2:7\n";
    assert_eq!(outcome.stderr, expected);
}

#[test]
fn output_arrives_before_a_key_is_awaited_and_a_closed_pipe_ends_the_run() {
    let bench = workbench!();
    bench.write("main.frk", "c000 '0f\ntop: c000 c007\n0 0 top top\n");
    let mut command = Command::new(env!("CARGO_BIN_EXE_assemble-under-test"));
    command.args(["run", "main.frk", "--write-only-debug"]).current_dir(bench.path());
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert_eq!(lines.next().unwrap(), "f0");
    child.stdin.take().unwrap().write_all(b"\x01").unwrap();
    assert_eq!(lines.take(2).collect::<Vec<_>>(), ["fe", "ff"]);
    assert!(child.wait().unwrap().success());
}
