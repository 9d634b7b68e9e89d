//! For each machine: set a breakpoint, run, step, step back, and read the screen.

use crate::terminal::Terminal;

#[test]
#[ignore = "needs tmux"]
fn masfix() {
    let terminal = Terminal::new(120, 36);
    terminal.start("debug factorial.mx").expect(&["factorial.mx · Masfix", "at the start"]);
    terminal.enter("B24").expect(&["breakpoint 1 at factorial.mx:24"]);
    terminal.press("c").expect(&["needs input", "20 ▶ inu", "input>"]);
    terminal.enter("5").expect(&["stopped at breakpoint 1", "● 24 ▶ outur", "*r 120"]);
    terminal.press("s").expect(&["25 ▶ outc 10", "││120 ", "│ r 120"]);
    terminal.press("S").expect(&["24 ▶ outur"]).expect_no("││120");
    terminal.press("S").expect(&["<built-in>", "factorial.mx:23 stack:pop"]);

    // Back over the input, which is then read again without being asked for.
    terminal.press("C").expect(&["at the start", r"Input ▸5\n"]);
    terminal.press("c").expect(&["24 ▶ outur", "*r 120", r"Input 5\n▸"]);
    terminal.press("c").expect(&["halted", "the program has ended"]);
    terminal.press("q").expect_exit(0);
}

#[test]
#[ignore = "needs tmux"]
fn nfc() {
    let terminal = Terminal::new(120, 36);
    terminal.start("debug gather.frk --break back").expect(&["12 ▶ call(gather)", "● 14"]);
    terminal.press("7 K A").expect(&["Switches ▲ ▽ ▽ ▽ ▽ ▽ ▽ ▽ 80", "Keys A"]);
    terminal.press("F5").expect(&["stopped at breakpoint 1: back", "*seen 41", "none waiting"]);
    terminal.press("Tab s s").expect(&["step 6 ", "4 ▶ to source", "gather.frk:15 not"]);
    terminal.press("f n n n").expect(&["step 10 ", "LEDs ● ● ○ ○ ○ ○ ○ ● c1"]);
    terminal.press("S").expect(&["step 9 ", "18 ▶ c000 t", "LEDs ○ ○ ○ ○ ○ ○ ○ ○ 00"]);
    terminal.press("q").expect_exit(0);
}

#[test]
#[ignore = "needs tmux"]
fn asb() {
    let terminal = Terminal::new(120, 36);
    terminal.start("debug count.asb").expect(&["11 ▶ loop: add 64"]);
    terminal.press("Down Down Down Down b").expect(&["breakpoint 1 at count.asb:15"]);
    terminal.press("c").expect(&["step 2 "]).press("c").expect(&[
        "step 9 ",
        "● 15 ▶ show: keep",
        "*acc 128",
        "count.asb:12 jal",
    ]);
    terminal.press("s").expect(&["16 ▶ &print acc", "*at 2", "│ 0 64 128 0"]);
    terminal.press("S").expect(&["15 ▶ show: keep", "*at 1", "│ 0 64 0 0"]);
    terminal.enter(":delete").enter("w2").press("c");
    terminal.expect(&["watchpoint 2: Memory[2] goes from 0 to 192", "│64 128 "]);
    terminal.press("q").expect_exit(0);
}

#[test]
#[ignore = "needs tmux"]
fn fuse() {
    let terminal = Terminal::new(120, 36);
    terminal.start("debug squares.fuse").enter("Bsquare").press("c");
    terminal.expect(&["How many?", "input>"]).enter("3").expect(&["● 6 ▶ let result", "n 1 local"]);
    terminal
        .press("c")
        .expect(&["squares.fuse:14 total"])
        .press("c")
        .expect(&["n 2 local", "squares.fuse:13 squares.push"]);
    terminal.press("s").expect(&["7 ▶ return result", "result 4 local"]);
    terminal.press("s").expect(&["14 ▶ total +=", "squares (2)", "│ 2 4 "]);
    terminal.press("S").expect(&["7 ▶ return result", "squares (1)"]);
    terminal.enter(":d").press("c").expect(&["halted", "total 14"]);
    terminal.press("K Space").expect(&["*presses 1", "halted"]);
    terminal.press("C-c").expect_exit(0);
}

#[test]
#[ignore = "needs tmux"]
fn an_image_is_debugged_by_its_instructions() {
    let terminal = Terminal::new(100, 30);
    terminal.bench.write("a.mx", "inu\nldt 7\noutur").write("input", "6");
    assert_eq!(terminal.bench.run(&["build", "a.mx", "-o", "a.image"]).status, 0);
    terminal.start("debug a.image --input input --break '*2'").expect(&["Instructions", "0 ▶ inu"]);
    terminal.press("c").expect(&["● 2 ▶ outur", "*r 42", "Input 6▸ end"]);
    terminal.press("q").expect_exit(0);
}
