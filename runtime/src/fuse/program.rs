//! A loaded image: the part of a machine that never changes. Every index in it has been checked.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::code::{Hat, Instruction};
use super::room::bytes_of;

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
}

impl Program {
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
}

impl Target {
    pub fn registers(&self) -> Range<usize> {
        self.first_register..self.first_register + self.variables.len()
    }

    pub fn list_range(&self) -> Range<usize> {
        self.first_list..self.first_list + self.lists.len()
    }

    fn bytes(&self) -> usize {
        let names = |it: &Names| it.declared.len() + it.exported.as_ref().map_or(0, String::len);
        self.name.len()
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
