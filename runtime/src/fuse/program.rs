//! A loaded image: the part of a machine that never changes. Every index in it has been checked.

use alloc::string::String;
use alloc::vec::Vec;
use core::cmp::Ordering;
use core::ops::Range;

use super::code::{Hat, Instruction};
use super::order::Order;
use super::room::{Room, bytes_of};
use super::rules::text;

#[derive(Clone, Debug, Default)]
pub(super) struct Program {
    /// Registers are plain indices here, and a call's second operand indexes `calls`.
    pub code: Vec<Instruction>,
    pub calls: Vec<Call>,
    /// The registers are the locals, then the constants, then the variables.
    pub first_constant: usize,
    /// In the order of their addresses.
    pub routines: Vec<Routine>,
    pub events: Vec<Event>,
    /// The stage comes first.
    pub targets: Vec<Target>,
    event_order: Order,
    target_order: Order,
}

impl Program {
    /// Prepares every search, once the tables are complete.
    pub fn sort(&mut self, room: &mut Room) -> Option<()> {
        let events = &self.events;
        let compare = |a: usize, b: usize| events[a].compare(events[b].hat, &events[b].name);
        self.event_order = Order::new(events.len(), room, &compare)?;
        self.target_order = Order::of_names(&self.targets, Target::name, room)?;
        self.targets.iter_mut().try_for_each(|target| target.sort(room))
    }

    /// The first event of this kind and name, in any letter case.
    pub fn find_event(&self, hat: Hat, name: &[u16]) -> Option<usize> {
        self.event_order.find(&|index| self.events[index].compare(hat, name)).next()
    }

    /// The first event that starts a clone, whatever its name.
    pub fn clone_event(&self) -> Option<usize> {
        self.event_order.find(&|index| self.events[index].hat.cmp(&Hat::Clone)).min()
    }

    /// The first sprite of this name, which is never the stage.
    pub fn find_sprite(&self, name: &[u16]) -> Option<usize> {
        self.target_order.named(&self.targets, Target::name, name).find(|index| *index > 0)
    }

    pub fn routine_at(&self, address: u32) -> usize {
        self.routines.partition_point(|routine| routine.addresses.end <= address)
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        let locals = |routine: &Routine| total(&routine.locals, |local| local.name.len());
        bytes_of(&self.code)
            + total(&self.calls, |call| bytes_of(&call.arguments))
            + total(&self.routines, locals)
            + total(&self.events, |event| bytes_of(&event.name))
            + total(&self.targets, Target::bytes)
            + self.event_order.bytes()
            + self.target_order.bytes()
    }
}

/// The bytes of `vector`, and those that its items own.
fn total<T>(vector: &Vec<T>, owned: impl Fn(&T) -> usize) -> usize {
    bytes_of(vector) + vector.iter().map(owned).sum::<usize>()
}

#[derive(Clone, Debug)]
pub(super) struct Call {
    pub entry: u32,
    /// The address after the call.
    pub resume: u32,
    pub result: u32,
    /// How many local registers the caller needs back.
    pub kept: u32,
    pub arguments: Vec<u32>,
    pub warps: bool,
    pub is_self_call: bool,
}

/// A script or a function.
#[derive(Clone, Debug)]
pub(super) struct Routine {
    pub addresses: Range<u32>,
    /// How many local registers it uses.
    pub window: u32,
    pub warps: bool,
    pub locals: Vec<Local>,
}

#[derive(Clone, Debug)]
pub(super) struct Local {
    pub name: String,
    pub register: u32,
    pub addresses: Range<u32>,
}

#[derive(Clone, Debug)]
pub(super) struct Event {
    pub hat: Hat,
    /// The key, backdrop or message.
    pub name: Vec<u16>,
}

