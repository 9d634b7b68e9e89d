//! No flag is ignored in silence, and flags of one kind take the same values.

use assemble_tests::command::Workbench;
use assemble_tests::workbench;

fn bench() -> Workbench {
    let bench = workbench!();
    bench.write("a.fusion", "macro main { 1 2 }").write("b.fusion", "macro main { 1 }");
    bench.write("a.mx", "ld 1").write("a.frk", "0 0 0 0").write("a.asb", "&print \"a\"");
    bench.write("a.fuse", "event.start { looks.say(1) }").write("lib/empty", "");
    assert_eq!(bench.run(&["build", "a.mx", "-o", "a.img"]).status, 0);
    bench
}

#[test]
fn a_flag_that_has_no_effect_gets_a_warning() {
    let bench = bench();
    let cases = [
        ("check a.fusion b.fusion --prelude x", "`--prelude` has no effect on Fusion"),
        ("check a.fusion a.mx --index-base 0", "`--index-base` has no effect on these languages"),
        ("check a.frk --include lib", "`--include` has no effect on Fork"),
        ("check a.asb -I lib", "`--include-dir` has no effect on ASB"),
        ("check a.fuse --max-depth 9", "`--max-depth` has no effect on FUSE"),
        ("check a.fusion --size 9", "`--size` has no effect on `assemble check`"),
        ("build a.mx -o x --lcd", "`--lcd` has no effect on `assemble build`"),
        ("build a.mx -o x --size 9", "`--size` has no effect on the format `image`"),
        ("run a.mx --format image", "`--format` has no effect on a program that is run"),
        ("run a.mx --lanes 2", "`--lanes` has no effect on a program that is run"),
        ("run a.mx --machine nfc", "`--machine` has no effect on a source file"),
        ("run a.img -D A=1", "`--define` has no effect on a program that is already built"),
        ("run a.mx --max-memory 9", "`--max-memory` has no effect on this machine"),
        ("run a.frk --max-memory 9", "`--max-memory` has no effect on this machine"),
        ("run a.frk --key 1:a", "`--key` has no effect on this machine"),
        ("run a.fuse -s", "`--statistics` has no effect on this machine"),
        ("run a.asb --panel", "`--panel` has no effect on this machine"),
        ("run a.asb --engine native -t", "`--engine` has no effect on a run with `--trace`"),
        ("run a.asb --engine native -s", "`--engine` has no effect on a run with `--statistics`"),
    ];
    for (line, warning) in cases {
        let args: Vec<&str> = line.split(' ').chain(["--message-format=short"]).collect();
        let outcome = bench.run(&args);
        assert_eq!(
            (outcome.status, outcome.stderr),
            (0, format!("warning: {warning}\n")),
            "{line}"
        );
    }
}

#[test]
fn every_count_of_bytes_is_written_alike() {
    let bench = bench();
    let commands = [
        &["build", "a.fusion", "-o", "x", "--size"][..],
        &["check", "a.fusion", "--max-output"],
        &["run", "a.asb", "--max-memory"],
    ];
    for command in commands {
        let status = |bytes| bench.run(&[command, &[bytes]].concat()).status;
        assert_eq!(["1048576", "0x10_0000", "1024K", "1MiB"].map(status), [0; 4], "{command:?}");
        assert_eq!(["1", "lots"].map(status), [1, 2], "{command:?}");
    }
}

#[test]
fn a_define_that_no_source_mentions_gets_a_warning() {
    let bench = bench();
    bench
        .write("b.fusion", "; BUAD\nmacro BAUD { 1 } /* BUAD */ macro main { BAUD \"\\\" BUAD\" }");
    bench.write("b.mx", "outc ';' ; BUAD\noutc '\"'\n%define BAUD 1\nld %BAUD");
    bench.write("b.frk", "def BAUD 1 # BUAD\n0 'BAUD");
    bench.write("b.asb", "// BUAD\n&print \"BUAD\" # BUAD\nBAUD: &halt");
    bench.write("b.fuse", "// BUAD\nlet BAUD = 1\nevent.start { looks.say('BUAD' .. BAUD) }");
    let warning = "warning: the define `BUAD` has no effect: no source mentions it; \
                   did you mean `BAUD`?\n";
    let stderr = |line: &str| {
        let args: Vec<&str> = line.split(' ').chain(["--message-format=short"]).collect();
        bench.run(&args).stderr
    };
    for file in ["b.fusion", "b.mx", "b.frk", "b.asb", "b.fuse"] {
        assert_eq!(stderr(&format!("build {file} -o x -D BUAD=96")), warning, "{file}");
        assert_eq!(stderr(&format!("check a.fusion {file} -D BUAD=96")), warning, "{file}");
        assert_eq!(stderr(&format!("check a.fusion {file} -D BAUD=96")), "", "{file}");
    }
    assert_eq!(stderr("run b.mx -D BUAD=96"), warning);
    assert_eq!(stderr("check b.fusion -D baud=96"), warning.replace("BUAD", "baud"));
    assert_eq!(stderr("check b.asb -D baud=96"), "");
}

#[test]
fn a_name_with_two_values_gets_a_warning() {
    let bench = bench();
    bench.write("b.fusion", "macro main { A }");
    let check =
        |second| bench.run(&["check", "b.fusion", "-DA=1", second, "--message-format=short"]);
    assert_eq!(check("-DA=2").stderr, "warning: `A` is defined twice: 2 replaces 1\n");
    assert_eq!(check("-DA=1").stderr, "");
}
