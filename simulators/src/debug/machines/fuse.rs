//! The FUSE machine. Its lists stand in the place of memory.

use std::collections::VecDeque;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

use assemble_runtime::fuse::{self, Host, Key, List, Machine, Speech, Sprite};
use assemble_runtime::io::{Input, IoError, Output};

use super::{
    AnyMachine, Arrow, Cell, Debuggee, End, Event, MAX_SHOWN_CALLS, Position, Probe, Profile,
    Region, Tick, Value, Variable,
};
use crate::run::fuse::{KeyScript, title};

/// What a copy takes for each instruction, as it does not share them.
const INSTRUCTION_BYTES: usize = 32;

/// What the command line says about a run.
#[derive(Default)]
pub(in crate::debug) struct Setting {
    pub keys: KeyScript,
    pub max_frames: Option<u64>,
    pub index_base: u64,
    /// The date in frame 0, in milliseconds. It goes on with the frames, so a replay sees the same.
    pub unix_time: i64,
}

#[derive(Clone)]
pub(in crate::debug) struct Fuse {
    machine: Machine,
    setting: Rc<Setting>,
    /// Each is down for one frame, in turn.
    typed: VecDeque<Key>,
    /// The part of an answer that has come.
    answer: Vec<u8>,
}

impl Fuse {
    pub fn new(machine: Machine, setting: Setting) -> Self {
        Self { machine, setting: Rc::new(setting), typed: VecDeque::new(), answer: Vec::new() }
    }

    fn running_sprite(&self) -> Option<Sprite<'_>> {
        self.machine.thread().map(|(_, sprite)| sprite)
    }

    /// The stage and the sprites in an order that never changes, and then the clone that is running.
    fn owners(&self) -> Vec<Sprite<'_>> {
        let mut owners = Vec::from_iter(self.machine.sprites().filter(|it| !it.is_clone()));
        owners.sort_by_key(|sprite| sprite.id());
        owners.extend(self.running_sprite().filter(|sprite| sprite.is_clone()));
        owners
    }

    fn lists(&self) -> impl Iterator<Item = (Sprite<'_>, &str, List<'_>)> {
        let lists = |owner| Sprite::lists(owner).map(move |(name, list)| (owner, name, list));
        self.owners().into_iter().flat_map(lists)
    }

    /// The variables of the running sprite, the globals, and then those of the other sprites.
    fn fields(&self) -> Vec<(String, Probe, fuse::Value)> {
        let running = self.running_sprite().map(Sprite::id);
        let mut owners = self.owners();
        owners.sort_by_key(|owner| Some(owner.id()) != running);
        let mut fields = Vec::new();
        for owner in &owners {
            let is_in_scope = Some(owner.id()) == running;
            for (index, (name, value)) in owner.variables().enumerate() {
                let name = if is_in_scope { name.to_owned() } else { qualified(*owner, name) };
                fields.push((name, Probe::Field { owner: owner.id(), index }, value));
            }
        }
        for owner in owners.iter().filter(|owner| !owner.is_stage()) {
            for (index, (name, value)) in (owner.variables().count()..).zip(looks(*owner)) {
                let name = format!("{}.{name}", title(*owner));
                fields.push((name, Probe::Field { owner: owner.id(), index }, value));
            }
        }
        fields
    }
}

fn qualified(owner: Sprite<'_>, name: &str) -> String {
    if owner.is_stage() { name.to_owned() } else { format!("{}/{name}", title(owner)) }
}

fn looks(sprite: Sprite<'_>) -> [(&'static str, fuse::Value); 3] {
    let (x, y) = sprite.position();
    [("x", x.into()), ("y", y.into()), ("direction", sprite.direction().into())]
}

/// Text is quoted, as `"1"` is not quite `1`.
fn literal(value: fuse::Value) -> String {
    match value {
        fuse::Value::Text(text) => format!("\"{text}\""),
        other => other.to_string(),
    }
}

struct Surroundings<'s> {
    input: &'s mut dyn Input,
    output: &'s mut dyn Output,
    setting: &'s Setting,
    typed: &'s mut VecDeque<Key>,
    answer: &'s mut Vec<u8>,
    frame: u64,
    down: Vec<Key>,
}

impl Host for Surroundings<'_> {
    fn speak(&mut self, _: Sprite<'_>, _: Speech, text: &str) -> Result<(), IoError> {
        if text.is_empty() {
            return Ok(());
        }
        self.output.write_bytes(text.as_bytes())?;
        self.output.write_bytes(b"\n")
    }

    fn answer(&mut self) -> Result<Option<String>, IoError> {
        fuse::read_line(self.input, self.answer)
    }

    fn keys(&mut self, frame: u64) -> &[Key] {
        let scripted = self.setting.keys.down_in(frame).iter().copied();
        self.down = scripted.chain(self.typed.pop_front()).collect();
        &self.down
    }

    fn expects_keys(&mut self, frame: u64) -> bool {
        !self.typed.is_empty() || self.setting.keys.has_any_from(frame)
    }

    fn unix_time(&mut self) -> i64 {
        self.setting.unix_time + self.clock(self.frame) as i64
    }
}