impl Event {
    fn compare(&self, hat: Hat, name: &[u16]) -> Ordering {
        self.hat.cmp(&hat).then_with(|| text::compare(&self.name, name))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Target {
    pub name: String,
    /// There is at least one.
    pub costumes: Vec<Costume>,
    pub sounds: Vec<String>,
    pub variables: Vec<Names>,
    pub first_register: usize,
    pub lists: Vec<Names>,
    pub first_list: usize,
    pub scripts: Vec<Script>,
    pub orders: Orders,
}

/// For searches in the tables of a target.
#[derive(Clone, Debug, Default)]
pub(super) struct Orders {
    costumes: Order,
    sounds: Order,
    variables: Order,
    /// By their events.
    scripts: Order,
}

impl Target {
    fn name(&self) -> &str {
        &self.name
    }

    fn sort(&mut self, room: &mut Room) -> Option<()> {
        let by_event = |a: usize, b: usize| self.scripts[a].event.cmp(&self.scripts[b].event);
        self.orders = Orders {
            costumes: Order::of_names(&self.costumes, Costume::name, room)?,
            sounds: Order::of_names(&self.sounds, String::as_str, room)?,
            variables: Order::of_names(&self.variables, Names::in_scratch, room)?,
            scripts: Order::new(self.scripts.len(), room, &by_event)?,
        };
        Some(())
    }

    pub fn find_costume(&self, name: &[u16]) -> Option<usize> {
        self.orders.costumes.named(&self.costumes, Costume::name, name).next()
    }

    pub fn find_sound(&self, name: &[u16]) -> Option<usize> {
        self.orders.sounds.named(&self.sounds, String::as_str, name).next()
    }

    /// By its name in Scratch.
    pub fn find_variable(&self, name: &[u16]) -> Option<usize> {
        self.orders.variables.named(&self.variables, Names::in_scratch, name).next()
    }

    /// The scripts that `event` starts, in their order.
    pub fn scripts_for(&self, event: usize) -> impl Iterator<Item = usize> + use<'_> {
        self.orders.scripts.find(&|script| (self.scripts[script].event as usize).cmp(&event))
    }

    pub fn registers(&self) -> Range<usize> {
        self.first_register..self.first_register + self.variables.len()
    }

    pub fn list_range(&self) -> Range<usize> {
        self.first_list..self.first_list + self.lists.len()
    }

    fn bytes(&self) -> usize {
        let names = |it: &Names| it.declared.len() + it.exported.as_ref().map_or(0, String::len);
        let Orders { costumes, sounds, variables, scripts } = &self.orders;
        self.name.len()
            + [costumes, sounds, variables, scripts].into_iter().map(Order::bytes).sum::<usize>()
            + total(&self.costumes, |costume| costume.name.len() + costume.file.len())
            + total(&self.sounds, String::len)
            + total(&self.variables, names)
            + total(&self.lists, names)
            + bytes_of(&self.scripts)
    }
}

/// What a variable or list is called.
#[derive(Clone, Debug)]
pub(super) struct Names {
    /// With the path of its module.
    pub declared: String,
    pub exported: Option<String>,
}

impl Names {
    pub fn in_scratch(&self) -> &str {
        self.exported.as_ref().unwrap_or(&self.declared)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Script {
    pub event: u32,
    pub routine: u32,
}

/// A costume or a backdrop.
#[derive(Clone, Debug, PartialEq)]
pub struct Costume {
    pub(super) name: String,
    pub(super) file: String,
    pub(super) content: Range<usize>,
    pub(super) center: (f64, f64),
}

impl Costume {
    /// Its name in the project.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The path of its picture, as the project wrote it. The blank costume has none.
    pub fn file(&self) -> Option<&str> {
        Some(self.file.as_str()).filter(|file| !file.is_empty())
    }

    /// The content of that file. It is not copied into memory, so pass the machine's `image`.
    pub fn content<'a>(&self, image: &'a [u8]) -> &'a [u8] {
        image.get(self.content.clone()).unwrap_or_default()
    }

    /// The point that stands at the sprite's position, from the picture's top left corner.
    pub fn center(&self) -> (f64, f64) {
        self.center
    }
}
