//! The keys at the foot of the screen, and the page that lists them all.

use ratatui::style::Stylize;
use ratatui::text::Line;

use super::commands::COMMANDS;
use super::prompt::Purpose;
use super::{Debugger, Pane};
use crate::panel::controls;

const KEYS: [(&str, &str); 21] = [
    ("s  F11", "step"),
    ("n  F10", "step over a macro or call"),
    ("f  Shift-F11", "run out of this macro or call"),
    ("c  F5", "continue"),
    ("t", "run to the cursor"),
    ("p  F6  Ctrl-C", "pause; Space pauses and continues"),
    ("S  N  C", "step, step over and continue backwards"),
    ("r", "restart"),
    ("b  F9", "set or remove a breakpoint at the cursor"),
    ("B", "set a breakpoint at a line or label"),
    ("w", "watch the chosen variable or cell, or a named one"),
    ("u  d", "select the caller, or what it called"),
    ("Tab  Shift-Tab", "choose the pane for the arrows, PgUp, PgDn, Home and End"),
    ("l  x  .", "show a place, a cell, or where the program is"),
    ("a", "switch between source and instructions"),
    ("i", "give input"),
    ("K", "give the keyboard to an NFC or FUSE program, until Esc"),
    ("0 to 7", "flip a switch of the NFC panel"),
    ("+  -", "continue ten times faster or slower"),
    (":", "enter a command"),
    ("q", "quit"),
];

pub(super) fn page() -> Vec<Line<'static>> {
    let row = |name: String, help: &'static str| {
        Line::from_iter([format!("{name:22}").cyan(), help.into()])
    };
    let mut lines = Vec::from(KEYS.map(|(keys, help)| row(keys.to_owned(), help)));
    lines.extend([Line::default(), "Commands".bold().into()]);
    lines.extend(COMMANDS.iter().map(|command| {
        let name = format!(":{} {}", command.name, command.argument);
        let mut line = row(name, command.help);
        line.spans
            .extend((!command.alias.is_empty()).then(|| format!("  :{}", command.alias).dim()));
        line
    }));
    lines
}

impl Debugger<'_> {
    /// The keys that matter now, the most useful first.
    pub(super) fn key_hints(&self) -> Vec<(&'static str, &'static str)> {
        let profile = &self.session.profile;
        let has_panel = self.session.now().machine.panel().is_some();
        match self.prompt.as_ref().map(|prompt| prompt.purpose) {
            Some(Purpose::Command) => vec![("Enter", "run"), ("↑↓", "recall"), ("Esc", "cancel")],
            Some(Purpose::Input) => {
                vec![("Enter", "give the line"), ("^D", "end the input"), ("Esc", "cancel")]
            }
            None if self.help.is_some() => vec![("↑↓", "scroll"), ("other keys", "close")],
            None if self.focus == Pane::Keyboard => {
                let mut keys = vec![("Esc", "leave"), ("F5", "continue"), ("F6", "pause")];
                keys.extend(controls::KEYS.into_iter().filter(|_| has_panel));
                keys.extend([
                    ("F10", "next"),
                    ("F11", "step"),
                    ("other keys", "go to the program"),
                ]);
                keys
            }
            None => {
                let run = if self.session.is_busy() { ("p", "pause") } else { ("c", "continue") };
                let mut keys = vec![("?", "help"), ("q", "quit"), ("s", "step"), ("n", "next")];
                keys.extend([("S", "back"), run, ("b", "break"), ("w", "watch")]);
                keys.extend(profile.reads_input.then_some(("i", "input")));
                keys.extend(profile.has_keyboard.then_some(("K", "keyboard")));
                keys.extend(has_panel.then_some(("0-7", "switch")));
                keys.extend([("f", "finish"), ("r", "restart"), ("u/d", "caller")]);
                keys.extend([("Tab", "pane"), (":", "command")]);
                keys
            }
        }
    }
}
