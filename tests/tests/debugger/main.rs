//! The debugger and the front panel, driven through a real terminal.

#![cfg(unix)]

mod machines;
mod panel;
mod robustness;
mod terminal;

use assemble_tests::workbench;

#[test]
fn without_a_terminal_both_say_so() {
    let bench = workbench!();
    bench.write("a.frk", "0 0 0 0");
    for (arguments, subject) in
        [(&["debug", "a.frk"][..], "`assemble debug`"), (&["run", "a.frk", "--panel"], "`--panel`")]
    {
        let outcome = bench.run(arguments);
        let message = format!("error: {subject} needs a terminal, and standard input is not one");
        assert_eq!((outcome.status, outcome.stderr.trim()), (2, message.as_str()));
        assert!(outcome.stdout.is_empty());
    }
}

#[test]
fn a_clock_rate_is_checked_and_needs_the_panel() {
    let bench = workbench!();
    bench.write("a.frk", "0 0 0 0");
    let outcome = bench.run(&["run", "a.frk", "--panel", "--clock", "0"]);
    assert!(outcome.status == 2 && outcome.stderr.contains("from 1 to 1000M"), "{outcome:?}");
    let outcome = bench.run(&["run", "a.frk", "--clock", "5"]);
    assert!(
        outcome.status == 0 && outcome.stderr.contains("`--clock` has no effect"),
        "{outcome:?}"
    );
}
