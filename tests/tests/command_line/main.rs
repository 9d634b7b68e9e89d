//! What the command line does for every language alike.

#[cfg(target_os = "linux")]
mod address_space;
mod flags;
mod inputs;
mod messages;
mod names;
mod outputs;
mod streams;

use assemble_tests::workbench;

#[test]
fn each_kind_of_failure_has_its_exit_status() {
    let bench = workbench!();
    bench.write("good.FUSION", "macro main { 1 }").write("bad.fusion", "macro main { x }");
    bench.write("good.asm", "macro main { 1 }");
    let cases: [(&[&str], i32, &str); 11] = [
        (&["check", "good.FUSION"], 0, ""),
        (&["check", "good.asm", "--lang", "fusion"], 0, ""),
        (&["check", "good.FUSION", "--max-steps", "1"], 0, "`--max-steps` has no effect"),
        (&["check", "bad.fusion", "good.FUSION"], 1, "unknown name `x`"),
        (&["check", "bda.fusion"], 1, "did you mean `bad.fusion`?"),
        (&["build", "good.FUSION", "-o", "x", "--format", "image"], 1, "has no format `image`"),
        (&["run", "good.asm"], 1, "neither an image nor a Logisim file"),
        (&["check", "good.asm"], 2, "give `--lang`"),
        (&["check", "good.FUSION", "-D", "A=B"], 2, "`B` is neither an integer"),
        (&["build", "good.FUSION", "bad.fusion", "-o", "x"], 2, "2 programs"),
        (&["run", "good.FUSION"], 2, "`assemble build` makes its ROM"),
    ];
    for (args, status, message) in cases {
        let outcome = bench.run(args);
        assert_eq!(outcome.status, status, "{args:?}: {outcome:?}");
        assert!(
            outcome.stdout.is_empty() && outcome.stderr.contains(message),
            "{args:?}: {outcome:?}"
        );
    }
}

#[test]
fn every_command_has_an_example_and_completions() {
    let bench = workbench!();
    let text = |args: &[&str]| String::from_utf8(bench.run(args).stdout).unwrap();
    let (help, script) = (text(&["--help"]), text(&["completions", "bash"]));
    let commands = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands = commands.map_while(|line| line.split_whitespace().next());
    let commands: Vec<&str> = commands.filter(|name| *name != "help").collect();
    assert!(commands.len() >= 4, "{help}");
    for command in commands {
        let help = text(&[command, "--help"]);
        let (_, example) = help.split_once("Example").expect(command);
        assert!(example.contains(&format!("assemble {command}")) && script.contains(command));
    }
    assert!(script.contains("--message-format"));
}
