//! The commands that are typed after `:`. They have GDB's names.

use assemble_compilers::internal::closest;

use super::{Debugger, Pane, Reply};
use crate::debug::machines::{Cell, Event, Probe};
use crate::debug::session::{Motion, Site, Trigger};

pub(super) struct Command {
    pub name: &'static str,
    pub alias: &'static str,
    /// In brackets if it is optional.
    pub argument: &'static str,
    pub help: &'static str,
    run: fn(&mut Debugger<'_>, &str) -> Reply,
}

macro_rules! commands {
    ($($name:literal $alias:literal $argument:literal $help:literal => $run:expr;)*) => {
        pub(super) const COMMANDS: &[Command] = &[
            $(Command { name: $name, alias: $alias, argument: $argument, help: $help, run: $run },)*
        ];
    };
}

commands! {
    "break" "b" "PLACE" "stop at LINE, FILE:LINE, LABEL or *ADDRESS"
        => |it, place| it.add_breakpoint(place, it.source.file());
    "watch" "w" "VALUE" "stop when NAME, ADDRESS or LIST[INDEX] changes"
        => |it, name| it.add_watchpoint(name);
    "delete" "d" "[N]" "remove point N, or all" => |it, number| it.delete_some(number);
    "print" "p" "VALUE" "show a value" => |it, name| it.print(name);
    "x" "" "VALUE" "show a cell, or a whole memory or list" => |it, name| it.examine(name);
    "list" "l" "PLACE" "show a place, or a file" => |it, place| it.list(place);
    "step" "s" "[N]" "step" => |it, steps| it.start(Motion::Step(count(steps)?));
    "next" "n" "" "step over a macro or call" => |it, _| it.start(Motion::Next);
    "finish" "f" "" "run out of this macro or call" => |it, _| it.start(Motion::Finish);
    "until" "u" "PLACE" "run to a place"
        => |it, place| it.start(Motion::Reach(it.session.site_named(place, it.source.file())?));
    "continue" "c" "" "run to the next point" => |it, _| it.start(Motion::Continue);
    "reverse-step" "rs" "[N]" "step back" => |it, steps| it.start(Motion::StepBack(count(steps)?));
    "reverse-next" "rn" "" "step back over a macro or call" => |it, _| it.start(Motion::NextBack);
    "reverse-continue" "rc" "" "run back to the last point"
        => |it, _| it.start(Motion::ContinueBack);
    "up" "" "" "select the caller" => |it, _| it.select(1, "nothing called this");
    "down" "" "" "select what it called" => |it, _| it.select(-1, "this is the innermost line");
    "input" "i" "[TEXT]" "give the program a line" => |it, text| it.give_line(text);
    "eof" "" "" "end the input" => |it, _| it.end_input();
    "discard" "" "" "drop the input that has not been read" => |it, _| it.discard();
    "clock" "" "RATE" "steps a second, or `max`" => |it, rate| it.set_clock(rate);
    "restart" "r" "" "start again, keeping the points" => |it, _| it.restart();
    "help" "h" "" "show this" => |it, _| { it.help = Some(0); Ok(String::new()) };
    "quit" "q" "" "leave" => |it, _| { it.has_quit = true; Ok(String::new()) };
}

fn count(text: &str) -> Result<u64, String> {
    let count = if text.is_empty() { Some(1) } else { text.parse().ok() };
    count.filter(|count| *count > 0).ok_or_else(|| format!("`{text}` is not a count of steps"))
}

impl Debugger<'_> {
    pub(super) fn execute(&mut self, line: &str) -> Reply {
        let (word, argument) = line.trim().split_once([' ', '\t']).unwrap_or((line.trim(), ""));
        if word.is_empty() {
            return Ok(String::new());
        }
        let Some(command) = COMMANDS.iter().find(|it| it.name == word || it.alias == word) else {
            return Err(match closest(word, COMMANDS.iter().map(|it| it.name)) {
                Some(meant) => format!("there is no command `{word}`; did you mean `{meant}`?"),
                None => format!("there is no command `{word}`; `?` lists them"),
            });
        };
        let Command { name, argument: wanted, help, run, .. } = command;
        match argument.trim() {
            "" if wanted.starts_with(char::is_alphabetic) => {
                Err(format!("{name} {wanted}: {help}"))
            }
            given if !given.is_empty() && wanted.is_empty() => {
                Err(format!("`{name}` takes nothing after it"))
            }
            given => run(self, given),
        }
    }

    pub(super) fn add_breakpoint(&mut self, place: &str, file: Option<usize>) -> Reply {
        let site = self.session.site_named(place, file)?;
        let is_label = self.session.sources().labels.iter().any(|label| label.name == place);
        Ok(self.break_at(site, is_label.then_some(place)))
    }