impl<'a> Debuggee<'a> for Fuse {
    fn profile(&self) -> Profile {
        Profile {
            name: "FUSE",
            code: 0..self.machine.code_len(),
            stride: 1,
            is_hexadecimal: false,
            steps_by_line: true,
            reads_input: true,
            has_keyboard: true,
        }
    }

    fn duplicate(&self) -> AnyMachine<'a> {
        Box::new(self.clone())
    }

    fn weight(&self) -> usize {
        self.machine.memory_used() + self.machine.code_len() as usize * INSTRUCTION_BYTES
    }

    fn tick(&mut self, input: &mut dyn Input, output: &mut dyn Output) -> Tick {
        let Self { machine, setting, typed, answer } = self;
        let (frame, down) = (machine.frame(), Vec::new());
        if setting.max_frames.is_some_and(|frames| frame >= frames) {
            return Tick::Ended(End::Halted);
        }
        let mut host = Surroundings { input, output, setting, typed, answer, frame, down };
        Tick::of(machine.run(1, &mut host), fuse::Fault::address)
    }

    fn apply(&mut self, event: Event) -> bool {
        self.typed.push_back(match event {
            Event::Key(' ') => Key::Space,
            Event::Key('\n') => Key::Enter,
            Event::Key(character) => Key::Character(character),
            Event::Arrow(Arrow::Up) => Key::Up,
            Event::Arrow(Arrow::Down) => Key::Down,
            Event::Arrow(Arrow::Left) => Key::Left,
            Event::Arrow(Arrow::Right) => Key::Right,
            Event::Flip(_) => return false,
        });
        true
    }

    fn steps(&self) -> u64 {
        self.machine.steps()
    }

    fn position(&self) -> Option<Position> {
        let (address, (thread, _)) = (self.machine.pc()?, self.machine.thread()?);
        Some(Position { address, depth: self.machine.call_depth(), thread })
    }

    fn activity(&self) -> Option<String> {
        let frame = format!("frame {}", self.machine.frame());
        Some(match self.machine.thread() {
            Some((thread, sprite)) => format!("{frame}, {}, thread {thread}", title(sprite)),
            None => frame,
        })
    }

    fn calls(&self) -> Vec<u64> {
        self.machine.calls().take(MAX_SHOWN_CALLS).collect()
    }

    fn instruction(&self, address: u64) -> String {
        self.machine.instruction(address).unwrap_or_default()
    }

    fn variables(&self) -> Vec<Variable> {
        let variable = |name: String, value, note: &str| Variable {
            name,
            value: literal(value),
            note: note.to_owned(),
        };
        let locals = self.machine.locals().map(|(name, it)| variable(name.into(), it, "local"));
        let fields = self.fields().into_iter().map(|(name, _, value)| variable(name, value, ""));
        locals.chain(fields).collect()
    }

    fn probe(&self, name: &str) -> Option<Probe> {
        if self.machine.locals().any(|(local, _)| local == name) {
            return Some(Probe::Local(name.to_owned()));
        }
        let fields = self.fields();
        let is_short_for = |full: &str| full.split_once('/').is_some_and(|(_, own)| own == name);
        let own = name.split_once('/').and_then(|(owner, own)| {
            self.running_sprite().filter(|it| title(*it) == owner).map(|_| own)
        });
        let exact = fields.iter().find(|(it, ..)| it == own.unwrap_or(name));
        let field = exact.or_else(|| fields.iter().find(|(it, ..)| is_short_for(it)));
        let is_list =
            |(owner, it, _): (Sprite<'_>, &str, _)| it == name || qualified(owner, it) == name;
        field
            .map(|(_, probe, _)| probe.clone())
            .or_else(|| self.lists().position(is_list).map(Probe::List))
    }

    fn read(&self, probe: &Probe) -> Option<Value> {
        let value = match probe {
            Probe::Local(name) => self.machine.locals().filter(|(it, _)| it == name).last()?.1,
            Probe::Field { owner, index } => {
                let owner = self.machine.sprites().find(|sprite| sprite.id() == *owner)?;
                owner.variables().chain(looks(owner)).nth(*index)?.1
            }
            Probe::Cell(cell) => {
                let index = cell.address.checked_sub(self.setting.index_base)?;
                self.lists().nth(cell.region)?.2.get(index.try_into().ok()?)?
            }
            Probe::List(index) => {
                let (list, mut hasher) = (self.lists().nth(*index)?.2, DefaultHasher::new());
                list.iter().for_each(|item| literal(item).hash(&mut hasher));
                return Some(Value::List { length: list.len(), digest: hasher.finish() });
            }
            Probe::Register(_) => return None,
        };
        Some(Value::Text(literal(value)))
    }

    fn regions(&self) -> Vec<Region> {
        let first = self.setting.index_base;
        let region = |(owner, name, list): (Sprite<'_>, &str, List<'_>)| Region {
            name: qualified(owner, name),
            addresses: first..first + list.len() as u64,
            cell_width: None,
        };
        self.lists().map(region).collect()
    }

    fn occupied_cells(&self) -> Vec<Cell> {
        let last = |(region, it): (usize, Region)| Cell {
            region,
            address: it.addresses.end.saturating_sub(1),
        };
        self.regions().into_iter().enumerate().map(last).collect()
    }
}
