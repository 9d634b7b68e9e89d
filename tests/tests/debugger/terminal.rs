//! A terminal of its own for each test: a shell in a private tmux server.

use std::process::Command;
use std::thread::sleep;
use std::time::{Duration, Instant};

use assemble_tests::command::Workbench;
use assemble_tests::{root, workbench};

const PATIENCE: Duration = Duration::from_secs(60);

pub struct Terminal {
    pub bench: Workbench,
}

impl Terminal {
    /// Its folder has the sample programs, and those of Fork's examples.
    pub fn new(width: u16, height: u16) -> Self {
        let bench = workbench!();
        for folder in ["simulators/src/debug/session/tests/programs", "examples/programs/fork"] {
            let folder = root().join(folder);
            for entry in walkdir::WalkDir::new(&folder).into_iter().map(Result::unwrap) {
                if entry.file_type().is_file() {
                    let content = std::fs::read(entry.path()).unwrap();
                    bench.write(entry.path().strip_prefix(&folder).unwrap(), content);
                }
            }
        }
        let terminal = Self { bench };
        let (width, height) = (width.to_string(), height.to_string());
        let binary = concat!("ASSEMBLE=", env!("CARGO_BIN_EXE_assemble-under-test"));
        let shell = ["env", "-u", "NO_COLOR", "-u", "ENV", binary, "PS1=ready>", "sh", "-i"];
        terminal.tmux(&[&["new-session", "-d", "-x", &width, "-y", &height], &shell[..]].concat());
        terminal.expect(&["ready>"]);
        terminal
    }

    /// Starts `assemble ARGUMENTS`, and waits for its first screen.
    #[track_caller]
    pub fn start(&self, arguments: &str) -> &Self {
        let script = format!("echo $$ >pid; exec \"$ASSEMBLE\" {arguments}");
        self.bench.write("start", script);
        self.enter("clear; stty -g >before; sh start; echo status $?.");
        self.wait("the full screen", |_| self.ask("#{alternate_on}") == "1");
        self.wait("the first frame", |screen| !screen.trim().is_empty());
        self
    }

    /// Sends keys by tmux's names, separated by spaces.
    pub fn press(&self, keys: &str) -> &Self {
        self.tmux(&["send-keys"].into_iter().chain(keys.split(' ')).collect::<Vec<_>>());
        self
    }

    /// Types a line.
    pub fn enter(&self, line: &str) -> &Self {
        self.tmux(&["send-keys", "-l", "--", line]);
        self.press("Enter")
    }

    pub fn resize(&self, width: u16, height: u16) -> &Self {
        self.tmux(&["resize-window", "-x", &width.to_string(), "-y", &height.to_string()]);
        self
    }

    /// Sends a signal to the command that [`Self::start`] started.
    pub fn signal(&self, name: &str) -> &Self {
        let mut kill = Command::new("sh");
        kill.args(["-c", "kill -s $0 $(cat pid)", name]).current_dir(self.bench.path());
        assert!(kill.status().unwrap().success());
        self
    }

    /// Waits until the screen has all of `texts`. Any run of spaces counts as one.
    #[track_caller]
    pub fn expect(&self, texts: &[&str]) -> &Self {
        self.wait(&format!("{texts:?}"), |screen| {
            let screen =
                screen.split(' ').filter(|it| !it.is_empty()).collect::<Vec<_>>().join(" ");
            texts.iter().all(|text| screen.contains(text))
        });
        self
    }

    #[track_caller]
    pub fn expect_no(&self, text: &str) -> &Self {
        self.wait(&format!("no {text:?}"), |screen| !screen.contains(text));
        self
    }

    /// Waits for the command to end with `status`, and checks that the terminal is as it was.
    #[track_caller]
    pub fn expect_exit(&self, status: u8) {
        self.expect(&[&format!("status {status}.")]);
        self.expect_restored();
    }

    #[track_caller]
    pub fn expect_restored(&self) {
        self.wait("the usual screen", |_| self.ask("#{alternate_on} #{cursor_flag}") == "0 1");
        self.enter("stty -g >after; echo saved $?.").expect(&["saved 0."]);
        assert_eq!(self.bench.read("after").unwrap(), self.bench.read("before").unwrap());
    }

    /// The screen, with the escape codes of its colours.
    pub fn styled(&self) -> String {
        self.tmux(&["capture-pane", "-p", "-e"])
    }

    /// The value of a tmux format.
    pub fn ask(&self, format: &str) -> String {
        self.tmux(&["display-message", "-p", format]).trim().to_owned()
    }

    #[track_caller]
    pub fn wait(&self, what: &str, holds: impl Fn(&str) -> bool) -> String {
        let start = Instant::now();
        loop {
            let screen = self.tmux(&["capture-pane", "-p"]);
            if holds(&screen) {
                return screen;
            }
            assert!(start.elapsed() < PATIENCE, "expected {what} on this screen:\n{screen}");
            sleep(Duration::from_millis(40));
        }
    }

    fn command(&self) -> Command {
        let mut command = Command::new("tmux");
        command.args(["-u", "-f", "/dev/null", "-S"]).arg(self.bench.path().join("socket"));
        command.current_dir(self.bench.path()).env_remove("TMUX").env("LC_ALL", "C.UTF-8");
        command
    }

    fn tmux(&self, arguments: &[&str]) -> String {
        let output = self.command().args(arguments).output().expect("tmux is installed");
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8_lossy(&output.stdout).into_owned()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.command().arg("kill-server").output();
    }
}
