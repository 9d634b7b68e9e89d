//! Source and images come through standard input and pipes as well as from files.

use assemble_tests::workbench;

#[test]
fn a_dash_is_standard_input() {
    let bench = workbench!();
    bench.write("isa.fusion", "macro two { 2 }").write("a.mx", "outu 7");
    let source = b"include \"isa.fusion\" macro main { 1 two }";
    let built = bench.run_with_input(&["build", "-", "--lang=fusion", "-o", "-"], source);
    assert_eq!(built.stdout, [1, 2], "{built:?}");

    let check = ["check", "-", "--lang=masfix", "--message-format=short"];
    let stderr = bench.run_with_input(&check, b"\njmp nowhere").stderr;
    assert!(stderr.starts_with("<stdin>:2:1: error: "), "{stderr}");

    let image = bench.run(&["build", "a.mx", "-o", "-"]).stdout;
    assert_eq!(bench.run_with_input(&["run", "-"], &image).stdout, b"7");
    assert_eq!(bench.run_with_input(&["run", "-", "--lang=masfix"], b"outu 8").stdout, b"8");

    let unnamed = bench.run(&["check", "-"]);
    assert!(unnamed.status == 2 && unnamed.stderr.contains("give `--lang` for standard input"));
}

#[cfg(unix)]
#[test]
fn a_pipe_on_the_command_line_is_read_and_one_in_a_source_is_not() {
    let bench = workbench!();
    bench.write("a.frk", "one(2)").write("b.fusion", "include \"/dev/stdin\" macro main { }");
    for (script, stdout) in [
        ("echo 'outu 1' | assemble run /dev/stdin --lang masfix", "1"),
        ("echo 'outu 2' | assemble build - --lang masfix -o - | assemble run /dev/fd/0", "2"),
        ("mkfifo p.mx; echo 'outu 3' >p.mx & assemble run p.mx", "3"),
        (
            "echo 'def one(x) 1 x end' | assemble check a.frk a.frk --prelude /dev/stdin && echo",
            "\n",
        ),
        ("echo | assemble check b.fusion 2>&1 | grep -c 'not a regular file'", "1\n"),
    ] {
        let outcome = bench.shell(script);
        assert_eq!(outcome.stdout, stdout.as_bytes(), "{script}: {outcome:?}");
    }
}
