//! `assemble run --panel`.

use crate::terminal::Terminal;

#[test]
#[ignore = "needs tmux"]
fn typed_keys_reach_the_lcd() {
    let terminal = Terminal::new(80, 24);
    terminal.start("run echo.frk --prelude lib/ops.frk --prelude lib/lcd.frk --panel");
    terminal.press("H i Space q").expect(&["│Hi q │", "running", "Clock 1 MHz"]);
    terminal.press("Enter").expect(&["│Hi q │", "halted"]);
    terminal.press("C-r").expect(&["running"]).expect_no("Hi q");
    terminal.press("C-c").expect_exit(0);
}

#[test]
#[ignore = "needs tmux"]
fn switches_reach_the_leds() {
    let terminal = Terminal::new(80, 24);
    terminal.bench.write("copy.frk", "var t\na:\nt 'ff\nt c001\nc000 t a a");
    terminal.start("run copy.frk --panel --debug-in 80 --clock 1k");
    terminal.expect(&["LEDs ● ○ ○ ○ ○ ○ ○ ○ 80", "Clock 1 kHz"]);
    terminal.press("Up Left Left Down").expect(&["LEDs ● ○ ○ ○ ○ ● ○ ● 85", "▲ ▽ ▽ ▽ ▽ ▲ ▽ ▲ 85"]);
    terminal.press("C-p C-r PageDown").expect(&[
        "paused",
        "Step 0 ",
        "Clock 100 Hz",
        "▲ 85",
        "○ 00",
    ]);
    terminal.press("C-n C-n C-n").expect(&["Step 3 ", "● 85"]);
    terminal.press("C-c").expect_exit(0);
}

#[test]
#[ignore = "needs tmux"]
fn a_slow_clock_is_slow_and_the_budget_holds() {
    let terminal = Terminal::new(80, 24);
    let start = std::time::Instant::now();
    terminal.start("run gather.frk --panel --clock 10 --max-steps 15");
    terminal.expect(&["Step 15 ", "out of steps"]);
    assert!(start.elapsed().as_millis() >= 1500);
}
