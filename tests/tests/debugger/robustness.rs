//! Whatever happens, the terminal is given back as it was.

use crate::terminal::Terminal;

const ENDLESS: &str = ":again\nlda 1\njmp again";

#[test]
#[ignore = "needs tmux"]
fn ctrl_c_pauses_and_then_quits() {
    let terminal = Terminal::new(80, 24);
    terminal.bench.write("a.mx", ENDLESS);
    terminal.start("debug a.mx").press("c").expect(&["running"]).expect_no("step 0 ");
    terminal.press("C-c").expect(&["paused"]).press("C-c").expect_exit(0);
}

#[test]
#[ignore = "needs tmux"]
fn signals_leave_the_terminal_whole() {
    for (command, signal, status) in [("debug", "TERM", 143), ("run --panel", "HUP", 129)] {
        let terminal = Terminal::new(80, 24);
        terminal.start(&format!("{command} gather.frk")).press("F5").expect(&["running"]);
        terminal.signal(signal).expect_exit(status);
    }
}

#[test]
#[ignore = "needs tmux"]
fn ctrl_z_suspends_and_fg_draws_anew() {
    let terminal = Terminal::new(80, 24);
    terminal.start("debug gather.frk").press("C-z").expect(&["Stopped"]).expect_restored();
    terminal.enter("fg").expect(&["12 ▶ call(gather)", "LEDs"]);
    terminal.press("s").expect(&["step 1 "]);
}

#[test]
#[ignore = "needs tmux"]
fn any_window_will_do() {
    for command in ["debug", "run --panel"] {
        let terminal = Terminal::new(20, 5);
        terminal.start(&format!("{command} gather.frk")).expect(&["too"]);
        for (width, height) in [(1, 1), (40, 12), (64, 18), (300, 2), (2, 100), (250, 80), (63, 30)]
        {
            terminal.resize(width, height).press("F11 Tab Tab Tab Tab Tab");
            match width.min(height) {
                12.. => terminal.expect(&["gather.frk", "quit"]),
                _ => terminal.expect_no("quit"),
            };
        }
        terminal.resize(100, 30).expect(&["Switches"]).press("C-c").expect_exit(0);
    }
}

#[test]
#[ignore = "needs tmux"]
fn a_fault_stops_on_its_line() {
    let terminal = Terminal::new(100, 30);
    terminal.bench.write("a.mx", "ld 900\njmpr\nld 1");
    terminal.start("debug a.mx").press("c");
    terminal.expect(&["2 ▶ jmpr", "fault: instruction 1 jumps to 900"]);
    terminal.press("s").expect(&["step back, or restart"]).press("q").expect_exit(0);
}

#[test]
#[ignore = "needs tmux"]
fn output_source_and_names_send_no_escape_codes() {
    let terminal = Terminal::new(140, 30);
    let attack = "\x1b]2;taken\x07\x1b[?1049l\u{9b}2J";
    let code: String = attack.bytes().map(|byte| format!("outc {byte}\n")).collect();
    terminal.bench.write("a\x1b[2J.mx", format!("; {attack}\n{code}"));
    terminal.start("debug a*J.mx").expect(&[r"; \u{1b}]2;taken\u{7}\u{1b}[?1049l\u{9b}2J"]);
    terminal.press("c").expect(&[r"│\u{1b}]2;taken\u{7}\u{1b}[?1049l\u{9b}2J", r"a\u{1b}[2J.mx"]);
    assert_eq!(terminal.ask("#{alternate_on} #{==:#{pane_title},taken}"), "1 0");
}

#[test]
#[ignore = "needs tmux"]
fn a_change_is_marked_without_colour_too() {
    let terminal = Terminal::new(80, 24);
    terminal.bench.write("a.mx", "str 77\nld 1");
    terminal.start("debug a.mx --no-color").press("s").expect(&["*m 77"]);
    let screen = terminal.styled();
    assert!(screen.contains("\x1b[1;4m77") && !screen.contains("[38;5"), "{screen:?}");
}

#[test]
#[ignore = "needs tmux"]
fn mistakes_are_explained() {
    let terminal = Terminal::new(100, 30);
    terminal.enter("\"$ASSEMBLE\" debug gather.frk -b nowhere; echo status $?.");
    terminal.expect(&["`--break nowhere`: there is no label `nowhere`", "status 2."]);
    terminal.enter("clear; \"$ASSEMBLE\" debug gather.frk >file; echo status $?.");
    terminal.expect(&["standard output is not one", "status 2."]);
    terminal.start("debug gather.frk").enter(":brek 3").expect(&["did you mean `break`?"]);
    terminal.enter(":step none").expect(&["`none` is not a count of steps"]);
    terminal.press("?").expect(&["step over a macro or call"]).press("End").expect(&[":quit"]);
}

#[test]
#[ignore = "needs tmux"]
fn a_long_compilation_shows_its_progress() {
    let terminal = Terminal::new(80, 24);
    terminal.bench.write("slow.mx", "%macro spin() {\n:again\njmp again\n}\nld !spin()");
    terminal.enter("\"$ASSEMBLE\" check slow.mx --max-compile-steps 100000000000");
    terminal.expect(&[" s: compiling slow.mx"]).press("C-c");
}
