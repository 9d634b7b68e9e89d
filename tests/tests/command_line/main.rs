//! What the command line does for every language alike.

mod messages;
mod outputs;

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
