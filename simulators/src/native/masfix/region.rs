//! Chooses the instructions to translate, and the addresses where native code can be entered.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use assemble_runtime::masfix::instruction::{Action, Encoded, Instruction, Operand, Register};

/// How far before a jump its return address is looked for.
const CALL_REACH: usize = 8;

/// How many instructions of a routine are searched for its returns.
const MAX_ROUTINE: usize = 1024;

/// Where an instruction can lead.
#[derive(Clone, Copy)]
pub(super) enum Exit {
    Next,
    Fixed { target: u16, is_conditional: bool },
    Computed { is_conditional: bool },
}

impl Exit {
    pub fn of(instruction: Instruction, address: u16) -> Self {
        let operand = constant_operand(instruction, address);
        let (target, is_conditional) = match instruction.action {
            Action::Set(Register::P, None) => (operand, false),
            Action::Set(Register::P, Some(operator)) => {
                (operand.map(|it| operator.apply(address, it)), false)
            }
            Action::Branch(..) => (operand, true),
            _ => return Self::Next,
        };
        target.map_or(Self::Computed { is_conditional }, |target| Self::Fixed {
            target,
            is_conditional,
        })
    }

    fn may_go_on(self) -> bool {
        matches!(
            self,
            Self::Next
                | Self::Fixed { is_conditional: true, .. }
                | Self::Computed { is_conditional: true }
        )
    }

    pub fn target(self) -> Option<usize> {
        if let Self::Fixed { target, .. } = self { Some(target.into()) } else { None }
    }
}

/// What is known of one address.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    pub is_covered: bool,
    /// Computed jumps and the engine can come in here, and the budget is checked here. Every cycle
    /// has such a place.
    pub is_entry: bool,
    /// How many instructions of the region lead here by a fixed way, up to 255.
    pub ways_in: u8,
}

pub(super) struct Region {
    /// By address.
    pub places: Vec<Place>,
    /// How many instructions are covered.
    pub size: usize,
    /// For each computed jump that looks like a return, the entries that it is likely to go to.
    pub returns: BTreeMap<usize, Vec<u16>>,
}

impl Region {
    /// At most `capacity` instructions: those nearest to the roots, of which the first matter most.
    pub fn plan(program: &[Encoded], roots: &[u16], capacity: usize) -> Self {
        let mut places = vec![Place::default(); program.len()];
        let mut size = 0;
        // By routine, the return addresses of its calls.
        let mut calls: BTreeMap<usize, Vec<u16>> = BTreeMap::new();
        let mut waiting: VecDeque<usize> = roots.iter().copied().map(usize::from).collect();
        let mut entries: Vec<usize> = waiting.iter().copied().collect();
        while let Some(mut address) = waiting.pop_front() {
            while size < capacity && places.get(address).is_some_and(|place| !place.is_covered) {
                places[address].is_covered = true;
                size += 1;
                let exit = exit_at(program, address);
                let next = exit.may_go_on().then_some(address + 1);
                for successor in exit.target().into_iter().chain(next) {
                    if let Some(place) = places.get_mut(successor) {
                        place.ways_in = place.ways_in.saturating_add(1);
                    }
                }
                waiting.extend(exit.target());
                entries.extend(exit.target().filter(|target| *target <= address));
                if is_call(program, address) {
                    waiting.push_back(address + 1);
                    entries.push(address + 1);
                    if let Some(routine) = exit.target() {
                        calls.entry(routine).or_default().push(address as u16 + 1);
                    }
                }
                let Some(next) = next else { break };
                address = next;
            }
        }
        for entry in entries {
            if let Some(place) = places.get_mut(entry) {
                place.is_entry = place.is_covered;
            }
        }
        let mut region = Self { places, size, returns: BTreeMap::new() };
        for (routine, mut targets) in calls {
            targets.retain(|target| region.place((*target).into()).is_entry);
            for jump in region.returns_of(program, routine) {
                region.returns.entry(jump).or_default().extend(&targets);
            }
        }
        region
    }

    pub fn place(&self, address: usize) -> Place {
        self.places.get(address).copied().unwrap_or_default()
    }

    /// In order of address.
    pub fn entries(&self) -> impl Iterator<Item = usize> + use<'_> {
        (0..self.places.len()).filter(|address| self.places[*address].is_entry)
    }

    /// The computed jumps that can be reached from `routine`, stepping over its own calls.
    fn returns_of(&self, program: &[Encoded], routine: usize) -> Vec<usize> {
        let (mut seen, mut waiting, mut found) = (BTreeSet::new(), vec![routine], Vec::new());
        while let Some(address) = waiting.pop().filter(|_| seen.len() < MAX_ROUTINE) {
            if !self.place(address).is_covered || !seen.insert(address) {
                continue;
            }
            let exit = exit_at(program, address);
            if is_call(program, address) {
                waiting.push(address + 1);
                continue;
            }
            waiting
                .extend(exit.target().into_iter().chain(exit.may_go_on().then_some(address + 1)));
            found.extend(matches!(exit, Exit::Computed { .. }).then_some(address));
        }
        found
    }
}

fn exit_at(program: &[Encoded], address: usize) -> Exit {
    Exit::of(Instruction::decode(&program[address]), address as u16)
}

/// Whether it is a jump that shortly follows a load or store of the address after it. This is only
/// a guess, which costs time if it is wrong.
fn is_call(program: &[Encoded], address: usize) -> bool {
    let keeps_return = |earlier: usize| {
        let instruction = Instruction::decode(&program[earlier]);
        matches!(instruction.action, Action::Set(Register::M | Register::R, None))
            && constant_operand(instruction, earlier as u16).map(usize::from) == Some(address + 1)
    };
    !exit_at(program, address).may_go_on()
        && (address.saturating_sub(CALL_REACH)..address).any(keeps_return)
}

fn constant_operand(instruction: Instruction, address: u16) -> Option<u16> {
    match instruction.operand {
        Operand::Immediate => Some(instruction.immediate),
        Operand::Register(Register::P) => Some(address),
        Operand::Computed(Register::P, operator) => {
            Some(operator.apply(address, instruction.immediate))
        }
        _ => None,
    }
}
