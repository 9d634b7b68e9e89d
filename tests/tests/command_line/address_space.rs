//! The compilers where address space is short.

use assemble_tests::workbench;

/// In KiB: less than the compilers' full stack, and then enough for that but little else.
const LIMITS: [u32; 3] = [260_000, 350_000, 450_000];

#[test]
fn every_language_compiles_under_a_limit() {
    let bench = workbench!();
    bench
        .write("a.fusion", format!("macro main {{ {} }}", "1 ".repeat(100_000)))
        .write("a.mx", "%include \"heap\"")
        .write("a.frk", "8000 8001")
        .write("a.asb", ".include \"risc-v/risc-v.asb\"\nnop")
        .write("a.fuse", "event.start { looks.say(1) }");
    for limit in LIMITS {
        let check = "assemble check a.fusion a.mx a.frk a.fuse && assemble check a.asb";
        let outcome = bench.shell(&format!("ulimit -v {limit}; {check}"));
        assert_eq!((outcome.status, outcome.stderr.as_str()), (0, ""), "{limit}");
    }
}

#[test]
fn nesting_is_limited_to_what_a_smaller_stack_holds() {
    let nested = |depth: usize| format!("{}1{}", "(".repeat(depth), ")".repeat(depth));
    for (file, source) in [
        ("a.fusion", "macro main { @ }"),
        ("a.mx", "%macro drop(a) {}\n%drop(@)"),
        ("a.fuse", "let x = 0 event.start { x = @ }"),
    ] {
        let bench = workbench!();
        let check = |depth: usize| {
            bench.write(file, source.replace('@', &nested(depth)));
            bench.shell(&format!("ulimit -v {}; assemble check {file}", LIMITS[0]))
        };
        assert_eq!(check(1_240).status, 0, "{file}");
        let outcome = check(9_000);
        assert_eq!(outcome.status, 1, "{file}");
        assert!(outcome.stderr.contains("nested more than 1250 deep"), "{outcome:?}");
        assert!(outcome.stderr.contains("`ulimit -v`"), "{outcome:?}");
    }
}