    fn break_at(&mut self, site: Site, label: Option<&str>) -> String {
        let place = match site.place {
            Some(place) => self.session.sources().describe(place),
            None => format!("*{}", self.session.profile.address(site.addresses[0])),
        };
        let name = label.map_or(place.clone(), |label| format!("{label}, {place}"));
        let number = self.session.edit_points(|it| it.add(name.clone(), Trigger::Break(site)));
        format!("breakpoint {number} at {name}")
    }

    pub(super) fn toggle_breakpoint(&mut self) -> Reply {
        let site = self.source.site(&self.session)?;
        let is_here = |it: &Site| match self.source.file() {
            Some(_) => it.place == site.place,
            None => it.addresses.contains(&site.addresses[0]),
        };
        let known = self.session.points.sites().find(|(_, it)| is_here(it)).map(|it| it.0);
        known.map(|number| self.delete(number)).unwrap_or_else(|| Ok(self.break_at(site, None)))
    }

    pub(super) fn add_watchpoint(&mut self, name: &str) -> Reply {
        let (probe, machine) = (self.session.probe_named(name)?, &self.session.now().machine);
        let name = match probe {
            Probe::Cell(cell) if machine.probe(name).is_none() => self.session.name_of(cell),
            _ => name.to_owned(),
        };
        let trigger = Trigger::Watch(probe);
        let number = self.session.edit_points(|points| points.add(name.clone(), trigger));
        Ok(format!("watchpoint {number} on {name}"))
    }

    pub(super) fn delete(&mut self, number: usize) -> Reply {
        let point = self.session.edit_points(|points| points.remove(number));
        let point = point.ok_or(format!("there is no point {number}"))?;
        Ok(format!("removed {number}: {}", point.name))
    }

    fn delete_some(&mut self, number: &str) -> Reply {
        if number.is_empty() {
            self.session.edit_points(|points| points.clear());
            return Ok("removed every point".to_owned());
        }
        self.delete(number.parse().map_err(|_| format!("`{number}` is not a point's number"))?)
    }

    fn print(&mut self, name: &str) -> Reply {
        let value = self.session.now().machine.read(&self.session.probe_named(name)?);
        Ok(format!("{name} = {}", self.session.profile.value(value.as_ref())))
    }

    fn examine(&mut self, name: &str) -> Reply {
        let cell = match self.session.region_named(name) {
            Some(region) => Cell { region, address: 0 },
            None => match self.session.probe_named(name)? {
                Probe::Cell(cell) => cell,
                Probe::List(region) => Cell { region, address: 0 },
                _ => return Err(format!("`{name}` is not in memory")),
            },
        };
        self.memory.pin(cell);
        self.focus = Pane::Memory;
        Ok(String::new())
    }

    fn list(&mut self, name: &str) -> Reply {
        let line = if self.session.sources().file_named(name).is_some() { ":1" } else { "" };
        let (name, file) = (format!("{name}{line}"), self.source.file());
        match self.session.place_named(&name, file)? {
            Some(place) => self.source.show_place(place),
            None => {
                let site = self.session.site_named(&name, file)?;
                let place = site.place.filter(|_| !name.starts_with('*'));
                self.source.show(place, site.addresses[0], &self.session);
            }
        }
        self.focus = Pane::Source;
        Ok(String::new())
    }

    fn select(&mut self, by: isize, otherwise: &str) -> Reply {
        let index = self.session.selected.checked_add_signed(by);
        self.session.selected =
            index.filter(|it| *it < self.session.frames().len()).ok_or(otherwise)?;
        self.source.follow(&self.session);
        Ok(String::new())
    }

    fn give_line(&mut self, text: &str) -> Reply {
        let (profile, line) = (&self.session.profile, format!("{text}\n"));
        if profile.reads_input {
            self.session.give_input(line.as_bytes(), false)?;
        } else if profile.has_keyboard {
            line.chars().for_each(|key| self.session.add_event(Event::Key(key)));
        } else {
            return Err(format!("{} programs have no input", profile.name));
        }
        Ok(String::new())
    }

    fn end_input(&mut self) -> Reply {
        self.session.give_input(b"", true)?;
        Ok("the input is ended".to_owned())
    }

    fn discard(&mut self) -> Reply {
        self.session.discard_input();
        Ok("the unread input is dropped".to_owned())
    }

    fn set_clock(&mut self, rate: &str) -> Reply {
        self.clock.rate = rate.parse()?;
        Ok(String::new())
    }

    fn restart(&mut self) -> Reply {
        self.session.restart();
        self.pending.clear();
        self.follow();
        Ok(String::new())
    }
}
