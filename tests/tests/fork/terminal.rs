//! `assemble run` on a real terminal.

use std::process::Command;
use std::thread::sleep;
use std::time::Duration;

use assemble_compilers::{Input, Language};
use assemble_tests::command::Workbench;
use assemble_tests::workbench;

use crate::examples::with_library;

/// A tmux server of its own, which runs the echo example and records the terminal's settings.
struct Terminal(Workbench);

const SCRIPT: &str = r#"
trap : INT
stty -g > before
sh -c 'echo $$ > pid; exec "$@"' - "$@"
status=$?
stty -g > after
echo "ended with $status"
sleep 600
"#;

impl Terminal {
    fn start(flag: &str) -> Self {
        let terminal = Self(workbench!());
        let rom = with_library(&Input::file(Language::Fork, "echo.frk"));
        terminal.0.write("echo.bin", rom).write("run.sh", SCRIPT);
        let binary = env!("CARGO_BIN_EXE_assemble-under-test");
        terminal.tmux(&[
            "new-session",
            "-d",
            "-y",
            "60",
            "sh",
            "run.sh",
            binary,
            "run",
            "echo.bin",
            "--machine=nfc",
            flag,
        ]);
        let tty = terminal.tmux(&["display-message", "-p", "#{pane_tty}"]);
        terminal.wait_until("keys to arrive without Enter", || {
            let settings = Command::new("sh").args(["-c", "stty -a < $0", tty.trim()]).output();
            String::from_utf8_lossy(&settings.unwrap().stdout).contains("-icanon")
        });
        terminal
    }

    fn tmux(&self, args: &[&str]) -> String {
        let mut command = Command::new("tmux");
        command.args(["-u", "-f", "/dev/null", "-S"]).arg(self.0.path().join("socket"));
        let output =
            command.args(args).current_dir(self.0.path()).output().expect("tmux is missing");
        String::from_utf8_lossy(&output.stdout).into_owned()
    }

    fn screen(&self) -> String {
        self.tmux(&["capture-pane", "-p"])
    }

    fn wait_until(&self, what: &str, is_done: impl Fn() -> bool) {
        let came = (0..1200).any(|_| is_done() || (sleep(Duration::from_millis(50)), false).1);
        assert!(came, "waited in vain for {what}:\n{}", self.screen());
    }

    fn wait_for(&self, text: &str) {
        self.wait_until(text, || self.screen().contains(text));
    }

    fn assert_restored(&self, status: i32) {
        self.wait_for(&format!("ended with {status}"));
        assert_eq!(self.0.read("after").unwrap(), self.0.read("before").unwrap());
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if self.0.path().join("socket").exists() {
            self.tmux(&["kill-server"]);
        }
    }
}

#[test]
#[ignore = "needs tmux"]
fn keys_arrive_at_once_and_the_lcd_is_redrawn_in_place() {
    let terminal = Terminal::start("--lcd");
    terminal.tmux(&["send-keys", "h", "i", "BSpace"]);
    terminal.wait_for("│hi?                 │");
    terminal.tmux(&["send-keys", "Enter"]);
    terminal.assert_restored(0);
    assert_eq!(terminal.screen().matches('┌').count(), 1);
}

#[test]
#[ignore = "needs tmux"]
fn ctrl_c_restores_the_terminal() {
    let terminal = Terminal::start("--write-only-debug");
    terminal.tmux(&["send-keys", "A"]);
    terminal.wait_for("\n41  ○●○○○○○●  A\nc1  ●●○○○○○●\n");
    terminal.tmux(&["send-keys", "C-c"]);
    terminal.assert_restored(130);
}

#[test]
#[ignore = "needs tmux"]
fn a_signal_restores_the_terminal() {
    for (signal, status) in [("TERM", 143), ("HUP", 129)] {
        let terminal = Terminal::start("--lcd");
        let mut kill = Command::new("sh");
        kill.args(["-c", "kill -s $0 $(cat pid)", signal]).current_dir(terminal.0.path());
        assert!(kill.status().unwrap().success());
        terminal.assert_restored(status);
    }
}
